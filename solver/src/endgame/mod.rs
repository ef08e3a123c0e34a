//! Decides where each path ends: at a nonsingular point, at a singular one, or at infinity.
//!
//! A nonsingular end is reached by the tracker itself. Every other path stops at a small |t| and goes once around
//! t = 0, and [`cauchy`] reads its fate from the Laurent series of its cycle. Where the series does not yet show it, the
//! path goes on to a smaller circle. No path is cut off for its size.

mod cauchy;
mod cycles;
mod estimate;

use std::collections::BTreeMap;
use std::sync::Arc;

use cauchy::Verdict;
pub use estimate::{Estimate, coincidences, repeated};
use num_complex::Complex64;
use rayon::prelude::*;

use crate::arithmetic::{Precision, Wide};
use crate::circuit::Tape;
use crate::tracking::{CHORE, Goal, Path, Status, Task, Tracker};

/// Paths are started this many at a time, so memory follows the results and not the number of paths.
const BLOCK: usize = 1 << 16;

/// How finely an endgame looks: a system closer than this to one with other ends may be taken for it.
pub const DEFAULT_RESOLUTION: f64 = 1e-13;

/// The smallest circle. Squares of the numbers met there must still be doubles.
const LEAST_RADIUS: f64 = 1e-120;

#[derive(Clone)]
pub enum End {
    Regular(Estimate),
    Singular(Estimate),
    Failed,
}

/// The end of each path by its number. Those that are missing diverged.
pub type Ends = BTreeMap<usize, End>;

/// The paths of one homotopy from t = 1.
pub struct Leg {
    pub tape: Arc<Tape>,
    pub parameters: Vec<Complex64>,
    pub count: usize,
    /// The start of a path, or `None` if it could not be computed.
    pub start: Box<dyn Fn(usize) -> Option<Wide> + Send + Sync>,
}

#[derive(Clone, Copy)]
pub struct Endgame<'a> {
    pub tracker: &'a Tracker<'a>,
    pub resolution: f64,
    /// The size up to which the coefficients suggest that there may be roots.
    pub horizon: f64,
    pub care: u8,
    /// Whether theory allows a singular end here. If not, it is a cluster that a smaller circle will resolve.
    pub may_be_singular: &'a dyn Fn(&Estimate) -> bool,
}

