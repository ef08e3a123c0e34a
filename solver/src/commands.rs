//! Signatures of the commands, until each has its module.
#![allow(unused_variables)]

use std::sync::Arc;

use crate::algebra::{Number, System};
use crate::*;

#[derive(Clone, Copy, Debug)]
pub struct CascadeOptions {
    pub top: Option<usize>,
    pub start: Option<StartKind>,
    pub recycle: bool,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct WitnessOptions {
    pub dim: Option<usize>,
    pub top: Option<usize>,
    pub start: Option<StartKind>,
}

fn missing<T>() -> Result<T, Error> {
    Err(Error::Refused("the solver does not have this command yet".into()))
}

/// E_k in the system's unknowns followed by k slack variables whose names clash with none of them.
pub fn embed(system: &Arc<System>, k: usize, control: &Control) -> Result<System, Error> {
    missing()
}
pub fn cascade(system: &Arc<System>, options: CascadeOptions, control: &Control) -> Result<Cascade, Error> {
    missing()
}
pub fn witness(system: &Arc<System>, options: WitnessOptions, control: &Control) -> Result<Witness, Error> {
    missing()
}
pub fn witness_of(cascade: &Cascade, dim: Option<usize>, control: &Control) -> Result<Witness, Error> {
    missing()
}
pub fn decompose(witness: &Witness, control: &Control) -> Result<Decomposition, Error> {
    missing()
}
pub fn solve(system: &Arc<System>, start: Option<StartKind>, control: &Control) -> Result<Solutions, Error> {
    missing()
}
/// `error` is the absolute error of each coordinate; zero for an exact one.
pub fn member(
    run: &Run,
    set: &WitnessSet,
    point: &[Number],
    error: &[f64],
    control: &Control,
) -> Result<Membership, Error> {
    missing()
}
/// `count` generic points of the set's components. Each comes with the slices that cut it out, as a set of one point.
pub fn sample(run: &Run, set: &WitnessSet, count: usize, control: &Control) -> Result<Vec<WitnessSet>, Error> {
    missing()
}
/// Refines points of `run.system` on `slices` (none for isolated solutions) to at most 1000 digits.
/// For a cascade's z != 0 points pass `embedded = true` and that level's slices.
pub fn refine(
    run: &Run,
    slices: &[Slice],
    embedded: bool,
    points: &[Point],
    digits: usize,
    control: &Control,
) -> Result<Vec<Point>, Error> {
    missing()
}
/// At most `limit` of the paths that lead to this level.
pub fn trails(cascade: &Cascade, level: usize, limit: usize, control: &Control) -> Result<Vec<Trail>, Error> {
    missing()
}
/// The real points of a set of dimension 1 with unknown `axes[j]` inside `window[j]`; `None` picks a window.
pub fn real_curve(
    run: &Run,
    set: &WitnessSet,
    axes: [usize; 2],
    window: Option<[[f64; 2]; 2]>,
    control: &Control,
) -> Result<RealCurve, Error> {
    missing()
}
