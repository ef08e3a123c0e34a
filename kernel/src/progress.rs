//! How far a cell has come, and how long its present phase will take.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};

use hsys_language::report::escape_html;
use hsys_solver::Progress;

/// How often the bar is redrawn.
pub const REFRESH: Duration = Duration::from_millis(200);

/// The latest report of the solver. Its threads write here, and the kernel reads at its own pace.
pub struct Meter(Mutex<Status>);

#[derive(Clone)]
pub struct Status {
    pub phase: String,
    pub level: Option<usize>,
    pub done: u64,
    pub total: u64,
    began: Instant,
    /// What was done when `began` was taken.
    done_before: u64,
}

impl Default for Meter {
    fn default() -> Self {
        Self::new()
    }
}

impl Meter {
    pub fn new() -> Self {
        Self(Mutex::new(Status::waiting("working")))
    }

    pub fn watcher(self: &Arc<Self>) -> impl Fn(Progress) + use<> {
        let meter = self.clone();
        move |progress| meter.record(progress)
    }

    /// A command has ended, and its last report says nothing about the next.
    pub fn reset(&self) {
        *self.lock() = Status::waiting("working");
    }

    /// Never makes the solver wait: a report that finds the lock taken is soon followed by another.
    fn record(&self, progress: Progress) {
        let Ok(mut status) = self.0.try_lock() else { return };
        let Progress { phase, level, done, total } = progress;
        // Reports from several threads arrive a little out of order, which is not a new round of the same phase.
        let is_new_round = done < status.done / 2;
        if (phase, level, total) != (&status.phase, status.level, status.total) || is_new_round {
            *status = Status { level, done, total, done_before: done, ..Status::waiting(phase) };
        }
        status.done = status.done.max(done);
    }

    pub fn status(&self) -> Status {
        self.lock().clone()
    }

    fn lock(&self) -> MutexGuard<'_, Status> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Status {
    /// A phase of unknown length.
    pub fn waiting(phase: &str) -> Self {
        Self { phase: phase.into(), level: None, done: 0, total: 0, began: Instant::now(), done_before: 0 }
    }

    /// The phase and its count, such as "level 2, tracking: 310 of 4176 paths".
    pub fn position(&self) -> String {
        let level = self.level.map(|level| format!("level {level}, ")).unwrap_or_default();
        let unit = if self.phase == "tracking" { " paths" } else { "" };
        match (self.done, self.total) {
            (0, 0) => format!("{level}{}", self.phase),
            (done, 0) => format!("{level}{}: {done}", self.phase),
            (done, total) => format!("{level}{}: {done} of {total}{unit}", self.phase),
        }
    }

    pub fn text(&self) -> String {
        format!("{}, {}", self.position(), self.timing(self.began.elapsed()))
    }

    pub fn html(&self) -> String {
        let value =
            if self.total > 0 { format!(r#" value="{}" max="{}""#, self.done, self.total) } else { String::new() };
        format!(
            r#"<div><progress{value} style="width:16em;vertical-align:middle;margin-right:1em"></progress><span style="font-variant-numeric:tabular-nums">{}</span></div>"#,
            escape_html(&self.text())
        )
    }

    fn timing(&self, elapsed: Duration) -> String {
        let (done, left) = (self.done - self.done_before, self.total.saturating_sub(self.done));
        if done == 0 || left == 0 {
            return format!("{} so far", duration(elapsed.as_secs_f64()));
        }
        format!("about {} left", duration((elapsed.as_secs_f64() * left as f64 / done as f64).ceil()))
    }
}

fn duration(seconds: f64) -> String {
    match seconds as u64 {
        seconds @ ..100 => format!("{seconds} s"),
        seconds @ ..5970 => format!("{} min", (seconds + 30) / 60),
        _ => format!("{:.1} h", seconds / 3600.0),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(reports: &[(usize, u64, u64)]) -> Status {
        let meter = Meter::new();
        for &(level, done, total) in reports {
            meter.record(Progress { phase: "tracking", level: Some(level), done, total });
        }
        meter.status()
    }

    #[test]
    fn time_left_follows_the_rate_of_the_present_level() {
        let status = after(&[(2, 900, 900), (1, 0, 400), (1, 100, 400), (1, 96, 400)]);
        assert_eq!(status.position(), "level 1, tracking: 100 of 400 paths");
        assert_eq!(status.timing(Duration::from_secs(10)), "about 30 s left");
        assert_eq!(status.timing(Duration::from_secs(100)), "about 5 min left");
        assert_eq!(status.timing(Duration::from_secs(3000)), "about 2.5 h left");
    }

    #[test]
    fn without_a_total_or_a_rate_no_time_is_promised() {
        assert_eq!(after(&[(1, 0, 0), (1, 50, 0)]).timing(Duration::from_secs(7)), "7 s so far");
        assert_eq!(after(&[(1, 50, 400)]).timing(Duration::from_secs(7)), "7 s so far");
    }
}
