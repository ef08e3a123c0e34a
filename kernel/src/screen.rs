//! What a cell shows, and its progress bar.
//!
//! The protocol can update one output but not remove it, and an emptied one would stay in the saved notebook. So the
//! bar is taken away by clearing the cell and showing its other outputs again.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use crate::cell::{Fault, Output};
use crate::progress::Status;
use crate::wire::{Iopub, Request};

/// A bar appears only after this long without output, so that quick cells never flicker.
const PATIENCE: Duration = Duration::from_millis(500);

/// A cell's output stops after this many bytes. A browser handles more badly, and the notebook keeps all of it.
const OUTPUT_LIMIT: usize = 8 << 20;

pub struct Screen<'a> {
    /// `None` for a silent request.
    audience: Option<(&'a Iopub, &'a Request)>,
    count: u64,
    shown: Vec<(&'static str, Value)>,
    bytes: usize,
    last_value: Value,
    last_output: Instant,
    /// The display id of the bar, while it is up.
    bar: Option<String>,
}

impl<'a> Screen<'a> {
    pub fn new(iopub: &'a Iopub, request: &'a Request, count: u64) -> Self {
        Self { audience: Some((iopub, request)), count, ..Self::hidden() }
    }

    pub fn hidden() -> Self {
        let last_output = Instant::now();
        Self { audience: None, count: 0, shown: vec![], bytes: 0, last_value: json!({}), last_output, bar: None }
    }

    pub fn echo(&self, code: &str) {
        self.publish("execute_input", json!({ "code": code, "execution_count": self.count }));
    }

    pub fn show(&mut self, output: Output) {
        if self.bytes > OUTPUT_LIMIT {
            return;
        }
        let (kind, content) = match output {
            Output::Value(data) => {
                self.last_value = data.clone();
                ("execute_result", json!({ "execution_count": self.count, "data": data, "metadata": {} }))
            }
            Output::Picture(data) => ("display_data", json!({ "data": data, "metadata": {}, "transient": {} })),
            Output::Stdout(text) => ("stream", json!({ "name": "stdout", "text": text })),
            Output::Stderr(text) => ("stream", json!({ "name": "stderr", "text": text })),
        };
        self.bytes += content.to_string().len();
        if self.bytes <= OUTPUT_LIMIT {
            self.append(kind, content);
        } else {
            let text = format!("The rest of this cell's output is not shown: it is over {} MB.\n", OUTPUT_LIMIT >> 20);
            self.append("stream", json!({ "name": "stderr", "text": text }));
        }
    }

    pub fn progress(&mut self, status: &Status) {
        let kind = match self.bar {
            Some(_) => "update_display_data",
            None if self.last_output.elapsed() >= PATIENCE => "display_data",
            None => return,
        };
        let id = self.bar.get_or_insert_with(|| uuid::Uuid::new_v4().to_string());
        let data = json!({ "text/plain": status.text(), "text/html": status.html() });
        let content = json!({ "data": data, "metadata": {}, "transient": { "display_id": id } });
        self.publish(kind, content);
    }

    /// Takes the bar away, shows the fault if there is one, and returns the last value shown.
    pub fn close(mut self, fault: Option<&Fault>) -> Value {
        match fault {
            Some(fault) => self.append("error", fault.content()),
            None => self.remove_bar(!self.shown.is_empty()),
        }
        self.last_value
    }

    fn append(&mut self, kind: &'static str, content: Value) {
        self.remove_bar(true);
        self.publish(kind, content.clone());
        self.shown.push((kind, content));
        self.last_output = Instant::now();
    }

    /// When output follows, the client is told to clear only as that arrives, which keeps the page from jumping.
    fn remove_bar(&mut self, output_follows: bool) {
        if self.bar.take().is_some() {
            self.publish("clear_output", json!({ "wait": output_follows }));
            for (kind, content) in &self.shown {
                self.publish(kind, content.clone());
            }
        }
    }

    fn publish(&self, kind: &str, content: Value) {
        if let Some((iopub, request)) = self.audience {
            iopub.publish(request, kind, content);
        }
    }
}
