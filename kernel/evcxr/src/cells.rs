//! One evcxr context, and the notebook's values in it.

use std::collections::HashMap;
use std::process::Child;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};
use std::thread;
use std::time::Duration;

use evcxr::{CommandContext, EvalContextOutputs, EvalOutputs};
use serde_json::{Value, json};

use crate::{faults, send};

/// evcxr reads standard error on a thread of its own, so a cell's last lines can arrive just after its end.
const QUIET: Duration = Duration::from_millis(50);

pub struct Cells {
    context: CommandContext,
    outputs: EvalContextOutputs,
    /// The code that last bound each of the notebook's names.
    bound: HashMap<String, String>,
}

impl Cells {
    pub fn start() -> Result<Self, String> {
        let (context, outputs) = CommandContext::new().map_err(|error| format!("cannot start evcxr: {error}"))?;
        Ok(Self { context, outputs, bound: HashMap::new() })
    }

    pub fn runner(&self) -> Arc<Mutex<Child>> {
        self.context.process_handle()
    }

    pub fn run(&mut self, request: &Value, is_interrupted: impl Fn() -> bool) -> Result<Value, String> {
        self.revive();
        self.bind(request)?;
        // From here on an interrupt finds the runner that this cell needs, and killing that is enough.
        if is_interrupted() {
            return Err("interrupted".into());
        }
        let outputs = self.execute(request["run"].as_str().unwrap_or_default())?;
        Ok(json!({ "data": outputs.content_by_mime_type }))
    }

    pub fn complete(&mut self, code: &str, offset: usize) -> Result<Value, String> {
        let found = self.context.completions(code, offset).map_err(|error| error.to_string())?;
        let matches: Vec<_> = found.completions.into_iter().map(|completion| completion.code).collect();
        Ok(json!({ "matches": matches, "start": found.start_offset, "end": found.end_offset }))
    }

    /// An interrupt that came as a cell ended has killed the runner unnoticed. evcxr replaces it on the next failure.
    fn revive(&mut self) {
        if self.runner().lock().is_ok_and(|mut runner| matches!(runner.try_wait(), Ok(Some(_)))) {
            let _ = self.context.execute("();");
        }
    }

    /// Binds the names that changed in the notebook, or that Rust has lost by a move or a crash. The others keep
    /// whatever Rust cells have made of them.
    fn bind(&mut self, request: &Value) -> Result<(), String> {
        let alive: Vec<_> = self.context.variables_and_types().map(|(name, _)| name.trim_start_matches("r#")).collect();
        let bindings = request["bindings"].as_object().into_iter().flatten();
        let stale: Vec<(String, String)> = bindings
            .filter_map(|(name, code)| Some((name.clone(), code.as_str()?.to_owned())))
            .filter(|(name, code)| !alive.contains(&name.as_str()) || self.bound.get(name) != Some(code))
            .collect();
        let mut code = String::new();
        if !self.context.defined_item_names().any(|name| name == "notebook") {
            code += request["prelude"].as_str().unwrap_or_default();
        }
        code.extend(stale.iter().map(|(_, binding)| binding.as_str()));
        if !code.is_empty() {
            self.execute(&code)?;
        }
        self.bound.extend(stale);
        Ok(())
    }

    /// Runs code, and passes on what it prints as it goes.
    fn execute(&mut self, code: &str) -> Result<EvalOutputs, String> {
        let finished = AtomicBool::new(false);
        let (outcome, panic) = thread::scope(|scope| {
            let forwarder = scope.spawn(|| forward(&self.outputs, &finished));
            let outcome = self.context.execute(code);
            finished.store(true, Ordering::Release);
            (outcome, forwarder.join().unwrap_or_default())
        });
        let outputs = outcome.map_err(|error| faults::describe(&error, code))?;
        panic.map_or(Ok(outputs), Err)
    }
}

/// Sends printed lines until the cell has finished and fallen quiet. evcxr counts a panic as a success that printed
/// something, so the report of one is held back and returned as the cell's error.
fn forward(outputs: &EvalContextOutputs, finished: &AtomicBool) -> Option<String> {
    let mut panic: Option<Vec<String>> = None;
    let mut is_last_round = false;
    loop {
        let stdout: Vec<_> = outputs.stdout.try_iter().take(outputs.stdout.len()).collect();
        let mut stderr = Vec::new();
        for line in outputs.stderr.try_iter().take(outputs.stderr.len()) {
            match &mut panic {
                Some(report) => report.push(line),
                None if is_cell_panic(&line) => {
                    stderr.pop_if(|line: &mut String| line.is_empty());
                    panic = Some(Vec::new());
                }
                None => stderr.push(line),
            }
        }
        for (stream, lines) in [("stdout", stdout), ("stderr", stderr)] {
            if !lines.is_empty() {
                send(&json!({ "stream": stream, "text": lines.join("\n") + "\n" }));
            }
        }
        if is_last_round {
            break;
        }
        is_last_round = finished.load(Ordering::Acquire);
        thread::sleep(QUIET);
    }
    panic.map(|report| {
        let message: Vec<_> = report.into_iter().take_while(|line| line != "stack backtrace:").collect();
        format!("panicked: {}", message.join("\n"))
    })
}

fn is_cell_panic(line: &str) -> bool {
    line.starts_with("thread '") && line.contains(" panicked at ")
}
