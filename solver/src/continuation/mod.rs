//! Follows the paths of a homotopy to their fates. It knows nothing of where the homotopy comes from.
//!
//! Paths are distinct until t = 0, and so are their nonsingular ends, which this module checks. A caller that knows
//! more about the ends raises its own doubts, and [`effort`] says how all of them are answered.

mod effort;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use effort::Effort;
pub use effort::{Doubt, FINEST_RESOLUTION, MOST_CARE};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::Failure;
use crate::arithmetic::Wide;
use crate::circuit::Tape;
use crate::endgame::{Census, End, Endgame, Estimate, PathResult, ZERO_MARGIN, coincidences_within};
use crate::random::scattered;
use crate::tracking::{Norm, PARALLEL_GRAIN, Path, Tracker};

/// Paths are started this many at a time, so that few of them are in memory in full.
const BLOCK: usize = if cfg!(test) { 8 } else { 1 << 15 };

/// Paths of different blocks that cross the first circle this close to each other are followed again in one block,
/// where the endgame compares them in full.
const CLOSE_CROSSING: f64 = 1e-9;

/// H(x, t) = 0, with its solutions at t = 1.
pub struct Homotopy {
    pub tape: Arc<Tape>,
    /// The values of the tape's parameters.
    pub instances: Vec<Wide>,
    /// The first path of each instance but the first.
    firsts: Vec<usize>,
    pub n_paths: usize,
    /// How far the start system is from the target, beside the size of its coefficients.
    pub distance: f64,
    /// The start solution of a path, or `None` if it could not be computed.
    pub start: Box<dyn Fn(usize) -> Option<Wide> + Send + Sync>,
}

impl Homotopy {
    /// A homotopy without parameters.
    pub fn new(tape: Arc<Tape>, n_paths: usize, start: impl Fn(usize) -> Option<Wide> + Send + Sync + 'static) -> Self {
        Self {
            tape,
            instances: vec![Wide::default()],
            firsts: Vec::new(),
            n_paths,
            distance: 1.0,
            start: Box::new(start),
        }
    }

    pub fn from_solutions(tape: Arc<Tape>, parameters: Wide, starts: Vec<Option<Wide>>) -> Self {
        Self::of_instances(tape, [(parameters, starts)])
    }

    /// Each instance has its parameters and its start solutions.
    pub fn of_instances(tape: Arc<Tape>, all: impl IntoIterator<Item = (Wide, Vec<Option<Wide>>)>) -> Self {
        let (mut instances, mut firsts, mut starts) = (Vec::new(), Vec::new(), Vec::new());
        for (parameters, own) in all {
            firsts.extend((!instances.is_empty()).then_some(starts.len()));
            instances.push(parameters);
            starts.extend(own);
        }
        Self {
            tape,
            instances,
            firsts,
            n_paths: starts.len(),
            distance: 1.0,
            start: Box::new(move |path| starts[path].clone()),
        }
    }

    pub fn with_distance(self, distance: f64) -> Self {
        Self { distance, ..self }
    }

    pub fn instance(&self, path: usize) -> usize {
        self.firsts.partition_point(|&first| first <= path)
    }

    /// A path at its start, aimed at this value of t.
    pub fn path(&self, number: usize, target: f64) -> Option<Path> {
        let instance = self.instance(number);
        let path = Path::new((self.start)(number)?, 1.0, target, self.instances[instance].clone());
        Some(Path { instance: instance as u32, ..path })
    }
}

/// What the caller knows about the ends in advance. See [`Endgame`].
#[derive(Clone, Copy)]
pub struct Expectation<'a> {
    pub resolution: f64,
    pub horizon: f64,
    pub norm: Norm,
    /// The care of the first attempt.
    pub care: u8,
    pub may_be_singular: &'a dyn Fn(&Estimate) -> bool,
}

impl Expectation<'static> {
    /// The system at t = 0 is generic, so that every end is finite and nonsingular, and no circle is of any use.
    pub const GENERIC: Self = Self {
        resolution: FINEST_RESOLUTION,
        horizon: f64::INFINITY,
        norm: Norm::Absolute,
        care: 0,
        may_be_singular: &|_| false,
    };
}

