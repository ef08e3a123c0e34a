//! The progress bar.

use std::io::IsTerminal;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use hsys_solver::Progress;
use indicatif::{ProgressBar, ProgressStyle};

/// A command that ends sooner than this draws nothing.
const PATIENCE: Duration = Duration::from_millis(300);

pub struct Bar(Mutex<State>);

struct State {
    /// When the last command ended.
    since: Instant,
    /// The bar, with the phase and the level that it shows.
    shown: Option<(ProgressBar, String, Option<usize>)>,
}

impl Bar {
    /// `None` unless standard error is a terminal.
    pub fn for_terminal() -> Option<Arc<Self>> {
        std::io::stderr()
            .is_terminal()
            .then(|| Arc::new(Self(Mutex::new(State { since: Instant::now(), shown: None }))))
    }

    pub fn update(&self, progress: Progress) {
        // A worker never waits for the bar.
        let Ok(mut state) = self.0.try_lock() else { return };
        if state.since.elapsed() < PATIENCE {
            return;
        }
        let is_stale = |(bar, phase, level): &mut (ProgressBar, String, Option<usize>)| {
            (phase.as_str(), *level, bar.length()) != (progress.phase, progress.level, Some(progress.total))
        };
        if let Some((bar, ..)) = state.shown.take_if(is_stale) {
            bar.finish_and_clear();
        }
        let (bar, ..) = state.shown.get_or_insert_with(|| (new_bar(progress), progress.phase.into(), progress.level));
        bar.set_position(progress.done);
    }

    pub fn clear(&self) {
        let mut state = self.0.lock().unwrap_or_else(PoisonError::into_inner);
        state.since = Instant::now();
        if let Some((bar, ..)) = state.shown.take() {
            bar.finish_and_clear();
        }
    }
}

fn new_bar(progress: Progress) -> ProgressBar {
    let template = match progress.total {
        0 => "{msg} {spinner} {pos}",
        _ => "{msg} [{wide_bar}] {pos}/{len}, {eta} left",
    };
    let style = ProgressStyle::with_template(template).unwrap_or_else(|_| ProgressStyle::default_bar());
    let message = progress.level.map_or(progress.phase.into(), |level| format!("level {level}: {}", progress.phase));
    let bar = ProgressBar::new(progress.total).with_style(style.progress_chars("=> ")).with_message(message);
    let bar = bar.with_position(progress.done);
    bar.reset_eta();
    bar
}
