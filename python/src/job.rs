//! Work that runs without the GIL, while the thread that asked for it watches for Ctrl-C and passes on what it says.

use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

use hsys_kernel::{Meter, REFRESH};
use hsys_language::Output;
use hsys_language::calling::message;
use hsys_solver::Control;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;

use crate::output::Value;
use crate::workers::Workers;

/// How soon a signal is noticed.
const TICK: Duration = Duration::from_millis(20);

/// Work that says more than Python can take is made to wait, so that memory stays bounded.
const BACKLOG: usize = 1024;

enum Event<T> {
    Said(Output),
    Ended(thread::Result<T>),
}

pub struct Job<'a, 'py> {
    pub control: Control,
    pub n_threads: usize,
    /// A `Listener`, as in `hsys/_jobs.py`.
    pub listener: &'a Bound<'py, PyAny>,
}

impl Job<'_, '_> {
    /// An exception from a signal's handler or from the listener cancels the work, and is raised once that has handed
    /// back what it found. After a second exception, the work is left to end by itself.
    pub fn run<T: Send + 'static>(
        self,
        work: impl FnOnce(&Control, &mut dyn FnMut(Output)) -> T + Send + 'static,
    ) -> PyResult<T> {
        let (py, workers, meter) = (self.listener.py(), Workers::take(self.n_threads)?, Arc::new(Meter::new()));
        let control = Control { progress: Some(Arc::new(meter.watcher())), ..self.control.clone() };
        let ((sender, mut events), own_meter) = (mpsc::sync_channel(BACKLOG), meter.clone());
        workers.spawn(move || {
            let mut say = |output| match output {
                Output::Finished { .. } => own_meter.reset(),
                output => drop(sender.send(Event::Said(output))),
            };
            let outcome = panic::catch_unwind(AssertUnwindSafe(|| work(&control, &mut say)));
            let _ = sender.send(Event::Ended(outcome));
        });

        let (mut stopped, mut last_shown): (Option<PyErr>, _) = (None, Instant::now());
        loop {
            let heard = match next(py, &mut events) {
                Ok(Event::Ended(outcome)) => {
                    workers.keep();
                    return stopped.map_or_else(|| outcome.map_err(|panic| bug(&*panic)), Err);
                }
                Ok(Event::Said(output)) => self.tell(output),
                Err(RecvTimeoutError::Timeout) if stopped.is_none() && last_shown.elapsed() >= REFRESH => {
                    last_shown = Instant::now();
                    self.show_progress(&meter)
                }
                Err(RecvTimeoutError::Timeout) => Ok(()),
                Err(RecvTimeoutError::Disconnected) => return Err(bug(&"the work was dropped")),
            };
            stopped = match (stopped, heard.and_then(|()| py.check_signals())) {
                (None, Err(error)) => {
                    self.control.cancel.store(true, Ordering::Relaxed);
                    Some(error)
                }
                (Some(_), Err(error)) => return Err(error),
                (stopped, Ok(())) => stopped,
            };
        }
    }

    fn tell(&self, output: Output) -> PyResult<()> {
        match output {
            Output::Value { value, name } => self.listener.call_method1("value", (Value(value), name)).map(drop),
            Output::Text(line) => self.listener.call_method1("text", (line,)).map(drop),
            Output::Diagnostic(said) => {
                self.listener.call_method1("diagnostic", (said.is_error(), said.code, message(&said))).map(drop)
            }
            Output::Finished { .. } => Ok(()),
        }
    }

    fn show_progress(&self, meter: &Meter) -> PyResult<()> {
        let status = meter.status();
        let figures = (&status.phase, status.level, status.done, status.total);
        self.listener.call_method1("progress", (figures, status.text(), status.html())).map(drop)
    }
}

fn next<T: Send>(py: Python, events: &mut Receiver<Event<T>>) -> Result<Event<T>, RecvTimeoutError> {
    py.detach(move || events.recv_timeout(TICK))
}

fn bug(panic: &dyn std::any::Any) -> PyErr {
    let text = panic.downcast_ref::<String>().map(String::as_str).or(panic.downcast_ref::<&str>().copied());
    PyRuntimeError::new_err(format!("hsys met a fault of its own, which is a bug: {}", text.unwrap_or("no message")))
}
