//! What the caller decides about a run: its seed, its limits, and how it is watched and stopped.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::{Batch, Ledger};

/// The vectors that paths are tracked on. Every choice gives the same bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InstructionSet {
    /// One path at a time, on any processor.
    Portable,
    Neon,
    Avx2,
    Avx512,
}

/// How far one phase of a command has come.
#[derive(Clone, Copy, Debug)]
pub struct Progress<'a> {
    /// What is being done, such as "mixed cells" or "tracking".
    pub phase: &'a str,
    /// The level of the cascade, or the dimension, that the phase works on.
    pub level: Option<usize>,
    pub done: u64,
    /// Zero when it is not known in advance.
    pub total: u64,
}

type Watcher = dyn Fn(Progress) + Send + Sync;

/// The settings shared by all commands. Work runs on the current rayon pool.
#[derive(Clone)]
pub struct Control {
    pub seed: u64,
    /// A start system with more paths than this is refused.
    pub max_paths: u64,
    /// `None` picks the widest that the processor has.
    pub instruction_set: Option<InstructionSet>,
    /// Setting this stops the command within milliseconds.
    pub cancel: Arc<AtomicBool>,
    /// Called often and from any thread, so it should return quickly.
    pub progress: Option<Arc<Watcher>>,
    /// Shares paths with other processes, or with a checkpoint.
    pub ledger: Option<Arc<dyn Ledger>>,
}

impl Default for Control {
    fn default() -> Self {
        Self {
            seed: 1,
            max_paths: 100_000_000,
            instruction_set: None,
            cancel: Arc::default(),
            progress: None,
            ledger: None,
        }
    }
}

impl Control {
    pub fn is_cancelled(&self) -> bool {
        self.cancel.load(Ordering::Relaxed)
    }

    /// Fails with [`Error::Interrupted`] once the command has been cancelled.
    pub fn check(&self) -> Result<(), Error> {
        if self.is_cancelled() { Err(Error::Interrupted) } else { Ok(()) }
    }

    pub fn report(&self, progress: Progress) {
        if let Some(watcher) = &self.progress {
            watcher(progress);
        }
    }

    /// Does something that only one of the processes of a run should do, such as writing a file. The others have
    /// finished what comes before it, and wait until it is done.
    pub fn once<E>(&self, action: impl FnOnce() -> Result<(), E>) -> Result<(), E> {
        let Some(ledger) = &self.ledger else { return action() };
        let meet = || ledger.run(Batch { len: 0, key: 0, appetite: 1 }, &|_| {}, &mut |_, _| {});
        meet();
        if ledger.is_leader() {
            action()?;
        }
        meet();
        Ok(())
    }
}

/// Why a command gave no result at all.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Error {
    /// Cancelled with nothing worth showing. Otherwise the result comes back, marked as interrupted.
    Interrupted,
    /// The start system has more paths than [`Control::max_paths`].
    TooManyPaths { paths: u128, limit: u64 },
    /// The paths would take too long even to count. Either `at_least` is above the limit, or a sample shows that they
    /// are far more. `at_most` is `u128::MAX` for no bound.
    TooManyToCount { at_least: u128, at_most: u128, limit: u64 },
    /// The request cannot be met. The text says why, in words meant for the user.
    Refused(String),
}

impl Error {
    pub(crate) fn immovable() -> Self {
        Self::Refused("the slices of this set could not be moved".into())
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Interrupted => f.write_str("interrupted"),
            Self::TooManyPaths { paths, limit } => write!(f, "this needs {paths} paths, and the limit is {limit}"),
            Self::TooManyToCount { at_least, limit, .. } if *at_least > u128::from(*limit) => {
                write!(f, "this needs at least {at_least} paths, and the limit is {limit}")
            }
            Self::TooManyToCount { at_least, at_most, limit } => {
                let at_most = if *at_most < u128::MAX { format!(" and at most {at_most}") } else { String::new() };
                write!(
                    f,
                    "this needs at least {at_least}{at_most} paths, and by a sample far more than the limit of {limit}"
                )
            }
            Self::Refused(reason) => f.write_str(reason),
        }
    }
}

impl std::error::Error for Error {}
