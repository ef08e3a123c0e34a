//! The numerical core of hsys: the homotopy cascade of Sommese and Verschelde, and what is built on it.
//!
//! This crate knows no syntax, no protocol and no terminal. Each module uses only those declared before it.

pub mod algebra;

mod control;
mod results;

pub mod counting;

mod commands;

mod certify;

pub use certify::{Certificate, CertifiedSet, Subject, Verdict, certify, certify_cascade};
pub use commands::*;
pub use control::{Control, Error, InstructionSet, Progress};
pub use counting::{RootCount, Shape, mixed_volume_of, root_count};
pub use results::*;
