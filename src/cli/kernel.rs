//! `hsys kernel`.

use std::io;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Args, Subcommand};

use super::{Console, Exit};

#[derive(Args)]
#[command(args_conflicts_with_subcommands = true, arg_required_else_help = true)]
pub struct Arguments {
    #[command(subcommand)]
    action: Option<Action>,
    /// Serve the client that wrote this file; Jupyter passes it
    #[arg(long, short = 'f', value_name = "FILE")]
    connection_file: Option<PathBuf>,
    /// Some launchers pass on arguments of their own, which a kernel is expected to ignore.
    #[arg(hide = true, trailing_var_arg = true, allow_hyphen_values = true)]
    others: Vec<String>,
}

impl Arguments {
    /// It may stand behind a launcher's own flag. VS Code writes `--f=FILE`, as IPython allows.
    fn connection_file(&self) -> Option<&Path> {
        let mut others =
            self.others.iter().flat_map(|word| word.splitn(if word.starts_with('-') { 2 } else { 1 }, '='));
        let among_others =
            others.find(|word| ["-f", "--f", "--connection-file"].contains(word)).and_then(|_| others.next());
        self.connection_file.as_deref().or(among_others.map(Path::new))
    }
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
    let mut console = Console::new(false);
    let outcome = match &arguments.action {
        Some(Action::Install(place)) => install(place.prefix.as_deref()),
        Some(Action::Uninstall(place)) => uninstall(place.prefix.as_deref()),
        None if let Some(file) = arguments.connection_file() => hsys_kernel::serve(file).map(|()| String::new()),
        None => {
            console.remark("error: `hsys kernel` needs `install`, `uninstall` or `--connection-file FILE`");
            return console.exit(Exit::Usage);
        }
    };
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
