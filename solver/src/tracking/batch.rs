//! Runs a batch of paths: hands them to threads and lanes as these come free, and raises their precision as needed.

use std::collections::VecDeque;
use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use super::crew::Crew;
use super::homotopy::Trackable;
use super::lane::Lane;
use super::path::{Goal, Norm, Path, Status, Task};
use super::sharing::{Queue, through_ledger};
use crate::arithmetic::{DOUBLE_LANES, Precision, Wide};
use crate::{Control, InstructionSet, Progress};

/// So many paths wait for the full precision before it gets its turn, which keeps each crew's numbers in the cache.
const TURN: usize = 16;

/// Tracks paths for one phase of a command, and reports how far it has come.
pub struct Tracker<'a> {
    pub control: &'a Control,
    phase: &'static str,
    level: Option<usize>,
    total: u64,
    done: AtomicU64,
}

impl<'a> Tracker<'a> {
    /// `total` is the number of paths that the phase expects to start, or zero if that is not known.
    pub fn new(control: &'a Control, phase: &'static str, level: Option<usize>, total: usize) -> Self {
        Self { control, phase, level, total: total as u64, done: AtomicU64::new(0) }
    }

    /// Takes every pending path to its goal. After a cancellation some are left pending.
    ///
    /// What becomes of a path depends on that path alone, so the result is the same however the work is shared out.
    pub fn track(&self, homotopy: &impl Trackable, paths: &mut [Path], goal: &Goal) {
        self.track_each(homotopy, paths.iter_mut().collect(), goal);
    }

    /// [`Self::track`] for paths that lie scattered.
    pub fn track_each(&self, homotopy: &impl Trackable, mut paths: Vec<&mut Path>, goal: &Goal) {
        if goal.highest_precision == Precision::Double {
            return self.share(homotopy, Precision::Double, &mut paths, goal);
        }
        let origins: Vec<(Wide, f64)> = paths.iter().map(|path| (path.x.clone(), path.t)).collect();
        self.climb(homotopy, paths, &Vec::from_iter(origins.iter().map(|(x, t)| (x, *t))), goal);
    }

    /// [`Self::track`] for paths that have left their `origins`, to which they go back if they have to start over.
    pub fn resume(&self, homotopy: &impl Trackable, paths: &mut [Path], origins: &[Path], goal: &Goal) {
        let origins: Vec<(&Wide, f64)> = origins.iter().map(|origin| (&origin.x, origin.t)).collect();
        self.climb(homotopy, paths.iter_mut().collect(), &origins, goal);
    }

    fn climb(&self, homotopy: &impl Trackable, mut paths: Vec<&mut Path>, origins: &[(&Wide, f64)], goal: &Goal) {
        let is_stuck = |path: &Path, precision: Precision| path.status == Status::Stuck && path.precision == precision;
        for precision in Precision::ALL {
            let resumed_at: Vec<f64> = paths.iter().map(|path| path.t).collect();
            self.share(homotopy, precision, &mut paths, goal);
            // A path that gets nowhere with more precision was already led astray by rounding, so it starts over.
            for ((path, &(x, t)), resumed_at) in paths.iter_mut().zip(origins).zip(resumed_at) {
                let is_raised = precision > Precision::Double && resumed_at < t;
                if is_raised && is_stuck(path, precision) && path.t > 0.5 * resumed_at {
                    **path = path.restarted(x.clone(), t);
                }
            }
            self.share(homotopy, precision, &mut paths, goal);
            let has_end = |path: &&mut Path| {
                path.status == Status::Arrived || path.status == Status::Finished && !path.is_ill_conditioned()
            };
            if precision >= goal.highest_precision || paths.iter().all(has_end) {
                return;
            }
            // Newton's method also comes to rest where rounding hides what is left of the equations.
            for (path, &(x, t)) in paths.iter_mut().zip(origins) {
                let has_finished = path.status == Status::Finished && path.precision == precision && t > 0.0;
                if has_finished && path.is_ill_conditioned() {
                    **path = Path { status: Status::Stuck, ..path.restarted(x.clone(), t) };
                }
            }
            for path in paths.iter_mut().filter(|path| is_stuck(path, precision)) {
                path.raise_precision();
                path.status = Status::Pending;
                if goal.task != Task::Trail {
                    path.samples.clear();
                }
            }
        }
    }

