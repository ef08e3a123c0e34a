//! Solves with a Jacobian in each lane, factoring only what its [linear rows](LinearRows) leave.

use std::sync::Arc;

use num_complex::Complex64;

use super::lu::Lu;
use super::stepper::vectorised;
use crate::arithmetic::{Accumulator, Cx, Lanes, Mask, PerLane, Real};
use crate::circuit::LinearRows;
use crate::random::scattered;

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
    row_sizes: Vec<R::Plain>,
    /// A right-hand side that is related to no Jacobian.
    probe: Vec<Complex64>,
}

impl<R: Real> Schur<R> {
    #[inline(always)]
    pub fn new(linear: Arc<LinearRows<R::Scalar>>) -> Self {
        let (k, m) = (linear.pivots.len(), linear.free.len());
        Self {
            n: k + m,
            lu: Lu::new(Arc::clone(&linear.pattern)),
            linear,
            factors: vec![Cx::zero(); if k == 0 { 0 } else { m * m }],
            pivots: vec![Cx::zero(); k],
            free: vec![Cx::zero(); m],
            free_weights: vec![R::Plain::splat(1.0); m],
            row_sizes: vec![R::Plain::splat(1.0); k + m],
            probe: (0..k + m).map(scattered).collect(),
        }
    }

    /// Whether factoring leaves the Jacobian as it was.
    pub fn keeps_jacobian(&self) -> bool {
        !self.pivots.is_empty()
    }

    /// Makes a Jacobian that has been factored ready for the next evaluation.
    #[inline(always)]
    pub fn clear(&self, jacobian: &mut [Cx<R>]) {
        if !self.keeps_jacobian() {
            self.lu.clear(jacobian);
        }
    }

    /// An estimate of the condition number of the Jacobian that was factored, from one solve.
    pub fn condition(&mut self, jacobian: &[Cx<R>], weights: &[R::Plain]) -> PerLane {
        vectorised!({
            if self.keeps_jacobian() {
                for (size, row) in self.row_sizes.iter_mut().zip(jacobian.chunks_exact(self.n)) {
                    *size = R::Plain::splat(0.0);
                    for (entry, &weight) in row.iter().zip(weights) {
                        *size = size.plus_product(entry.size(), weight);
                    }
                }
            } else {
                self.lu.measure_rows(jacobian, &mut self.row_sizes);
            }
            let mut x = Vec::with_capacity(self.n);
            for (&probe, &size) in self.probe.iter().zip(&self.row_sizes) {
                x.push(Cx::from_plain(Cx::of(probe).scaled(size)));
            }
            self.solve(jacobian, &mut x);
            let mut largest = R::Plain::splat(1.0);
            for (change, weight) in x.iter().zip(weights) {
                largest = largest.larger(change.size().times(weight.reciprocal()));
            }
            largest.store()
        })
    }

    /// `weights` are the sizes of the unknowns.
    pub fn factor(&mut self, jacobian: &mut [Cx<R>], weights: &[R::Plain], active: Mask) {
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
                            *entry = entry
                                .minus_product(factors[0], Cx::constant(a))
                                .minus_product(factors[1], Cx::constant(b));
                        }
                    }
                    for &k in rest {
                        let factor = row[linear.pivots[k]];
                        for (entry, &slope) in target.iter_mut().zip(slopes(k)) {
                            *entry = entry.minus_product(factor, Cx::constant(slope));
                        }
                    }
                }
                &mut self.factors
            };
            for (own, &column) in self.free_weights.iter_mut().zip(&linear.free) {
                *own = weights[column];
            }
            self.lu.factor(matrix, &self.free_weights, active);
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
                        sum.add(x[row], Cx::constant(factor));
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
                    sum.subtract(value, Cx::constant(slope));
                }
                x[linear.pivots[k]] = sum.total();
            }
        });
    }
}
