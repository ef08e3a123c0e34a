//! The helper's process. `kernel/evcxr/src/main.rs` describes the lines that pass between it and the kernel.

use std::env;
use std::io::ErrorKind;
use std::path::PathBuf;
use std::process::Stdio;

use serde_json::Value;
use tokio::io::{AsyncBufReadExt, AsyncWriteExt, BufReader, Split};
use tokio::process::{ChildStderr, ChildStdout, Command};
use tokio::sync::mpsc;

use crate::cell::Output;

const NAME: &str = "hsys-evcxr";

const HOW_TO_GET_IT: &str = "\
Rust cells run in a helper, hsys-evcxr, which is not installed. It is separate because it takes minutes to build.
In a checkout of hsys, run
    cargo install --locked --path kernel/evcxr
and then run this cell again. hsys looks for the helper in $HSYS_EVCXR, beside its own binary, and on the PATH.";

pub enum Event {
    Printed(Output),
    /// A line from cargo, such as "Compiling num-complex v0.4.6".
    Building(String),
    Answer(Value),
    Gone(String),
}

/// Dropping this closes the helper's input, on which it stops the user's code and ends.
pub struct Helper {
    input: mpsc::UnboundedSender<Value>,
    stdout: Split<BufReader<ChildStdout>>,
    stderr: Split<BufReader<ChildStderr>>,
    /// Only the last of these is still wanted: the others were interrupted or took too long.
    unanswered: usize,
    last_complaint: String,
}

impl Helper {
    pub fn start() -> Result<Self, String> {
        let program = program();
        let mut command = Command::new(&program);
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        // Jupyter sends its interrupt signal to the kernel's whole process group.
        #[cfg(unix)]
        command.process_group(0);
        let mut child = command.spawn().map_err(|error| match error.kind() {
            ErrorKind::NotFound => HOW_TO_GET_IT.into(),
            _ => format!("cannot start {}: {error}", program.display()),
        })?;
        let (Some(mut stdin), Some(stdout), Some(stderr)) =
            (child.stdin.take(), child.stdout.take(), child.stderr.take())
        else {
            unreachable!("all three are piped");
        };
        // Writing on a task of its own means that an interrupt cannot leave half a line behind.
        let (input, mut lines) = mpsc::unbounded_channel::<Value>();
        tokio::spawn(async move {
            while let Some(line) = lines.recv().await {
                let _ = stdin.write_all(format!("{line}\n").as_bytes()).await;
            }
        });
        let (stdout, stderr) = (BufReader::new(stdout).split(b'\n'), BufReader::new(stderr).split(b'\n'));
        Ok(Self { input, stdout, stderr, unanswered: 0, last_complaint: String::new() })
    }

    pub fn send(&self, line: Value) {
        let _ = self.input.send(line);
    }

    /// Sends a request that has an answer.
    pub fn ask(&mut self, request: Value) {
        self.unanswered += 1;
        self.send(request);
    }

    /// The next event that belongs to the latest request.
    pub async fn next(&mut self) -> Event {
        loop {
            let line = tokio::select! {
                biased;
                Ok(Some(line)) = self.stderr.next_segment() => {
                    self.last_complaint = String::from_utf8_lossy(&line).trim().into();
                    return Event::Building(self.last_complaint.clone());
                }
                line = self.stdout.next_segment() => line,
            };
            let Ok(Some(line)) = line else {
                return Event::Gone(format!(
                    "{NAME} has stopped, and the next Rust cell starts afresh. {}",
                    self.last_complaint
                ));
            };
            let event = read(&line);
            let is_wanted = self.unanswered == 1;
            match event {
                Event::Gone(_) => return event,
                Event::Answer(_) => self.unanswered = self.unanswered.saturating_sub(1),
                Event::Printed(_) | Event::Building(_) => {}
            }
            if is_wanted {
                return event;
            }
        }
    }
}

fn read(line: &[u8]) -> Event {
    // Some of evcxr's own commands print straight to the helper's output.
    let Ok(event @ Value::Object(_)) = serde_json::from_slice(line) else {
        return Event::Printed(Output::Stdout(format!("{}\n", String::from_utf8_lossy(line))));
    };
    match (event["stream"].as_str(), event["text"].as_str(), event["fatal"].as_str()) {
        (Some("stdout"), Some(text), _) => Event::Printed(Output::Stdout(text.into())),
        (Some(_), Some(text), _) => Event::Printed(Output::Stderr(text.into())),
        (_, _, Some(reason)) => Event::Gone(reason.into()),
        _ => Event::Answer(event),
    }
}

fn program() -> PathBuf {
    let file = format!("{NAME}{}", env::consts::EXE_SUFFIX);
    let beside = || env::current_exe().ok().map(|hsys| hsys.with_file_name(&file)).filter(|path| path.is_file());
    env::var_os("HSYS_EVCXR").filter(|path| !path.is_empty()).map(PathBuf::from).or_else(beside).unwrap_or(file.into())
}
