//! The isolated solutions.
//!
//! One homotopy reaches all of them. If each of its finite ends is shown to be isolated, that is the answer. Otherwise
//! the system has larger components, and the cascade finds them and the ends that lie on them.

use std::sync::Arc;

use super::sieve::Sieve;
use super::{WitnessOptions, witness_for};
use crate::algebra::System;
use crate::cascade::{Stage, lowest_dimension, new_run};
use crate::model::{Embedding, Model};
use crate::{Control, Error, Note, Solutions, StartKind};

pub fn solve(system: &Arc<System>, start: Option<StartKind>, control: &Control) -> Result<Solutions, Error> {
    let model = Model::new(system, control.seed)?;
    let direct = || if lowest_dimension(&model) == 0 { directly(&model, start, control) } else { Ok(None) };
    if model.vanishing_subspace().is_none() {
        return direct()?.map_or_else(|| through_cascade(&model, start, control), Ok);
    }
    through_cascade(&model, start, control).or_else(|error| match error {
        Error::TooManyPaths { .. } => direct()?.ok_or(error),
        _ => Err(error),
    })
}

/// `None` if an end is not shown to be isolated.
fn directly(model: &Model, start: Option<StartKind>, control: &Control) -> Result<Option<Solutions>, Error> {
    let embedding = Embedding::new(model, 0);
    let (mut stage, sieve) = (Stage::solve(&embedding, 0, start, control)?, Sieve::new(model, false, control));
    let mut run = new_run(model);
    loop {
        let sifted = sieve.sift(&[], &stage.sorted.candidates);
        if sifted.has_stray && !control.is_cancelled() {
            return Ok(None);
        }
        if !stage.look_closer(&sifted.undecided_paths()) {
            stage.account(&mut run);
            if control.is_cancelled() {
                (run.interrupted, run.failed) = (true, 0);
            } else {
                sifted.account(0, &mut run);
            }
            return Ok(Some(Solutions { run, points: sifted.points }));
        }
    }
}

fn through_cascade(model: &Model, start: Option<StartKind>, control: &Control) -> Result<Solutions, Error> {
    let witness = witness_for(model, WitnessOptions { start, ..WitnessOptions::default() }, control)?;
    let (isolated, larger): (Vec<_>, Vec<_>) = witness.sets.into_iter().partition(|set| set.dim == 0);
    let mut run = witness.run;
    if !larger.is_empty() {
        let paths = witness.discarded.iter().filter(|end| end.level == 0).map(|end| end.point.multiplicity).sum();
        run.notes.push(Note::LargerComponents { paths });
        run.notes.extend(larger.iter().map(|set| Note::Components { dim: set.dim, degree: set.points.len() }));
    }
    Ok(Solutions { run, points: isolated.into_iter().flat_map(|set| set.points).collect() })
}
