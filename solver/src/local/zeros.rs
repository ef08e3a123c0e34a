//! Decides what is zero at a nonsingular root: a coordinate, a real or imaginary part, or the value of a polynomial.
//!
//! A true zero shrinks when the precision grows, and a small number does not. So wherever something is within the
//! error of a root, the root is refined to 60 digits, or to 287 if it or its system is badly scaled. What has not come
//! out of the error by then is zero.

use std::sync::Arc;

use rayon::prelude::*;

use super::newton::Refinement;
use super::polish::{FULL_PRECISION, polish};
use crate::Control;
use crate::arithmetic::{BigFloat, DOUBLE_LANES, DoubleDouble, Fine, Finest, Precision, Scalar, Wide};
use crate::circuit::Tape;
use crate::endgame::{Estimate, ZERO_MARGIN};
use crate::model::Model;
use crate::tracking::{PARALLEL_GRAIN, Tracker};

/// The coordinates of a well-scaled point are within this factor of 1, or zero.
const WELL_SCALED: f64 = 1e8;

/// Each coordinate is wanted to this relative accuracy, which is beyond that of the doubles that show it.
const WANTED: f64 = 1e-18;

/// Whether 60 digits are enough to decide what is zero at this point.
pub fn is_tame(model: &Model, point: &Estimate) -> bool {
    let is_moderate = |(x, error): (&num_complex::Complex64, &f64)| {
        x.l1_norm() <= ZERO_MARGIN * error || (1.0 / WELL_SCALED..WELL_SCALED).contains(&x.l1_norm())
    };
    model.fineness.is_tame() && point.x.leading().iter().zip(&point.error).all(is_moderate)
}

/// Whether each part of each coordinate is known well, with no claim that it is zero.
///
/// A nonsingular root of real equations that is real within its error is real. Its conjugate is a root too, and no
/// second root is that close. So with `is_real`, imaginary parts that are all within their errors are known.
pub fn is_known(point: &Estimate, is_real: bool) -> bool {
    let coordinates = || point.x.leading().iter().zip(&point.error);
    let is_real = is_real && coordinates().all(|(x, &error)| x.im.abs() <= ZERO_MARGIN * error);
    coordinates().all(|(x, &error)| error <= WANTED * x.re.abs() && (is_real || error <= WANTED * x.im.abs()))
}

/// Whether each coordinate is known well as a whole, and the root is clearly not real. A real or imaginary part that is
/// then within its error is below the last digit of its coordinate, and nothing depends on whether it is zero.
pub fn is_clearly_complex(point: &Estimate) -> bool {
    let coordinates = || point.x.leading().iter().zip(&point.error);
    coordinates().all(|(x, &error)| ZERO_MARGIN * error <= WANTED * x.l1_norm())
        && coordinates().any(|(x, &error)| error <= WANTED * x.im.abs())
}

/// Refines roots of a square tape at t = 0, as it is written, each with its parameters. All get 30 digits, and those at
/// which the caller `claims_zero` get enough to decide that. A root that does not hold up becomes `None`.
pub fn refine_roots(
    model: &Model,
    tape: &Arc<Tape>,
    roots: &[(&Estimate, &Wide)],
    claims_zero: impl Fn(&Estimate) -> bool,
    tracker: &Tracker,
) -> Vec<Option<Estimate>> {
    let (control, mut refined) = (tracker.control, vec![None; roots.len()]);
    let mut open = Vec::from_iter(0..roots.len());
    if !roots.is_empty() {
        tracker.report(0);
    }
    // Badly scaled equations may cancel within themselves, which only fuzzy arithmetic notices.
    if model.fineness.is_tame() {
        refined = polish_all(tape, roots, Precision::DoubleDouble, control);
        open.retain(|&k| refined[k].as_ref().is_none_or(&claims_zero));
        let starts: Vec<_> = open.iter().map(|&k| (refined[k].as_ref().unwrap_or(roots[k].0), roots[k].1)).collect();
        let mut polished = polish_all(tape, &starts, Precision::QuadDouble, control).into_iter();
        open.retain(|&k| {
            let root = polished.next().flatten().filter(|root| is_tame(model, root));
            root.map(|root| refined[k] = Some(root)).is_none()
        });
    }
    sharpen::<DoubleDouble<f64>, Fine>(tape, roots, &open, &mut refined, control);
    let is_decided = |root: &Estimate| has_full_precision::<Fine>(root) && (is_tame(model, root) || !claims_zero(root));
    open.retain(|&k| !refined[k].as_ref().is_some_and(is_decided));
    sharpen::<BigFloat<8>, Finest>(tape, roots, &open, &mut refined, control);
    refined
}

fn polish_all(
    tape: &Arc<Tape>,
    roots: &[(&Estimate, &Wide)],
    precision: Precision,
    control: &Control,
) -> Vec<Option<Estimate>> {
    // A lot has to outweigh setting up the lanes.
    let lot = if precision == Precision::DoubleDouble { PARALLEL_GRAIN } else { 4 * DOUBLE_LANES };
    control.share_chunks(roots, lot, |roots| polish(tape, roots, precision, control), || None)
}

fn sharpen<T: Scalar, S: Scalar>(
    tape: &Arc<Tape>,
    roots: &[(&Estimate, &Wide)],
    chosen: &[usize],
    refined: &mut [Option<Estimate>],
    control: &Control,
) {
    let rows = Vec::from_iter(0..tape.n_unknowns);
    let one = |refinement: &mut Option<Refinement<T, S>>, &k: &usize| {
        let (root, parameters) = roots[k];
        let refinement = refinement.get_or_insert_with(|| Refinement::new(tape, 0.0)).at(parameters);
        refinement.root(&rows, refined[k].as_ref().unwrap_or(root), control)
    };
    let sharpened: Vec<_> = chosen.par_iter().with_min_len(8).map_init(|| None, one).collect();
    chosen.iter().zip(sharpened).for_each(|(&k, root)| refined[k] = root);
}

fn has_full_precision<S: Scalar>(point: &Estimate) -> bool {
    point.x.weights().zip(&point.error).all(|(weight, &error)| error <= S::epsilon().powf(FULL_PRECISION) * weight)
}
