//! How finely the endgames have to look, judged from the coefficients.
//!
//! A root near infinity, or two roots close together, means that the system is near a degenerate one. The coefficients
//! usually show how near: one is tiny beside the others, or the ratio of two is almost, but not quite, a simple
//! fraction, which is a large quotient in its continued fraction.

use dashu_base::{BitTest, UnsignedAbs};

use super::scaling;
use crate::algebra::{Number, Polynomial, RBig};
use crate::endgame::DEFAULT_RESOLUTION;

/// Below this even 512 bits do not suffice.
pub const FINEST: f64 = 1e-100;

/// Later quotients belong to fractions that are not simple.
const QUOTIENTS: usize = 10;

pub fn resolution(polynomials: &[&Polynomial], scales: &[i32]) -> f64 {
    let bits =
        polynomials.iter().map(|polynomial| spread(polynomial, scales).max(nearness(polynomial))).fold(0.0, f64::max);
    // Roots ε apart come from a change of ε² in the coefficients.
    (0.01 * (-2.0 * bits).exp2()).min(DEFAULT_RESOLUTION)
}

/// The binary logarithm of the ratio of the largest coefficient to the smallest, shared between two roots.
fn spread(polynomial: &Polynomial, scales: &[i32]) -> f64 {
    let range = |(least, most): (f64, f64), size: f64| (least.min(size), most.max(size));
    let (least, most) = scaling::sizes(polynomial, scales).fold((f64::INFINITY, f64::NEG_INFINITY), range);
    0.75 * (most - least)
}

/// The binary logarithm of the largest early quotient in the ratios of the coefficients to the shortest of them.
fn nearness(polynomial: &Polynomial) -> f64 {
    let exact = || polynomial.terms().map(|(_, coefficient)| coefficient).filter(|c| c.rounding() == 0.0);
    if exact().all(|coefficient| coefficient.bits() < 20) {
        return 0.0;
    }
    let Some(inverse) = exact().min_by_key(|coefficient| coefficient.bits()).and_then(Number::inverse) else {
        return 0.0;
    };
    let ratios = exact().flat_map(|coefficient| <[RBig; 2]>::from((coefficient * &inverse).parts()));
    // Irrational numbers are held to thousands of bits, so a rational ratio of two shows a quotient that long.
    ratios.flat_map(|ratio| quotient_lengths(&ratio)).filter(|&bits| bits < 2000).max().unwrap_or(0) as f64
}

/// The first quotient is left out, since it is only the ratio's size.
fn quotient_lengths(ratio: &RBig) -> Vec<usize> {
    let (a, b) = (ratio.numerator().unsigned_abs(), ratio.denominator().clone());
    let (mut large, mut small) = if a > b { (a, b) } else { (b, a) };
    let mut lengths = Vec::new();
    while !small.is_zero() && lengths.len() <= QUOTIENTS {
        lengths.push(large.bit_len() - small.bit_len());
        (small, large) = (large % &small, small);
    }
    lengths.into_iter().skip(1).collect()
}
