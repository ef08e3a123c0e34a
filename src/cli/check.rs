//! `hsys check`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{Args, ValueHint};
use hsys_language::analysis::diagnose;

use super::input::read_script;
use super::{Console, Exit};

#[derive(Args)]
pub struct Arguments {
    /// The scripts, or - for standard input
    #[arg(required = true, value_name = "FILE", value_hint = ValueHint::FilePath)]
    files: Vec<PathBuf>,
    /// Print each diagnostic as one line of JSON
    #[arg(long)]
    json: bool,
}

pub fn main(arguments: &Arguments) -> ExitCode {
    let mut console = Console::new(arguments.json);
    let mut worst = Exit::Complete;
    for path in &arguments.files {
        let exit = read_script(path, &mut console).map(|source| {
            let diagnostics = diagnose(&source, &Arc::default());
            diagnostics.iter().for_each(|diagnostic| console.diagnostic(diagnostic, &source));
            if diagnostics.iter().any(|diagnostic| diagnostic.is_error()) { Exit::Error } else { Exit::Complete }
        });
        worst = worst.max(exit.unwrap_or_else(|exit| exit));
    }
    console.exit(worst)
}
