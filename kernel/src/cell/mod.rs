//! Cells: code goes in, and outputs or a fault come out. Nothing here knows a message or a socket.

pub mod rust;
mod script;

use hsys_language::Session;
use serde_json::{Value, json};
use tokio::sync::watch;

use crate::screen::Screen;

/// Everything that lasts from cell to cell.
pub struct Cells {
    pub session: Session,
    pub rust: rust::Rust,
    interrupts: Interrupts,
}

pub enum Output {
    /// A value in each of its formats, by MIME type.
    Value(Value),
    Picture(Value),
    Stdout(String),
    Stderr(String),
}

impl Cells {
    pub fn new(interrupts: Interrupts) -> Self {
        // Jupyter starts a kernel in its notebook's folder, which relative paths therefore start from.
        let mut session = Session::default();
        session.notebook = true;
        Self { session, rust: rust::Rust::default(), interrupts }
    }

    /// The names change only if the cell runs to its end.
    pub async fn run(&mut self, code: &str, screen: &mut Screen<'_>) -> Result<(), Fault> {
        self.interrupts.forget();
        match rust::source(code) {
            Some(code) => self.rust.run(code, &self.session, screen, &mut self.interrupts).await?,
            None => self.session = script::run(code, self.session.clone(), screen, &mut self.interrupts).await?,
        }
        Ok(())
    }

    /// Runs code for its value alone.
    pub async fn evaluate(&mut self, code: &str, screen: &mut Screen<'_>) -> Result<(), Fault> {
        script::run(code, self.session.clone(), screen, &mut self.interrupts).await.map(drop)
    }
}

/// Interrupts, whether they came by signal or by message.
pub struct Interrupts(watch::Receiver<()>);

impl Interrupts {
    pub fn new(receiver: watch::Receiver<()>) -> Self {
        Self(receiver)
    }

    /// One that came while no cell was running is not meant for the next.
    fn forget(&mut self) {
        self.0.mark_unchanged();
    }

    async fn next(&mut self) {
        if self.0.changed().await.is_err() {
            std::future::pending().await
        }
    }
}

/// Why a cell or a request failed.
pub struct Fault {
    name: &'static str,
    message: String,
    /// All that a notebook shows of it.
    rendered: String,
}

impl Fault {
    pub fn new(name: &'static str, message: String) -> Self {
        Self { name, rendered: message.clone(), message }
    }

    pub fn internal(message: String) -> Self {
        Self::new("InternalError", message)
    }

    fn interrupted(consequence: &str) -> Self {
        Self::new("Interrupted", format!("Interrupted. {consequence}"))
    }

    /// The content of an `error` message.
    pub fn content(&self) -> Value {
        json!({ "ename": self.name, "evalue": self.message, "traceback": self.rendered.lines().collect::<Vec<_>>() })
    }

    pub fn reply(&self) -> Value {
        let mut reply = self.content();
        reply["status"] = "error".into();
        reply
    }
}
