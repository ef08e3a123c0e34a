//! The homotopies of regeneration (Hauenstein, Sommese and Wampler), which brings in one equation at a time.
//!
//! At level k there are n - k rows and k slices. Those of their solutions that do not solve the whole system are the
//! witness points of a variety of dimension k. Without its last slice it leaves a curve, which meets d copies of that
//! slice in as many points as it can meet any hypersurface of degree d. These start the paths to the next row.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::audit::Audit;
use super::stage::Stage;
use crate::algebra::Number;
use crate::arithmetic::Wide;
use crate::circuit::{Expr, Tape};
use crate::continuation::{Continuation, Expectation, Homotopy};
use crate::local::Vanishing;
use crate::model::Embedding;
use crate::random::Purpose;
use crate::start::total_degree_homotopy;
use crate::tracking::Tracker;
use crate::{Control, Error, Start, StartKind};

impl<'a> Stage<'a> {
    /// The one point of n slices.
    pub fn of_slices(embedding: &'a Embedding, control: &'a Control) -> Self {
        let (model, mut graph) = (embedding.model, embedding.model.graph.clone());
        let rows = embedding.eliminated(&mut graph, &model.exprs(), model.n);
        let homotopy = total_degree_homotopy(
            graph,
            &rows,
            &vec![1; model.n],
            false,
            &mut model.seed.stream(Purpose::Regeneration, 0),
        );
        Self::audited(embedding, model.n, homotopy, Some(start(1)), Audit::new(true), control)
    }

    /// The level of an embedding with one row more than that `above`, from that one's nonsolutions. They are `all` that
    /// it has as it is written, unless some were left out as solutions up to rounding.
    pub fn regenerate(
        embedding: &'a Embedding,
        above: &Embedding,
        nonsolutions: &[Wide],
        all: bool,
        control: &'a Control,
    ) -> Result<Self, Error> {
        let level = embedding.slices.len();
        let paths = nonsolutions.len() as u128 * u128::from(embedding.degree(embedding.model.n - level - 1));
        if paths > control.max_paths.into() {
            return Err(Error::TooManyPaths { paths, limit: control.max_paths });
        }
        let homotopy = |attempt: usize| homotopy(embedding, above, nonsolutions, attempt, control);
        let stage = Self::audited(embedding, level, homotopy(0), Some(start(paths as u64)), Audit::new(all), control);
        let may_improve =
            stage.has_faults() && embedding.is_generic && embedding.model.fineness.is_tame() && !control.is_cancelled();
        Ok(if may_improve { stage.or_along(homotopy(1), start(paths as u64)) } else { stage })
    }

    /// The ends that lead on to the next level. One that stands for a point at infinity is a root as written too.
    pub fn nonsolutions(&self) -> Vec<Wide> {
        let escaping = self.sorted.unstable.iter().filter(|root| root.escapes && !root.is_root).map(|root| root.path);
        let paths = self.sorted.carried.iter().copied().chain(escaping);
        paths.filter_map(|path| self.end(path).regular()).map(|end| end.x.clone()).collect()
    }

    /// Whether the rows are as good as random ones: the audit is content, and every singular end solves all equations.
    pub fn is_like_generic(&self) -> bool {
        let equations = Vanishing::equations(self.embedding.model);
        !self.has_faults() && self.sorted.singular.iter().all(|end| equations.all(&end.point))
    }

    /// Whether this one of the model's equations is clearly nonzero at every nonsolution.
    pub fn avoids(&self, equation: usize) -> bool {
        let equations = Vanishing::equations(self.embedding.model);
        let mut ends = self.sorted.carried.iter().filter_map(|&path| self.end(path).regular());
        ends.all(|end| !equations.may_vanish(equation, &self.embedding.model.blurred(end)))
    }
}

fn start(paths: u64) -> Start {
    Start { kind: StartKind::Regeneration, paths }
}

fn homotopy(
    embedding: &Embedding,
    above: &Embedding,
    nonsolutions: &[Wide],
    attempt: usize,
    control: &Control,
) -> Homotopy {
    let (model, level) = (embedding.model, embedding.slices.len());
    let (row, mut random) = (model.n - level - 1, model.seed.stream(Purpose::Regeneration, 1 + 2 * level + attempt));
    // The copies of the slice L are the roots of (L + r)^d = r^d, of which one is L itself.
    let (degree, radius) = (embedding.degree(row), random.short());
    let offset = |copy: u32| radius.to_complex64() * (Complex64::cis(TAU * f64::from(copy) / f64::from(degree)) - 1.0);
    // A row that is a constant has no solution, and no copy.
    let mut starts: Vec<Option<Wide>> = nonsolutions.iter().filter(|_| degree > 0).cloned().map(Some).collect();
    if degree > 1 {
        starts.extend(translated(above, nonsolutions, (1..degree).map(offset), control));
    }
    let mut graph = model.graph.clone();
    let mut rows = embedding.eliminated(&mut graph, &model.exprs(), level);
    let (slice, t) = (model.slice_expr(&mut graph, &above.slices[level]), graph.input(model.n));
    let shifted = graph.sum([slice, Expr::constant(radius.clone())]);
    let power = radius.pow(degree);
    let terms = [graph.powers([(&shifted, degree)]), Expr::constant(-&power)];
    let size = power.inverse().unwrap_or(Number::one());
    let copies = graph.sum(terms).scaled(&(&random.number() * &size));
    let rest = graph.difference(&Expr::one(), &t);
    let terms = [graph.product(&rest, &rows[row]), graph.product(&t, &copies)];
    rows[row] = graph.sum(terms);
    Homotopy::from_solutions(Tape::new(&mut graph, &rows, model.n, 0), Wide::default(), starts)
}

/// The nonsolutions where the last slice has each of these values.
fn translated(
    above: &Embedding,
    nonsolutions: &[Wide],
    offsets: impl Iterator<Item = Complex64>,
    control: &Control,
) -> Vec<Option<Wide>> {
    let (model, level, mut graph) = (above.model, above.slices.len(), above.model.graph.clone());
    let mut rows = above.eliminated(&mut graph, &model.exprs(), level);
    let [t, offset] = [0, 1].map(|k| graph.input(model.n + k));
    let rest = graph.difference(&t, &Expr::one());
    let terms = [model.slice_expr(&mut graph, &above.slices[level - 1]), graph.product(&rest, &offset)];
    rows[model.n - level] = graph.sum(terms);
    let instance = |offset: Complex64| (Wide::new(vec![offset]), nonsolutions.iter().cloned().map(Some).collect());
    let homotopy = Homotopy::of_instances(Tape::new(&mut graph, &rows, model.n, 1), offsets.map(instance));
    let tracker = Tracker::new(control, "moving the slices", Some(level), homotopy.n_paths);
    let paths = Continuation::complete(homotopy, Expectation { norm: model.norm(), ..Expectation::GENERIC }, &tracker);
    paths.results.iter().map(|result| result.end.regular().map(|end| end.x.clone())).collect()
}
