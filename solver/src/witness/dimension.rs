//! A cheap bound on the dimension, which spares a cascade its empty upper levels.
//!
//! A component of dimension k or more meets k generic slices. The n - k equations of lowest degree have few solutions
//! on those slices. If they have as many nonsingular ones as Bézout's theorem allows, those are all there are, and if
//! none of them solves the other equations, there is no such component.

use crate::cascade::{highest_dimension, lowest_dimension};
use crate::circuit::Expr;
use crate::endgame::{Estimate, coincidences};
use crate::local::Vanishing;
use crate::model::{Embedding, Model, ZERO_MARGIN};
use crate::random::Purpose;
use crate::start::total_degree_leg;
use crate::tracking::{Goal, Path, Status, Tracker};
use crate::{Control, Error};

/// A probe with more paths than this is no longer cheap.
const MAX_PATHS: u64 = 20_000;

/// A dimension that no component exceeds. The search does not go below `least`.
pub fn upper_bound(model: &Model, least: usize, control: &Control) -> Result<usize, Error> {
    let least = least.max(lowest_dimension(model));
    let mut top = highest_dimension(model).max(least);
    let embedding = Embedding::new(model, top);
    while top > least && is_empty(&embedding, top, control) {
        top -= 1;
    }
    control.check().map(|()| top)
}

/// False if the probe is inconclusive.
fn is_empty(embedding: &Embedding, dim: usize, control: &Control) -> bool {
    let model = embedding.model;
    let mut lowest: Vec<_> = model.equations.iter().collect();
    lowest.sort_by_key(|equation| equation.degree);
    lowest.truncate(model.n - dim);
    let degrees: Vec<u32> = lowest.iter().map(|equation| equation.degree).chain(std::iter::repeat_n(1, dim)).collect();
    if degrees.iter().fold(1, |paths: u64, &degree| paths.saturating_mul(degree.into()))
        > MAX_PATHS.min(control.max_paths)
    {
        return false;
    }
    let mut graph = model.graph.clone();
    let slices = embedding.slices[..dim].iter().map(|slice| model.slice_expr(&mut graph, slice));
    let rows: Vec<Expr> = lowest.iter().map(|equation| equation.expr.clone()).chain(slices).collect();
    let leg = total_degree_leg(graph, &rows, degrees, &mut model.seed.stream(Purpose::Probe, dim));
    let mut paths: Vec<Path> =
        (0..leg.count).filter_map(&leg.start).map(|x| Path::new(x, 1.0, 1e-8, Vec::new())).collect();
    let (equations, tracker) =
        (Vanishing::new(|| model.residuals()), Tracker::new(control, "bounding the dimension", Some(dim), leg.count));
    let goal = Goal { highest_precision: crate::arithmetic::Precision::Double, ..Goal::FINISH };
    let mut ends = Vec::new();
    // The first path that spoils the probe usually comes early.
    for block in paths.chunks_mut(256) {
        tracker.track(&leg.tape, block, &goal);
        for path in block {
            let end = Estimate::of(path).blurred(100.0 * model.accuracy);
            if path.status != Status::Finished || equations.all(&end) {
                return false;
            }
            ends.push(end);
        }
    }
    coincidences(&ends.iter().collect::<Vec<_>>(), ZERO_MARGIN).into_iter().enumerate().all(|(end, first)| end == first)
}
