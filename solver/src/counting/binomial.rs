//! The roots of the binomial system of a mixed cell, when its right-hand sides lie on the unit circle.

use std::f64::consts::TAU;

use super::cells::too_large;
use super::{MixedCell, Support};
use crate::Error;

/// An angle as a fraction of a full turn, in units of 2⁻¹²⁸. Integer combinations wrap round exactly, so large
/// exponents cost no accuracy.
type Turn = u128;

/// A triangular binomial system with the same roots as that of a cell.
#[derive(Clone, Debug)]
pub struct BinomialRoots {
    /// Upper triangular, with a positive diagonal whose product is the volume of the cell.
    exponents: Vec<Vec<i128>>,
    right_sides: Vec<Turn>,
}

impl MixedCell {
    /// The solutions of x^(b − a) = exp(i `angles[k]`) for every k, where `[a, b]` is edge k.
    pub fn binomial_roots(&self, supports: &[Support], angles: &[f64]) -> Result<BinomialRoots, Error> {
        let difference = |(support, &[a, b]): (&Support, &[usize; 2])| {
            support[b].iter().zip(&support[a]).map(|(&b, &a)| i128::from(b) - i128::from(a)).collect()
        };
        let mut roots = BinomialRoots {
            exponents: supports.iter().zip(&self.edges).map(difference).collect(),
            right_sides: angles.iter().map(|&angle| to_turn(angle)).collect(),
        };
        (0..supports.len()).try_for_each(|column| roots.clear_below(column)).ok_or_else(too_large)?;
        Ok(roots)
    }
}

impl BinomialRoots {
    /// The arguments of the coordinates of one root, each in [−π, π]. `index` is below the volume of the cell.
    pub fn angles(&self, mut index: u64) -> Vec<f64> {
        let n = self.exponents.len();
        let mut turns: Vec<Turn> = vec![0; n];
        for (k, row) in self.exponents.iter().enumerate().rev() {
            let known = (k + 1..n).fold(0, |sum: Turn, j| sum.wrapping_add(turns[j].wrapping_mul(row[j] as u128)));
            turns[k] = self.right_sides[k].wrapping_sub(known);
            if row[k] > 1 {
                let (order, branch) = (row[k] as u128, index % row[k] as u64);
                index /= row[k] as u64;
                turns[k] = turns[k] / order + Turn::MAX / order * u128::from(branch);
            }
        }
        turns.into_iter().map(to_angle).collect()
    }

    /// Euclid's algorithm on the rows, as for the Hermite normal form. Gives `None` on overflow.
    fn clear_below(&mut self, column: usize) -> Option<()> {
        let n = self.exponents.len();
        loop {
            let nonzero = (column..n).filter(|&row| self.exponents[row][column] != 0);
            let smallest = nonzero.min_by_key(|&row| self.exponents[row][column].unsigned_abs())?;
            self.exponents.swap(column, smallest);
            self.right_sides.swap(column, smallest);
            let (above, below) = self.exponents.split_at_mut(column + 1);
            let pivot = &mut above[column][column..];
            if pivot[0] < 0 {
                pivot.iter_mut().for_each(|exponent| *exponent = exponent.saturating_neg());
                self.right_sides[column] = self.right_sides[column].wrapping_neg();
            }
            for (row, exponents) in (column + 1..).zip(&mut *below).filter(|(_, exponents)| exponents[column] != 0) {
                let quotient = if pivot[0] == 1 { exponents[column] } else { exponents[column] / pivot[0] };
                for (exponent, &pivot) in exponents[column..].iter_mut().zip(&*pivot).filter(|(_, pivot)| **pivot != 0)
                {
                    *exponent = exponent.checked_sub(quotient.checked_mul(pivot)?)?;
                }
                let multiple = self.right_sides[column].wrapping_mul(quotient as u128);
                self.right_sides[row] = self.right_sides[row].wrapping_sub(multiple);
            }
            if below.iter().all(|exponents| exponents[column] == 0) {
                return Some(());
            }
        }
    }
}

const HALF_TURN: f64 = (1u64 << 63) as f64;

fn to_turn(angle: f64) -> Turn {
    let turns = angle / TAU;
    (((turns - turns.round()) * 2.0 * HALF_TURN) as i64 as u128) << 64
}

fn to_angle(turn: Turn) -> f64 {
    (turn >> 64) as i64 as f64 * (TAU / 2.0 / HALF_TURN)
}
