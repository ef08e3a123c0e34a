//! The commands, and their settings.

use std::sync::Arc;

use hsys_language::{Diagnostic, Value, calling, selection};
use hsys_solver::{CascadeOptions, Control, SolveOptions, StartKind, WitnessOptions};

use super::calls::Held;
use super::watching::Callback;
use super::{Cancel, Cascade, Decomposition, Error, ErrorKind, Note, Progress, Solutions, System, Witness};

/// How the solutions of a system are found.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// From one start system for all equations.
    Cascade,
    /// One equation after another.
    Regeneration,
}

/// The system whose solutions the paths start from.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum StartSystem {
    /// It has as many paths as the product of the degrees.
    TotalDegree,
    /// As many as the lowest multihomogeneous Bézout number that is found.
    Multihomogeneous,
    /// As many as the mixed volume.
    Polyhedral,
}

type OnProgress = Callback<dyn Fn(Progress) + Send + Sync>;
type OnWarning = Callback<dyn Fn(Note) + Send + Sync>;

/// The settings of a run. The defaults are those of `hsys run`.
///
/// A run in which paths fail still gives its result, for which `is_complete` is then false.
#[derive(Clone, Debug)]
pub struct Solver {
    seed: u64,
    max_paths: u64,
    top: Option<usize>,
    method: Option<hsys_solver::Method>,
    start: Option<StartKind>,
    recycle: bool,
    cancel: Cancel,
    on_progress: Option<Arc<OnProgress>>,
    on_warning: Option<Arc<OnWarning>>,
}

impl Default for Solver {
    fn default() -> Self {
        let Control { seed, max_paths, .. } = Control::default();
        Self {
            seed,
            max_paths,
            top: None,
            method: None,
            start: None,
            recycle: true,
            cancel: Cancel::new(),
            on_progress: None,
            on_warning: None,
        }
    }
}

impl Solver {
    /// The default settings.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the seed from which all random choices derive.
    #[must_use]
    pub fn seed(self, seed: u64) -> Self {
        Self { seed, ..self }
    }

    /// Sets the most paths that a start system may have. A run that needs more is refused.
    #[must_use]
    pub fn max_paths(self, max_paths: u64) -> Self {
        Self { max_paths, ..self }
    }

    /// Claims that no component has a larger dimension, which saves work. [`solve`](Self::solve) does not need it.
    #[must_use]
    pub fn top(self, top: usize) -> Self {
        Self { top: Some(top), ..self }
    }

    /// Sets the method of [`solve`](Self::solve), [`witness`](Self::witness) and [`decompose`](Self::decompose), which
    /// otherwise choose the cheaper.
    #[must_use]
    pub fn method(self, method: Method) -> Self {
        let method = match method {
            Method::Cascade => hsys_solver::Method::Cascade,
            Method::Regeneration => hsys_solver::Method::Regeneration,
        };
        Self { method: Some(method), ..self }
    }

    /// Sets the start system, which otherwise is the cheapest.
    #[must_use]
    pub fn start(self, start: StartSystem) -> Self {
        let start = match start {
            StartSystem::TotalDegree => StartKind::TotalDegree,
            StartSystem::Multihomogeneous => StartKind::Multihomogeneous,
            StartSystem::Polyhedral => StartKind::Polyhedral,
        };
        Self { start: Some(start), ..self }
    }

    /// With `false`, [`cascade`](Self::cascade) solves every level afresh, as Sommese and Wampler's slicing does.
    #[must_use]
    pub fn recycle(self, recycle: bool) -> Self {
        Self { recycle, ..self }
    }

    /// Lets another thread, or a closure of this solver, stop its runs.
    #[must_use]
    pub fn cancel_with(self, cancel: &Cancel) -> Self {
        Self { cancel: cancel.clone(), ..self }
    }

    /// Sets a closure that is called often and from any thread, so it should return quickly.
    #[must_use]
    pub fn on_progress(self, closure: impl Fn(Progress) + Send + Sync + 'static) -> Self {
        Self { on_progress: OnProgress::shared(Box::new(closure)), ..self }
    }

