//! The `hsys` binary. The command itself is in the library, so that the Python wheel holds it too.

use std::process::ExitCode;

/// Paths and terms are many small blocks, often freed by another thread, at which the system's allocator is slow.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> ExitCode {
    hsys::command_line(std::env::args_os().collect())
}
