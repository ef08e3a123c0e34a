//! The paper's Algorithm 1: solve E_top, and let the solutions with z != 0 flow down level by level.

mod audit;
mod clusters;
mod records;
mod regeneration;
mod rounded;
mod sorting;
mod stage;
mod trails;

use std::cmp::Ordering;
use std::sync::Arc;

use rayon::prelude::*;
pub use rounded::Unstable;
pub use sorting::{Candidate, Sorted};
pub use stage::Stage;
pub use trails::trails;

use crate::algebra::System;
use crate::counting::Subspace;
use crate::local::{Finding, examine};
use crate::model::{Embedding, Model};
use crate::tracking::PARALLEL_GRAIN;
use crate::{Cascade, Control, Error, Level, Note, Point, Run, StartKind};

#[derive(Clone, Copy, Debug)]
pub struct CascadeOptions {
    /// The caller's claim about the largest dimension.
    pub top: Option<usize>,
    /// `None` picks the cheapest.
    pub start: Option<StartKind>,
    /// False solves every level from a start system, as Sommese and Wampler did.
    pub recycle: bool,
}

pub fn cascade(system: &Arc<System>, options: CascadeOptions, control: &Control) -> Result<Cascade, Error> {
    let model = Model::new(system, control.seed)?;
    let top = first_level(&model, options.top.unwrap_or(highest_dimension(&model)))?;
    let embedding = Embedding::new(&model, top);
    let (mut run, mut levels) = (new_run(&model), Vec::new());
    let mut above: Option<Stage> = None;
    for level in (0..=top).rev() {
        let stage = match above.filter(|_| options.recycle) {
            Some(above) => Ok(above.descend()),
            None => Stage::solve(&embedding, level, options.start, control),
        };
        if control.is_cancelled() && !levels.is_empty() {
            run.interrupted = true;
            break;
        }
        control.check()?;
        let mut stage = stage?;
        if let Some(claim) = options.top.filter(|_| level == top) {
            if claim < top && !(stage.sorted.simple.is_empty() && stage.sorted.singular.is_empty()) {
                run.notes.push(Note::TopTooLow { top: claim, raised_to: Some(top) });
            } else if top < highest_dimension(&model) && has_larger_component(&stage) {
                run.notes.push(Note::TopTooLow { top: claim, raised_to: None });
            }
        }
        let simple = stage.account(&mut run);
        levels.push(row(&stage, simple));
        if level == 0 {
            let escaping = stage.sorted.unstable.iter().filter(|root| root.escapes && root.is_root);
            let uncertain = Arc::make_mut(&mut run.uncertain);
            uncertain.extend(escaping.map(|root| root.point.clone()));
            uncertain.sort_by(canonical_order);
        }
        above = Some(stage);
    }
    Ok(Cascade { run, recycle: options.recycle, slices: embedding.slices.clone(), levels })
}

/// The largest dimension that any system of this shape can have.
pub fn highest_dimension(model: &Model) -> usize {
    model.n - usize::from(!model.equations.is_empty())
}

/// The least dimension that a component can have.
pub fn lowest_dimension(model: &Model) -> usize {
    model.n.saturating_sub(model.equations.len())
}

/// The level to start from, for a claim that nothing has a larger dimension than `top`.
pub fn first_level(model: &Model, top: usize) -> Result<usize, Error> {
    if top > model.n {
        return Err(Error::Refused(format!("no dimension is above the number of unknowns, which is {}", model.n)));
    }
    Ok(top.max(lowest_dimension(model)))
}

pub fn new_run(model: &Model) -> Run {
    let notes = Vec::from_iter(model.is_rounded().then_some(Note::Rounded { accuracy: model.accuracy }));
    let (system, seed) = (Arc::clone(&model.system), model.seed.user);
    Run {
        system,
        seed,
        start: None,
        failed: 0,
        interrupted: false,
        notes,
        uncertain: Arc::default(),
        paths: Arc::default(),
    }
}

/// At the top level every end with z = 0 is isolated in its slice, unless something larger passes through it.
fn has_larger_component(stage: &Stage) -> bool {
    let (model, slices) = (stage.embedding.model, stage.slices());
    let is_component = |subspace: Subspace| subspace.surviving == 0 && subspace.dim > stage.level;
    if model.system.conditions.is_empty() && model.vanishing_subspace().is_some_and(is_component) {
        return true;
    }
    let singular = || stage.sorted.singular.iter();
    let finding = |candidate: &Candidate| examine(model, slices, &candidate.point, candidate.n_paths, stage.control);
    stage.sorted.unstable.iter().any(|root| !root.escapes)
        || singular().any(|candidate| candidate.n_paths == 1)
        || singular().map(finding).any(|f| matches!(f, Finding::NotIsolated))
}

fn row(stage: &Stage, simple: Vec<Point>) -> Level {
    let (model, sorted) = (stage.embedding.model, &stage.sorted);
    let (mut regular_points, mut component_points): (Vec<_>, Vec<_>) =
        simple.into_iter().partition(|_| stage.level == 0);
    component_points.extend(sorted.singular.iter().map(|end| model.point(&end.point, end.n_paths, true)));
    let scattered = sorted.unstable.iter().filter(|root| !root.escapes);
    component_points.extend(scattered.map(|root| Point { singular: true, ..root.point.clone() }));
    let results = &stage.paths.results;
    let carried = |&path: &usize| results[path].end.regular().map(|end| model.generic_point(end));
    regular_points.par_extend(sorted.carried.par_iter().with_min_len(PARALLEL_GRAIN).filter_map(carried));
    regular_points.par_sort_by(canonical_order);
    component_points.sort_by(canonical_order);
    let (regular, on_component) = (regular_points.len(), component_points.iter().map(|point| point.multiplicity).sum());
    let (paths, excluded, failed) = (stage.n_paths(), sorted.broken.len() + sorted.spurious.len(), sorted.failed.len());
    let diverged = paths - on_component - regular - excluded - failed;
    Level {
        level: stage.level,
        paths,
        on_component,
        regular,
        excluded,
        diverged,
        failed,
        component_points,
        regular_points,
    }
}

/// Real points first, then by coordinates. The last digits count only between points that agree in all others, so
/// that rounding does not decide between two points with a coordinate in common.
pub fn canonical_order(a: &Point, b: &Point) -> Ordering {
    fn compare(a: &Point, b: &Point, round: impl Fn(f64) -> f64) -> Ordering {
        let parts = |a: f64, b: f64| round(a).total_cmp(&round(b));
        let mut orders = a.x.iter().zip(&b.x).map(|(a, b)| parts(a.re, b.re).then_with(|| parts(a.im, b.im)));
        orders.find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }
    let to_nine_digits = |value: f64| f64::from_bits((value.to_bits() + (1 << 21)) >> 22 << 22);
    b.real.cmp(&a.real).then_with(|| compare(a, b, to_nine_digits)).then_with(|| compare(a, b, |value| value))
}
