//! The language for callers in Rust and Python, who have values and no script.
//!
//! Whatever they ask for is written as a line of source and run, so that they meet the checks and the messages of a script.

mod command;
mod model;
mod names;
mod numbers;

use std::sync::Arc;

pub use command::{Argument, call, evaluate};
use hsys_solver::{Control, Point};
pub use model::{Model, unknown_name};
pub use names::Names;
pub use numbers::signed_decimal;

use crate::commands::Output;
use crate::diagnostic::Diagnostic;
use crate::report::Caveat;
use crate::session::{Session, Status};
use crate::source::{Source, Span};
use crate::value::Value;

/// What came of a request.
#[derive(Clone, Debug)]
pub struct Answer {
    pub status: Status,
    /// After an interrupt, what had been found. [`Value::Nothing`] if there is nothing.
    pub value: Value,
    /// Only an `origin` gives a place, since the caller never saw the source that was run.
    pub diagnostics: Vec<Diagnostic>,
}

impl Answer {
    /// That of a request that did not need the checker or the solver to be met or refused.
    pub fn of(outcome: Result<Value, Box<Diagnostic>>) -> Self {
        match outcome {
            Ok(value) => Self { status: Status::Complete, value, diagnostics: Vec::new() },
            Err(fault) => Self { status: Status::Failed, value: Value::Nothing, diagnostics: vec![*fault] },
        }
    }

    /// Runs a text, and gives the last value that it shows.
    fn of_source(source: &Arc<Source>, names: Vec<(String, Value)>, control: &Control) -> Self {
        let mut session = Session::default();
        session.notebook = true;
        names.into_iter().for_each(|(name, value)| session.define(&name, value));
        let (mut shown, mut diagnostics) = (Value::Nothing, Vec::new());
        let status = session.run(source, control, &mut |output| match output {
            Output::Value { value, .. } => shown = value,
            Output::Diagnostic(diagnostic) => diagnostics.push(diagnostic),
            Output::Text(_) | Output::Finished { .. } => {}
        });
        Self { status, value: shown, diagnostics }
    }
}

/// What the caller must know about a result that it may never show. That floats are rounded is no news to it.
pub fn caveats(value: &Value) -> impl Iterator<Item = Diagnostic> + use<> {
    let caveats = Caveat::of(value).into_iter().filter(|caveat| caveat.code != "rounded");
    caveats.map(|caveat| Diagnostic::warning(caveat.code, Span::default(), caveat.text))
}

/// Whether `positive` would keep a point that is in the declared unknowns.
pub fn is_positive(declared: &Point) -> bool {
    crate::value::is_positive(declared)
}

/// A fault in what the caller gave, which has no place in any text.
pub fn fault(code: &'static str, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(code, Span::default(), message)
}

/// Moves the place of a diagnostic about `source` into its origin.
pub fn placed(diagnostic: Diagnostic, source: &Arc<Source>) -> Diagnostic {
    let span = diagnostic.span;
    let diagnostic = Diagnostic { span: Span::default(), fixes: Vec::new(), ..diagnostic };
    if diagnostic.origin.is_some() { diagnostic } else { diagnostic.within(source.clone(), span) }
}

/// A diagnostic of an [`Answer`] as `hsys run` words it, but without its severity.
pub fn message(diagnostic: &Diagnostic) -> String {
    let Some(origin) = &diagnostic.origin else {
        return [&diagnostic.message].into_iter().chain(&diagnostic.hint).cloned().collect::<Vec<_>>().join("; ");
    };
    let rendered = diagnostic.render(&origin.source);
    rendered.split_once(": ").map_or(&*rendered, |(_, rest)| rest).trim_end().into()
}
