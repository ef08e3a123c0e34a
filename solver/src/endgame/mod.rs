//! Decides where each path ends: at a nonsingular point, at a singular one, or at infinity.
//!
//! A nonsingular end is reached by the tracker itself. Every other path stops at a small |t| and goes once around
//! t = 0, and [`cauchy`] reads its fate from the Laurent series of its cycle. Where the series does not yet show it, the
//! path goes on to a smaller circle. No path is cut off for its size.

mod cauchy;
mod cycles;
mod estimate;
#[cfg(test)]
mod tests;

use std::sync::Arc;

use cauchy::Verdict;
pub use estimate::{Estimate, Match, ZERO_MARGIN, coincidences, coincidences_within, matches, repeated};
use rayon::prelude::*;

use crate::arithmetic::Precision;
use crate::circuit::Tape;
use crate::tracking::{Goal, Norm, PARALLEL_GRAIN, Path, Status, Task, Tracker};
use crate::{Divergence, Failure, Journey};

/// How finely an endgame looks: a system closer than this to one with other ends may be taken for it.
pub const DEFAULT_RESOLUTION: f64 = 1e-13;

/// The smallest circle. Squares of the numbers met there must still be doubles.
const LEAST_RADIUS: f64 = 1e-140;

/// Each circle is smaller than the last by this factor at least, and by this power of the last's radius.
const SHRINKING: (f64, f64) = (1e-3, 0.4);

/// Paths that meet with more noise than this may only be closer than their precision shows.
const NOISY: f64 = 1e-13;

/// Cycles are shared among threads and ranks in lots of this many.
const JUDGED_AT_ONCE: usize = 32;

/// With fewer paths than this on their way to a circle, nothing is worth trying that might spare them.
const WORTH_SPARING: usize = 32;

/// For each root that is missing there, so many of the slowest paths are followed further, if there are as many.
const FEW_LATE: usize = 8;

/// The number of paths that have finite ends, if it can be had for less than the endgames of so many paths.
pub type Census<'a> = &'a dyn Fn(usize) -> Option<usize>;

/// The fate of a path.
#[derive(Clone, Debug)]
pub enum End {
    Regular(Box<Estimate>),
    Singular(Box<Estimate>),
    Diverged(Divergence),
    Failed(Failure),
    /// It was regular, and has been handed on as a result.
    Taken,
}

/// A path that has been followed as far as it goes.
#[derive(Clone, Debug)]
pub struct PathResult {
    pub end: End,
    pub journey: Journey,
    /// The end has since been taken to more digits.
    pub is_refined: bool,
}

/// The results of paths that were followed together, in their order.
pub struct Batch {
    pub results: Vec<PathResult>,
    /// The paths that another has jumped onto, or that jumped onto it. That other one has failed.
    pub met: Vec<usize>,
    /// Where the paths that did not finish at once reached the first circle.
    pub crossings: Vec<(usize, Estimate)>,
}

#[derive(Clone, Copy)]
pub struct Endgame<'a> {
    pub tracker: &'a Tracker<'a>,
    pub tape: &'a Arc<Tape>,
    pub resolution: f64,
    /// The size up to which the coefficients suggest that there may be roots.
    pub horizon: f64,
    pub care: u8,
    pub norm: Norm,
    /// Whether theory allows a singular end here. If not, it is a cluster that a smaller circle will resolve.
    pub may_be_singular: &'a dyn Fn(&Estimate) -> bool,
    /// It is asked before the first circle. If that many paths finish, the others are left undecided.
    pub census: Option<Census<'a>>,
}

