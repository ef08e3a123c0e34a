//! Cheap proofs that a point of a support is no vertex of its Newton polytope.
//!
//! A point that escapes them costs time and nothing else, so no linear program is solved.

use rustc_hash::FxHashMap;

use crate::Control;
use crate::counting::Support;

/// How many pairs of points the search for midpoints may try in one support.
const MAX_PAIRS: usize = 1 << 22;

/// The indices, in rising order, of a subset of the support that has the same convex hull.
pub(super) fn candidates(support: &Support, control: &Control) -> Vec<usize> {
    let mut kept: Vec<usize> = (0..support.len()).collect();
    if kept.len() > 2 {
        drop_inside_axes(support, &mut kept);
        drop_midpoints(support, &mut kept, control);
    }
    kept
}

/// Drops what lies in the simplex spanned by the constant term and the highest pure powers.
fn drop_inside_axes(support: &Support, kept: &mut Vec<usize>) {
    let mut has_constant = false;
    let mut powers = vec![0; support[0].len()];
    for point in support {
        match occurring(point) {
            (None, _) => has_constant = true,
            (Some(unknown), None) => powers[unknown] = powers[unknown].max(point[unknown]),
            _ => {}
        }
    }
    kept.retain(|&index| {
        let point = &support[index];
        match occurring(point) {
            (None, _) => true,
            (Some(unknown), None) => !has_constant || point[unknown] == powers[unknown],
            _ => match axis_weight(point, &powers) {
                Some((numerator, denominator)) => numerator > denominator || numerator < denominator && !has_constant,
                None => true,
            },
        }
    });
}

/// The first two unknowns of a monomial.
fn occurring(point: &[u32]) -> (Option<usize>, Option<usize>) {
    let mut unknowns = (0..point.len()).filter(|&unknown| point[unknown] > 0);
    (unknowns.next(), unknowns.next())
}

/// Σ point[k] / powers[k] as a fraction, unless a power is missing or the fraction overflows.
fn axis_weight(point: &[u32], powers: &[u32]) -> Option<(u64, u64)> {
    let mut terms = point.iter().zip(powers).filter(|&(&exponent, _)| exponent > 0);
    terms.try_fold((0u64, 1u64), |(numerator, denominator), (&exponent, &power)| {
        let (exponent, power) = (u64::from(exponent), u64::from(power));
        let numerator = numerator.checked_mul(power)?.checked_add(exponent.checked_mul(denominator)?)?;
        (power > 0).then_some((numerator, denominator.checked_mul(power)?))
    })
}

/// Drops each point that lies halfway between two others.
fn drop_midpoints(support: &Support, kept: &mut Vec<usize>, control: &Control) {
    // A midpoint has an exponent strictly between two others, which a multilinear support cannot offer.
    if support.iter().flatten().all(|&exponent| exponent < 2) {
        return;
    }
    // The fingerprint is linear, so that of a mirror image costs one subtraction.
    let fingerprint = |point: &Vec<u32>| {
        point.iter().fold(0u64, |sum, &exponent| sum.wrapping_mul(0x9e37_79b9_7f4a_7c15).wrapping_add(exponent.into()))
    };
    let fingerprints: Vec<u64> = support.iter().map(fingerprint).collect();
    let places: FxHashMap<u64, usize> = fingerprints.iter().copied().zip(0..).collect();
    let reach = (MAX_PAIRS / kept.len()).max(1);
    kept.retain(|&middle| {
        let mut nearby = middle.saturating_sub(reach)..support.len().min(middle + reach);
        control.is_cancelled()
            || !nearby.any(|end| {
                let mirror = fingerprints[middle].wrapping_mul(2).wrapping_sub(fingerprints[end]);
                places.get(&mirror).is_some_and(|&other| is_midpoint(&support[middle], &support[end], &support[other]))
            })
    });
}

fn is_midpoint(middle: &[u32], a: &[u32], b: &[u32]) -> bool {
    a != b && middle.iter().zip(a).zip(b).all(|((&m, &a), &b)| 2 * u64::from(m) == u64::from(a) + u64::from(b))
}
