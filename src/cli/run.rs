//! `hsys run`.

use std::collections::BTreeMap;
use std::path::PathBuf;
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
use crate::ledger::Team;

#[derive(Args)]
#[command(after_help = STATUSES)]
pub struct Arguments {
    /// The script, a PHCpack or Bertini file to solve, or - for standard input
    #[arg(value_hint = ValueHint::FilePath)]
    file: PathBuf,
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
}

pub fn main(arguments: &Arguments) -> ExitCode {
    let mut console = Console::new(arguments.json);
    let control = Control::default();
    let team = match Team::join(control.cancel.clone()) {
        Ok(team) => Arc::new(team),
        Err(error) => {
            console.remark(&format!("error: {error}"));
            return console.exit(Exit::Error);
        }
    };
    console.is_silent = !team.is_leader();
    let exit = Script::open(&arguments.file, &mut console).and_then(|script| {
        let control = prepare(arguments, &script.source, &team, control).map_err(|error| {
            console.remark(&format!("error: {error}"));
            Exit::Error
        })?;
        Ok(run(arguments, &script, control, &team, &mut console))
    });
    team.leave();
    // An MPI launcher passes on the first status that is not zero, which has to be the leader's.
    let exit = if team.is_leader() { exit.unwrap_or_else(|exit| exit) } else { Exit::Complete };
    console.exit_at_once(exit)
}

fn prepare(
    arguments: &Arguments,
    source: &Source,
    team: &Arc<Team>,
    defaults: Control,
) -> Result<Control, Box<dyn std::error::Error>> {
    if let Some(path) = &arguments.checkpoint {
        team.keep_checkpoint(path, &source.text, arguments.seed)?;
    }
    let control = Control { seed: arguments.seed.unwrap_or(defaults.seed), max_paths: arguments.max_paths, ..defaults };
    // The first Ctrl-C stops the solver and shows what it has. A second ends the process whatever it is doing.
    signal_hook::flag::register_conditional_shutdown(SIGINT, Exit::Interrupted as i32, control.cancel.clone())?;
    signal_hook::flag::register(SIGINT, control.cancel.clone())?;
    // This thread is one of the workers, so a run on one thread starts none.
    let threads = arguments.threads.map_or(0, usize::from);
    rayon::ThreadPoolBuilder::new().num_threads(threads).use_current_thread().build_global()?;
    Ok(Control { ledger: team.ledger(), ..control })
}

fn run(arguments: &Arguments, script: &Script, mut control: Control, team: &Team, console: &mut Console) -> Exit {
    let source = &script.source;
    let bar = Bar::for_terminal().filter(|_| team.is_leader());
    if let Some(bar) = bar.clone() {
        control.progress = Some(Arc::new(move |progress| bar.update(progress)));
    }
    let mut session = Session::new(arguments.file.parent().unwrap_or(&arguments.file));
    session.seed_is_fixed = arguments.seed.is_some();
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
            let text = Report::of(&value, arguments.max_rows).named(&name).text();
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
    for ((span, command), elapsed) in timings.into_iter().filter(|_| arguments.timings) {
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
