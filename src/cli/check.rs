//! `hsys check`.

use std::path::PathBuf;
use std::process::ExitCode;
use std::sync::Arc;

use clap::{Args, ValueHint};
use hsys_language::analysis::diagnose;

use super::input::Script;
use super::{Console, Exit};

#[derive(Args)]
pub struct Arguments {
    /// The scripts, PHCpack files or Bertini files, or - for standard input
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
        let exit = Script::open(path, &mut console).map(|script| {
            let diagnostics = diagnose(&script.source, &Arc::default());
            diagnostics.iter().for_each(|diagnostic| script.report(diagnostic, &mut console));
            if diagnostics.iter().any(|diagnostic| diagnostic.is_error()) { Exit::Error } else { Exit::Complete }
        });
        worst = worst.max(exit.unwrap_or_else(|exit| exit));
    }
    console.exit(worst)
}
