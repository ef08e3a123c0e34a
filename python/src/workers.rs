//! The threads that solve.
//!
//! Each Python thread has a pool of its own. In a shared one a worker could take up another caller's job in the middle
//! of its own, and Ctrl-C would then have to wait for both. Rayon's global pool would also hang in a forked process.

use std::cell::Cell;

use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// That of a main thread, on which the command line runs.
const STACK: usize = 8 << 20;

thread_local! {
    static IDLE: Cell<Option<Workers>> = const { Cell::new(None) };
}

pub struct Workers {
    /// Always present, until the drop.
    pool: Option<ThreadPool>,
    n_threads: usize,
    process: u32,
}

impl Workers {
    /// Zero threads are one for each core.
    pub fn take(n_threads: usize) -> PyResult<Self> {
        let process = std::process::id();
        if let Some(idle) = IDLE.take().filter(|idle| (idle.n_threads, idle.process) == (n_threads, process)) {
            return Ok(idle);
        }
        let builder = ThreadPoolBuilder::new().num_threads(n_threads).stack_size(STACK);
        let pool = builder.thread_name(|index| format!("hsys-{index}")).build();
        let pool = pool.map_err(|error| PyRuntimeError::new_err(format!("cannot start the threads: {error}")))?;
        Ok(Self { pool: Some(pool), n_threads, process })
    }

    pub fn spawn(&self, work: impl FnOnce() + Send + 'static) {
        if let Some(pool) = &self.pool {
            pool.spawn(work);
        }
    }

    /// Keeps the threads for this thread's next job. Dropped instead, they end once their work has.
    pub fn keep(self) {
        IDLE.set(Some(self));
    }
}

impl Drop for Workers {
    fn drop(&mut self) {
        // A forked process has none of the threads, and their locks may be held for ever.
        if self.process != std::process::id() {
            std::mem::forget(self.pool.take());
        }
    }
}
