//! Witness sets: the ends of a cascade without those that lie on something larger, and all that is done by moving
//! their slices.

mod decompose;
mod dimension;
mod given;
mod junk;
mod membership;
mod method;
mod monodromy;
mod moving;
mod refine;
mod regeneration;
mod sample;
mod search;
mod shadows;
mod solve;
mod unions;

use std::sync::Arc;

pub use decompose::decompose;
pub use given::solutions_at;
use junk::{Cleaned, JunkRemoval, Sight};
pub use membership::{member, search};
pub use method::Method;
pub use monodromy::complete;
pub use moving::MovingSet;
pub use refine::refine;
pub use sample::{sample, sharp_samples};
pub use solve::{SolveOptions, isolated_ends, solve, solve_model};

use crate::algebra::System;
use crate::cascade::{Candidate, Sorted, Stage, first_level, highest_dimension, new_run};
use crate::model::{Embedding, Model};
use crate::{Cascade, Control, Error, Note, Point, StartKind, Witness};

/// A higher power of a slice leaves the range of doubles, and the cascade takes over.
const HIGHEST_REGENERATED: u32 = 100;

/// Where regeneration is left incomplete, the cascade gives a second opinion if no level takes more paths than this.
const SECOND_OPINION: u64 = 20_000;

#[derive(Clone, Copy, Debug, Default)]
pub struct WitnessOptions {
    /// The only dimension that is wanted.
    pub dim: Option<usize>,
    /// The caller's claim about the largest dimension.
    pub top: Option<usize>,
    pub start: Option<StartKind>,
    /// `None` picks the cheaper, unless `top` or `start` is given. Those are for the cascade.
    pub method: Option<Method>,
}

pub fn witness(system: &Arc<System>, options: WitnessOptions, control: &Control) -> Result<Witness, Error> {
    witness_for(&Model::new(system, control.seed)?, options, control)
}

fn witness_for(model: &Model, options: WitnessOptions, control: &Control) -> Result<Witness, Error> {
    let bottom = options.dim.unwrap_or(0);
    let claimed = options.top.map(|top| first_level(model, top.max(bottom))).transpose()?;
    first_level(model, bottom)?;
    let is_for_cascade = options.top.is_some() || options.start.is_some();
    let method = options.method.or(is_for_cascade.then_some(Method::Cascade));
    let is_in_range = model.degrees().into_iter().all(|degree| degree <= HIGHEST_REGENERATED);
    if is_in_range && method.unwrap_or_else(|| method::cheaper(model, true, control)) == Method::Regeneration {
        let limited = Control { max_paths: SECOND_OPINION.min(control.max_paths), ..control.clone() };
        let by_cascade =
            || witness_for(model, WitnessOptions { method: Some(Method::Cascade), ..options }, &limited).ok();
        return Ok(only(regeneration::regenerate(model, bottom, by_cascade, control)?, options.dim));
    }
    let claimed = claimed.filter(|&top| model.vanishing_subspace().is_none_or(|subspace| subspace.dim <= top));
    let found = match claimed {
        Some(top) => descend(model, top, options, top < highest_dimension(model), control)?,
        None => None,
    };
    let (top, mut witness) = match (claimed, found) {
        (Some(top), Some(witness)) => (top, witness),
        _ => {
            let top = dimension::upper_bound(model, bottom, control)?;
            (top, descend(model, top, options, false, control)?.ok_or(Error::Interrupted)?)
        }
    };
    if let Some(claim) = options.top.filter(|&claim| witness.sets.iter().any(|set| set.dim > claim)) {
        witness.run.notes.push(Note::TopTooLow { top: claim, raised_to: Some(top) });
    }
    Ok(only(witness, options.dim))
}

/// Runs the cascade and removes the junk of each level. If `top` is only a claim and proves false, the result is `None`.
fn descend(
    model: &Model,
    top: usize,
    options: WitnessOptions,
    is_claim: bool,
    control: &Control,
) -> Result<Option<Witness>, Error> {
    let embedding = Embedding::economical(model, top);
    let (mut run, mut junk) =
        (new_run(model), JunkRemoval::new(model, if is_claim { Sight::Claimed } else { Sight::All }, control));
    let mut stage = Stage::solve(&embedding, top, options.start, control)?;
    loop {
        let is_refuted =
            |cleaned: &Cleaned| (cleaned.has_stray || cleaned.has_scattered) && is_claim && !control.is_cancelled();
        let cleaned = junk.clean_closely(&mut stage, is_refuted);
        if is_refuted(&cleaned) {
            return Ok(None);
        }
        if control.is_cancelled() {
            break;
        }
        let cleaned = cleaned.with(stage.account(&mut run));
        junk.keep(stage.slices(), cleaned, &mut run);
        if stage.level <= options.dim.unwrap_or(0) {
            break;
        }
        let below = if may_recycle(model) {
            Ok(stage.descend())
        } else {
            Stage::solve(&embedding, stage.level - 1, options.start, control)
        };
        if control.is_cancelled() {
            break;
        }
        stage = below?;
    }
    junk.into_witness(run).map(Some)
}

/// An end that rounded coefficients do not determine is taken as diverging, yet its path might have led on to a solution
/// that they do determine. So such a system has every level solved afresh.
fn may_recycle(model: &Model) -> bool {
    !model.is_rounded()
}

/// The witness sets from the points of a cascade. Its paths are tracked again only if these do not settle them.
pub fn witness_of(cascade: &Cascade, dim: Option<usize>, control: &Control) -> Result<Witness, Error> {
    let model = Model::new(&cascade.run.system, cascade.run.seed)?;
    first_level(&model, dim.unwrap_or(0))?;
    let (top, start) = (cascade.levels[0].level, cascade.run.start.map(|start| start.kind));
    let again = || witness_for(&model, WitnessOptions { dim, top: Some(top), start, method: None }, control);
    if model.is_rounded() && !cascade.run.interrupted {
        return again();
    }
    let (mut run, mut junk) = (cascade.run.clone(), JunkRemoval::new(&model, Sight::Claimed, control));
    for row in cascade.levels.iter().filter(|row| row.level >= dim.unwrap_or(0)) {
        let (singular, simple): (Vec<&Point>, Vec<&Point>) =
            row.component_points.iter().partition(|point| point.singular);
        let candidate = |point: &Point| Candidate {
            point: model.estimate(point),
            n_paths: point.multiplicity,
            paths: vec![0],
            is_cluster: false,
        };
        let solutions = row.regular_points.iter().filter(|_| row.level == 0);
        let ends = Sorted { singular: singular.into_iter().map(candidate).collect(), ..Sorted::default() };
        let slices = &cascade.slices[..row.level];
        let cleaned = junk.clean(slices, &ends).with(simple.into_iter().chain(solutions).cloned().collect());
        if control.is_cancelled() {
            break;
        }
        if !cleaned.undecided_paths().is_empty() && !run.interrupted {
            return again();
        }
        junk.keep(slices, cleaned, &mut run);
    }
    Ok(only(junk.into_witness(run)?, dim))
}

fn only(mut witness: Witness, dim: Option<usize>) -> Witness {
    if let Some(dim) = dim {
        witness.sets.retain(|set| set.dim == dim);
        witness.discarded.clear();
        Arc::make_mut(&mut witness.run.uncertain).retain(|_| dim == 0);
    }
    witness
}