impl Endgame<'_> {
    /// Follows these paths and replaces their entries in `ends`.
    ///
    /// Paths are distinct until t = 0, and so are nonsingular ends. Where two meet, one has jumped, and both are
    /// followed again with more care, as are those that failed.
    pub fn follow(mut self, leg: &Leg, paths: impl Iterator<Item = usize>, ends: &mut Ends) {
        let mut suspects = self.follow_once(leg, paths, ends);
        for retries_left in (0..=2).rev() {
            let regular: Vec<_> = ends.iter().filter_map(|(&path, end)| Some((path, end.regular()?))).collect();
            let first_of = coincidences(&regular.iter().map(|&(_, end)| end).collect::<Vec<_>>(), 100.0);
            let repeats = first_of.iter().enumerate().filter(|&(k, &first)| k != first);
            let met: Vec<_> = repeats.map(|(k, &first)| [regular[first].0, regular[k].0]).collect();
            for [first, repeat] in met {
                ends.insert(repeat, End::Failed);
                suspects.extend([first, repeat]);
            }
            if suspects.is_empty() || retries_left == 0 || self.tracker.control.is_cancelled() {
                return;
            }
            suspects.sort_unstable();
            suspects.dedup();
            self.care += 1;
            suspects = self.follow_once(leg, suspects.into_iter(), ends);
        }
    }

    /// Returns the paths that failed or met another on the way.
    fn follow_once(&self, leg: &Leg, mut paths: impl Iterator<Item = usize>, ends: &mut Ends) -> Vec<usize> {
        let mut suspects = Vec::new();
        loop {
            let block: Vec<usize> = paths.by_ref().take(BLOCK).collect();
            if block.is_empty() || self.tracker.control.is_cancelled() {
                return suspects;
            }
            ends.extend(block.iter().map(|&path| (path, End::Failed)));
            self.follow_block(leg, &block, ends, &mut suspects);
            suspects.extend(block.iter().filter(|path| matches!(ends.get(path), Some(End::Failed))));
        }
    }

    fn follow_block(&self, leg: &Leg, block: &[usize], ends: &mut Ends, suspects: &mut Vec<usize>) {
        let precision = if self.care >= 2 { Precision::DoubleDouble } else { Precision::Double };
        let start = |&number: &usize| {
            Some((number, Path::new((leg.start)(number)?, 1.0, 0.0, leg.parameters.clone()).in_precision(precision)))
        };
        let (mut numbers, mut paths): (Vec<usize>, Vec<Path>) =
            block.par_iter().with_min_len(CHORE).filter_map(start).unzip();
        let mut radius = self.resolution / cauchy::CLEAN;
        while !paths.is_empty() && radius >= LEAST_RADIUS && !self.tracker.control.is_cancelled() {
            let goal = Goal {
                task: Task::Circle,
                care: self.care,
                high_order: paths[0].t < 1.0,
                ..cauchy::goal(radius, self.resolution)
            };
            paths.iter_mut().for_each(|path| path.aim_at(radius));
            self.track_apart(leg, &mut paths, &goal);
            for (&number, path) in numbers.iter().zip(&paths).filter(|(_, path)| path.status == Status::Finished) {
                ends.insert(number, End::Regular(Estimate::of(path)));
            }
            (numbers, paths) =
                numbers.into_iter().zip(paths).filter(|(_, path)| path.status == Status::Arrived).unzip();

            let found = cycles::close(&leg.tape, &mut paths, &goal, self.tracker);
            let mut open = vec![true; numbers.len()];
            for &[first, repeat] in &found.met {
                suspects.push(numbers[first]);
                open[repeat] = false;
            }
            let (resolution, horizon) = (self.resolution, self.horizon);
            let judge = |cycle: &Vec<usize>| {
                cauchy::judge(&cycle.iter().map(|&arc| &paths[arc]).collect::<Vec<_>>(), resolution, horizon)
            };
            let verdicts: Vec<Verdict> = found.cycles.par_iter().with_min_len(16).map(judge).collect();
            for (cycle, verdict) in found.cycles.iter().zip(verdicts) {
                let end = match verdict {
                    Verdict::Finite(limit) if (self.may_be_singular)(&limit) => Some(End::Singular(limit)),
                    Verdict::Infinite => None,
                    Verdict::TooNoisy => {
                        cycle.iter().for_each(|&arc| paths[arc].raise_precision());
                        continue;
                    }
                    _ => continue,
                };
                for &arc in cycle.iter().filter(|&&arc| arc < numbers.len()) {
                    open[arc] = false;
                    match &end {
                        Some(end) => ends.insert(numbers[arc], end.clone()),
                        None => ends.remove(&numbers[arc]),
                    };
                }
            }
            let judged = numbers.into_par_iter().zip(paths).zip(open).with_min_len(CHORE);
            (numbers, paths) = judged.filter_map(|(pair, open)| open.then_some(pair)).unzip();
            radius *= radius.powf(0.4).min(1e-3);
        }
    }

    /// Takes the paths to their circle and round it. Those that arrive at the same point have jumped, or are closer
    /// than their precision shows, and make the trip again.
    fn track_apart(&self, leg: &Leg, paths: &mut [Path], goal: &Goal) {
        let before: Vec<Path> = paths.par_iter().with_min_len(CHORE).cloned().collect();
        self.tracker.track(&leg.tape, paths, goal);
        for retry in 1..=2 {
            let meeting = cycles::meeting(paths);
            if meeting.is_empty() {
                return;
            }
            for path in meeting {
                let least = paths[path].precision;
                let is_noisy = retry > 1 || paths[path].noise > 1e-13;
                paths[path] = before[path].clone().in_precision(least.higher().filter(|_| is_noisy).unwrap_or(least));
            }
            self.tracker.track(&leg.tape, paths, &Goal { care: (goal.care + retry).min(2), ..*goal });
        }
    }
}

impl End {
    pub fn regular(&self) -> Option<&Estimate> {
        if let Self::Regular(estimate) = self { Some(estimate) } else { None }
    }
}
