//! The `.hsys` language: from text to values and reports.
//!
//! Text becomes a tree ([`syntax`]), which is checked ([`analysis`]) and run ([`Session`]) with the [`commands`].
//! That gives each [`value`], which a [`report`] describes. This crate knows no protocol and no terminal.

pub mod diagnostic;
pub mod limits;
pub mod source;
pub mod wording;

pub mod syntax;

pub mod commands;
mod evaluate;
pub mod value;

pub mod analysis;
mod session;

pub mod plot;
pub mod printing;
pub mod report;

pub mod assist;
pub mod files;
pub mod format;

pub use analysis::{Analysis, analyze, system_from_source};
pub use diagnostic::{Diagnostic, Severity};
pub use session::{Output, Session, Status};
pub use source::{Source, Span};
pub use value::{Scope, Type, Value};
