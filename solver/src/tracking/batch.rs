//! Runs a batch of paths: hands them to threads and lanes as these come free, and raises their precision as needed.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, Ordering};

use super::homotopy::Trackable;
use super::lane::{Lane, Verdict};
use super::path::{Goal, Norm, Path, Status, Task};
use super::predictor::Outlook;
use super::sharing::{Queue, through_ledger};
use super::step_size::Caution;
use super::stepper::{Plan, Stepper};
use crate::arithmetic::{MAX_LANES, Mask, Precision, Wide, lanes_of};
use crate::{Control, InstructionSet, Progress};

/// A step costs about as much as this many further corrections. So no more are made for fewer than one lane in so many.
const STRAGGLERS: u32 = 3;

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
        let origins: Vec<(Wide, f64)> = paths.iter().map(|path| (path.x.clone(), path.t)).collect();
        let is_stuck = |path: &Path, precision: Precision| path.status == Status::Stuck && path.precision == precision;
        for precision in Precision::ALL {
            let resumed_at: Vec<f64> = paths.iter().map(|path| path.t).collect();
            self.share(homotopy, precision, &mut paths, goal);
            // A path that gets nowhere with more precision was already led astray by rounding, so it starts over.
            for ((path, (x, t)), resumed_at) in paths.iter_mut().zip(&origins).zip(resumed_at) {
                if is_stuck(path, precision) && path.t > 0.5 * resumed_at && resumed_at < *t {
                    **path = path.restarted(x.clone(), *t);
                }
            }
            self.share(homotopy, precision, &mut paths, goal);
            if precision >= goal.highest_precision {
                return;
            }
            // Newton's method also comes to rest where rounding hides what is left of the equations.
            for (path, (x, t)) in paths.iter_mut().zip(&origins) {
                let has_finished = path.status == Status::Finished && path.precision == precision && *t > 0.0;
                if has_finished && path.is_ill_conditioned() {
                    **path = Path { status: Status::Stuck, ..path.restarted(x.clone(), *t) };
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
        let least_share = if precision == Precision::Bits512 { 1 } else { MAX_LANES };
        let n_threads = (paths.len() / least_share).clamp(1, rayon::current_num_threads());
        let set = self.control.instruction_set.unwrap_or_else(InstructionSet::widest);
        let track = |queue: &dyn Queue| {
            let work = || self.work(&mut *homotopy.stepper(set, precision, goal), queue, goal);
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
            Some(ledger) if paths.len() > MAX_LANES || precision > Precision::Double => {
                through_ledger(&**ledger, homotopy, paths, n_threads * least_share, track, |path| self.count(path));
            }
            _ => track(&Mutex::new(paths.into_iter().enumerate())),
        }
    }

    /// One thread's loop. Each round takes one step in every lane, and refills the lanes whose path has ended.
    fn work(&self, stepper: &mut dyn Stepper, queue: &dyn Queue, goal: &Goal) {
        let caution = Caution::new(goal, stepper.order());
        let mut lanes: Vec<Option<Lane>> = (0..stepper.width()).map(|_| None).collect();
        let mut tickets = [0; MAX_LANES];
        let mut plan = Plan { is_relative: goal.norm == Norm::Relative, ..Plan::default() };
        while !self.control.is_cancelled() {
            (plan.active, plan.in_t) = (0, 0);
            let has_ended = |lane: &Lane| lane.path.status != Status::Pending;
            let conditions = if lanes.iter().flatten().any(has_ended) { stepper.condition() } else { [0.0; MAX_LANES] };
            for (index, slot) in lanes.iter_mut().enumerate() {
                if let Some(lane) = slot
                    && has_ended(lane)
                {
                    lane.path.condition = conditions[index];
                    queue.ended(tickets[index], lane.path);
                    *slot = None;
                }
                if slot.is_none()
                    && let Some((ticket, path)) = queue.next()
                {
                    tickets[index] = ticket;
                    self.count(path);
                    stepper.load(index, path);
                    *slot = Some(Lane::new(path, goal, caution));
                }
                if let Some(lane) = slot {
                    if plan.unfinished & 1 << index == 0 {
                        lane.write_plan(&mut plan, index);
                    }
                    plan.active |= 1 << index;
                }
            }
            if plan.active == 0 {
                return;
            }
            plan.unfinished = step(stepper, &plan, &mut lanes);
        }
    }

    /// Counts the paths that leave t = 1.
    fn count(&self, path: &Path) {
        if self.control.progress.is_some() {
            let fresh = u64::from(path.t == 1.0 && path.precision == Precision::Double);
            let done = self.done.fetch_add(fresh, Ordering::Relaxed);
            let done = if self.total == 0 { done } else { done.min(self.total) };
            self.control.report(Progress { phase: self.phase, level: self.level, done, total: self.total });
        }
    }
}

/// Returns the lanes that need more corrections than are worth waiting for. They get them along with the next step of
/// the others, which changes none of their bits.
fn step(stepper: &mut dyn Stepper, plan: &Plan, lanes: &mut [Option<Lane>]) -> Mask {
    let select = |lanes: &mut [Option<Lane>], among: Mask, test: &mut dyn FnMut(usize, &mut Lane) -> bool| {
        let chosen = lanes_of(among).filter(|&index| lanes[index].as_mut().is_some_and(|lane| test(index, lane)));
        chosen.fold(0, |mask: Mask, index| mask | 1 << index)
    };
    let (mut open, mut accepted) = (plan.active, 0);
    let mut sizes = stepper.predict(plan);
    for round in 0.. {
        open = select(lanes, open, &mut |index, lane| {
            let verdict = lane.judge(sizes[index]);
            accepted |= Mask::from(verdict == Verdict::Accept) << index;
            verdict == Verdict::Continue
        });
        if open == 0 || (round > 0 && open.count_ones() * STRAGGLERS < plan.active.count_ones()) {
            break;
        }
        sizes = stepper.correct(open);
    }
    let ratios = stepper.determinant_ratio();
    let accepted = select(lanes, accepted, &mut |index, lane| lane.confirm(ratios[index]));
    stepper.accept(accepted);
    if plan.is_relative {
        let conditions = stepper.condition();
        for (lane, condition) in lanes.iter_mut().zip(conditions) {
            lane.iter_mut().for_each(|lane| lane.path.condition = condition);
        }
    }
    let outlook = match select(lanes, accepted, &mut |_, lane| lane.needs_series()) {
        0 => Outlook::default(),
        going_on => stepper.expand(going_on, select(lanes, going_on, &mut |_, lane| lane.is_near_end())),
    };
    for (index, lane) in lanes.iter_mut().enumerate() {
        match lane {
            Some(lane) if accepted & 1 << index != 0 => lane.accept(stepper, &outlook, index),
            Some(lane) if open & 1 << index == 0 => lane.reject(stepper, index),
            _ => {}
        }
    }
    open
}
