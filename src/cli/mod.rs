//! The subcommands that work on a terminal.

pub mod check;
mod console;
pub mod convert;
pub mod fmt;
mod input;
pub mod kernel;
pub mod lsp;
mod progress;
pub mod run;
pub mod solve;
pub mod subcommands;

pub use console::Console;

pub const STATUSES: &str = "\
Exit status:
  0    complete
  1    an error in the script, or a failed assert
  2    wrong usage
  3    a result is incomplete because paths failed
  130  interrupted";

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Exit {
    Complete = 0,
    Error = 1,
    Usage = 2,
    Incomplete = 3,
    Interrupted = 130,
    /// What a shell reports for a program that wrote to a closed pipe.
    ClosedPipe = 141,
}
