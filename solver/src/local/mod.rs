//! What a system looks like at one point: whether it vanishes there, whether the point is isolated, and how multiple.

mod deflation;
mod dual_space;
mod elimination;
mod fuzzy;
mod germ;
mod newton;
mod polish;
mod sensitivity;
#[cfg(test)]
mod tests;
mod trace;
mod vanishing;
mod zeros;

use std::ops::Range;

pub use deflation::{Deflated, SquareSystem};
pub use fuzzy::{Fuzzy, FuzzyMachine, Jitter};
pub use newton::{Linearisation, drift_of, machine_at, newton_step, root_near, scales_of};
pub use sensitivity::{Sensitivities, Sensitivity};
pub use trace::{RUNGS, Trace, TraceTest};
pub use vanishing::Vanishing;
pub use zeros::{is_clearly_complex, is_known, is_tame, refine_roots};

use crate::arithmetic::{BigFloat, DoubleDouble, Fine, Finest, Scalar};
use crate::endgame::Estimate;
use crate::model::Model;
use crate::sharing::Portable;
use crate::{Control, Slice};

/// A component of an intersection can lie in the singular locus of larger solutions. Its multiplicity does not bound the
/// stages that part it from those, and it gets this many.
const SINGULAR_LOCUS: usize = 6;

/// Doubles give the dimension of a dual space reliably up to this.
const SHALLOW: usize = 6;

pub enum Finding {
    /// An isolated solution, refined far beyond double precision.
    Isolated { point: Estimate, multiplicity: Option<usize>, singular: bool },
    /// It has more multiplicity than paths, so it lies on something larger.
    NotIsolated,
    /// No solution of this kind was confirmed nearby. It may be a cluster of several.
    Unresolved,
}

impl Portable for Finding {
    fn write(&self, bytes: &mut Vec<u8>) {
        match self {
            Self::Isolated { point, multiplicity, singular } => {
                bytes.push((*singular).into());
                point.write(bytes);
                multiplicity.write(bytes);
            }
            Self::NotIsolated => bytes.push(2),
            Self::Unresolved => bytes.push(3),
        }
    }

    fn read(bytes: &mut &[u8]) -> Option<Self> {
        Some(match u8::read(bytes)? {
            2 => Self::NotIsolated,
            3 => Self::Unresolved,
            singular => {
                let (point, multiplicity) = (Portable::read(bytes)?, Portable::read(bytes)?);
                Self::Isolated { point, multiplicity, singular: singular == 1 }
            }
        })
    }
}

/// Examines the point where `paths` paths of a complete homotopy ended, as a solution of the equations and slices.
///
/// An isolated solution draws at least as many paths as its multiplicity, which is the dimension of its dual space.
/// Anywhere else that dimension is infinite (Bates, Hauenstein, Peterson and Sommese's local dimension test).
pub fn examine(model: &Model, slices: &[Slice], end: &Estimate, paths: usize, control: &Control) -> Finding {
    if needs_512_bits(model, end) {
        examine_in::<BigFloat<8>, Finest>(model, slices, end, paths, control)
    } else {
        examine_in::<DoubleDouble<f64>, Fine>(model, slices, end, paths, control)
    }
}

/// Whether the dual space at an end, as the endgame has left it, is already larger than its paths allow. That spares the
/// deflation, which at a point that is not isolated grows until it is given up.
pub fn is_clearly_junk(model: &Model, slices: &[Slice], end: &Estimate, paths: usize, control: &Control) -> bool {
    let local = dual_space::Local { model, slices, point: end, squared_up: false, limit: paths, control };
    let exceeds = |found: Option<usize>| found.is_some_and(|found| found > paths);
    is_tame(model, end)
        && (lacks_too_many_ranks(model, slices, end, paths, control)
            || exceeds(dual_space::dimension::<f64, f64>(&local))
                && (paths <= SHALLOW || exceeds(dual_space::dimension::<DoubleDouble<f64>, DoubleDouble<f64>>(&local))))
}

