//! `hsys convert`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;

use clap::builder::PossibleValuesParser;
use clap::{Args, ValueHint};
use hsys_language::analysis::diagnose;
use hsys_language::files::{self, Format};
use hsys_language::{Value, reader};

use super::input::{Script, read_script};
use super::{Console, Exit};

#[derive(Args)]
pub struct Arguments {
    /// A PHCpack file, a Bertini file or a script, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    /// Write this file instead of standard output
    #[arg(short, long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    output: Option<PathBuf>,
    /// The format to write [default: the one that the output's ending names, or else hsys]
    #[arg(long, value_name = "FORMAT", value_parser = PossibleValuesParser::new(&Format::NAMES[..3]))]
    to: Option<String>,
    /// Which system of a script to take, such as f or 'cyclic(8)' [default: its only one]
    #[arg(long, value_name = "NAME")]
    system: Option<String>,
}

pub fn main(arguments: &Arguments) -> ExitCode {
    let mut console = Console::new(false);
    let exit = convert(arguments, &mut console).err().unwrap_or(Exit::Complete);
    console.exit(exit)
}

fn convert(arguments: &Arguments, console: &mut Console) -> Result<(), Exit> {
    let Arguments { file, output, to, system } = arguments;
    let named =
        to.as_deref().map_or_else(|| output.as_deref().map_or(Some(Format::Hsys), Format::of_path), Format::named);
    let Some(format @ (Format::Hsys | Format::Phcpack | Format::Bertini)) = named else {
        return Err(refuse(
            console,
            Exit::Usage,
            "the output's ending is not .hsys, .phc or .bertini; add --to FORMAT",
        ));
    };
    if output.as_ref().is_some_and(|output| files::is_same_file(output, file)) {
        return Err(refuse(console, Exit::Usage, "the output would replace the input; give it another name"));
    }
    let text = match (format, system) {
        (Format::Hsys, None) => as_script(file, console)?,
        _ => as_system(file, system.as_deref(), format, console)?,
    };
    match output {
        Some(path) => files::write_atomically(path, text.as_bytes())
            .map_err(|error| refuse(console, Exit::Error, &format!("{}: {error}", path.display()))),
        None => {
            console.write(|out| out.write_all(text.as_bytes()));
            Ok(())
        }
    }
}

/// The translation of a file, with its names, comments and command.
fn as_script(path: &Path, console: &mut Console) -> Result<String, Exit> {
    let script = Script::open(path, console)?;
    if !script.is_translated() {
        let message = "this is no PHCpack or Bertini file; to convert a script, add --to phcpack or --to bertini";
        return Err(refuse(console, Exit::Usage, &format!("{}: {message}", script.source.name)));
    }
    let diagnostics = diagnose(&script.source, &Arc::default());
    diagnostics.iter().for_each(|diagnostic| script.report(diagnostic, console));
    if diagnostics.iter().any(|diagnostic| diagnostic.is_error()) {
        return Err(Exit::Error);
    }
    Ok(files::tidy(script.source.text.clone()))
}

fn as_system(path: &Path, choice: Option<&str>, format: Format, console: &mut Console) -> Result<String, Exit> {
    let file = read_script(path, console)?;
    let reading = files::read_system(&file.text, choice, &reader(&Arc::default())).map_err(|fault| {
        console.diagnostic(&fault, &file);
        Exit::Error
    })?;
    reading.warnings.iter().for_each(|warning| console.diagnostic(warning, &file));
    let export =
        files::export(&Value::System(reading.system), format).map_err(|cause| refuse(console, Exit::Error, &cause))?;
    export.warnings.iter().for_each(|(_, warning)| console.remark(&format!("warning: {warning}")));
    Ok(export.text)
}

fn refuse(console: &Console, exit: Exit, cause: &str) -> Exit {
    console.remark(&format!("error: {cause}"));
    exit
}
