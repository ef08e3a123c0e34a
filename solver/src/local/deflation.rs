//! Makes a singular solution nonsingular, by adding equations and no unknowns.
//!
//! A vector field is built that lies in the kernel of the Jacobian's pivot rows everywhere, and so in the whole kernel
//! at the solution. The derivatives of the equations along it vanish there too, and adding them lowers the
//! multiplicity (Hauenstein, Mourrain and Szanto, *On deflation and multiplicity structure*). The field is kept until
//! the rank grows, so a root of order k costs about k² times the equations, not 2^k.
//!
//! The new equations involve the slices' directions but not their constants. They therefore hold on the whole of a
//! multiple component, which is tracked with them as its slices move in parallel.

use std::sync::Arc;

use super::Finding;
use super::elimination::eliminate;
use super::fuzzy::{Fuzzy, FuzzyMachine};
use super::newton::Linearisation;
use crate::arithmetic::{BigFloat, Cx, Scalar, Wide};
use crate::circuit::{Derivation, Expr, Graph, Machine, Tape};
use crate::endgame::Estimate;
use crate::model::{Model, ZERO_MARGIN};
use crate::random::{Purpose, Random};
use crate::{Control, Slice};

/// Deflation is given up beyond this many nodes.
const MAX_GRAPH: usize = 2_000_000;

pub struct Deflated {
    pub graph: Graph,
    /// Equations that are nonsingular at the point together with the slices, and as many as that takes.
    pub rows: Vec<Expr>,
    /// What the rows divide by. None of it vanishes at the point.
    divisors: Vec<Expr>,
    pub stages: usize,
    /// The point after Newton's method. Every equation, and every derivative added, vanishes there.
    pub point: Estimate,
}

impl Deflated {
    pub fn with_slices(&mut self, model: &Model, slices: &[Slice]) -> SquareSystem {
        let slices = slices.iter().map(|slice| model.slice_expr(&mut self.graph, slice));
        let square: Vec<Expr> = self.rows.iter().cloned().chain(slices).collect();
        let divisors = (!self.divisors.is_empty()).then(|| Tape::of_values(&mut self.graph, &self.divisors, model.n));
        SquareSystem { tape: Tape::new(&mut self.graph, &square, model.n, 0), divisors }
    }
}

/// A system that was made for one point, and may serve others.
pub struct SquareSystem {
    pub tape: Arc<Tape>,
    pub divisors: Option<Arc<Tape>>,
}

impl SquareSystem {
    /// Whether the point is a nonsingular solution. At a pole the values are noise, which would pass for zero.
    pub fn is_regular_at(&self, point: &Estimate, control: &Control) -> bool {
        let has_pole = |divisors| FuzzyMachine::<BigFloat<4>>::new(divisors).evaluate(point).iter().any(Fuzzy::is_zero);
        let mut machine = FuzzyMachine::<BigFloat<4>>::new(&self.tape);
        !self.divisors.as_ref().is_some_and(has_pole)
            && machine.evaluate(point).iter().all(Fuzzy::is_zero)
            && eliminate(&mut machine.jacobian(), 0, control).len() == self.tape.n_unknowns
    }
}

/// Deflates the model's equations and the slices at a point, in at most `max_stages` stages.
/// Ranks are decided in the arithmetic `T`, and the result is confirmed in `S`.
pub fn deflate<T: Scalar, S: Scalar>(
    model: &Model,
    slices: &[Slice],
    point: &Estimate,
    max_stages: usize,
    control: &Control,
) -> Result<Deflated, Finding> {
    let (n, mut graph) = (model.n, model.graph.clone());
    let mut rows: Vec<Expr> =
        slices.iter().map(|slice| model.slice_expr(&mut graph, slice)).chain(model.exprs()).collect();
    let mut random = model.seed.stream(Purpose::Deflation, slices.len());
    // The rank for which the field was built, the field, and the equations to differentiate next.
    let mut current: Option<(usize, Derivation, Vec<Expr>)> = None;
    let mut divisors = Vec::new();
    for stages in 0..=max_stages {
        let mut machine = FuzzyMachine::<T>::new(&Tape::new(&mut graph, &rows, n, 0));
        if !machine.evaluate(point).iter().all(Fuzzy::is_zero) || graph.size() > MAX_GRAPH {
            return Err(Finding::Unresolved);
        }
        let pivots = eliminate(&mut machine.jacobian(), slices.len(), control);
        if control.is_cancelled() {
            return Err(Finding::Unresolved);
        }
        let square: Vec<usize> = pivots.iter().map(|&(row, _)| row).collect();
        if square.len() == n {
            let values = FuzzyMachine::<S>::new(&Tape::of_values(&mut graph, &rows, n));
            let point =
                confirm(&mut machine.machines[0], values, &square, point, control).ok_or(Finding::Unresolved)?;
            let rows = square.iter().filter(|&&row| row >= slices.len()).map(|&row| rows[row].clone()).collect();
            return Ok(Deflated { graph, rows, divisors, stages, point });
        }
        if stages == max_stages {
            break;
        }
        let (_, field, frontier) = match &mut current {
            Some(kept) if kept.0 == square.len() => kept,
            _ => {
                let others = (0..rows.len()).filter(|row| !square.contains(row)).map(|row| rows[row].clone()).collect();
                let field = kernel_field(&mut graph, &rows, &pivots, n, &mut random, &mut divisors);
                current.insert((square.len(), field, others))
            }
        };
        *frontier = frontier.iter().map(|row| graph.derivative(row, field)).filter(|row| !row.is_zero()).collect();
        if frontier.is_empty() {
            break;
        }
        rows.extend(frontier.iter().cloned());
    }
    Err(Finding::NotIsolated)
}

