//! The Jupyter kernel.
//!
//! `wire` knows sockets and signatures, `shell` the requests of the protocol, and `cell` and `assist` the language.
//! The sockets share one thread that never computes, so heartbeats and interrupts are heard while the solver runs.

mod assist;
mod cell;
mod colour;
mod execute;
mod history;
mod install;
mod program;
mod progress;
mod screen;
mod server;
mod shell;
mod wire;
mod worker;

pub use colour::ansi;
pub use install::{install, uninstall};
pub use program::Program;
pub use progress::{Meter, REFRESH, Status};
pub use server::serve;
