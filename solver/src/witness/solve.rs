//! The isolated solutions.
//!
//! One homotopy reaches all of them, and the system near each singular end shows whether that is isolated. If one is not,
//! and the system is small, the larger components are found too, so that they can be named.

use std::sync::Arc;

use super::dimension::written_dimension;
use super::junk::{JunkRemoval, Sight};
use super::method::{Method, cheaper};
use super::{WitnessOptions, witness_for};
use crate::algebra::System;
use crate::cascade::{Stage, lowest_dimension, new_run};
use crate::model::{Embedding, Model};
use crate::{Control, Error, Note, Solutions, StartKind};

/// Larger components are looked for only if no level takes more paths than this.
const SMALL: u64 = 2048;

#[derive(Clone, Copy, Debug, Default)]
pub struct SolveOptions {
    /// `None` picks the cheapest, for both.
    pub start: Option<StartKind>,
    pub method: Option<Method>,
}

pub fn solve(system: &Arc<System>, options: SolveOptions, control: &Control) -> Result<Solutions, Error> {
    solve_model(&Model::new(system, control.seed)?, options, control)
}

pub fn solve_model(model: &Model, options: SolveOptions, control: &Control) -> Result<Solutions, Error> {
    let SolveOptions { start, method } = options;
    let by_levels = |method: Option<Method>, control: &Control| {
        through_witness(model, WitnessOptions { start, method, ..WitnessOptions::default() }, control)
    };
    if lowest_dimension(model) > 0 {
        return by_levels(method, control);
    }
    if method.or(start.map(|_| Method::Cascade)).unwrap_or_else(|| cheaper(model, false, control))
        == Method::Regeneration
    {
        return by_levels(Some(Method::Regeneration), control);
    }
    let if_small = || match by_levels(
        Some(Method::Cascade),
        &Control { max_paths: SMALL.min(control.max_paths), ..control.clone() },
    ) {
        Err(Error::TooManyPaths { .. }) => Ok(None),
        result => result.map(Some),
    };
    let suggests_components = model.vanishing_subspace().is_some();
    if suggests_components && let Some(solutions) = if_small()? {
        return Ok(solutions);
    }
    let embedding = Embedding::economical(model, 0);
    let mut stage = Stage::solve(&embedding, 0, start, control)?;
    let is_small = !suggests_components && stage.n_paths() as u64 <= SMALL;
    match conclude(&mut stage, if is_small { Sight::Claimed } else { Sight::Local }) {
        // A component may explain some of the roots that are uncertain.
        Some((solutions, true)) if is_small => {
            Ok(if_small().ok().flatten().filter(|found| found.run.is_complete()).unwrap_or(solutions))
        }
        Some((solutions, _)) => Ok(solutions),
        None => Ok(if_small()
            .ok()
            .flatten()
            .filter(|found| !found.run.interrupted)
            .unwrap_or_else(|| isolated_ends(&mut stage))),
    }
}

/// The ends at level 0 that are isolated, each judged by the system near it.
pub fn isolated_ends(stage: &mut Stage) -> Solutions {
    conclude(stage, Sight::Local).expect("with local sight no end is stray").0
}

/// The solutions, and whether rounding has scattered some roots. `None` if an end shows a claim to be false.
fn conclude(stage: &mut Stage, sight: Sight) -> Option<(Solutions, bool)> {
    let (model, control) = (stage.embedding.model, stage.control);
    let is_refuted =
        |cleaned: &super::junk::Cleaned| cleaned.has_stray && sight == Sight::Claimed && !control.is_cancelled();
    let cleaned = Some(JunkRemoval::new(model, sight, control).clean_closely(stage, is_refuted))
        .filter(|cleaned| !is_refuted(cleaned))?;
    let mut run = new_run(model);
    let mut cleaned = cleaned.with(stage.account(&mut run));
    if control.is_cancelled() {
        (run.interrupted, run.failed) = (true, 0);
    } else {
        cleaned.account(0, &mut run);
        // With no path to end on a larger component, only a count can notice one.
        let dimension = || written_dimension(model, model.work_for_count(0, false), control);
        if stage.n_paths() == 0 && dimension().is_some_and(|dim| dim > 0) {
            run.notes.push(Note::LargerComponents { paths: 0 });
        }
    }
    Some((Solutions { run, points: cleaned.points }, cleaned.has_scattered && !control.is_cancelled()))
}

fn through_witness(model: &Model, options: WitnessOptions, control: &Control) -> Result<Solutions, Error> {
    let witness = witness_for(model, options, control)?;
    let (isolated, larger): (Vec<_>, Vec<_>) = witness.sets.into_iter().partition(|set| set.dim == 0);
    let mut run = witness.run;
    if !larger.is_empty() {
        let paths = witness.discarded.iter().filter(|end| end.level == 0).map(|end| end.point.multiplicity).sum();
        run.notes.push(Note::LargerComponents { paths });
        run.notes.extend(larger.iter().map(|set| Note::Components { dim: set.dim, degree: set.points.len() }));
    }
    Ok(Solutions { run, points: isolated.into_iter().flat_map(|set| set.points).collect() })
}
