//! The `.hsys` language: from text to values and reports.
//!
//! Text becomes a tree ([`syntax`]), which is checked ([`analysis`]) and run ([`Session`]) with the [`commands`].
//! That gives each [`value`], which a [`report`] describes. This crate knows no protocol and no terminal.
//! Each module uses only those in the groups declared before its own, or in that group.

pub mod diagnostic;
pub mod limits;
pub mod source;
mod stack;
mod vector;
pub mod wording;

pub mod syntax;

pub mod format;
pub mod value;

mod arithmetic;
pub mod printing;
pub mod selection;

mod parametric;
pub mod varieties;

pub mod report;

pub mod files;
mod plot;

pub mod commands;

mod evaluate;

pub mod analysis;

pub mod assist;
mod session;

pub mod calling;

pub use analysis::{Analysis, analyze, reader};
pub use commands::Output;
pub use diagnostic::{Diagnostic, Severity};
pub use session::{Session, Status};
pub use source::{Source, Span};
pub use value::{Scope, Type, Value};
