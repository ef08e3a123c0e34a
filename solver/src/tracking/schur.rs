//! Solves with a Jacobian in each lane, factoring only what its [linear rows](LinearRows) leave.

use std::sync::Arc;

use super::lu::{Lu, row_size};
use super::stepper::vectorised;
use crate::arithmetic::{Accumulator, Cx, Lanes, Mask, Real};
use crate::circuit::LinearRows;

pub struct Schur<R: Real> {
    n: usize,
    linear: Arc<LinearRows<R::Scalar>>,
    pub lu: Lu<R>,
    /// Empty without linear rows. The Jacobian is then factored in place, since a copy would not fit in the cache.
    factors: Vec<Cx<R>>,
    /// The parts of a solution in the pivots' unknowns and in the free ones.
    pivots: Vec<Cx<R>>,
    free: Vec<Cx<R>>,
    free_weights: Vec<R::Plain>,
}

impl<R: Real> Schur<R> {
    #[inline(always)]
    pub fn new(linear: Arc<LinearRows<R::Scalar>>) -> Self {
        let (k, m) = (linear.pivots.len(), linear.free.len());
        Self {
            n: k + m,
            linear,
            lu: Lu::new(m),
            factors: vec![Cx::zero(); if k == 0 { 0 } else { m * m }],
            pivots: vec![Cx::zero(); k],
            free: vec![Cx::zero(); m],
            free_weights: vec![R::Plain::splat(1.0); m],
        }
    }

    /// Whether factoring leaves the Jacobian as it was.
    pub fn keeps_jacobian(&self) -> bool {
        !self.pivots.is_empty()
    }

    /// The size that a row of the Jacobian had, with these weights.
    #[inline(always)]
    pub fn row_size(&self, jacobian: &[Cx<R>], row: usize, weights: &[R::Plain]) -> R::Plain {
        match self.keeps_jacobian() {
            true => row_size(&jacobian[row * self.n..][..self.n], weights),
            false => self.lu.row_scales[row].reciprocal(),
        }
    }

    /// In the `fresh` lanes the rows are first measured anew, for the choice of pivots.
    pub fn factor(&mut self, jacobian: &mut [Cx<R>], weights: &[R::Plain], fresh: Mask, active: Mask) {
        vectorised!({
            let (linear, m) = (&*self.linear, self.free.len());
            let matrix = if linear.pivots.is_empty() {
                jacobian
            } else {
                for (target, (row, used)) in self.factors.chunks_exact_mut(m).zip(&linear.others) {
                    let row = &jacobian[row * self.n..][..self.n];
                    for (entry, &column) in target.iter_mut().zip(&linear.free) {
                        *entry = row[column];
                    }
                    // Two pivots at a time halve the stores.
                    let (pairs, rest) = used.as_chunks::<2>();
                    let slopes = |k: usize| &linear.slopes[k * m..][..m];
                    for &[a, b] in pairs {
                        let factors = [row[linear.pivots[a]], row[linear.pivots[b]]];
                        for ((entry, &a), &b) in target.iter_mut().zip(slopes(a)).zip(slopes(b)) {
                            *entry =
                                entry.minus_product(factors[0], Cx::splat(a)).minus_product(factors[1], Cx::splat(b));
                        }
                    }
                    for &k in rest {
                        let factor = row[linear.pivots[k]];
                        for (entry, &slope) in target.iter_mut().zip(slopes(k)) {
                            *entry = entry.minus_product(factor, Cx::splat(slope));
                        }
                    }
                }
                &mut self.factors
            };
            if fresh != 0 {
                for (own, &column) in self.free_weights.iter_mut().zip(&linear.free) {
                    *own = weights[column];
                }
                self.lu.measure_rows(matrix, &self.free_weights, fresh);
            }
            self.lu.factor(matrix, active);
        });
    }

    /// Replaces the right-hand side `x` with the solution. `jacobian` is the one that was factored.
    pub fn solve(&mut self, jacobian: &[Cx<R>], x: &mut [Cx<R>]) {
        if !self.keeps_jacobian() {
            return self.lu.solve(jacobian, x);
        }
        vectorised!({
            let (linear, mut size) = (&*self.linear, R::Plain::splat(0.0));
            for &row in &linear.rows {
                size = size.plus(x[row].size());
            }
            // Rows that do not move have nothing to add to a series.
            let is_zero = R::Plain::splat(0.0).below(size) == 0;
            for (entry, inverse) in self.pivots.iter_mut().zip(linear.inverse.chunks_exact(linear.rows.len())) {
                let mut sum = Accumulator::new(Cx::zero());
                if !is_zero {
                    for (&row, &factor) in linear.rows.iter().zip(inverse) {
                        sum.add(x[row], Cx::splat(factor));
                    }
                }
                *entry = sum.total();
            }
            for (entry, (row, used)) in self.free.iter_mut().zip(&linear.others) {
                let mut sum = Accumulator::new(x[*row]);
                if !is_zero {
                    for &k in used {
                        sum.subtract(jacobian[row * self.n + linear.pivots[k]], self.pivots[k]);
                    }
                }
                *entry = sum.total();
            }
            self.lu.solve(&self.factors, &mut self.free);
            for (&value, &column) in self.free.iter().zip(&linear.free) {
                x[column] = value;
            }
            for (k, slopes) in linear.slopes.chunks_exact(self.free.len()).enumerate() {
                let mut sum = Accumulator::new(self.pivots[k]);
                for (&value, &slope) in self.free.iter().zip(slopes) {
                    sum.subtract(value, Cx::splat(slope));
                }
                x[linear.pivots[k]] = sum.total();
            }
        });
    }
}
