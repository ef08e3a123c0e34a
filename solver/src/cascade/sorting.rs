//! Sorts the ends of a level's paths into the columns of the paper's table, with the coefficients as they are written.

use num_complex::Complex64;

use super::rounded::Unstable;
use super::stage::Stage;
use crate::algebra::Number;
use crate::endgame::{End, Estimate, PathResult, ZERO_MARGIN, coincidences};
use crate::local::{Finding, Vanishing, examine, is_clearly_complex, is_known, refine_roots};
use crate::model::Model;
use crate::tracking::Tracker;
use crate::{Failure, Point};

/// Ends take another form this many at a time, so that few of them are in memory in both.
pub(super) const BLOCK: usize = 1 << 13;

/// A slack this large beside its point is nonzero without a closer look.
const CLEARLY_NONZERO: f64 = 1e-6;

/// A singular solution of the equations, and the paths that end there.
#[derive(Clone)]
pub struct Candidate {
    pub point: Estimate,
    pub n_paths: usize,
    /// Their numbers. A finished cascade no longer knows them, and gives any one.
    pub paths: Vec<usize>,
    /// The paths have distinct ends, which a change within the rounding of the coefficients would merge.
    pub is_cluster: bool,
}

/// The path to a nonsingular end with z = 0.
pub struct Simple {
    pub path: usize,
    /// Its point, if that is known better than the end shows.
    pub known: Option<Box<Point>>,
}

impl Simple {
    pub(super) fn point(&self, model: &Model, results: &[PathResult]) -> Point {
        let shown = || model.point(results[self.path].end.regular().expect("a simple end is regular"), 1, false);
        self.known.as_deref().map_or_else(shown, Point::clone)
    }
}

/// The paths that are in none of these lists diverged.
#[derive(Default)]
pub struct Sorted {
    /// The paths to ends with z != 0.
    pub carried: Vec<usize>,
    /// At level 0 these are the simple solutions.
    pub simple: Vec<Simple>,
    pub singular: Vec<Candidate>,
    pub unstable: Vec<Unstable>,
    /// The paths to ends that break a condition.
    pub broken: Vec<usize>,
    /// The paths to ends that solve only the squared-up equations.
    pub spurious: Vec<usize>,
    pub failed: Vec<usize>,
}

impl Sorted {
    /// Whether every finite end goes on to the next level.
    pub fn has_no_solution(&self) -> bool {
        let goes_on = |root: &Unstable| root.escapes && !root.is_root;
        self.simple.is_empty()
            && self.singular.is_empty()
            && self.broken.is_empty()
            && self.unstable.iter().all(goes_on)
    }
}

/// Refines the new nonsingular ends that may have z = 0, until they decide that and whatever else is zero at them.
/// The path to an end that does not hold up has failed.
pub(super) fn refine_ends(stage: &mut Stage, tracker: &Tracker) {
    let (model, has_slack, results) = (stage.embedding.model, slack_test(stage), &mut stage.paths.results);
    let is_open =
        |&path: &usize| !results[path].is_refined && results[path].end.regular().is_some_and(|end| !has_slack(end));
    let paths: Vec<usize> = (0..results.len()).filter(is_open).collect();
    let parameters = &stage.paths.homotopy.instances[0];
    let (equations, conditions) =
        (Vanishing::equations(model).without_rounding(), Vanishing::conditions(model).without_rounding());
    let is_embedded = stage.level > 0 || model.equations.len() > model.n;
    let is_real = !is_embedded && model.system.is_real();
    // A square root can be complex at a point that is real.
    let is_settled =
        |end: &Estimate| is_known(end, is_real) || model.system.lifting.roots.is_empty() && is_clearly_complex(end);
    let claims_zero = |end: &Estimate| match is_embedded {
        true => equations.all(end),
        false => !is_settled(end) || !model.system.conditions.is_empty() && conditions.any(end),
    };
    for block in paths.chunks(BLOCK).take_while(|_| !tracker.control.is_cancelled()) {
        let roots: Vec<_> = block.iter().filter_map(|&path| Some((results[path].end.regular()?, parameters))).collect();
        let refined = refine_roots(model, &stage.paths.homotopy.tape, &roots, claims_zero, tracker);
        for (&path, end) in block.iter().zip(refined).filter(|_| !tracker.control.is_cancelled()) {
            results[path].end = end.map_or(End::Failed(Failure::Unconfirmed), |end| End::Regular(Box::new(end)));
            results[path].is_refined = true;
        }
    }
}

