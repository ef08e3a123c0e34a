//! Reading PHCpack's and Bertini's files.
//!
//! A file is translated into a `.hsys` script, with a map back to its own text. So one evaluator and one set of limits
//! serve all formats, `hsys convert` prints what `read` reads, and every fault is shown in the user's own file.

mod bertini;
mod config;
mod expression;
mod names;
mod phcpack;
mod points;
mod script;
mod solutions;
mod tokens;

use std::ops::Range;

pub(super) use bertini::is_bertini_word;
pub(super) use names::respelt;
pub(super) use points::{begins_with_count, points};
pub use script::Translation;
pub(super) use solutions::{SolutionList, has_solutions, solutions};

use tokens::{Kind, Token, Tokens};

use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// The languages that a system can be read from and written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Hsys,
    Phcpack,
    Bertini,
}

impl Dialect {
    /// Tells the language from how a text begins. No script of any use begins as the other two do.
    pub fn of(text: &str) -> Self {
        let mut tokens = Tokens::new(text);
        let first = tokens.take();
        if first.kind == Kind::Number && (tokens.at_line_end() || tokens.peek().kind == Kind::Number) {
            if text.contains(';') || text.contains("solution") { Self::Phcpack } else { Self::Hsys }
        } else if bertini::is_likely(text) {
            Self::Bertini
        } else {
            Self::Hsys
        }
    }
}

/// Translates a PHCpack or Bertini file. `None` for any other text. Spans in the error are places in `text`.
pub fn translate(text: &str) -> Option<Result<Translation, Diagnostic>> {
    let written = |text: &str, parse: fn(&str) -> Result<Draft, Diagnostic>| {
        Some(parse(text).map(|draft| script::write(text, draft)))
    };
    match Dialect::of(text) {
        Dialect::Hsys => None,
        Dialect::Phcpack => written(&phcpack::rejoined(text), phcpack::parse),
        Dialect::Bertini => written(text, bertini::parse),
    }
}

/// What a file says, in its own tokens.
#[derive(Default)]
struct Draft<'a> {
    /// Comments on the whole.
    heading: Vec<&'a str>,
    unknowns: Vec<Token<'a>>,
    /// Those of them that are projective groups, rising.
    groups: Vec<Range<usize>>,
    /// Those that the file gives no value, and its path variable.
    parameters: Vec<Token<'a>>,
    /// The constants that are to be drawn at random, each with whether it is real.
    random: Vec<(Token<'a>, bool)>,
    /// Named subexpressions, each of which uses only those before it.
    definitions: Vec<(Token<'a>, Statement<'a>)>,
    equations: Vec<Statement<'a>>,
    warnings: Vec<Diagnostic>,
    task: config::Task,
}

impl<'a> Draft<'a> {
    fn statements(&self) -> impl Iterator<Item = &Statement<'a>> {
        self.definitions.iter().map(|(_, value)| value).chain(&self.equations)
    }
}

struct Statement<'a> {
    comments: Vec<&'a str>,
    /// They are read again when they are needed, as they would take many times the memory of the text.
    tokens: Tokens<'a>,
}

fn fault(span: Span, message: impl Into<String>) -> Diagnostic {
    Diagnostic::error("format", span, message)
}

#[cfg(test)]
mod tests;
