//! What a fibre far out shows of the rest of the line.

use num_complex::Complex64;

use super::fibre::{Fibre, Pair, SHARPNESS, Sheet, size};
use crate::arithmetic::Real;

/// A sheet's direction at infinity is taken to be within this many times its present change.
const SETTLING: f64 = 50.0;

/// The pairs that may still meet at a real point further out. `None` until every sheet follows a direction.
///
/// The symmetric functions of x / s are polynomials in 1 / s. So once they have settled, they stay so.
pub fn open_at_infinity(fibre: &Fibre) -> Option<Vec<&Pair>> {
    let (s, n) = (fibre.at.plain(), fibre.n_visible);
    let direction = |k: usize| fibre.sheets[k].slope.leading()[..n].iter().map(|slope| slope / fibre.unit).collect();
    let directions: Vec<Vec<Complex64>> = (0..fibre.sheets.len()).map(direction).collect();
    let change = |(sheet, own): (&Sheet, &Vec<Complex64>)| {
        let turning: f64 = sheet.x.leading().iter().zip(own).map(|(x, slope)| (x / s - slope).l1_norm()).sum();
        turning + (SHARPNESS * size(own) + sheet.blur / s.abs())
    };
    let changes: Vec<f64> = fibre.sheets.iter().zip(&directions).map(change).collect();
    if s * fibre.unit <= 0.0
        || changes.iter().zip(&directions).any(|(&change, own)| SETTLING * change > 10.0 * size(own))
    {
        return None;
    }
    let is_open = |pair: &&Pair| {
        let ([a, b], reach) =
            (pair.sheets.map(|k| &directions[k]), SETTLING * (changes[pair.sheets[0]] + changes[pair.sheets[1]]));
        let apart: f64 = a.iter().zip(b).map(|(a, b)| (a - b).l1_norm()).sum();
        apart <= reach && a.iter().map(|slope| slope.im.abs()).sum::<f64>() <= reach
    };
    Some(fibre.pairs.iter().filter(is_open).collect())
}

/// A change of ε in the terms of highest degree shows where s is 1 / ε, if not before.
pub fn far_level(fibre: &Fibre, pair: &Pair) -> f64 {
    fibre.level(pair).min(fibre.at.plain().abs().recip())
}