/// Whether z = 0 is decided by whether the equations vanish. That is the same thing, but it stays clear where the
/// equations are so flat that z is below the error of the point.
pub(super) fn sort(stage: &Stage) -> Sorted {
    let (model, level, has_slack) = (stage.embedding.model, stage.level, slack_test(stage));
    let (equations, conditions) =
        (Vanishing::equations(model).without_rounding(), Vanishing::conditions(model).without_rounding());
    let (is_squared_up, has_conditions) = (model.equations.len() > model.n, !model.system.conditions.is_empty());
    let (mut sorted, mut singular) = (Sorted::default(), Vec::new());
    for (path, result) in stage.paths.results.iter().enumerate() {
        match &result.end {
            End::Regular(end) if level > 0 && (has_slack(end) || !equations.all(end)) => sorted.carried.push(path),
            End::Regular(end) if level == 0 && is_squared_up && !equations.all(end) => sorted.spurious.push(path),
            End::Regular(end) if has_conditions && conditions.any(end) => sorted.broken.push(path),
            End::Regular(_) => sorted.simple.push(Simple { path, known: None }),
            End::Singular(end) => singular.push((path, &**end)),
            End::Diverged(_) | End::Taken => {}
            End::Failed(_) => sorted.failed.push(path),
        }
    }
    sorted.singular = gather(&singular);
    // An endgame gives too few digits to tell a condition that is small from one that is zero.
    let is_small = |end: &Candidate| {
        let finding = examine(model, stage.slices(), &end.point, end.n_paths, stage.control);
        matches!(finding, Finding::Isolated { point, .. } if !conditions.any(&point))
    };
    let may_be_small = |end: &Candidate| end.n_paths > 1 && !model.fineness.is_tame();
    let breaks =
        |end: &mut Candidate| has_conditions && conditions.any(&end.point) && !(may_be_small(end) && is_small(end));
    sorted.broken.extend(sorted.singular.extract_if(.., breaks).flat_map(|end| end.paths));
    sorted
}

/// Whether an end is clearly no solution. In a regeneration every end is on the slices, and the equations have to tell.
fn slack_test<'a>(stage: &Stage<'a>) -> impl Fn(&Estimate) -> bool + use<'a> {
    let model = stage.embedding.model;
    let equations =
        (stage.embedding.is_sliced && stage.level > 0).then(|| Vanishing::equations(model).without_rounding());
    let in_doubles = |slice| model.scaled_slice(slice).iter().map(Number::to_complex64).collect();
    let slices: Vec<Vec<Complex64>> = stage.slices().iter().map(in_doubles).collect();
    move |end: &Estimate| {
        if let Some(equations) = &equations {
            return !equations.all(end);
        }
        let x = end.x.leading();
        let least = CLEARLY_NONZERO * x.iter().fold(1.0, |sum, x| sum + x.l1_norm())
            + ZERO_MARGIN * end.error.iter().sum::<f64>();
        slices.iter().any(|slice| x.iter().zip(slice).fold(slice[x.len()], |sum, (x, a)| sum + x * a).l1_norm() > least)
    }
}

/// Joins the singular ends that are the same point.
fn gather(ends: &[(usize, &Estimate)]) -> Vec<Candidate> {
    let first_of = coincidences(&ends.iter().map(|&(_, end)| end).collect::<Vec<_>>(), ZERO_MARGIN);
    let mut groups: Vec<Vec<(usize, &Estimate)>> = vec![Vec::new(); ends.len()];
    ends.iter().zip(first_of).for_each(|(&end, first)| groups[first].push(end));
    let candidate = |group: Vec<(usize, &Estimate)>| {
        let (paths, ends): (Vec<usize>, Vec<&Estimate>) = group.into_iter().unzip();
        let total_error = |end: &Estimate| end.error.iter().sum::<f64>();
        let best = ends.into_iter().min_by(|a, b| total_error(a).total_cmp(&total_error(b)))?;
        Some(Candidate { point: best.clone(), n_paths: paths.len(), paths, is_cluster: false })
    };
    groups.into_iter().filter_map(candidate).collect()
}
