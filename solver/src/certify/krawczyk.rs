//! Krawczyk's test (*Newton-Algorithmen zur Bestimmung von Nullstellen mit Fehlerschranken*, 1969), on polydiscs.
//!
//! Let D be a polydisc about zero, C any matrix, and J an enclosure of the Jacobian of F on x + D. If
//! K = −C F(x) + (1 − C J) D lies in the interior of D, then y ↦ y − C F(y) contracts x + D into x + K. So F has
//! exactly one zero in x + D, that zero is nonsingular, and it lies in x + K.

use super::ball::Ball;
use super::program::Program;
use crate::Control;

/// Newton's method doubles the digits, so this many steps fill any precision from a start that converges.
const MAX_NEWTON_STEPS: usize = 6;

/// How often a polydisc that was too narrow is replaced by a multiple of its image.
const MAX_WIDENINGS: usize = 3;

type Matrix<B> = Vec<Vec<B>>;

/// A square system at one precision.
pub(super) struct Krawczyk<'a, B> {
    pub program: &'a Program,
    /// The slots of the equations.
    pub equations: &'a [usize],
    pub constants: &'a [B],
    pub bits: u32,
    pub control: &'a Control,
}

/// A proof that one zero exists.
pub(super) struct Enclosure<B> {
    pub zero: Vec<B>,
    /// Whether the conjugate of the zero is in the region where there is no other.
    pub holds_conjugate: bool,
}

impl<B: Ball> Krawczyk<'_, B> {
    /// Improves `x` by Newton's method until the test succeeds, or this precision has no more to give.
    pub fn enclose(&self, x: &mut [B]) -> Option<Enclosure<B>> {
        for n_steps in 0..MAX_NEWTON_STEPS {
            let values = self.program.evaluate(self.constants, x);
            let inverse = self.rough_inverse(self.jacobian(&values)?)?;
            let residuals: Vec<_> = self.equations.iter().map(|&slot| values[slot].negated()).collect();
            let step: Vec<_> = inverse.iter().map(|row| dot(row, &residuals)).collect();
            // Going on until the steps are lost in rounding makes the enclosure as narrow as it can be.
            let is_lost = |(step, x): (&B, &B)| !step.plus(&self.least_width(x)).excludes_zero();
            if step.iter().zip(&*x).all(is_lost) || n_steps + 1 == MAX_NEWTON_STEPS {
                return self.test(x, &inverse, &step);
            }
            x.iter_mut().zip(&step).for_each(|(x, step)| *x = x.plus(step).centre());
        }
        None
    }

    fn test(&self, x: &[B], inverse: &Matrix<B>, step: &[B]) -> Option<Enclosure<B>> {
        let mut image = step.to_vec();
        for _ in 0..MAX_WIDENINGS {
            let widen = |(image, x): (&B, &B)| image.times(&B::integer(4)).plus(&self.least_width(x)).about_zero();
            let discs: Vec<_> = image.iter().zip(x).map(widen).collect();
            let region: Vec<_> = x.iter().zip(&discs).map(|(x, disc)| x.plus(disc)).collect();
            let jacobian = self.jacobian(&self.program.evaluate(self.constants, &region))?;
            for (i, row) in inverse.iter().enumerate() {
                self.control.check().ok()?;
                let product = |j: usize| dot(row, jacobian.iter().map(|gradient| &gradient[j]));
                let defect: Vec<_> = (0..x.len()).map(|j| B::integer((i == j).into()).minus(&product(j))).collect();
                image[i] = step[i].plus(&dot(&defect, &discs));
            }
            if image.iter().zip(&discs).all(|(image, disc)| image.is_inside(disc)) {
                let mirrored = |k: usize| x[k].conjugate().minus(&x[k]).plus(&image[k].conjugate());
                return Some(Enclosure {
                    holds_conjugate: (0..x.len()).all(|k| mirrored(k).is_inside(&discs[k])),
                    zero: x.iter().zip(&image).map(|(x, image)| x.plus(image)).collect(),
                });
            }
        }
        None
    }

    /// A few units in the last place, and something even for a coordinate that is zero.
    fn least_width(&self, x: &B) -> B {
        let epsilon = B::epsilon(self.bits).times(&B::integer(8));
        epsilon.times(&x.plus(&epsilon.times(&epsilon)))
    }

    /// Gives `None` when cancelled.
    fn jacobian(&self, values: &[B]) -> Option<Matrix<B>> {
        let gradient = |&slot| self.control.check().ok().map(|()| self.program.gradient(values, slot));
        self.equations.iter().map(gradient).collect()
    }

    /// Gauss–Jordan elimination on the centres. The proof does not depend on how accurate it is.
    fn rough_inverse(&self, mut matrix: Matrix<B>) -> Option<Matrix<B>> {
        let n = matrix.len();
        let mut swaps = Vec::with_capacity(n);
        for k in 0..n {
            self.control.check().ok()?;
            let largest = (k..n).max_by(|&a, &b| matrix[a][k].rough_size().total_cmp(&matrix[b][k].rough_size()))?;
            matrix.swap(k, largest);
            swaps.push(largest);
            let reciprocal = std::mem::replace(&mut matrix[k][k], B::integer(1)).rough_reciprocal()?;
            let pivot_row: Vec<_> = matrix[k].iter().map(|entry| entry.centre().times(&reciprocal).centre()).collect();
            for row in &mut matrix {
                let factor = std::mem::replace(&mut row[k], B::integer(0)).centre();
                for (entry, pivot) in row.iter_mut().zip(&pivot_row) {
                    *entry = entry.minus(&factor.times(pivot)).centre();
                }
            }
            matrix[k] = pivot_row;
        }
        for (k, &other) in swaps.iter().enumerate().rev() {
            matrix.iter_mut().for_each(|row| row.swap(k, other));
        }
        Some(matrix)
    }
}

fn dot<'a, B: Ball + 'a>(row: &[B], column: impl IntoIterator<Item = &'a B>) -> B {
    row.iter().zip(column).fold(B::integer(0), |sum, (a, b)| sum.plus(&a.times(b)))
}
