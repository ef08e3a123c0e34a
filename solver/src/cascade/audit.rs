//! Checks that the paths of a level have lost no solution, by evidence that does not come from those paths.
//!
//! An exact count is the best. Where it costs too much, the solutions with z != 0 have to pass the trace test, those of
//! real equations have to come in conjugate pairs, and with badly scaled coefficients a finer endgame has to find
//! nothing new.

use std::sync::{Arc, OnceLock};

use super::stage::{Stage, TRANSLATING, descent};
use crate::arithmetic::Wide;
use crate::circuit::Tape;
use crate::continuation::Doubt;
use crate::endgame::{End, Estimate, ZERO_MARGIN, coincidences, repeated};
use crate::local::{TraceTest, is_tame};
use crate::model::Embedding;
use crate::modular::Budget;
use crate::{Control, Divergence, Note, Progress};

/// An endgame costs about as much as thirty ordinary steps, and a count that might spare it may take this many for each
/// path. Few that need more than the second number of nanoseconds are soon done.
const SPARED_STEPS: u64 = 12;
const MOST_EARLY_WORK: u64 = 5_000_000;

/// Counting N solutions takes N² times this much at least, unless the equations are nearly a Gröbner basis as they are.
/// So where less is allowed, only this share of it is tried.
const WORK_PER_PAIR: u64 = 20;
const TRIAL_SHARE: u64 = 8;

/// The solutions of E_level that meet the conditions.
#[derive(Clone, Copy, Debug)]
enum Count {
    /// They are finitely many, and this many with their multiplicities.
    All(u64),
    /// They are not, and this many are nonsingular.
    Nonsingular(u64),
}

#[derive(Clone, Copy, Debug, PartialEq)]
enum Finding {
    /// Every path has a nonsingular end, or a count is met.
    Confirmed,
    /// Nothing speaks against the ends.
    Plausible,
    Differs {
        by: usize,
    },
    TraceTestFailed,
}

#[derive(Clone)]
pub(super) struct Audit {
    /// The paths are meant to reach all isolated solutions.
    applies: bool,
    count: Option<Count>,
    /// The work that counting has been allowed so far.
    work: u64,
    /// The number of finite ends before the last look that was taken only to be sure.
    finite_before: Option<usize>,
    finding: Finding,
    descent: OnceLock<Arc<Tape>>,
}

impl Audit {
    pub fn new(applies: bool) -> Self {
        Self {
            applies,
            count: None,
            work: 0,
            finite_before: None,
            finding: Finding::Plausible,
            descent: OnceLock::new(),
        }
    }

    /// For other paths to the same system.
    pub fn renewed(&self) -> Self {
        Self { finite_before: None, ..self.clone() }
    }

    /// The number of finite ends, if a count is cheap beside the endgames of so many paths of this tape.
    pub fn census(
        &mut self,
        embedding: &Embedding,
        level: usize,
        n_open: usize,
        tape: &Tape,
        control: &Control,
    ) -> Option<usize> {
        let work = (n_open as u64 * SPARED_STEPS * work_of_a_step(tape)).min(MOST_EARLY_WORK);
        self.count(embedding, level, work.max(embedding.model.work_for_count(0, false)), control);
        if let Some(Count::All(count)) = self.count { usize::try_from(count).ok() } else { None }
    }

    /// A count leaves out the ends that break a condition, and so cannot show that the others diverge.
    pub fn has_census(&self, embedding: &Embedding) -> bool {
        self.applies && embedding.model.system.conditions.is_empty()
    }

    /// Tries to count, unless that has been tried with about as much work.
    fn count(&mut self, embedding: &Embedding, level: usize, work: u64, control: &Control) {
        if self.count.is_some() || work <= 4 * self.work {
            return;
        }
        control.report(Progress { phase: "counting", level: Some(level), done: 0, total: 0 });
        let budget = &mut Budget::new(work, control);
        let mut count = || {
            let locus = embedding.locus(level)?;
            let staircase = locus.staircase(budget)?;
            Some(match staircase.is_finite() {
                true => Count::All(staircase.n_solutions(budget)?),
                false => Count::Nonsingular(locus.nonsingular(budget)?.staircase(budget)?.n_solutions(budget)?),
            })
        };
        (self.count, self.work) = (count(), work);
    }
}

/// In about nanoseconds, in doubles.
fn work_of_a_step(tape: &Tape) -> u64 {
    (4 * tape.size() + tape.n_unknowns.pow(3) / 2) as u64
}

