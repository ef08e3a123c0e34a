//! Cells that start with `%%rust`. They run in evcxr, inside the helper program of `kernel/evcxr`.

mod helper;
#[cfg(test)]
#[allow(dead_code)]
mod notebook;
mod values;

use std::time::Duration;

use hsys_language::Session;
use serde_json::{Value, json};

use super::{Fault, Interrupts, Output};
use crate::progress::{REFRESH, Status};
use crate::screen::Screen;
use crate::worker;
use helper::{Event, Helper};

const MAGIC: &str = "%%rust";

/// Completion is a convenience, and the requests behind it are not kept waiting longer than this.
const COMPLETION_TIME: Duration = Duration::from_secs(5);

/// The code of a Rust cell, with the magic blanked out so that lines and offsets are the cell's own.
pub fn source(cell: &str) -> Option<String> {
    let rest = cell.trim_start().strip_prefix(MAGIC)?;
    (rest.is_empty() || rest.starts_with(char::is_whitespace))
        .then(|| cell.replacen(MAGIC, &" ".repeat(MAGIC.len()), 1))
}

/// The helper, once a cell has needed it.
#[derive(Default)]
pub struct Rust(Option<Helper>);

impl Rust {
    pub async fn run(
        &mut self,
        code: String,
        session: &Session,
        screen: &mut Screen<'_>,
        interrupts: &mut Interrupts,
    ) -> Result<(), Fault> {
        tokio::select! {
            outcome = self.run_to_end(code, session.clone(), screen) => return outcome,
            () = interrupts.next() => {}
        }
        if let Some(helper) = &mut self.0 {
            helper.send(json!({ "interrupt": true }));
        }
        Err(Fault::interrupted("The variables of earlier Rust cells are lost. Their functions and types remain."))
    }

    async fn run_to_end(&mut self, code: String, session: Session, screen: &mut Screen<'_>) -> Result<(), Fault> {
        let mut status = Status::waiting(if self.0.is_some() { "running Rust" } else { "starting evcxr" });
        let request = worker::spawn(move || {
            let prelude = concat!("#[allow(dead_code)]\npub mod notebook {\n", include_str!("notebook.rs"), "}\n");
            json!({ "prelude": prelude, "bindings": values::bindings(&session, &code), "run": code })
        });
        let request = request.await.map_err(Fault::internal)?;
        let helper = match &mut self.0 {
            Some(helper) => helper,
            none => none.insert(Helper::start().map_err(|reason| Fault::new("RustError", reason))?),
        };
        helper.ask(request);

        let mut refresh = tokio::time::interval(REFRESH);
        loop {
            let event = tokio::select! {
                event = helper.next() => event,
                _ = refresh.tick() => {
                    screen.progress(&status);
                    continue;
                }
            };
            match event {
                Event::Printed(output) => screen.show(output),
                Event::Building(what) => status = Status::waiting(&what),
                Event::Answer(answer) => return conclude(answer, screen),
                Event::Gone(reason) => {
                    self.0 = None;
                    return Err(Fault::new("RustError", reason));
                }
            }
        }
    }

    /// The matches and the bytes that they replace. Completion alone does not start the helper.
    pub async fn complete(&mut self, code: &str, offset: usize) -> Option<(Vec<String>, std::ops::Range<usize>)> {
        let helper = self.0.as_mut()?;
        helper.ask(json!({ "complete": code, "offset": offset }));
        let answer = async {
            loop {
                match helper.next().await {
                    Event::Answer(answer) => return Some(answer),
                    Event::Gone(_) => return None,
                    Event::Printed(_) | Event::Building(_) => {}
                }
            }
        };
        let mut answer = tokio::time::timeout(COMPLETION_TIME, answer).await.ok()??;
        let replace = answer["start"].as_u64()? as usize..answer["end"].as_u64()? as usize;
        Some((serde_json::from_value(answer["matches"].take()).ok()?, replace))
    }
}

fn conclude(mut answer: Value, screen: &mut Screen) -> Result<(), Fault> {
    if let Some(reason) = answer["error"].as_str() {
        return Err(Fault::new("RustError", reason.trim_end().into()));
    }
    if let Value::Object(mut data) = answer["data"].take()
        && !data.is_empty()
    {
        let kinds = data.keys().cloned().collect::<Vec<_>>().join(", ");
        data.entry("text/plain").or_insert_with(|| format!("<{kinds}>").into());
        screen.show(Output::Value(data.into()));
    }
    Ok(())
}