/// A field in the kernel of the pivot rows, with random constants in the other columns. It adds to `divisors`.
fn kernel_field(
    graph: &mut Graph,
    rows: &[Expr],
    pivots: &[(usize, usize)],
    n: usize,
    random: &mut Random,
    divisors: &mut Vec<Expr>,
) -> Derivation {
    let is_free = |column: &usize| pivots.iter().all(|(_, pivot)| pivot != column);
    let mut field: Vec<(usize, Expr)> = (0..n).filter(is_free).map(|k| (k, Expr::constant(random.number()))).collect();
    // The pivot block in pivot order, with the derivative along the free columns as a last column.
    let mut block = vec![Vec::new(); pivots.len()];
    for mut along in
        pivots.iter().map(|&(_, column)| Derivation::partial(column)).chain([Derivation::along(field.clone())])
    {
        for (entries, &(row, _)) in block.iter_mut().zip(pivots) {
            entries.push(graph.derivative(&rows[row], &mut along));
        }
    }
    let rank = pivots.len();
    for k in 0..rank {
        let (done, below) = block.split_at_mut(k + 1);
        let inverse = graph.reciprocal(&done[k][k]);
        divisors.push(done[k][k].clone());
        for column in k + 1..=rank {
            done[k][column] = graph.product(&done[k][column], &inverse);
            for entries in below.iter_mut() {
                let taken = graph.product(&entries[k], &done[k][column]);
                entries[column] = graph.difference(&entries[column], &taken);
            }
        }
    }
    let mut solved = vec![Expr::zero(); rank];
    for k in (0..rank).rev() {
        let known: Vec<Expr> = (k + 1..rank).map(|column| graph.product(&block[k][column], &solved[column])).collect();
        solved[k] = graph.sum(known.into_iter().chain([block[k][rank].clone()])).negated();
    }
    field.extend(pivots.iter().map(|&(_, column)| column).zip(solved));
    Derivation::along(field)
}

/// Runs Newton's method on the rows `square` to full precision, and checks that all other rows then vanish too.
/// At the centre of a cluster they do not.
fn confirm<T: Scalar, S: Scalar>(
    jacobian: &mut Machine<T>,
    mut values: FuzzyMachine<S>,
    square: &[usize],
    start: &Estimate,
    control: &Control,
) -> Option<Estimate> {
    let (mut x, scales): (Vec<Cx<S>>, Vec<f64>) = (start.x.to_scalars(), start.x.weights().collect());
    // Only the values need the full precision.
    let correction = |linear: &Linearisation<T>, values: &mut Machine<S>, x: &[Cx<S>]| {
        values.evaluate(x);
        let residuals: Vec<_> = square.iter().map(|&row| values.output(row, 0)).collect();
        Wide::from_scalars(&linear.solve(Wide::from_scalars(&residuals).to_scalars())).to_scalars::<S>()
    };
    let mut previous = f64::INFINITY;
    let (linear, change) = loop {
        let linear = Linearisation::new(jacobian, square, &Wide::from_scalars(&x).to_scalars(), &scales);
        let change = correction(&linear, &mut values.machines[0], &x);
        x.iter_mut().zip(&change).for_each(|(x, &change)| *x = *x - change);
        let size: f64 = change.iter().zip(&scales).map(|(change, scale)| change.size() / scale).sum();
        if !(100.0 * S::epsilon()..0.1 * previous).contains(&size) || control.is_cancelled() {
            break (linear, change);
        }
        previous = size;
    };
    // The moved constants move the root by what rounding can, times the margin that they were moved by.
    let moves = [1, 2].map(|copy| correction(&linear, &mut values.machines[copy], &x));
    let moved = |k: usize| moves[0][k].size().max(moves[1][k].size());
    let error = |k: usize| change[k].size() + 0.1 * moved(k) + 100.0 * S::epsilon() * scales[k];
    let point = Estimate { x: Wide::from_scalars(&x), error: (0..x.len()).map(error).collect() };
    let has_converged =
        |k: usize| change[k].size() <= moved(k) + S::epsilon().powf(0.8) * scales[k] && moved(k) < 0.1 * scales[k];
    let is_confirmed = (0..x.len()).all(has_converged) && point.meets(start, 10.0 * ZERO_MARGIN);
    (is_confirmed && values.evaluate(&point).iter().all(Fuzzy::is_zero)).then_some(point)
}
