//! `hsys run`.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::Ordering;
use std::time::Duration;

use clap::{Args, ValueHint, value_parser};
use hsys_language::report::{Report, json};
use hsys_language::{Output, Session, Source, Status, Value};
use hsys_solver::{Control, Ledger};
use signal_hook::consts::SIGINT;

use super::input::Script;
use super::progress::Bar;
use super::{Console, Exit, STATUSES};
use crate::ledger::{Team, UseMpi};

#[derive(Args)]
#[command(after_help = STATUSES)]
pub struct Arguments {
    /// The script, a PHCpack or Bertini file to solve, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
    #[command(flatten)]
    options: Options,
}

#[derive(Args)]
pub struct Options {
    /// Print each value and each diagnostic as one line of JSON
    #[arg(long)]
    json: bool,
    /// Use this seed, whatever the script says
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// The number of threads; the output does not depend on it [default: one for each core]
    #[arg(long, value_name = "N", value_parser = value_parser!(u16).range(1..=4096))]
    threads: Option<u16>,
    /// Refuse a start system with more paths than this
    #[arg(long, value_name = "N", default_value_t = Control::default().max_paths)]
    max_paths: u64,
    /// List at most this many points in each table of text; JSON has them all
    #[arg(long, value_name = "N", default_value_t = 10)]
    max_rows: usize,
    /// At the end, write the time that each command took to standard error
    #[arg(long)]
    timings: bool,
    /// Save finished paths in this file, and go on from them if it exists
    #[arg(long, value_name = "FILE", value_hint = ValueHint::FilePath)]
    checkpoint: Option<PathBuf>,
    /// When to share the paths with other MPI ranks
    #[arg(long, value_name = "WHEN", value_enum, default_value_t = UseMpi::Auto)]
    mpi: UseMpi,
}

pub fn main(Arguments { file, options }: &Arguments) -> ExitCode {
    script(options, file.parent().unwrap_or(file), |console| Script::open(file, console))
}

/// Runs the script that `open` gives, with its paths relative to `folder`.
pub fn script(options: &Options, folder: &Path, open: impl FnOnce(&mut Console) -> Result<Script, Exit>) -> ExitCode {
    let mut console = Console::new(options.json);
    let control = Control::default();
    let team = match Team::join(options.mpi, control.cancel.clone()) {
        Ok(team) => Arc::new(team),
        Err(error) => {
            console.remark(&format!("error: {error}"));
            return console.exit(Exit::Error);
        }
    };
    console.is_silent = !team.is_leader();
    let exit = open(&mut console).and_then(|script| {
        let control = prepare(options, &script.source, &team, control).map_err(|error| {
            console.remark(&format!("error: {error}"));
            Exit::Error
        })?;
        Ok(run(options, &script, folder, control, &team, &mut console))
    });
    team.leave();
    // An MPI launcher passes on the first status that is not zero, which has to be the leader's.
    let exit = if team.is_leader() { exit.unwrap_or_else(|exit| exit) } else { Exit::Complete };
    console.exit_at_once(exit)
}

fn prepare(
    options: &Options,
    source: &Source,
    team: &Arc<Team>,
    defaults: Control,
) -> Result<Control, Box<dyn std::error::Error>> {
    if let Some(path) = &options.checkpoint {
        team.keep_checkpoint(path, &source.text, options.seed)?;
    }
    let control = Control { seed: options.seed.unwrap_or(defaults.seed), max_paths: options.max_paths, ..defaults };
    // The first Ctrl-C stops the solver and shows what it has. A second ends the process whatever it is doing.
    signal_hook::flag::register_conditional_shutdown(SIGINT, Exit::Interrupted as i32, control.cancel.clone())?;
    signal_hook::flag::register(SIGINT, control.cancel.clone())?;
    // This thread is one of the workers, so a run on one thread starts none.
    let threads = options.threads.map_or(0, usize::from);
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
    Ok(Control { ledger: team.ledger(), ..control })
}

fn run(
    options: &Options,
    script: &Script,
    folder: &Path,
    mut control: Control,
    team: &Team,
    console: &mut Console,
) -> Exit {
    let source = &script.source;
    let bar = Bar::for_terminal().filter(|_| team.is_leader());
    if let Some(bar) = bar.clone() {
        control.progress = Some(Arc::new(move |progress| bar.update(progress)));
    }
    let mut session = Session::new(folder);
    session.seed_is_fixed = options.seed.is_some();
    // Results of several lines are set apart from what is around them.
    let mut last_was_long = None;
    let mut timings = BTreeMap::<_, Duration>::new();
    let status = session.run(source, &control, &mut |output| {
        bar.iter().for_each(|bar| bar.clear());
        let (value, name) = match output {
            _ if team.fault().is_some() => return,
            Output::Diagnostic(diagnostic) => return script.report(&diagnostic, console),
            Output::Finished { command, span, elapsed } => {
                return *timings.entry((span, command)).or_default() += elapsed;
            }
            Output::Value { value, name } => (value, name),
            Output::Text(line) => (Value::text(line), String::new()),
        };
        if console.is_json {
            console.write(|out| json::write_value(out, &value, &name));
        } else {
            let text = Report::of(&value, options.max_rows).named(&name).text();
            let is_long = text.lines().nth(1).is_some();
            let gap =
                if last_was_long.replace(is_long).is_some_and(|was_long| was_long || is_long) { "\n" } else { "" };
            console.write(|out| write!(out, "{gap}{text}"));
        }
        if console.has_failed() {
            control.cancel.store(true, Ordering::Relaxed);
        }
    });
    bar.iter().for_each(|bar| bar.clear());
    for ((span, command), elapsed) in timings.into_iter().filter(|_| options.timings) {
        let line = source.position(span.start()).0;
        console.remark(&format!("line {line}: {command} took {:.3} s", elapsed.as_secs_f64()));
    }
    // The process is about to end, and freeing every point one by one would only delay that.
    std::mem::forget(session);
    match status {
        _ if let Some(fault) = team.fault() => {
            console.remark(&format!("error: {fault}"));
            Exit::Error
        }
        Status::Complete => Exit::Complete,
        Status::Incomplete | Status::Undecided => Exit::Incomplete,
        Status::Failed => Exit::Error,
        Status::Interrupted => {
            if !console.has_failed() {
                console.remark("interrupted");
            }
            Exit::Interrupted
        }
    }
}
