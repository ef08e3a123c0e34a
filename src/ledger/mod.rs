//! Runs that outlast one process: checkpoints, and MPI ranks.
//!
//! Every process runs the whole script. They differ only in which paths they track themselves.

mod books;
mod checkpoint;
mod launcher;
#[cfg(feature = "mpi")]
mod ranks;
mod records;

use std::path::Path;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, OnceLock, PoisonError};

use hsys_solver::{Batch, Dispatcher, Ledger};

use self::books::Books;
use self::checkpoint::Checkpoint;
pub use self::launcher::UseMpi;

/// This process's part in a run.
pub struct Team {
    cancel: Arc<AtomicBool>,
    checkpoint: Mutex<Option<Checkpoint>>,
    #[cfg(feature = "mpi")]
    ranks: Option<ranks::Ranks>,
    n_batches: AtomicU64,
    fault: OnceLock<String>,
}

/// Why a batch was not completed.
enum Halt {
    /// Some rank was interrupted, or rank 0 knows the reason.
    #[cfg(feature = "mpi")]
    Quietly,
    Because(String),
}

impl Team {
    /// Joins the other ranks, if there are any. [`Self::leave`] must follow.
    pub fn join(use_mpi: UseMpi, cancel: Arc<AtomicBool>) -> Result<Self, String> {
        let rank = launcher::launched_rank().filter(|_| use_mpi != UseMpi::Never);
        // Without a launcher MPI would start a daemon of its own, which takes longer than most runs.
        #[cfg(feature = "mpi")]
        let ranks = (rank.is_some() || use_mpi == UseMpi::Always).then(ranks::Ranks::join).transpose()?;
        #[cfg(feature = "mpi")]
        let why_alone = ranks
            .as_ref()
            .is_some_and(ranks::Ranks::is_alone)
            .then_some("the launcher is not that of the MPI library which this hsys was built with");
        #[cfg(not(feature = "mpi"))]
        let why_alone = Some("this hsys was built without `--features mpi`");
        match why_alone {
            Some(reason) if use_mpi == UseMpi::Always && !cfg!(feature = "mpi") => return Err(reason.into()),
            // One warning is enough, and rank 1 is there only if there are several.
            Some(reason) if rank == Some(1) => {
                eprintln!(
                    "warning: {reason}, so each rank does the whole run alone; if that is meant, add `--mpi never`"
                );
            }
            _ => {}
        }
        Ok(Self {
            cancel,
            checkpoint: Mutex::default(),
            #[cfg(feature = "mpi")]
            ranks,
            n_batches: AtomicU64::new(0),
            fault: OnceLock::new(),
        })
    }

    /// Resumes from this file if it exists, and saves to it from now on. Only the leader touches it.
    pub fn keep_checkpoint(&self, path: &Path, script: &str, seed: Option<u64>) -> Result<(), String> {
        if self.is_leader() {
            *lock(&self.checkpoint) = Some(Checkpoint::open(path, script, seed)?);
        }
        Ok(())
    }

    /// What the solver needs, which is nothing for a process that works alone and saves nothing.
    pub fn ledger(self: &Arc<Self>) -> Option<Arc<dyn Ledger>> {
        #[cfg(feature = "mpi")]
        if self.ranks.is_some() {
            return Some(self.clone());
        }
        lock(&self.checkpoint).is_some().then(|| self.clone() as _)
    }

    /// Why the team has cancelled the run, if it has.
    pub fn fault(&self) -> Option<&str> {
        self.fault.get().map(String::as_str)
    }

    pub fn leave(&self) {
        #[cfg(feature = "mpi")]
        if let Some(ranks) = &self.ranks {
            ranks.leave();
        }
    }

    /// The records of all paths of the batch, or of those that were finished when the run was cancelled.
    fn gather(&self, batch: Batch, track: &dyn Fn(&dyn Dispatcher)) -> Result<Vec<u8>, Halt> {
        let mut checkpoint = lock(&self.checkpoint);
        let number = self.n_batches.fetch_add(1, Ordering::Relaxed);
        let books = Books::open(number, batch, checkpoint.as_mut()).map_err(Halt::Because)?;
        #[cfg(feature = "mpi")]
        if let Some(ranks) = &self.ranks {
            return if ranks.is_leader() { ranks.lead(batch, books, track) } else { ranks.follow(batch, track) };
        }
        track(&books);
        Ok(books.close())
    }
}

impl Ledger for Team {
    fn run(&self, batch: Batch, track: &dyn Fn(&dyn Dispatcher), settle: &mut dyn FnMut(usize, &[u8])) {
        if self.cancel.load(Ordering::Relaxed) {
            return;
        }
        match self.gather(batch, track) {
            Ok(records) => return records::each_record(&records).for_each(|(index, end)| settle(index, end)),
            Err(Halt::Because(fault)) => drop(self.fault.set(fault)),
            #[cfg(feature = "mpi")]
            Err(Halt::Quietly) => {}
        }
        self.cancel.store(true, Ordering::Relaxed);
    }

    fn is_leader(&self) -> bool {
        #[cfg(feature = "mpi")]
        if let Some(ranks) = &self.ranks {
            return ranks.is_leader();
        }
        true
    }
}

/// A panic ends the whole run, so a lock that it poisoned protects nothing that matters.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
