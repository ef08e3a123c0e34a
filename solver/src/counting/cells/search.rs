//! Shares the tree of walks among threads and ranks, and watches the budget and the cancel flag.

use std::collections::VecDeque;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::basis::Basis;
use super::layout::Layout;
use super::walk::Walker;
use super::{MixedCell, Stop, Wanted};
use crate::sharing::portable;
use crate::{Control, Progress};

/// The units of work between two looks at the budget and the cancel flag.
const QUANTUM: u64 = 50_000;

/// A search that ends within this much work is not worth waking other threads for.
const SOLITARY_WORK: u64 = 500_000;

/// Ranks share a search that takes more than this much work, as about the second number of subtrees.
const SHARED_WORK: u64 = 20_000_000;
const SUBTREES: usize = 1024;

const STOPS: [Stop; 5] = [Stop::Cancelled, Stop::Tie, Stop::Overflow, Stop::OverBudget, Stop::OverVolume];

#[derive(Default)]
pub(super) struct Harvest {
    pub volume: u128,
    pub cells: Vec<MixedCell>,
}

pub(super) fn search(layout: &Layout, wanted: Wanted, control: &Control) -> Result<Harvest, Stop> {
    if layout.n == 0 {
        let point = MixedCell { edges: Vec::new(), volume: 1, normal: Vec::new() };
        return Ok(Harvest { volume: 1, cells: vec![point] });
    }
    let (work, volume) = (&AtomicU64::new(0), &Mutex::new(0));
    let new = || Search {
        layout,
        wanted,
        control,
        spent: work,
        found: volume,
        work: AtomicU64::new(0),
        n_tasks: AtomicUsize::new(1),
        stop: OnceLock::new(),
        harvest: Mutex::default(),
    };
    let (trunk, mut walker) = (new(), Walker::at_start(layout, wanted.keep_cells)?);
    let alone = if control.ledger.is_some() { SHARED_WORK } else { SOLITARY_WORK };
    while work.load(Relaxed) < alone && trunk.advance(&mut walker) {}
    let subtrees = if control.ledger.is_some() { trunk.branch(&mut walker) } else { Vec::new() };
    let mut parts = vec![trunk.finish(walker)];
    let subtree = |k: usize| {
        let mut basis = Basis::default();
        basis.copy_from(&subtrees[k]);
        new().finish(Walker::new(layout, wanted.keep_cells, vec![basis]))
    };
    parts
        .extend(control.share(subtrees.len(), subtree).into_iter().collect::<Option<Vec<_>>>().ok_or(Stop::Cancelled)?);
    // A rank stops once its own part is too much, and then so is the whole.
    let volume: u128 = parts.iter().map(|part| part.harvest.volume).sum();
    let is_over_budget = parts.iter().map(|part| part.work).sum::<u64>() > wanted.budget;
    let stops = parts.iter().filter_map(|part| STOPS.get(usize::from(part.stop?)).copied());
    let excess = [(is_over_budget, Stop::OverBudget), (volume > wanted.most_volume, Stop::OverVolume)];
    match stops.chain(excess.into_iter().filter_map(|(is_so, stop)| is_so.then_some(stop))).min() {
        Some(stop) => Err(stop),
        None => Ok(Harvest { volume, cells: parts.into_iter().flat_map(|part| part.harvest.cells).collect() }),
    }
}

/// What a search of some subtrees has come to.
struct Part {
    harvest: Harvest,
    work: u64,
    /// A place in [`STOPS`].
    stop: Option<u8>,
}

portable!(Harvest { volume, cells });
portable!(Part { harvest, work, stop });

struct Search<'a> {
    layout: &'a Layout,
    wanted: Wanted,
    control: &'a Control,
    /// The work and the volume of all searches of this process. Their sums over the whole tree decide whether it is too
    /// large, so that does not depend on threads or ranks.
    spent: &'a AtomicU64,
    found: &'a Mutex<u128>,
    work: AtomicU64,
    n_tasks: AtomicUsize,
    stop: OnceLock<Stop>,
    harvest: Mutex<Harvest>,
}

impl<'a> Search<'a> {
    /// Goes on breadth first until there are subtrees enough, and takes them from the walker.
    fn branch(&self, walker: &mut Walker) -> Vec<Basis> {
        let mut open: VecDeque<Basis> = walker.take_pending().collect();
        while open.len() < SUBTREES
            && self.stop.get().is_none()
            && let Some(basis) = open.pop_front()
        {
            if let Err(stop) = walker.step_from(basis).and_then(|work| self.enter(walker, work)) {
                self.stop.get_or_init(|| stop);
            }
            open.extend(walker.take_pending());
        }
        if self.stop.get().is_some() { Vec::new() } else { open.into() }
    }

    fn finish(self, walker: Walker<'a>) -> Part {
        if !walker.is_finished() && self.stop.get().is_none() {
            rayon::in_place_scope(|scope| self.run(walker, scope));
        }
        Part {
            harvest: self.harvest.into_inner().unwrap_or_else(PoisonError::into_inner),
            work: self.work.into_inner(),
            stop: self.stop.get().map(|&stop| stop as u8),
        }
    }

    fn run<'s>(&'s self, mut walker: Walker<'a>, scope: &rayon::Scope<'s>) {
        let n_threads = rayon::current_num_threads();
        while self.advance(&mut walker) {
            // A few tasks wait in the queue, so that a thread which runs dry finds one at once.
            while n_threads > 1
                && self.n_tasks.load(Relaxed) < 2 * n_threads
                && let Some(basis) = walker.share()
            {
                self.n_tasks.fetch_add(1, Relaxed);
                scope
                    .spawn(move |scope| self.run(Walker::new(self.layout, self.wanted.keep_cells, vec![basis]), scope));
            }
        }
        self.n_tasks.fetch_sub(1, Relaxed);
    }

    /// Does one quantum of work, and says whether there is more for this walker to do.
    fn advance(&self, walker: &mut Walker) -> bool {
        if self.stop.get().is_some() {
            return false;
        }
        match walker.advance(QUANTUM).and_then(|work| self.enter(walker, work)) {
            Ok(()) => !walker.is_finished(),
            Err(stop) => {
                self.stop.get_or_init(|| stop);
                false
            }
        }
    }

    /// Takes in what a walker has done.
    fn enter(&self, walker: &mut Walker, work: u64) -> Result<(), Stop> {
        if self.control.is_cancelled() {
            return Err(Stop::Cancelled);
        }
        self.work.fetch_add(work, Relaxed);
        if self.spent.fetch_add(work, Relaxed) + work > self.wanted.budget {
            return Err(Stop::OverBudget);
        }
        let (volume, mut harvest) =
            (std::mem::take(&mut walker.harvest.volume), self.harvest.lock().unwrap_or_else(PoisonError::into_inner));
        harvest.volume += volume;
        harvest.cells.append(&mut walker.harvest.cells);
        drop(harvest);
        let mut found = self.found.lock().unwrap_or_else(PoisonError::into_inner);
        *found += volume;
        if *found > self.wanted.most_volume {
            return Err(Stop::OverVolume);
        }
        let done = u64::try_from(*found).unwrap_or(u64::MAX);
        drop(found);
        self.control.report(Progress { phase: "mixed cells", level: None, done, total: 0 });
        Ok(())
    }
}
