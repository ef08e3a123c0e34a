//! Asks what the rounding of the coefficients could change, once a level has been solved as it is written.
//!
//! Rounding makes a special system general. A root at infinity becomes a large finite one, a multiple root becomes a
//! cluster, a component falls apart into points, and a solution of surplus equations only nearly solves them. Every root
//! as written is accounted for: as a stable one, as part of a cluster, or as unstable.

use super::clusters::{Member, clusters};
use super::sorting::{Candidate, Simple, Sorted};
use super::stage::Stage;
use crate::Point;
use crate::continuation::MOST_CARE;
use crate::endgame::Estimate;
use crate::local::{FuzzyMachine, Sensitivities, Sensitivity, Vanishing};
use crate::model::Model;
use crate::tracking::{Goal, Status, Tracker};

/// Until t is this many times the accuracy, a path behaves as it would for the unrounded system.
const BEFORE_ROUNDING: f64 = 1e7;

/// A path has to be this near its end to show whether it diverges.
const LATEST_LOOK: f64 = 1e-2;

/// A root that is this many times larger than its path was then stands for one at infinity.
const GROWTH: f64 = 2.0;

/// A nonsingular root that the rounding does not determine, and that is in no cluster.
#[derive(Clone)]
pub struct Unstable {
    pub path: usize,
    /// Its errors are its drift.
    pub point: Point,
    /// It stands for a root at infinity. Otherwise it is likely to be what is left of a component.
    pub escapes: bool,
    /// It solves the equations as they are written, and not just the embedded system.
    pub is_root: bool,
}

/// A nonsingular end, and how it was sorted as written.
struct Root<'a> {
    path: usize,
    end: &'a Estimate,
    /// `None` unless it solves the equations as written.
    point: Option<Point>,
    sensitivity: Sensitivity,
}

pub(super) fn reconsider(written: Sorted, stage: &Stage) -> Sorted {
    let model = stage.embedding.model;
    let Sorted { carried, simple, singular, broken, spurious, failed, .. } = written;
    let mut sorted = Sorted { broken, failed, ..Sorted::default() };
    let simple = simple.iter().map(|own| (own.path, Some(own.point(model, &stage.paths.results))));
    let others = carried.into_iter().chain(spurious).map(|path| (path, None));
    let roots = measure(stage, simple.chain(others), &mut sorted);
    let is_stable = |root: &Root| root.sensitivity.is_determined && model.margin() * root.sensitivity.instability < 1.0;
    let (mut stable, suspect): (Vec<Root>, Vec<Root>) = roots.into_iter().partition(is_stable);

    let mut unstable = Vec::new();
    for root in take_clusters(stage, suspect, singular, &mut sorted) {
        // With no other root to merge with, it needs no margin.
        let is_stable = root.sensitivity.is_determined && root.sensitivity.instability < 1.0;
        if is_stable { stable.push(root) } else { unstable.push(root) }
    }
    let escaping = escaping(stage, &unstable);
    for (root, escapes) in unstable.into_iter().zip(escaping) {
        let is_root = root.point.is_some();
        match escapes || is_root || root.sensitivity.is_solution {
            true => sorted.unstable.push(Unstable { path: root.path, point: root.drifting(model), escapes, is_root }),
            false => stable.push(root),
        }
    }
    stable.sort_by_key(|root| root.path);
    for root in stable {
        match root.point.is_some() || root.sensitivity.is_solution {
            true if root.sensitivity.breaks_condition => sorted.broken.push(root.path),
            true => {
                sorted.simple.push(Simple { path: root.path, known: Some(Box::new(root.solution(model, stage.level))) })
            }
            false if stage.level > 0 => sorted.carried.push(root.path),
            false => sorted.spurious.push(root.path),
        }
    }
    sorted
}

fn measure<'a>(
    stage: &'a Stage,
    ends: impl Iterator<Item = (usize, Option<Point>)>,
    sorted: &mut Sorted,
) -> Vec<Root<'a>> {
    let ends: Vec<_> =
        ends.filter_map(|(path, point)| Some((path, stage.paths.results[path].end.regular()?, point))).collect();
    if ends.is_empty() {
        return Vec::new();
    }
    let (embedding, level) = (stage.embedding, stage.level);
    let sensitivities =
        Sensitivities::new(embedding.model, |graph, equations| embedding.eliminated(graph, equations, level));
    let measured = sensitivities.of(&ends.iter().map(|(_, end, point)| (*end, point.is_some())).collect::<Vec<_>>());
    let mut roots = Vec::new();
    for ((path, end, point), sensitivity) in ends.into_iter().zip(measured) {
        match sensitivity {
            Some(sensitivity) => roots.push(Root { path, end, point, sensitivity }),
            None => sorted.failed.push(path),
        }
    }
    roots
}