impl Endgame<'_> {
    /// Follows paths from t = 1 to their fates.
    pub fn follow(&self, mut paths: Vec<Path>) -> Batch {
        let unstarted = PathResult::failed(Failure::Interrupted);
        let mut batch = Batch { results: vec![unstarted; paths.len()], met: Vec::new(), crossings: Vec::new() };
        let mut numbers = Vec::from_iter(0..paths.len());
        let mut radius = self.resolution / cauchy::CLEAN;
        while !paths.is_empty() && radius >= LEAST_RADIUS && !self.tracker.control.is_cancelled() {
            let is_first = paths[0].t == 1.0;
            let goal = Goal {
                task: Task::Circle,
                care: self.care,
                norm: self.norm,
                high_order: !is_first,
                ..cauchy::goal(radius, self.resolution)
            };
            paths.iter_mut().for_each(|path| path.aim_at(radius));
            let before: Vec<Path> = paths.par_iter().with_min_len(PARALLEL_GRAIN).cloned().collect();
            let is_spared = is_first && self.approach(&mut paths, &goal);
            if !is_spared {
                self.track_apart(&mut paths, before, &goal);
            }
            numbers.iter().zip(&paths).for_each(|(&number, path)| batch.results[number] = PathResult::of(path));
            if is_spared {
                break;
            }
            (numbers, paths) =
                numbers.into_iter().zip(paths).filter(|(_, path)| path.status == Status::Arrived).unzip();
            if is_first {
                batch.crossings = numbers.iter().copied().zip(paths.iter().map(Estimate::of)).collect();
            }
            let open = self.judge_cycles(&numbers, &mut paths, &goal, &mut batch);
            let judged = numbers.into_par_iter().zip(paths).zip(open).with_min_len(PARALLEL_GRAIN);
            (numbers, paths) = judged.filter_map(|(pair, open)| open.then_some(pair)).unzip();
            radius *= radius.powf(SHRINKING.1).min(SHRINKING.0);
        }
        batch
    }

    /// Enters the fates that the paths' circles show, and tells for each path whether it has to go on.
    fn judge_cycles(&self, numbers: &[usize], arcs: &mut Vec<Path>, goal: &Goal, batch: &mut Batch) -> Vec<bool> {
        let found = cycles::close(self.tape, arcs, goal, self.tracker);
        let mut open = vec![true; numbers.len()];
        for &[first, repeat] in &found.met {
            batch.met.push(numbers[first]);
            (batch.results[numbers[repeat]].end, open[repeat]) = (End::Failed(Failure::Jumped), false);
        }
        let (resolution, horizon) = (self.resolution, self.horizon);
        let judge = |cycle: &Vec<usize>| {
            cauchy::judge(&cycle.iter().map(|&arc| &arcs[arc]).collect::<Vec<_>>(), resolution, horizon)
        };
        let judge_all = |cycles: &[Vec<usize>]| cycles.iter().map(judge).collect();
        let verdicts = self.tracker.control.share_chunks(&found.cycles, JUDGED_AT_ONCE, judge_all, || Verdict::NotYet);
        for (cycle, verdict) in found.cycles.iter().zip(verdicts) {
            let end = match verdict {
                Verdict::Finite(limit) if (self.may_be_singular)(&limit) => End::Singular(Box::new(limit)),
                Verdict::Infinite { valuation } => End::Diverged(Divergence::Pole { valuation }),
                Verdict::TooNoisy => {
                    cycle.iter().for_each(|&arc| arcs[arc].raise_precision());
                    continue;
                }
                _ => continue,
            };
            for &arc in cycle.iter().filter(|&&arc| arc < numbers.len()) {
                let result = &mut batch.results[numbers[arc]];
                (result.end, result.journey.winding_number, open[arc]) = (end.clone(), cycle.len() as u32, false);
            }
        }
        open
    }

    /// Takes the paths to their first circle, as far as doubles can, and tells whether the census spares them the rest.
    fn approach(&self, paths: &mut [Path], goal: &Goal) -> bool {
        let Some(census) = self.census.filter(|_| paths.len() > WORTH_SPARING) else { return false };
        let approach = Goal { task: Task::None, highest_precision: Precision::Double, ..*goal };
        self.tracker.track(self.tape, paths, &approach);
        let is_sound = |path: &&Path| path.status == Status::Finished && !path.is_ill_conditioned();
        let n_finished = paths.iter().filter(is_sound).count();
        let n_open = paths.len() - n_finished;
        // What a count costs grows with the roots, and what it saves with the other paths.
        let count = (n_open >= WORTH_SPARING.max(2 * n_finished)).then(|| census(n_open)).flatten();
        match count.and_then(|count| count.checked_sub(n_distinct(paths.iter().filter(is_sound)))) {
            Some(0) => return true,
            Some(missing) if missing <= n_open / FEW_LATE => {
                let mut late: Vec<usize> = (0..paths.len()).filter(|&k| paths[k].status == Status::Arrived).collect();
                late.sort_by(|&a, &b| paths[a].speed.total_cmp(&paths[b].speed));
                late.truncate(missing * FEW_LATE);
                let mut further: Vec<Path> = late.iter().map(|&k| paths[k].clone()).collect();
                further.iter_mut().for_each(|path| path.aim_at(path.t * path.t));
                self.tracker.track(self.tape, &mut further, &approach);
                if Some(n_distinct(paths.iter().chain(&further).filter(is_sound))) == count {
                    late.into_iter().zip(further).for_each(|(k, path)| paths[k] = path);
                    return true;
                }
            }
            _ => {}
        }
        paths.iter_mut().filter(|path| path.status == Status::Arrived).for_each(|path| path.aim_at(path.target));
        false
    }

    /// Takes the paths to their circle and round it. Those that arrive at the same point may be closer than their
    /// precision shows, and make the trip again in a higher one.
    fn track_apart(&self, paths: &mut [Path], before: Vec<Path>, goal: &Goal) {
        self.tracker.resume(self.tape, paths, &before, goal);
        for trip in 1..=2 {
            let meeting = cycles::meeting(paths);
            if meeting.is_empty() {
                return;
            }
            for path in meeting {
                let least = paths[path].precision;
                let is_noisy = trip > 1 || paths[path].noise > NOISY;
                paths[path] = before[path].clone().in_precision(least.higher().filter(|_| is_noisy).unwrap_or(least));
            }
            self.tracker.resume(self.tape, paths, &before, &Goal { care: (goal.care + trip).min(2), ..*goal });
        }
    }
}