    /// Sets a closure that is called before a command returns: with what a script would warn of, and with the result's
    /// notes but that it is rounded.
    #[must_use]
    pub fn on_warning(self, closure: impl Fn(Note) + Send + Sync + 'static) -> Self {
        Self { on_warning: OnWarning::shared(Box::new(closure)), ..self }
    }

    /// Every isolated solution once, with its multiplicity. It honours inequalities and the branches of roots, which the
    /// methods for complex components refuse.
    pub fn solve(&self, system: &System) -> Result<Solutions, Error> {
        has_values(system, "solve")?;
        let options = SolveOptions { start: self.start, method: self.method };
        self.finish(selection::solve(&system.0, options, &self.control()), Solutions)
    }

    /// A witness set for each dimension, without the points that lie on something larger.
    pub fn witness(&self, system: &System) -> Result<Witness, Error> {
        unrestricted(system, "witness")?;
        self.finish(self.witness_sets(system), Witness)
    }

    /// The irreducible components.
    pub fn decompose(&self, system: &System) -> Result<Decomposition, Error> {
        unrestricted(system, "decompose")?;
        let control = self.control();
        let witness = self.witness_sets(system).and_then(|witness| control.check().map(|()| witness));
        self.finish(witness.and_then(|witness| hsys_solver::decompose(&witness, &control)), Decomposition)
    }

    /// The fates of the paths on each level of the cascade.
    pub fn cascade(&self, system: &System) -> Result<Cascade, Error> {
        unrestricted(system, "cascade")?;
        let options = CascadeOptions { top: self.top, start: self.start, recycle: self.recycle };
        self.finish(hsys_solver::cascade(&system.0, options, &self.control()), Cascade)
    }

    /// The system with k slack variables and k random hyperplanes, which [`cascade`](Self::cascade) solves at level k.
    pub fn embed(&self, system: &System, k: usize) -> Result<System, Error> {
        self.call("embed").with("f", system.value()).with("k", Value::count(k)).result()
    }

    pub(super) fn control(&self) -> Control {
        let watcher = |closure: Arc<OnProgress>| {
            Arc::new(move |hsys_solver::Progress { phase, level, done, total }: hsys_solver::Progress| {
                (closure.0.0)(Progress { phase, level, done, total });
            }) as Arc<dyn Fn(hsys_solver::Progress) + Send + Sync>
        };
        let (cancel, progress) = (self.cancel.0.clone(), self.on_progress.clone().map(watcher));
        Control { seed: self.seed, max_paths: self.max_paths, cancel, progress, ..Control::default() }
    }

    pub(super) fn warn(&self, warning: &Diagnostic) {
        if let Some(closure) = &self.on_warning {
            (closure.0.0)(Note { code: warning.code, message: calling::message(warning) });
        }
    }

    fn witness_sets(&self, system: &System) -> Result<hsys_solver::Witness, hsys_solver::Error> {
        let options = WitnessOptions { dim: None, top: self.top, start: self.start, method: self.method };
        hsys_solver::witness(&system.0, options, &self.control())
    }

    /// These commands go to the solver directly, since they pass over a setting that a script would refuse.
    fn finish<T, R: Held>(&self, found: Result<T, hsys_solver::Error>, wrap: fn(Arc<T>) -> R) -> Result<R, Error> {
        let result = wrap(Arc::new(self.control().check().and(found).map_err(Error::of_solver)?));
        calling::caveats(&result.value()).for_each(|warning| self.warn(&warning));
        Ok(result)
    }
}

fn unrestricted(system: &System, command: &str) -> Result<(), Error> {
    has_values(system, command)?;
    selection::refusal(&system.0, command).map_or(Ok(()), |reason| Err(Error::new(ErrorKind::Refused, reason)))
}

pub(super) fn has_values(system: &System, command: &str) -> Result<(), Error> {
    let refusal = || format!("`{command}` needs values for the parameters; `System::instance` gives them");
    if system.parameters().is_empty() { Ok(()) } else { Err(Error::new(ErrorKind::Refused, refusal())) }
}
