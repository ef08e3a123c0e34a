//! The trace test for the solutions of a family (Leykin, Rodriguez and Sottile).
//!
//! Over a generic line `p + s d` of values the solutions form a curve in x and s. The hypersurfaces `l(x) s = b` are
//! parallel slices of it, and that of b = 0 holds the solutions at p, beside the points where the affine function l
//! vanishes. If all these pass the trace test, none is missing from the families that they belong to.

use num_complex::Complex64;

use super::chart::Chart;
use super::family::Family;
use super::growth::explore;
use crate::algebra::Number;
use crate::arithmetic::Wide;
use crate::circuit::{Expr, Tape};
use crate::endgame::{Estimate, ZERO_MARGIN};
use crate::local::TraceTest;
use crate::model::Embedding;
use crate::monodromy::Graph;
use crate::random::Purpose;

/// The test is given up once its paths, times the work of one step, pass this, which takes about a second.
const AFFORDABLE: u64 = 30_000_000;

/// It takes at least this many paths for each solution.
const LEAST_PATHS: u64 = 12;

/// Whether the solutions at these values pass the test, after those that it finds have been added.
pub(super) fn completes(
    family: Family,
    embedding: &Embedding,
    chart: &Chart,
    at: &[Number],
    solutions: &mut Vec<Estimate>,
) -> bool {
    let (model, n, control) = (embedding.model, embedding.model.n, family.control);
    let max_paths = AFFORDABLE / model.work_of_a_step();
    if solutions.len() as u64 * LEAST_PATHS > max_paths {
        return false;
    }
    let (mut circuit, mut random) = (model.graph.clone(), model.seed.stream(Purpose::Monodromy, 1));
    let [s, t, end, change] = [0, 1, 2, 3].map(|k| circuit.input(n + k));
    let on_line = |value: &Number| {
        let direction = random.short().times_power_of_two(value.log2_abs().round() as i32);
        circuit.sum([Expr::constant(value.clone()), s.scaled(&direction)])
    };
    let parameters: Vec<Expr> = at.iter().map(on_line).collect();
    let mut rows = family.rows_at(embedding, &mut circuit, &parameters);
    let affine = circuit.combination(&random.numbers(n + 1), &[&model.unknowns[..], &[Expr::one()]].concat());
    // The slice is moved by 1, so that the nodes are sized by a value that is not zero.
    let terms = [circuit.product(&affine, &s), Expr::one(), end.negated(), circuit.product(&t, &change.negated())];
    rows.push(circuit.sum(terms));
    let curve = chart.unchecked(Tape::new(&mut circuit, &rows, n + 1, 2));

    let on_curve = |point: &Estimate| {
        let x = Wide::new([point.x.leading(), &[Complex64::ZERO]].concat());
        (0, Estimate { x, error: [&point.error[..], &[f64::EPSILON]].concat() })
    };
    let (mut graph, home) = (Graph::default(), Wide::new(vec![Complex64::ONE]));
    graph.add(home.clone(), solutions.iter().map(on_curve), &[]);
    explore(&mut graph, &curve, &mut random, |graph| graph.n_paths as u64 > max_paths);
    let points: Vec<&Estimate> = graph.nodes[0].solutions.iter().map(|solution| &solution.point).collect();
    let parameters = &Chart::way(&Wide::new(vec![Complex64::I]), &home);
    let test = TraceTest { tape: &curve.tape, variants: &[], margin: 0.0, parameters, visible: n + 1, control };
    let passes = test.passes_in_doubles(&points) && test.passes_in_full(&points, true);
    let at_values =
        points[solutions.len()..].iter().filter(|point| point.x.leading()[n].l1_norm() <= ZERO_MARGIN * point.error[n]);
    solutions.extend(
        at_values
            .map(|point| Estimate { x: Wide::new(point.x.leading()[..n].to_vec()), error: point.error[..n].to_vec() }),
    );
    passes
}
