//! How finely the endgames have to look, judged from the coefficients.
//!
//! A root near infinity, or two roots close together, means that the system is near a degenerate one. The coefficients
//! usually show how near: one is tiny beside the others, or the ratio of two is almost, but not quite, a simple
//! fraction, which is a large quotient in its continued fraction.

use dashu_base::{BitTest, UnsignedAbs};

use super::scaling;
use crate::algebra::{Number, Polynomial, RBig};
use crate::continuation::FINEST_RESOLUTION;
use crate::endgame::DEFAULT_RESOLUTION;

/// Coefficients that come no nearer to a degenerate system than 2 to minus this are tame.
const TAME_BITS: f64 = 12.0;

/// Later quotients belong to fractions that are not simple.
const QUOTIENTS: usize = 10;

/// A spread of sizes is usually shared between a large root and a small one, so only this power of it counts.
const SHARE_OF_SPREAD: f64 = 0.75;

/// The endgames look this much closer than the coefficients ask for.
const SAFETY: f64 = 0.01;

/// The series of a path shows roots that are at least one over this further out than it is.
const FORESIGHT: f64 = 1e-3;

/// A horizon is set only for a resolution below the first number, and lies below 2 to the second.
const HORIZONS: (f64, f64) = (1e-15, 100.0);

/// Exact coefficients with fewer bits than the first number are simple. Irrational ones are held to thousands, so a
/// rational ratio of two shows a quotient longer than the second.
const TELLING_BITS: (usize, usize) = (20, 2000);

pub struct Fineness {
    /// The resolution for the endgames.
    pub resolution: f64,
    /// A path has to grow to this size before it is said to diverge.
    pub horizon: f64,
    /// The coefficients ask for a finer resolution than there is, so a path that seems to diverge may not.
    pub is_out_of_reach: bool,
    /// The coefficients come no nearer to a degenerate system than 2 to minus this, even if their whole spread counts.
    pub bits: f64,
    is_tame: bool,
}

impl Fineness {
    /// Whether the coefficients give no reason to expect roots of very different sizes, or very close together.
    pub fn is_tame(&self) -> bool {
        self.is_tame
    }

    pub fn of(polynomials: &[&Polynomial], scales: &[i32]) -> Self {
        let nearest = polynomials.iter().map(|polynomial| nearness(polynomial)).fold(0.0, f64::max);
        let widest =
            polynomials.iter().map(|polynomial| SHARE_OF_SPREAD * spread(polynomial, scales)).fold(0.0, f64::max);
        // Among many long coefficients, some are near a simple fraction by chance.
        let chance = (polynomials.iter().map(|polynomial| polynomial.n_terms()).sum::<usize>() as f64).log2();
        let (bits, is_tame) = (nearest.max(widest), (nearest - chance).max(widest) <= TAME_BITS);
        // Roots ε apart come from a change of ε² in the coefficients.
        let resolution = (SAFETY * (-2.0 * bits).exp2()).min(DEFAULT_RESOLUTION);
        let horizon = if resolution < HORIZONS.0 { FORESIGHT * bits.min(HORIZONS.1).exp2() } else { 0.0 };
        Self {
            resolution: resolution.max(FINEST_RESOLUTION),
            horizon,
            is_out_of_reach: resolution < FINEST_RESOLUTION,
            bits: bits / SHARE_OF_SPREAD,
            is_tame,
        }
    }
}

/// The binary logarithm of the ratio of the largest coefficient to the smallest.
fn spread(polynomial: &Polynomial, scales: &[i32]) -> f64 {
    let range = |(least, most): (f64, f64), size: f64| (least.min(size), most.max(size));
    let (least, most) = scaling::sizes(polynomial, scales).fold((f64::INFINITY, f64::NEG_INFINITY), range);
    most - least
}

/// The binary logarithm of the largest early quotient in the ratios of the coefficients to the shortest of them.
fn nearness(polynomial: &Polynomial) -> f64 {
    let exact = || polynomial.terms().map(|(_, coefficient)| coefficient).filter(|c| c.rounding() == 0.0);
    if exact().all(|coefficient| coefficient.bits() < TELLING_BITS.0) {
        return 0.0;
    }
    let Some(inverse) = exact().min_by_key(|coefficient| coefficient.bits()).and_then(Number::inverse) else {
        return 0.0;
    };
    let ratios = exact().flat_map(|coefficient| <[RBig; 2]>::from((coefficient * &inverse).parts()));
    ratios.flat_map(|ratio| quotient_lengths(&ratio)).filter(|&bits| bits < TELLING_BITS.1).max().unwrap_or(0) as f64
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
