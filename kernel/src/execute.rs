//! `execute_request`: counting, history and the reply.

use std::collections::BTreeMap;

use serde::Deserialize;
use serde_json::{Map, Value, json};

use crate::assist;
use crate::cell::{Cells, Fault, Interrupts};
use crate::history::History;
use crate::screen::Screen;
use crate::wire::{Iopub, Request};

#[derive(Deserialize)]
pub struct Execute {
    code: String,
    #[serde(default)]
    pub silent: bool,
    #[serde(default = "yes")]
    store_history: bool,
    #[serde(default = "yes")]
    pub stop_on_error: bool,
    user_expressions: Option<BTreeMap<String, String>>,
}

fn yes() -> bool {
    true
}

pub struct Executor {
    pub cells: Cells,
    pub history: History,
    count: u64,
    iopub: Iopub,
}

impl Executor {
    pub fn new(iopub: Iopub, interrupts: Interrupts) -> Self {
        Self { cells: Cells::new(interrupts), history: History::default(), count: 0, iopub }
    }

    /// Runs a cell, publishes its output, and returns the content of the reply.
    pub async fn execute(&mut self, request: &Request, execute: &Execute) -> Value {
        let is_stored = execute.store_history && !execute.silent;
        self.count += u64::from(is_stored);
        let mut screen = if execute.silent { Screen::hidden() } else { Screen::new(&self.iopub, request, self.count) };
        screen.echo(&execute.code);

        let outcome = match assist::question(&execute.code) {
            Some(name) => self.page(name).await,
            None => self.cells.run(&execute.code, &mut screen).await.map(|()| vec![]),
        };
        let last_value = screen.close(outcome.as_ref().err());
        if is_stored {
            self.history.record(self.count, &execute.code, last_value["text/plain"].as_str().map(String::from));
        }

        let mut reply = match outcome {
            Ok(payload) => {
                json!({ "status": "ok", "payload": payload, "user_expressions": self.user_expressions(execute).await })
            }
            Err(fault) => fault.reply(),
        };
        reply["execution_count"] = self.count.into();
        reply
    }

    async fn page(&self, name: &str) -> Result<Vec<Value>, Fault> {
        let help = assist::help(&self.cells, name.into(), name.len()).await.map_err(Fault::internal)?;
        let data =
            help.ok_or_else(|| Fault::new("Error", format!("`{name}` is neither a command nor a declared name")))?;
        Ok(vec![json!({ "source": "page", "data": data, "start": 0 })])
    }

    async fn user_expressions(&mut self, execute: &Execute) -> Map<String, Value> {
        let mut values = Map::new();
        for (name, code) in execute.user_expressions.iter().flatten() {
            let mut screen = Screen::hidden();
            let value = match self.cells.evaluate(code, &mut screen).await {
                Ok(()) => json!({ "status": "ok", "data": screen.close(None), "metadata": {} }),
                Err(fault) => fault.reply(),
            };
            values.insert(name.clone(), value);
        }
        values
    }
}
