//! Runs the `%%rust` cells of an hsys notebook in evcxr. The kernel starts this program; people do not.
//!
//! It reads requests from standard input and writes events to standard output, one JSON object a line:
//!
//! | request | events |
//! |---|---|
//! | `{"run": code, "prelude": code, "bindings": {name: code}}` | any `{"stream", "text"}`, then `{"data"}` or `{"error"}` |
//! | `{"complete": code, "offset": byte}` | `{"matches", "start", "end"}` or `{"error"}` |
//! | `{"interrupt": true}` | none of its own; the request under way ends |
//!
//! When it cannot start, it writes `{"fatal": reason}` and ends.
//!
//! It knows nothing about hsys values, which arrive as Rust source, so it need not be rebuilt when they change.

mod cells;
mod faults;
mod toolchain;

use std::io::{self, Write};
use std::process::{Child, ExitCode};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock, mpsc};
use std::thread;

use serde_json::{Value, json};

use cells::Cells;

/// The process that runs the user's code, once evcxr has started it.
static RUNNER: OnceLock<Arc<Mutex<Child>>> = OnceLock::new();

/// How many interrupts have come. One that comes after a request ends it, whether or not it has begun.
static INTERRUPTS: AtomicU64 = AtomicU64::new(0);

fn main() -> ExitCode {
    evcxr::runtime_hook();
    let outcome = if toolchain::is_guarded() { serve() } else { toolchain::restart_guarded() };
    outcome.unwrap_or_else(|reason| {
        send(&json!({ "fatal": reason }));
        ExitCode::FAILURE
    })
}

fn serve() -> Result<ExitCode, String> {
    let requests = read_requests();
    let mut cells = Cells::start()?;
    RUNNER.get_or_init(|| cells.runner());
    for (request, interrupts) in requests {
        let answer = match request["complete"].as_str() {
            Some(code) => cells.complete(code, request["offset"].as_u64().unwrap_or(0) as usize),
            None => cells.run(&request, || INTERRUPTS.load(Ordering::SeqCst) > interrupts),
        };
        send(&answer.unwrap_or_else(|reason| json!({ "error": reason })));
    }
    Ok(ExitCode::SUCCESS)
}

/// Reads on a thread of its own, so that an interrupt is heard while a cell runs.
fn read_requests() -> mpsc::Receiver<(Value, u64)> {
    let (sender, requests) = mpsc::channel();
    thread::spawn(move || {
        for line in io::stdin().lines().map_while(Result::ok) {
            let Ok(request) = serde_json::from_str::<Value>(&line) else { break };
            if request["interrupt"] == true {
                stop_runner();
            } else if sender.send((request, INTERRUPTS.load(Ordering::SeqCst))).is_err() {
                break;
            }
        }
        // The kernel has gone, and a cell that never ends must not outlive it.
        stop_runner();
    });
    requests
}

/// Waits for the runner to exist, since an interrupt can arrive while evcxr is still starting.
fn stop_runner() {
    INTERRUPTS.fetch_add(1, Ordering::SeqCst);
    if let Ok(mut runner) = RUNNER.wait().lock() {
        let _ = runner.kill();
    }
}

fn send(event: &Value) {
    // Writing fails only when the kernel has gone, which the reading thread notices too.
    let _ = writeln!(io::stdout().lock(), "{event}");
}
