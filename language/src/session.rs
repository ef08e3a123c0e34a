//! Runs scripts and notebook cells.

use std::path::PathBuf;
use std::sync::Arc;

use hsys_solver::Control;

use crate::analysis;
use crate::arithmetic::Fault;
use crate::commands::Output;
use crate::evaluate::{Evaluator, Host};
use crate::source::Source;
use crate::value::{Scope, Value};

/// The names and the seed that last from cell to cell. It is cheap to clone.
#[derive(Clone, Debug, Default)]
pub struct Session {
    /// What paths are relative to.
    pub folder: PathBuf,
    /// Figures are shown rather than written to files.
    pub notebook: bool,
    /// `seed` statements are ignored, and the control's seed is always used.
    pub seed_is_fixed: bool,
    scope: Scope,
    seed: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Status {
    Complete,
    /// It ran to its end, but paths failed in some result.
    Incomplete,
    /// It stopped at a statement that could not be decided, because paths failed.
    Undecided,
    /// It has an error, or an `assert` failed.
    Failed,
    Interrupted,
}

impl Session {
    pub fn new(folder: impl Into<PathBuf>) -> Self {
        Self { folder: folder.into(), ..Self::default() }
    }

    /// Checks a text and, if it has no errors, runs it. The session changes only if the run reaches the end.
    pub fn run(&mut self, source: &Arc<Source>, control: &Control, output: &mut dyn FnMut(Output)) -> Status {
        let (analysis, prepared) = analysis::check(source, &self.scope, &control.cancel, false);
        if control.is_cancelled() {
            return Status::Interrupted;
        }
        let has_errors = analysis.has_errors();
        let host = Host {
            output,
            folder: &self.folder,
            notebook: self.notebook,
            seed_is_fixed: self.seed_is_fixed,
            seed: self.seed,
            untold: Vec::new(),
            told: Default::default(),
            is_incomplete: false,
        };
        let control = Control { seed: self.seed.unwrap_or(control.seed), ..control.clone() };
        let reader = analysis::reader(&control.cancel);
        let mut evaluator = Evaluator::new(source, &self.scope, control, reader, Some(host));
        analysis.diagnostics.into_iter().for_each(|diagnostic| evaluator.report(diagnostic));
        if has_errors {
            return Status::Failed;
        }
        evaluator.findings.prepared = prepared;
        let outcome = evaluator.script(&analysis.parse.statements);
        evaluator.tell_the_rest();
        let failure = if evaluator.is_unsure() { Status::Undecided } else { Status::Failed };
        let (fault, status) = match outcome {
            Ok(()) => {
                self.scope = evaluator.scope();
                let (seed, is_incomplete) =
                    evaluator.host.map_or((None, false), |host| (host.seed, host.is_incomplete));
                self.seed = seed;
                return if is_incomplete { Status::Incomplete } else { Status::Complete };
            }
            Err(Fault::Interrupted) => return Status::Interrupted,
            Err(Fault::Reported) => return failure,
            Err(Fault::Error(fault)) => (fault, failure),
            Err(Fault::Unsure(fault)) => (fault, Status::Undecided),
        };
        evaluator.report(*fault);
        status
    }

    pub fn scope(&self) -> &Scope {
        &self.scope
    }

    /// Gives a value a name, as `let` does.
    pub fn define(&mut self, name: &str, value: Value) {
        self.scope.insert(name, value);
    }

    /// Drops all names, and keeps the seed.
    pub fn forget_names(&mut self) {
        self.scope = Scope::default();
    }
}
