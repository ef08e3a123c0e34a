//! Undoes what the rounding of coefficients has done to the ends of paths.
//!
//! Rounding makes a special system general. A root at infinity becomes a large finite one, a multiple root becomes a
//! cluster, and a component falls apart into points. All of these are nonsingular, but unlike true nonsingular roots
//! they do not survive another change of the coefficients within their rounding.

use num_complex::Complex64;

use super::stage::Stage;
use crate::arithmetic::{DoubleDouble, Precision, Wide};
use crate::circuit::Tape;
use crate::endgame::Estimate;
use crate::local::FuzzyMachine;
use crate::tracking::{Goal, Path, Status, Tracker};

/// Coefficients are moved by this many times their rounding, since a random move may happen to do little.
const MOVE: f64 = 6.0;

/// A root that moves by more than this share of its size is not determined by the coefficients at all.
const WILD: f64 = 0.05;

/// Removes the unstable ends from `regular`, and adds the effect of rounding to the errors of the rest.
/// Returns those of the unstable ends that do not stand for roots at infinity.
pub(super) fn take_unstable(
    stage: &Stage,
    regular: &mut Vec<(usize, Estimate)>,
    tracker: &Tracker,
) -> Vec<(usize, Estimate)> {
    if regular.is_empty() {
        return Vec::new();
    }
    let model = stage.embedding.model;
    let trials = [1, 2].map(|stream| {
        let mut graph = model.graph.clone();
        let equations = model.jittered(&mut graph, MOVE, stream);
        let rows = stage.embedding.eliminated(&mut graph, &equations, stage.level);
        let path = |(_, end): &(usize, Estimate)| {
            Path::new(end.x.clone(), 0.0, 0.0, Vec::new()).in_precision(Precision::DoubleDouble)
        };
        let mut paths: Vec<Path> = regular.iter().map(path).collect();
        let goal = Goal { highest_precision: Precision::DoubleDouble, ..Goal::REACH };
        tracker.track(&Tape::new(&mut graph, &rows, model.n, 0), &mut paths, &goal);
        paths
    });
    // A root may stay where it is and still be singular up to the rounding, as the origin of a homogeneous system can.
    let mut graph = model.graph.clone();
    let rows = stage.embedding.eliminated(&mut graph, &model.exprs(), stage.level);
    let mut machine = FuzzyMachine::<DoubleDouble<f64>>::new(&Tape::new(&mut graph, &rows, model.n, 0));
    let mut unstable = Vec::new();
    for (k, (path, mut end)) in std::mem::take(regular).into_iter().enumerate() {
        let moved = [&trials[0][k], &trials[1][k]];
        let movement = moved.iter().map(|moved| moved.start_error.min(1.0)).fold(0.0, f64::max);
        let survives = movement < WILD && moved.iter().all(|moved| moved.status == Status::Arrived);
        if survives && machine.rank_at(&end, stage.control) == model.n {
            for (index, error) in end.error.iter_mut().enumerate() {
                *error += moved.iter().map(|moved| moved.x.difference(&end.x, index).norm()).fold(0.0, f64::max) / MOVE;
            }
            regular.push((path, end));
        } else {
            // A wild point moves along its component, so its movement says nothing of its distance from it.
            let error = if movement < WILD { movement / MOVE } else { model.accuracy.sqrt() };
            unstable.push((
                path,
                Estimate::within(end.x, (0.1 * error).clamp(model.accuracy, 1e-4f64.max(model.accuracy))),
            ));
        }
    }

    // Until t nears the rounding, a path behaves as it would for the unrounded system.
    let before = (1e7 * model.accuracy).min(1e-2);
    let leg = &stage.leg;
    let start = |(path, end): &(usize, Estimate)| {
        Path::new((leg.start)(*path).unwrap_or_else(|| end.x.clone()), 1.0, before, leg.parameters.clone())
    };
    let mut earlier: Vec<Path> = unstable.iter().map(start).collect();
    tracker.track(&leg.tape, &mut earlier, &Goal::REACH);
    let size = |x: &Wide| x.leading().iter().map(|c| c.norm()).fold(1.0, f64::max);
    let stays = |((_, end), earlier): &((usize, Estimate), Path)| size(&end.x) < 2.0 * size(&earlier.x);
    unstable.into_iter().zip(earlier).filter(stays).map(|(end, _)| end).collect()
}

/// The centre of a cluster depends analytically on the coefficients, so it is as accurate as they are.
pub(super) fn centre(cluster: &[Estimate], accuracy: f64) -> Estimate {
    let mean = |k: usize| cluster.iter().map(|end| end.x.leading()[k]).sum::<Complex64>() / cluster.len() as f64;
    let x = Wide::new((0..cluster[0].x.len()).map(mean).collect());
    let error = x.leading().iter().map(|c| (c.l1_norm() + 1.0) * (30.0 * accuracy).max(1e-14)).collect();
    Estimate { x, error }
}
