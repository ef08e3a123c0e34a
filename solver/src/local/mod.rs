//! What a system looks like at one point: whether it vanishes there, whether the point is isolated, and how multiple.

mod deflation;
mod dual_space;
mod elimination;
mod fuzzy;
mod newton;
mod vanishing;

use deflation::Deflated;
pub use deflation::is_regular_solution;
pub use fuzzy::FuzzyMachine;
pub use newton::newton_step;
pub use vanishing::Vanishing;

use crate::arithmetic::{BigFloat, DoubleDouble, Scalar};
use crate::endgame::Estimate;
use crate::model::Model;
use crate::{Control, Slice};

pub enum Finding {
    /// An isolated solution, refined far beyond double precision.
    Isolated { point: Estimate, multiplicity: Option<usize>, singular: bool },
    /// It has more multiplicity than paths, so it lies on something larger.
    NotIsolated,
    /// No solution of this kind was confirmed nearby. It may be a cluster of several.
    Unresolved,
}

/// Examines the point where `paths` paths of a complete homotopy ended, as a solution of the equations and slices.
///
/// An isolated solution draws at least as many paths as its multiplicity, which is the dimension of its dual space.
/// Anywhere else that dimension is infinite (Bates, Hauenstein, Peterson and Sommese's local dimension test).
pub fn examine(model: &Model, slices: &[Slice], end: &Estimate, paths: usize, control: &Control) -> Finding {
    if needs_512_bits(model, end) {
        examine_in::<BigFloat<8>, BigFloat<8>>(model, slices, end, paths, control)
    } else {
        examine_in::<DoubleDouble<f64>, BigFloat<4>>(model, slices, end, paths, control)
    }
}

/// Deflates a point that has been examined before and has this multiplicity.
pub fn deflate(
    model: &Model,
    slices: &[Slice],
    point: &Estimate,
    multiplicity: usize,
    control: &Control,
) -> Option<Deflated> {
    let quickly =
        || deflation::deflate::<DoubleDouble<f64>, BigFloat<4>>(model, slices, point, multiplicity - 1, control).ok();
    let finely =
        || deflation::deflate::<BigFloat<8>, BigFloat<8>>(model, slices, point, multiplicity - 1, control).ok();
    (model.resolution >= 1e-20).then(quickly).flatten().or_else(finely)
}

/// A cluster is told from a multiple root by a residual that can be far smaller than the cluster.
fn needs_512_bits(model: &Model, end: &Estimate) -> bool {
    model.resolution < 1e-20 || end.x.weights().zip(&end.error).all(|(weight, &error)| error < 1e-20 * weight)
}

fn examine_in<T: Scalar, S: Scalar>(
    model: &Model,
    slices: &[Slice],
    end: &Estimate,
    paths: usize,
    control: &Control,
) -> Finding {
    let deflated = match deflation::deflate::<T, S>(model, slices, end, paths - 1, control) {
        Ok(deflated) => deflated,
        Err(finding) => return finding,
    };
    if deflated.stages == 0 {
        return Finding::Isolated { point: deflated.point, multiplicity: Some(1), singular: false };
    }
    // With as many equations as unknowns, an isolated solution has exactly the multiplicity of its paths.
    let is_square = model.equations.len() + slices.len() == model.n;
    let is_consistent =
        |found: usize| if is_square { found == paths } else { (deflated.stages + 1..=paths).contains(&found) };
    let mut found = dual_space::dimension::<T, f64>(model, slices, &deflated.point, paths, control);
    if found.is_some_and(|found| !is_consistent(found)) {
        found = dual_space::dimension::<S, S>(model, slices, &deflated.point, paths, control);
    }
    match found {
        Some(found) if found > paths => Finding::NotIsolated,
        Some(found) if !is_consistent(found) => Finding::Unresolved,
        multiplicity => Finding::Isolated { point: deflated.point, multiplicity, singular: true },
    }
}