impl Stage<'_> {
    /// The paths that should be followed again and why, the most promising first.
    pub(super) fn doubts(&mut self) -> Vec<(Vec<usize>, Doubt)> {
        self.audit.finding = self.examine();
        let (model, paths) = (self.embedding.model, &mut self.paths);
        let lost = paths.paths(|end| end.finite().is_none());
        if let (Finding::Confirmed, Some(Count::All(_))) = (self.audit.finding, self.audit.count) {
            for path in std::mem::take(&mut self.sorted.failed) {
                paths.results[path].end = End::Diverged(Divergence::Count);
            }
        }
        let mut doubts = vec![(self.sorted.failed.clone(), Doubt::Course)];
        match self.audit.finding {
            Finding::Confirmed => {}
            Finding::Plausible if model.fineness.is_out_of_reach => self.sorted.failed = lost,
            Finding::Plausible => {
                let finite = Some(paths.results.len() - lost.len());
                if !model.fineness.is_tame() && self.sorted.failed.is_empty() && self.audit.finite_before != finite {
                    self.audit.finite_before = finite;
                    doubts.push((lost, Doubt::End));
                }
            }
            // No endgame makes up for a path that never left its start. Another start system may.
            _ if self.start.is_some()
                && self.sorted.failed.iter().any(|&path| paths.results[path].journey.t == 1.0) => {}
            _ => doubts.push((paths.paths(|end| end.regular().is_none()), Doubt::End)),
        }
        doubts
    }

    fn examine(&mut self) -> Finding {
        let n_regular = self.paths.paths(|end| end.regular().is_some()).len();
        if n_regular == self.n_paths() {
            return Finding::Confirmed;
        }
        if !self.audit.applies || self.control.is_cancelled() {
            return Finding::Plausible;
        }
        self.count(false);
        if self.audit.count.is_none() {
            let finding = self.examine_without_count();
            if finding == Finding::Plausible && self.sorted.failed.is_empty() {
                return finding;
            }
            self.count(true);
            if self.audit.count.is_none() {
                return finding;
            }
        }
        let counted = |is_counted: fn(&End) -> bool| {
            let broken = self.sorted.broken.iter().filter(|&&path| is_counted(&self.paths.results[path].end));
            (self.paths.paths(is_counted).len() - broken.count()) as u64
        };
        let difference = match self.audit.count {
            Some(Count::All(count)) => count.abs_diff(counted(|end| end.finite().is_some())),
            Some(Count::Nonsingular(count)) => count.abs_diff(counted(|end| end.regular().is_some())),
            None => 0,
        };
        if difference == 0 { Finding::Confirmed } else { Finding::Differs { by: difference as usize } }
    }

    fn examine_without_count(&self) -> Finding {
        match self.n_without_conjugate() {
            0 if self.passes_trace_test() => Finding::Plausible,
            0 => Finding::TraceTestFailed,
            by => Finding::Differs { by },
        }
    }

    fn count(&mut self, is_in_doubt: bool) {
        let step = work_of_a_step(&self.paths.homotopy.tape);
        // Each doubling of the digits costs about eight times as much.
        let journeys = self.paths.results.iter().map(|result| result.journey);
        let steps: u64 = journeys.map(|journey| u64::from(journey.steps) * u64::from(journey.bits / 53).pow(3)).sum();
        let work = self.embedding.model.work_for_count(steps * step, is_in_doubt);
        let n_finite = self.paths.paths(|end| end.finite().is_some()).len() as u64;
        let is_likely_enough = n_finite.saturating_mul(n_finite).saturating_mul(WORK_PER_PAIR) <= work;
        let work = if is_likely_enough { work } else { work / TRIAL_SHARE };
        self.audit.count(self.embedding, self.level, work, self.control);
    }

    fn n_without_conjugate(&self) -> usize {
        let system = &self.embedding.model.system;
        if self.level > 0 || !system.coefficients().all(|coefficient| coefficient.is_real()) {
            return 0;
        }
        let complex =
            self.sorted.simple.iter().filter(|simple| !simple.point(self.embedding.model, &self.paths.results).real);
        let roots: Vec<&Estimate> = complex.filter_map(|simple| self.end(simple.path).regular()).collect();
        let conjugates: Vec<Estimate> = roots.iter().map(|root| root.conjugate()).collect();
        let first_of = coincidences(&roots.iter().copied().chain(&conjugates).collect::<Vec<_>>(), ZERO_MARGIN);
        (first_of.len() - repeated(&first_of).len()) / 2
    }

    /// The solutions with z != 0 are all the points where the slices meet a union of components of `f + Λ z = 0`.
    fn passes_trace_test(&self) -> bool {
        let ends = self.sorted.carried.iter().filter_map(|&path| self.paths.results[path].end.regular());
        let points: Vec<&Estimate> = ends.collect();
        if points.is_empty() {
            return true;
        }
        let (model, parameters) = (self.embedding.model, &Wide::new(TRANSLATING.to_vec()));
        let test = TraceTest {
            tape: self.descent(),
            variants: &[],
            margin: 0.0,
            parameters,
            visible: model.n,
            control: self.control,
        };
        test.passes(&points, points.iter().all(|point| is_tame(model, point)))
    }

    /// The homotopy to the level below.
    pub(super) fn descent(&self) -> &Arc<Tape> {
        self.audit.descent.get_or_init(|| descent(self.embedding, self.level))
    }

    /// Whether an exact count shows that the level has only isolated solutions.
    pub fn is_finite(&self) -> bool {
        matches!(self.audit.count, Some(Count::All(_)))
    }

    pub(super) fn has_unconfirmed_divergence(&self) -> bool {
        self.audit.finding != Finding::Confirmed && self.paths.results.iter().any(|path| path.end.finite().is_none())
    }

    /// The failed paths, or the solutions that are known to be missing if those are more.
    pub(super) fn n_faults(&self) -> usize {
        self.sorted.failed.len().max(match self.audit.finding {
            Finding::Confirmed | Finding::Plausible => 0,
            Finding::Differs { by } => by,
            Finding::TraceTestFailed => 1,
        })
    }

    pub(super) fn shortfall(&self) -> Option<Note> {
        match self.audit.finding {
            Finding::Confirmed | Finding::Plausible => None,
            Finding::Differs { .. } => Some(Note::CountDiffers { dim: self.level }),
            Finding::TraceTestFailed => Some(Note::TraceTestFailed { dim: self.level }),
        }
    }
}
