//! The `hsys` command. Each subcommand only translates between its user and the language.

use std::ffi::OsString;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::cli;

/// Solves polynomial systems: their isolated solutions, and their curves, surfaces and larger components.
#[derive(Parser)]
#[command(version, after_help = cli::STATUSES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Run a script
    Run(cli::run::Arguments),
    /// Solve equations that are given as arguments
    Solve(cli::solve::Arguments),
    /// Find the faults in scripts, without solving anything
    Check(cli::check::Arguments),
    /// Convert a system between .hsys and the formats of PHCpack and Bertini
    Convert(cli::convert::Arguments),
    /// Format scripts
    Fmt(cli::fmt::Arguments),
    /// Serve an editor
    Lsp(cli::lsp::Arguments),
    /// Install the Jupyter kernel, or run it for Jupyter
    Kernel(cli::kernel::Arguments),
    /// Print the completions for a shell
    Completions { shell: clap_complete::Shell },
}

/// Runs the command with these arguments, the first of which is its own name. It takes over the process: its signals,
/// its thread pool and perhaps its end.
pub fn main(arguments: Vec<OsString>) -> ExitCode {
    match Arguments::parse_from(cli::solve::shielded(arguments)).command {
        Command::Run(arguments) => cli::run::main(&arguments),
        Command::Solve(arguments) => cli::solve::main(&arguments),
        Command::Check(arguments) => cli::check::main(&arguments),
        Command::Convert(arguments) => cli::convert::main(&arguments),
        Command::Fmt(arguments) => cli::fmt::main(&arguments),
        Command::Lsp(arguments) => cli::lsp::main(arguments),
        Command::Kernel(arguments) => cli::kernel::main(&arguments),
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "hsys", &mut script);
            let mut console = cli::Console::new(false);
            console.write(|out| out.write_all(&script));
            console.exit(cli::Exit::Complete)
        }
    }
}
