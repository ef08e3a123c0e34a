//! Keeps evcxr from changing the user's toolchain.
//!
//! Unless `RUST_SRC_PATH` names the sources of the standard library, the rust-analyzer inside evcxr runs
//! `rustup component add rust-src`. It does so even when the variable is set but names something else.

use std::env;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, ExitCode};

const NO_SOURCES: &str = "\
Rust cells need the sources of Rust's standard library, and hsys does not change your toolchain to get them.
Do one of these, and run the cell again:
    rustup component add rust-src
    apt install rust-web-src
Or set RUST_SRC_PATH to the `library` folder of Rust's sources before you start Jupyter.";

pub fn is_guarded() -> bool {
    env::var("RUSTUP_AUTO_INSTALL").is_ok_and(|value| value == "0") && configured_sources().is_some()
}

/// Runs this program again with the environment that [`is_guarded`] asks for.
pub fn restart_guarded() -> Result<ExitCode, String> {
    let sysroot = sysroot().ok_or("Rust cells need `rustc` and `cargo` on the PATH of the Jupyter server.")?;
    let sources = configured_sources()
        .or_else(|| Some(sysroot.join("lib/rustlib/src/rust/library")).filter(|path| holds_sources(path)))
        .or_else(debian_sources)
        .ok_or(NO_SOURCES)?;
    let status = env::current_exe()
        .and_then(|program| {
            Command::new(program).env("RUST_SRC_PATH", sources).env("RUSTUP_AUTO_INSTALL", "0").status()
        })
        .map_err(|error| format!("cannot start evcxr: {error}"))?;
    Ok(if status.success() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn configured_sources() -> Option<PathBuf> {
    env::var("RUST_SRC_PATH").ok().map(PathBuf::from).filter(|path| holds_sources(path))
}

/// The same test that rust-analyzer applies.
fn holds_sources(path: &Path) -> bool {
    path.is_absolute() && path.to_str().is_some() && path.join("core").exists()
}

fn sysroot() -> Option<PathBuf> {
    let output = Command::new("rustc").args(["--print", "sysroot"]).env("RUSTUP_AUTO_INSTALL", "0").output().ok()?;
    output.status.success().then(|| String::from_utf8_lossy(&output.stdout).trim().into())
}

/// The newest `/usr/src/rustc-VERSION/library`.
fn debian_sources() -> Option<PathBuf> {
    let releases = fs::read_dir("/usr/src").ok()?.flatten().filter_map(|entry| {
        let name = entry.file_name().into_string().ok()?;
        let version: Vec<u32> = name.strip_prefix("rustc-")?.split('.').map_while(|part| part.parse().ok()).collect();
        Some((version, entry.path().join("library")))
    });
    releases.filter(|(_, path)| holds_sources(path)).max().map(|(_, path)| path)
}