    /// Tracks the paths that are pending in this precision.
    fn share(&self, homotopy: &impl Trackable, precision: Precision, paths: &mut [&mut Path], goal: &Goal) {
        let is_due = |path: &&mut Path| path.status == Status::Pending && path.precision == precision;
        let paths: Vec<&mut Path> = paths.iter_mut().map(|path| &mut **path).filter(is_due).collect();
        if paths.is_empty() {
            return;
        }
        // A thread is worth waking only for a full vector of paths.
        let least_share = if precision == Precision::Bits512 { 1 } else { DOUBLE_LANES };
        let n_threads = (paths.len() / least_share).clamp(1, rayon::current_num_threads());
        let track = |queue: &dyn Queue| {
            let work = || self.work(homotopy, precision, queue, goal);
            if n_threads == 1 {
                return work();
            }
            rayon::in_place_scope(|scope| {
                (1..n_threads).for_each(|_| scope.spawn(|_| work()));
                work();
            });
        };
        match &self.control.ledger {
            // One vector of doubles is tracked about as fast as it could be fetched.
            Some(ledger) if paths.len() > DOUBLE_LANES || precision > Precision::Double => {
                through_ledger(&**ledger, homotopy, paths, n_threads * least_share, track, |path| self.count(path));
            }
            _ => track(&Mutex::new(paths.into_iter().enumerate())),
        }
    }

    /// One thread's loop. Paths that can do so begin in singles, and wait for a lane in the full precision after that.
    fn work(&self, homotopy: &impl Trackable, precision: Precision, queue: &dyn Queue, goal: &Goal) {
        let set = self.control.instruction_set.unwrap_or_else(InstructionSet::widest);
        let crew = |precision| Crew::new(move || homotopy.stepper(set, precision, goal), goal.norm == Norm::Relative);
        let (mut singles, mut full) = (crew(None), crew(Some(precision)));
        let mut fresh = std::iter::from_fn(|| queue.next()).fuse();
        let (mut waiting, mut is_turn_of_full) = (VecDeque::new(), false);
        while !self.control.is_cancelled() {
            while full.has_room()
                && let Some(lane) = waiting.pop_front()
            {
                full.load(lane);
            }
            is_turn_of_full = !full.has_room() && (is_turn_of_full || waiting.len() >= TURN || singles.is_idle());
            if !is_turn_of_full
                && singles.has_room()
                && let Some((ticket, path)) = fresh.next()
            {
                self.count(path);
                let lane = Lane::new(ticket, path, goal);
                if lane.is_in_singles() {
                    singles.load(lane)
                } else {
                    waiting.push_back(lane)
                }
                continue;
            }
            let crew = if is_turn_of_full || singles.is_idle() { &mut full } else { &mut singles };
            if crew.is_idle() {
                return;
            }
            crew.step(|lane| waiting.extend(lane.sequel(queue)));
        }
    }

    /// Counts the paths that leave t = 1.
    fn count(&self, path: &Path) {
        if self.control.progress.is_some() {
            let fresh = u64::from(path.t == 1.0 && path.precision == Precision::Double);
            self.report(fresh);
        }
    }

    /// Says that the phase is under way, and that so many more paths have begun.
    pub fn report(&self, fresh: u64) {
        let done = self.done.fetch_add(fresh, Ordering::Relaxed);
        let done = if self.total == 0 { done } else { done.min(self.total) };
        self.control.report(Progress { phase: self.phase, level: self.level, done, total: self.total });
    }
}