/// The paths of a homotopy, and what has become of each so far.
pub struct Continuation {
    pub homotopy: Homotopy,
    pub results: Vec<PathResult>,
    efforts: Vec<Effort>,
    /// Paths that may have met another, and have not been followed again since.
    met: Vec<usize>,
}

impl Continuation {
    /// Follows every path, until those that have met are apart or nothing is left to try.
    pub fn follow(homotopy: Homotopy, expectation: Expectation, tracker: &Tracker) -> Self {
        Self::follow_with(homotopy, expectation, None, tracker)
    }

    /// The same, but a census may leave paths undecided. It has to see all of them, so it serves a single block only.
    pub fn follow_with(
        homotopy: Homotopy,
        expectation: Expectation,
        census: Option<Census>,
        tracker: &Tracker,
    ) -> Self {
        let n_paths = homotopy.n_paths;
        let results = vec![PathResult::failed(Failure::Interrupted); n_paths];
        let effort = Effort::first(expectation.care);
        let mut continuation = Self { homotopy, results, efforts: vec![effort; n_paths], met: Vec::new() };
        continuation.attempt(
            &Vec::from_iter(0..n_paths),
            effort,
            expectation,
            census.filter(|_| n_paths <= BLOCK),
            tracker,
        );
        continuation.part_paths(expectation, tracker);
        continuation
    }

    /// Follows every path, and those that fail again. This is for callers that have no checks of their own.
    pub fn complete(homotopy: Homotopy, expectation: Expectation, tracker: &Tracker) -> Self {
        let mut continuation = Self::follow(homotopy, expectation, tracker);
        while continuation.retry(&continuation.paths(End::has_failed), Doubt::Course, expectation, tracker) {}
        continuation
    }

    /// Follows these paths again with more effort. False if nothing is left to try on any of them.
    pub fn retry(&mut self, paths: &[usize], doubt: Doubt, expectation: Expectation, tracker: &Tracker) -> bool {
        let has_retried = self.attempt_harder(paths, doubt, expectation, tracker);
        if has_retried {
            self.part_paths(expectation, tracker);
        }
        has_retried
    }

    /// Drops the last paths if an interruption came before they were started, so that a huge run stops quickly.
    pub fn drop_unstarted(&mut self) {
        let is_started = |result: &PathResult| !matches!(result.end, End::Failed(Failure::Interrupted));
        self.results.truncate(self.results.iter().rposition(is_started).map_or(0, |last| last + 1));
    }

    /// That with which a path was last followed.
    pub fn care(&self, path: usize) -> u8 {
        self.efforts[path].care
    }

    /// The paths with such an end.
    pub fn paths(&self, is_chosen: impl Fn(&End) -> bool) -> Vec<usize> {
        (0..self.results.len()).filter(|&path| is_chosen(&self.results[path].end)).collect()
    }

    /// Follows the paths that have met again, until they are apart. The caller does this after it has refined ends.
    /// False if none was followed.
    pub fn part_paths(&mut self, expectation: Expectation, tracker: &Tracker) -> bool {
        let mut has_met = false;
        loop {
            let mut met = std::mem::take(&mut self.met);
            met.extend(self.fail_repeated_ends());
            met.sort_unstable();
            met.dedup();
            if !self.attempt_harder(&met, Doubt::Course, expectation, tracker) {
                return has_met;
            }
            has_met = true;
        }
    }

    /// Of several paths with one nonsingular end, all but the first have failed. Returns all of them.
    fn fail_repeated_ends(&mut self) -> Vec<usize> {
        let paths = self.paths(|end| end.regular().is_some());
        let ends: Vec<&Estimate> = self.results.iter().filter_map(|result| result.end.regular()).collect();
        let first_of = coincidences_within(&ends, |k| self.homotopy.instance(paths[k]), ZERO_MARGIN);
        let mut met = Vec::new();
        for (k, first) in first_of.into_iter().enumerate().filter(|&(k, first)| k != first) {
            self.results[paths[k]].end = End::Failed(Failure::Jumped);
            met.extend([paths[first], paths[k]]);
        }
        met
    }