/// Where the Jacobian lacks c ranks, c of the rows have no linear terms, and an isolated solution draws 2^c paths.
fn lacks_too_many_ranks(model: &Model, slices: &[Slice], end: &Estimate, paths: usize, control: &Control) -> bool {
    let rank = FuzzyMachine::<DoubleDouble<f64>>::new(model.jacobian(), model.fuzz()).rank_at(end, control);
    model.n.saturating_sub(rank + slices.len()) > paths.ilog2() as usize
}

/// Deflates a point that has been examined before and has this multiplicity.
pub fn deflate(
    model: &Model,
    slices: &[Slice],
    point: &Estimate,
    multiplicity: usize,
    control: &Control,
) -> Option<Deflated> {
    let max_stages = multiplicity.saturating_sub(1).max(SINGULAR_LOCUS);
    let attempt = |apart: Range<usize>| {
        let quickly = || {
            deflation::deflate::<DoubleDouble<f64>, Fine>(model, slices, point, max_stages, apart.clone(), control).ok()
        };
        let finely =
            || deflation::deflate::<BigFloat<8>, Finest>(model, slices, point, max_stages, apart.clone(), control).ok();
        is_tame(model, point).then(quickly).flatten().or_else(finely)
    };
    // The equations of an intersection are those of one variety and then those of the other. It may be singular on one of
    // the two, and yet a smooth point of a larger solution of both together.
    let count = model.equations.len();
    let halves =
        (1..count).flat_map(|split| [0..split, split..count]).filter(|_| multiplicity == 1 && !model.is_rounded());
    attempt(0..0).or_else(|| halves.take_while(|_| !control.is_cancelled()).find_map(attempt))
}

/// A cluster is told from a multiple root by a residual that can be far smaller than the cluster.
fn needs_512_bits(model: &Model, end: &Estimate) -> bool {
    !is_tame(model, end) || end.x.weights().zip(&end.error).all(|(weight, &error)| error < 1e-20 * weight)
}

fn examine_in<T: Scalar, S: Scalar>(
    model: &Model,
    slices: &[Slice],
    end: &Estimate,
    paths: usize,
    control: &Control,
) -> Finding {
    let deflated = match deflation::deflate::<T, S>(model, slices, end, paths - 1, 0..0, control) {
        Ok(deflated) => deflated,
        Err(finding) => return finding,
    };
    // With as many equations as unknowns, an isolated solution has exactly the multiplicity of its paths. With more, it
    // is random combinations of them that have. Anything else means that some of the paths end nearby instead.
    let is_square = model.equations.len() + slices.len() == model.n;
    let dimension = |squared_up: bool, is_expected: &dyn Fn(usize) -> bool| {
        let local = dual_space::Local { model, slices, point: &deflated.point, squared_up, limit: paths, control };
        let attempts = [dual_space::dimension::<T, f64>, dual_space::dimension::<T, T>];
        let mut found = None;
        for attempt in attempts {
            found = attempt(&local).or(found);
            if found.is_none_or(is_expected) {
                break;
            }
        }
        found
    };
    let is_possible =
        |found: usize| if is_square { found == paths } else { (deflated.stages.len() + 1..=paths).contains(&found) };
    let multiplicity = match deflated.stages.len() {
        0 if paths > 1 => return Finding::Unresolved,
        0 => Some(1),
        _ => dimension(false, &is_possible),
    };
    match multiplicity {
        Some(found) if found > paths => Finding::NotIsolated,
        Some(found) if !is_possible(found) => Finding::Unresolved,
        Some(found)
            if found < paths && dimension(true, &|found| found == paths).is_some_and(|found| found != paths) =>
        {
            Finding::Unresolved
        }
        _ => Finding::Isolated { point: deflated.point, multiplicity, singular: !deflated.stages.is_empty() },
    }
}
