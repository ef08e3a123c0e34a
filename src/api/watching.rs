//! Watching a run, and stopping it.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Stops the runs of each [`Solver`](crate::Solver) that [has](crate::Solver::cancel_with) it or a clone of it.
#[derive(Clone, Debug, Default)]
pub struct Cancel(pub(super) Arc<AtomicBool>);

impl Cancel {
    /// One that has not been used yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// Makes the present run and all later ones fail with [`ErrorKind::Cancelled`](crate::ErrorKind::Cancelled).
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) has been called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// How far one phase of a command has come.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress<'a> {
    /// What is being done, such as "mixed cells" or "tracking".
    pub phase: &'a str,
    /// The level of the cascade, or the dimension, that the phase works on.
    pub level: Option<usize>,
    /// How many of its paths, or other steps, are finished.
    pub done: u64,
    /// Zero if it is not known.
    pub total: u64,
}

/// Something to know about a result, such as that it is incomplete, or that the system has larger components too.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// A lasting name for its kind, as in JSON.
    pub code: &'static str,
    /// For the user.
    pub message: String,
}

/// A user's closure. It leaves a solver as safe to unwind past as one without, since the solver has no state to break.
pub(super) struct Callback<F: ?Sized>(pub AssertUnwindSafe<Box<F>>);

impl<F: ?Sized> Callback<F> {
    pub fn shared(closure: Box<F>) -> Option<Arc<Self>> {
        Some(Arc::new(Self(AssertUnwindSafe(closure))))
    }
}

impl<F: ?Sized> fmt::Debug for Callback<F> {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("..")
    }
}