    /// All get the same effort, so that the paths of a cycle stop on the same circle.
    fn attempt_harder(&mut self, paths: &[usize], doubt: Doubt, expectation: Expectation, tracker: &Tracker) -> bool {
        let has_start = |&path: &usize| !matches!(self.results[path].end, End::Failed(Failure::NoStart));
        let paths: Vec<usize> = paths.iter().copied().filter(has_start).collect();
        let raised = paths.iter().filter_map(|&path| self.efforts[path].raised(doubt, expectation.resolution));
        let Some(least) = raised.reduce(Effort::max).filter(|_| !tracker.control.is_cancelled()) else { return false };
        let effort = paths.iter().map(|&path| self.efforts[path]).fold(least, Effort::max);
        self.attempt(&paths, effort, expectation, None, tracker);
        true
    }

    /// The verdict of an endgame stands if a later attempt gets none. It is for the caller's checks to overrule it.
    fn attempt(
        &mut self,
        paths: &[usize],
        effort: Effort,
        expectation: Expectation,
        census: Option<Census>,
        tracker: &Tracker,
    ) {
        let Expectation { resolution, horizon, norm, may_be_singular, .. } = expectation;
        let homotopy = &self.homotopy;
        let resolution = (effort.resolution(resolution) / homotopy.distance).max(FINEST_RESOLUTION);
        let (tape, care, norm) = (&homotopy.tape, effort.care, effort.norm(norm));
        let endgame = Endgame { tracker, tape, resolution, horizon, care, norm, may_be_singular, census };
        let mut crossings = Vec::new();
        for block in paths.chunks(BLOCK).take_while(|_| !tracker.control.is_cancelled()) {
            let start = |&number: &usize| Some(homotopy.path(number, 0.0)?.in_precision(effort.least_precision()));
            let starts: Vec<Option<Path>> = block.par_iter().with_min_len(PARALLEL_GRAIN).map(start).collect();
            let mut numbers = Vec::new();
            for (&number, start) in block.iter().zip(&starts) {
                self.efforts[number] = effort;
                match start {
                    Some(_) => numbers.push(number),
                    None => self.results[number] = PathResult::failed(Failure::NoStart),
                }
            }
            let batch = endgame.follow(starts.into_iter().flatten().collect());
            for (&number, mut result) in numbers.iter().zip(batch.results) {
                result.journey.attempts += self.results[number].journey.attempts;
                self.met.extend(matches!(result.end, End::Failed(Failure::Jumped)).then_some(number));
                let is_lost = matches!(result.end, End::Failed(Failure::Stuck | Failure::Undecided));
                if !(is_lost && self.results[number].end.is_judged()) {
                    self.results[number] = result;
                }
            }
            self.met.extend(batch.met.iter().map(|&k| numbers[k]));
            if paths.len() > BLOCK {
                crossings.extend(batch.crossings.iter().map(|(k, point)| Crossing::new(numbers[*k], block[0], point)));
            }
        }
        self.met.extend(close_across_blocks(crossings, homotopy));
    }
}

/// What is kept of the point where a path reached its first circle, once its block is done.
struct Crossing {
    path: usize,
    /// The first path of its block.
    block: usize,
    /// A generic linear function of the point, with each coordinate squeezed so that all of them count.
    shadow: Complex64,
}

impl Crossing {
    fn new(path: usize, block: usize, point: &Estimate) -> Self {
        let term = |(k, x): (usize, &Complex64)| scattered(k) * x * ((2.0 + x.norm()).ln() / (1.0 + x.norm()));
        Self { path, block, shadow: point.x.leading().iter().enumerate().map(term).sum() }
    }
}

fn close_across_blocks(mut crossings: Vec<Crossing>, homotopy: &Homotopy) -> Vec<usize> {
    crossings.par_sort_by(|a, b| a.shadow.re.total_cmp(&b.shadow.re));
    let mut close = Vec::new();
    for (k, own) in crossings.iter().enumerate() {
        let is_near = |other: &&Crossing| other.shadow.re - own.shadow.re <= CLOSE_CROSSING;
        let may_be_same = |other: &&Crossing| {
            (other.shadow.im - own.shadow.im).abs() <= CLOSE_CROSSING
                && other.block != own.block
                && homotopy.instance(other.path) == homotopy.instance(own.path)
        };
        let other = crossings[k + 1..].iter().take_while(is_near).find(may_be_same);
        close.extend(other.into_iter().flat_map(|other| [own.path, other.path]));
    }
    close
}