/// Enters the singular ends and the clusters as candidates, and returns the roots that are in none.
fn take_clusters<'a>(
    stage: &Stage,
    roots: Vec<Root<'a>>,
    singular: Vec<Candidate>,
    sorted: &mut Sorted,
) -> Vec<Root<'a>> {
    let model = stage.embedding.model;
    let simple = roots.iter().map(|root| Member { point: root.end, weight: 1, sensitivity: Some(&root.sensitivity) });
    let multiple = singular.iter().map(|end| Member { point: &end.point, weight: end.n_paths, sensitivity: None });
    let members: Vec<Member> = simple.chain(multiple).collect();
    let paths_of = |&member: &usize| match roots.get(member) {
        Some(root) => vec![root.path],
        None => singular[member - roots.len()].paths.clone(),
    };
    let mut is_taken = vec![false; members.len()];
    for (cluster, point) in clusters(model, &members).into_iter().filter(|(_, centre)| !is_tangency(stage, centre)) {
        cluster.iter().for_each(|&member| is_taken[member] = true);
        let paths: Vec<usize> = cluster.iter().flat_map(paths_of).collect();
        sorted.singular.push(Candidate { point, n_paths: paths.len(), paths, is_cluster: true });
    }
    let left = singular.into_iter().zip(&is_taken[roots.len()..]).filter(|(_, is_taken)| !**is_taken);
    sorted.singular.extend(left.map(|(candidate, _)| candidate));
    let conditions = Vanishing::conditions(model);
    let breaks = |end: &mut Candidate| !model.system.conditions.is_empty() && conditions.any(&end.point);
    sorted.broken.extend(sorted.singular.extract_if(.., breaks).flat_map(|end| end.paths));
    roots.into_iter().zip(is_taken).filter_map(|(root, is_taken)| (!is_taken).then_some(root)).collect()
}

/// With few digits a random slice may well touch a smooth component within the rounding, which makes nothing multiple.
fn is_tangency(stage: &Stage, centre: &Estimate) -> bool {
    let model = stage.embedding.model;
    let rank =
        || FuzzyMachine::<crate::arithmetic::Fine>::new(model.jacobian(), model.fuzz()).rank_at(centre, stage.control);
    stage.level > 0 && rank() + stage.level >= model.n
}

/// For each root, whether its path was still growing when the rounding stopped it. If the path cannot be followed
/// again, nothing shows that it was.
fn escaping(stage: &Stage, roots: &[Root]) -> Vec<bool> {
    let (model, homotopy) = (stage.embedding.model, &stage.paths.homotopy);
    let before = (BEFORE_ROUNDING * model.accuracy).min(LATEST_LOOK);
    let mut paths: Vec<_> = roots.iter().map(|root| homotopy.path(root.path, before)).collect();
    let tracker = Tracker::new(stage.control, "tracking", Some(stage.level), roots.len());
    // A path that needed more care to stay on its course needs it again.
    for care in 0..=MOST_CARE {
        let own = paths.iter_mut().zip(roots).filter(|(_, root)| stage.paths.care(root.path) == care);
        let goal = Goal { care, norm: model.norm(), ..Goal::REACH };
        tracker.track_each(&homotopy.tape, own.filter_map(|(path, _)| path.as_mut()).collect(), &goal);
    }
    let escapes = |(root, path): (&Root, Option<crate::tracking::Path>)| {
        path.is_some_and(|path| path.status == Status::Arrived && root.end.size() > GROWTH * Estimate::of(&path).size())
    };
    roots.iter().zip(paths).map(escapes).collect()
}

impl Root<'_> {
    /// The root as written, with its drift added to its errors.
    fn drifting(&self, model: &Model) -> Point {
        let mut point = self.point.clone().unwrap_or_else(|| model.generic_point(self.end));
        let drift = Sensitivity::drift_of_mean(&[&self.sensitivity]);
        for ((error, drift), &scale) in point.error.iter_mut().zip(drift).zip(&model.scales) {
            *error += drift * 2f64.powi(scale);
        }
        point
    }

    /// A root of real equations as written has its own zeros and signs. Anything else is known only up to its drift.
    fn solution(&self, model: &Model, level: usize) -> Point {
        let point = self.drifting(model);
        match self.point.is_some() && (level > 0 || model.system.is_real()) {
            true => point,
            false => model.point(&model.estimate(&point), 1, false),
        }
    }
}
