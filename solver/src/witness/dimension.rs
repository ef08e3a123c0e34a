//! A cheap bound on the dimension, which spares a cascade its empty upper levels.
//!
//! An exact system has its dimension from a Gröbner basis modulo a prime, if that is cheap. Otherwise it is probed.
//! A component of dimension k or more meets k generic slices. The n - k equations of lowest degree have few solutions
//! on those slices. If they have as many nonsingular ones as Bézout's theorem allows, those are all there are, and if
//! none of them solves the other equations, there is no such component.

use crate::cascade::{highest_dimension, lowest_dimension};
use crate::circuit::Expr;
use crate::endgame::{Estimate, ZERO_MARGIN, coincidences};
use crate::local::Vanishing;
use crate::model::{Embedding, Model};
use crate::modular::Budget;
use crate::random::Purpose;
use crate::start::total_degree_homotopy;
use crate::tracking::{Goal, Path, Status, Tracker};
use crate::{Control, Error};

/// A dimension can save whole levels, so it is worth this many counts.
const SAVING: u64 = 4;

/// A probe with more paths than this is no longer cheap.
const MAX_PATHS: u64 = 20_000;

/// A path that has not finished by this t spoils the probe.
const LAST_T: f64 = 1e-8;

/// A dimension that no component exceeds. The search does not go below `least`.
pub fn upper_bound(model: &Model, least: usize, control: &Control) -> Result<usize, Error> {
    let least = least.max(lowest_dimension(model));
    let mut top = highest_dimension(model).max(least);
    if top > least
        && let Some(dimension) = cheap_dimension(model, control)
    {
        return Ok(dimension.max(least));
    }
    let embedding = Embedding::new(model, top);
    while top > least && is_empty(&embedding, top, control) {
        top -= 1;
    }
    control.check().map(|()| top)
}

/// The exact dimension, if it costs little beside a level.
pub(super) fn cheap_dimension(model: &Model, control: &Control) -> Option<usize> {
    *model.cheap_dimension.get_or_init(|| exact_dimension(model, model.work_for_count(0, false) * SAVING, control))
}

/// That of the system as written, modulo a prime.
pub(super) fn written_dimension(model: &Model, work: u64, control: &Control) -> Option<usize> {
    let budget = &mut Budget::new(work, control);
    model.locus()?.staircase(budget)?.dimension(budget)
}

/// A rounded system can have components that it lacks as written.
pub(super) fn exact_dimension(model: &Model, work: u64, control: &Control) -> Option<usize> {
    if model.is_rounded() { None } else { written_dimension(model, work, control) }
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
    let random = &mut model.seed.stream(Purpose::Probe, dim);
    let homotopy = total_degree_homotopy(graph, &rows, &degrees, model.fineness.is_tame(), random);
    let mut paths: Vec<Path> = (0..homotopy.n_paths).filter_map(|path| homotopy.path(path, LAST_T)).collect();
    let (equations, tracker) =
        (Vanishing::equations(model), Tracker::new(control, "bounding the dimension", Some(dim), homotopy.n_paths));
    let goal = Goal { highest_precision: crate::arithmetic::Precision::Double, ..Goal::FINISH };
    let mut ends = Vec::new();
    // The first path that spoils the probe usually comes early.
    for block in paths.chunks_mut(256) {
        tracker.track(&homotopy.tape, block, &goal);
        for path in block {
            let end = Estimate::within(path.x.clone(), path.error.max(f64::EPSILON) + path.condition * model.accuracy);
            if path.status != Status::Finished || equations.all(&end) {
                return false;
            }
            ends.push(end);
        }
    }
    coincidences(&ends.iter().collect::<Vec<_>>(), ZERO_MARGIN).into_iter().enumerate().all(|(end, first)| end == first)
}
