//! `hsys._native`, the part of the Python module that is Rust. `hsys/_native.pyi` lists what it offers.
//!
//! It knows no single command: Python names one, and the language's table has the rest.

mod input;
mod job;
mod output;
mod runner;
mod tables;
mod workers;

use std::ffi::OsString;
use std::path::PathBuf;
use std::process::ExitCode;

use hsys_kernel::Program;
use pyo3::prelude::*;

/// As in the binary. Python's own objects keep Python's allocator.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pymodule]
mod _native {
    #[pymodule_export]
    use super::command_line;
    #[pymodule_export]
    use crate::input::{Expression, is_name};
    #[pymodule_export]
    use crate::output::Value;
    #[pymodule_export]
    use crate::runner::{Runner, Session};
    #[pymodule_export]
    use crate::tables::{commands, fields};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}

/// Runs the `hsys` command, and gives its exit status. `command` starts it again, and `code` is this library's file.
#[pyfunction]
fn command_line(py: Python, arguments: Vec<OsString>, command: Vec<OsString>, code: PathBuf) -> u8 {
    Program { command, code }.make_current();
    let exit = py.detach(|| hsys::command_line(arguments));
    // An exit code can be compared, but not read.
    (0..=u8::MAX).find(|&status| ExitCode::from(status) == exit).unwrap_or(1)
}
