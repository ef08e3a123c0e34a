//! Shares the tree of walks among threads, and watches the budget and the cancel flag.

use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, OnceLock, PoisonError};

use super::layout::Layout;
use super::walk::Walker;
use super::{MixedCell, Stop, Wanted};
use crate::{Control, Progress};

/// The units of work between two looks at the budget and the cancel flag.
const QUANTUM: u64 = 50_000;

/// A search that ends within this much work is not worth waking other threads for.
const SOLITARY_WORK: u64 = 500_000;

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
    let search = Search {
        layout,
        wanted,
        control,
        work: AtomicU64::new(0),
        n_tasks: AtomicUsize::new(1),
        stop: OnceLock::new(),
        harvest: Mutex::default(),
    };
    let mut walker = Walker::at_start(layout, wanted.keep_cells)?;
    while search.work.load(Relaxed) < SOLITARY_WORK && search.advance(&mut walker) {}
    if !walker.is_finished() && search.stop.get().is_none() {
        rayon::in_place_scope(|scope| search.run(walker, scope));
    }
    match search.stop.into_inner() {
        Some(stop) => Err(stop),
        None => Ok(search.harvest.into_inner().unwrap_or_else(PoisonError::into_inner)),
    }
}

struct Search<'a> {
    layout: &'a Layout,
    wanted: Wanted,
    control: &'a Control,
    /// Its final value is a sum over the whole tree, so whether it passes the budget does not depend on threads.
    work: AtomicU64,
    n_tasks: AtomicUsize,
    stop: OnceLock<Stop>,
    harvest: Mutex<Harvest>,
}

impl<'a> Search<'a> {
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
        match self.try_advance(walker) {
            Ok(()) => !walker.is_finished(),
            Err(stop) => {
                self.stop.get_or_init(|| stop);
                false
            }
        }
    }

    fn try_advance(&self, walker: &mut Walker) -> Result<(), Stop> {
        if self.control.is_cancelled() {
            return Err(Stop::Cancelled);
        }
        let work = walker.advance(QUANTUM)?;
        if self.work.fetch_add(work, Relaxed) + work > self.wanted.budget {
            return Err(Stop::OverBudget);
        }
        let mut harvest = self.harvest.lock().unwrap_or_else(PoisonError::into_inner);
        harvest.volume += std::mem::take(&mut walker.harvest.volume);
        harvest.cells.append(&mut walker.harvest.cells);
        if harvest.volume > self.wanted.most_volume {
            return Err(Stop::OverVolume);
        }
        let done = u64::try_from(harvest.volume).unwrap_or(u64::MAX);
        drop(harvest);
        self.control.report(Progress { phase: "mixed cells", level: None, done, total: 0 });
        Ok(())
    }
}
