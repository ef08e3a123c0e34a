//! Sorts the ends of a level's paths into the columns of the paper's table.

use std::sync::Arc;

use num_complex::Complex64;

use super::rounded;
use super::stage::Stage;
use crate::algebra::Number;
use crate::circuit::Tape;
use crate::endgame::{End, Estimate, coincidences};
use crate::local::Vanishing;
use crate::model::{Model, ZERO_MARGIN};
use crate::tracking::{Goal, Path, Status, Tracker};

/// A slack this large beside its point is nonzero without a closer look.
const CLEARLY_NONZERO: f64 = 1e-6;

/// A solution of the equations, and the paths that end there.
#[derive(Clone)]
pub struct Candidate {
    pub point: Estimate,
    pub paths: Vec<usize>,
    pub singular: bool,
}

/// The paths that are in none of these lists diverged.
#[derive(Default)]
pub struct Sorted {
    /// The ends with z != 0, by path.
    pub carried: Vec<(usize, Estimate)>,
    /// The ends with z = 0. At level 0 that is every solution.
    pub candidates: Vec<Candidate>,
    pub excluded: Vec<usize>,
    pub failed: Vec<usize>,
}

/// Whether z = 0 is decided by whether the equations vanish. That is the same thing, but it stays clear where the
/// equations are so flat that z is below the error of the point.
pub(super) fn sort(stage: &Stage, equations: &Vanishing) -> Sorted {
    let (model, level) = (stage.embedding.model, stage.level);
    let (mut sorted, mut regular, mut singular) = (Sorted::default(), Vec::new(), Vec::new());
    for (&path, end) in &stage.ends {
        match end {
            End::Regular(end) => regular.push((path, end.clone())),
            End::Singular(end) => singular.push((path, end.blurred(model.accuracy))),
            End::Failed => sorted.failed.push(path),
        }
    }
    if model.fineness.is_out_of_reach {
        sorted.failed.extend((0..stage.leg.count).filter(|path| !stage.ends.contains_key(path)));
    }
    let slices: Vec<Vec<Complex64>> = stage
        .slices()
        .iter()
        .map(|slice| model.scaled_slice(slice).iter().map(Number::to_complex64).collect())
        .collect();
    let has_slack = |end: &Estimate| {
        let x = end.x.leading();
        let least = CLEARLY_NONZERO * x.iter().fold(1.0, |sum, x| sum + x.l1_norm())
            + ZERO_MARGIN * end.error.iter().sum::<f64>();
        slices.iter().any(|slice| x.iter().zip(slice).fold(slice[model.n], |sum, (x, a)| sum + x * a).l1_norm() > least)
    };
    let tracker = Tracker::new(stage.control, "refining", Some(level), 0);
    let unclear = regular.iter_mut().map(|(_, end)| end).filter(|end| !has_slack(end));
    polish(model, &stage.leg.tape, unclear.map(|end| (end, &stage.leg.parameters[..])).collect(), &tracker);
    if model.accuracy > 0.0 {
        for (path, end) in rounded::take_unstable(stage, &mut regular, &tracker) {
            if equations.all(&end) { singular.push((path, end)) } else { sorted.failed.push(path) }
        }
    }

    let is_squared_up = model.equations.len() > model.n;
    for (path, end) in regular {
        match level {
            1.. if has_slack(&end) || !equations.all(&end) => sorted.carried.push((path, end)),
            0 if is_squared_up && !equations.all(&end) => sorted.excluded.push(path),
            _ => sorted.candidates.push(Candidate { point: end, paths: vec![path], singular: false }),
        }
    }
    sorted.candidates.extend(gather(model, singular));
    if !model.system.conditions.is_empty() {
        let conditions = Vanishing::new(|| model.conditions());
        let failing = sorted.candidates.extract_if(.., |candidate| conditions.any(&candidate.point));
        sorted.excluded.extend(failing.flat_map(|candidate| candidate.paths));
    }
    sorted
}

/// Joins the singular ends that are the same point.
fn gather(model: &Model, ends: Vec<(usize, Estimate)>) -> impl Iterator<Item = Candidate> {
    let first_of = coincidences(&ends.iter().map(|(_, end)| end).collect::<Vec<_>>(), ZERO_MARGIN);
    let mut groups: Vec<Vec<(usize, Estimate)>> = vec![Vec::new(); ends.len()];
    ends.into_iter().zip(first_of).for_each(|(end, first)| groups[first].push(end));
    groups.into_iter().filter_map(|group| {
        let (paths, ends): (Vec<usize>, Vec<Estimate>) = group.into_iter().unzip();
        let total_error = |end: &Estimate| end.error.iter().sum::<f64>();
        let point = match ends.len() {
            2.. if model.accuracy > 0.0 => rounded::centre(&ends, model.accuracy),
            _ => ends.into_iter().min_by(|a, b| total_error(a).total_cmp(&total_error(b)))?,
        };
        Some(Candidate { point, paths, singular: true })
    })
}

/// Refines nonsingular ends at t = 0 to at least double-double, each with its path's parameters.
pub fn polish(model: &Model, tape: &Arc<Tape>, mut ends: Vec<(&mut Estimate, &[Complex64])>, tracker: &Tracker) {
    let precision = model.fine_precision();
    let path = |(end, parameters): &(&mut Estimate, &[Complex64])| {
        Path::new(end.x.clone(), 0.0, 0.0, parameters.to_vec()).in_precision(precision)
    };
    let goal =
        Goal { tolerance: 1e4 * precision.epsilon(), noise_limit: precision.epsilon().powf(0.75), ..Goal::REACH };
    for block in ends.chunks_mut(1 << 14) {
        let mut paths: Vec<Path> = block.iter().map(path).collect();
        tracker.track(tape, &mut paths, &goal);
        for ((end, _), path) in block.iter_mut().zip(&paths).filter(|(_, path)| path.status == Status::Arrived) {
            **end = Estimate::of(path);
        }
    }
}
