//! Witness sets by regeneration: which row comes next, and what each level leaves.
//!
//! A random combination of the equations that are left always serves: it vanishes on no nonsolution, and makes all of
//! the next ones nonsingular. One equation by itself usually leaves far fewer, so it is tried first.

use std::collections::BTreeSet;

use super::junk::{JunkRemoval, Sight};
use crate::algebra::Number;
use crate::arithmetic::Wide;
use crate::cascade::{Stage, new_run};
use crate::model::{Embedding, Model};
use crate::modular::Budget;
use crate::{Control, Error, Run, Witness};

/// A proof that the lower levels are empty may take this many steps' work for each path to them, which is a small share.
const STEPS_SAVED: u64 = 8;

/// The witness sets down to dimension `bottom`. At the first fault, a complete `other_way` is preferred.
pub(super) fn regenerate(
    model: &Model,
    bottom: usize,
    other_way: impl FnOnce() -> Option<Witness>,
    control: &Control,
) -> Result<Witness, Error> {
    // Surplus equations are there because fewer would have false components.
    let may_take_singly = model.equations.len() <= model.n;
    let mut other_way = Some(other_way);
    let mut second_opinion = || other_way.take()?().filter(|other| other.run.is_complete());
    let (witness, took_singly) = Regeneration::new(model, may_take_singly, control).run(bottom, &mut second_opinion)?;
    if witness.run.failed == 0 || control.is_cancelled() {
        return Ok(witness);
    }
    // Single equations can draw more paths to a multiple point than random rows do, and so leave it undecided.
    let at_random = took_singly.then(|| Regeneration::new(model, false, control).run(bottom, &mut || None).ok());
    Ok(at_random.flatten().map(|(other, _)| other).filter(|other| other.run.is_complete()).unwrap_or(witness))
}

struct Regeneration<'a> {
    model: &'a Model,
    control: &'a Control,
    run: Run,
    junk: JunkRemoval<'a>,
    /// The equations that no row stands for yet, by rising degree. Independent linear ones come first.
    unused: Vec<usize>,
    n_linear: usize,
    may_take_singly: bool,
    /// The nonsolutions of the last level, and whether they are all that it has as written.
    nonsolutions: Vec<Wide>,
    has_all: bool,
    /// The first of the unused equations vanishes at none of them.
    next_is_proper: bool,
}

impl<'a> Regeneration<'a> {
    fn new(model: &'a Model, may_take_singly: bool, control: &'a Control) -> Self {
        let (linear, mut unused) = (model.independent_linear(), Vec::from_iter(0..model.equations.len()));
        let rank = |k: &usize| (!linear.contains(k), model.equations[*k].degree);
        unused.sort_by_key(rank);
        // An equation in unknowns that the rows have already is the likeliest to lose paths early, while they are few.
        let unknowns: Vec<_> =
            model.equations.iter().map(|own| model.system.equations[own.index].formula.unknowns()).collect();
        let mut seen = BTreeSet::new();
        for place in (0..unused.len()).filter(|_| may_take_singly) {
            let next = (place..unused.len())
                .min_by_key(|&k| (rank(&unused[k]), unknowns[unused[k]].difference(&seen).count()));
            unused[place..=next.unwrap_or(place)].rotate_right(1);
            seen.extend(&unknowns[unused[place]]);
        }
        let (run, junk) = (new_run(model), JunkRemoval::new(model, Sight::Above, control));
        let (n_linear, nonsolutions) = (linear.len(), Vec::new());
        Self {
            model,
            control,
            run,
            junk,
            unused,
            n_linear,
            may_take_singly,
            nonsolutions,
            has_all: true,
            next_is_proper: true,
        }
    }

    /// Also tells whether some nonlinear equation was a row by itself.
    fn run(
        mut self,
        bottom: usize,
        second_opinion: &mut dyn FnMut() -> Option<Witness>,
    ) -> Result<(Witness, bool), Error> {
        let (model, control) = (self.model, self.control);
        let (mut above, mut took_singly) = (Embedding::of_slices(model), false);
        self.take(Stage::of_slices(&above, control));
        while above.slices.len() > bottom
            && !self.nonsolutions.is_empty()
            && !self.unused.is_empty()
            && !control.is_cancelled()
        {
            let is_linear = model.n - above.slices.len() < self.n_linear;
            let is_single = is_linear || self.unused.len() == 1 || self.may_take_singly && self.next_is_proper;
            let is_generic = is_linear || !is_single || self.unused.len() == 1;
            let row = match is_single {
                true => vec![(self.unused[0], Number::one())],
                false => above.random_row(&self.unused),
            };
            let embedding = above.with_row(row, is_generic);
            let stage = Stage::regenerate(&embedding, &above, &self.nonsolutions, self.has_all, control)?;
            if stage.has_faults()
                && let Some(other) = second_opinion()
            {
                return Ok((other, false));
            }
            if !is_generic && !stage.is_like_generic() {
                self.may_take_singly = false;
                continue;
            }
            took_singly |= !is_generic;
            self.unused.remove(if is_single { 0 } else { self.unused.len() - 1 });
            self.take(stage);
            if self.run.failed > 0
                && let Some(other) = second_opinion()
            {
                return Ok((other, false));
            }
            above = embedding;
        }
        let paths = self.run.paths.len().saturating_sub(1) as u64;
        self.run.start.iter_mut().for_each(|start| start.paths = paths);
        std::sync::Arc::make_mut(&mut self.run.paths).retain(|path| path.level < model.n);
        Ok((self.junk.into_witness(self.run)?, took_singly))
    }

    fn take(&mut self, mut stage: Stage) {
        let cleaned = self.junk.clean_closely(&mut stage, |_| false);
        if self.control.is_cancelled() {
            return;
        }
        let cleaned = cleaned.with(stage.account(&mut self.run));
        self.has_all &= !self.model.is_rounded() || stage.sorted.has_no_solution();
        let (degree, is_first) = (cleaned.points.iter().map(|point| point.multiplicity).sum(), self.junk.has_no_set());
        self.junk.keep(stage.slices(), cleaned, &mut self.run);
        self.nonsolutions = stage.nonsolutions();
        if is_first && degree > 0 && stage.level > 0 && !self.nonsolutions.is_empty() {
            let ahead = self.nonsolutions.len() * self.unused.len().min(stage.level);
            let budget = &mut Budget::new(ahead as u64 * STEPS_SAVED * self.model.work_of_a_step(), self.control);
            if self.model.has_only(degree, stage.slices(), budget) {
                self.nonsolutions.clear();
            }
        }
        self.next_is_proper = self.may_take_singly && self.unused.first().is_some_and(|&next| stage.avoids(next));
    }
}