fn n_distinct<'a>(finished: impl Iterator<Item = &'a Path>) -> usize {
    let ends: Vec<Estimate> = finished.map(Estimate::of).collect();
    coincidences(&Vec::from_iter(&ends), ZERO_MARGIN).into_iter().enumerate().filter(|(k, first)| k == first).count()
}

impl PathResult {
    pub fn failed(failure: Failure) -> Self {
        Self {
            end: End::Failed(failure),
            journey: Journey { t: 1.0, condition: f32::NAN, ..Journey::default() },
            is_refined: false,
        }
    }

    /// What the tracker alone can say.
    fn of(path: &Path) -> Self {
        let end = match path.status {
            Status::Finished => End::Regular(Box::new(Estimate::of(path))),
            Status::Arrived => End::Failed(Failure::Undecided),
            Status::Stuck => End::Failed(Failure::Stuck),
            Status::Pending => End::Failed(Failure::Interrupted),
        };
        let journey = Journey {
            t: path.t,
            steps: path.steps,
            rejected_steps: path.rejections,
            winding_number: (path.status == Status::Finished).into(),
            condition: path.condition as f32,
            bits: path.precision.bits(),
            attempts: 1,
        };
        Self { end, journey, is_refined: false }
    }
}

impl End {
    pub fn regular(&self) -> Option<&Estimate> {
        if let Self::Regular(estimate) = self { Some(estimate) } else { None }
    }

    pub fn finite(&self) -> Option<&Estimate> {
        if let Self::Regular(estimate) | Self::Singular(estimate) = self { Some(estimate) } else { None }
    }

    /// Whether it comes from a circle around t = 0.
    pub fn is_judged(&self) -> bool {
        matches!(self, Self::Singular(_) | Self::Diverged(_))
    }

    pub fn has_failed(&self) -> bool {
        matches!(self, Self::Failed(_))
    }
}
