//! `hsys kernel`.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Subcommand};

use super::{Console, Exit};

#[derive(Args)]
#[command(args_conflicts_with_subcommands = true, subcommand_negates_reqs = true, arg_required_else_help = true)]
pub struct Arguments {
    #[command(subcommand)]
    action: Option<Action>,
    /// Serve the client that wrote this file; Jupyter passes it
    #[arg(long, short = 'f', value_name = "FILE", required = true)]
    connection_file: Option<PathBuf>,
    /// Some launchers pass on arguments of their own, which a kernel is expected to ignore.
    #[arg(hide = true, trailing_var_arg = true, requires = "connection_file")]
    ignored: Vec<PathBuf>,
}

#[derive(Subcommand)]
enum Action {
    /// Register the kernel with Jupyter, and add highlighting to JupyterLab
    Install(Place),
    /// Remove what `install` added
    Uninstall(Place),
}

#[derive(Args)]
struct Place {
    /// Use DIR/share/jupyter, as for a virtual environment, instead of your own Jupyter folder
    #[arg(long, value_name = "DIR")]
    prefix: Option<PathBuf>,
}

pub fn main(arguments: &Arguments) -> ExitCode {
    let outcome = match &arguments.action {
        Some(Action::Install(place)) => install(place.prefix.as_deref()),
        Some(Action::Uninstall(place)) => uninstall(place.prefix.as_deref()),
        None => arguments.connection_file.as_deref().map_or(Ok(()), hsys_kernel::serve).map(|()| String::new()),
    };
    let mut console = Console::new(false);
    match outcome {
        Ok(report) => {
            console.write(|out| out.write_all(report.as_bytes()));
            console.exit(Exit::Complete)
        }
        Err(error) => {
            eprintln!("error: {error}");
            console.exit(Exit::Error)
        }
    }
}

fn install(prefix: Option<&Path>) -> io::Result<String> {
    let [kernel, highlighting] = hsys_kernel::install(prefix)?;
    Ok(format!(
        "Installed the kernel in {}\nInstalled the highlighting in {}\nStart JupyterLab, or reload its page, and choose hsys.\n",
        kernel.display(),
        highlighting.display()
    ))
}

fn uninstall(prefix: Option<&Path>) -> io::Result<String> {
    let removed = hsys_kernel::uninstall(prefix)?;
    if removed.is_empty() {
        return Ok("The kernel was not installed there.\n".into());
    }
    Ok(removed.iter().map(|folder| format!("Removed {}\n", folder.display())).collect())
}
