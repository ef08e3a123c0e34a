//! Solves a different linear system in each lane, by sparse LU factorisation with masked swaps of columns.
//!
//! Each row's pivot is an entry that is large once it is multiplied by the size of its unknown. That choice does not
//! depend on how the equations are scaled.

use std::cell::Cell;
use std::sync::Arc;

use super::stepper::vectorised;
use crate::arithmetic::{Accumulator, Cx, Lanes, Mask, Real, Scalar};
use crate::circuit::Pattern;

/// The pivot is the first entry with at least this share of the largest. Every swap costs all lanes, so it pays that
/// they tend to agree, and Newton's method forgives the slightly larger growth.
const ADEQUATE: f64 = 0.25;

pub struct Lu<R: Real> {
    pattern: Arc<Pattern>,
    /// Each swap as a column, and the lanes in which it changes places with its step's pivot.
    swaps: Vec<(usize, Mask)>,
    /// Where the swaps of each step begin, and then where those of the last end.
    first_swaps: Vec<usize>,
    /// The sizes of the unknowns, swapped with their columns.
    weights: Vec<R::Plain>,
    /// For each entry to the right of a pivot, its weighted size and the lanes in which it is swapped.
    sizes: Vec<R::Plain>,
    masks: Vec<Mask>,
    /// The solution with L alone.
    halfway: Vec<Cx<R>>,
    /// The squared modulus of each pivot.
    pub pivots: Vec<R::Plain>,
}

impl<R: Real> Lu<R> {
    #[inline(always)]
    pub fn new(pattern: Arc<Pattern>) -> Self {
        let n = pattern.steps.len();
        let ones = vec![R::Plain::splat(1.0); n];
        Self {
            swaps: vec![(0, 0); pattern.steps.iter().map(|step| step.right.len()).sum()],
            first_swaps: vec![0; n + 1],
            pattern,
            weights: ones.clone(),
            sizes: ones.clone(),
            masks: vec![0; n],
            halfway: vec![Cx::zero(); n],
            pivots: ones,
        }
    }

    /// Puts back the zeros that factoring has overwritten.
    #[inline(always)]
    pub fn clear(&self, matrix: &mut [Cx<R>]) {
        for &place in &self.pattern.fill {
            matrix[place] = Cx::zero();
        }
    }

    /// Overwrites `matrix` with L, whose diagonal is stored inverted, and U, whose diagonal is 1.
    pub fn factor(&mut self, matrix: &mut [Cx<R>], weights: &[R::Plain], active: Mask) {
        vectorised!({
            let (n, mut n_swaps) = (self.pattern.steps.len(), 0);
            self.weights.copy_from_slice(weights);
            let (matrix, weights) = (Cell::from_mut(matrix).as_slice_of_cells(), &mut self.weights[..n]);
            let (all_swaps, first_swaps) = (&mut self.swaps[..], &mut self.first_swaps[1..]);
            for ((step, last_swap), squared) in self.pattern.steps.iter().zip(first_swaps).zip(&mut self.pivots) {
                let (row, right, place) = (&matrix[step.row * n..][..n], &step.right[..], step.pivot);
                let (sizes, masks) = (&mut self.sizes[..right.len()], &mut self.masks[..right.len()]);
                let (first, first_weight) = (row[place].get(), weights[place]);
                let first_size = first.size().times(first_weight);
                let mut largest = first_size;
                for (size, &column) in sizes.iter_mut().zip(right) {
                    *size = row[column].get().size().times(weights[column]);
                    largest = size.larger(largest);
                }
                let least = largest.times(R::Plain::splat(ADEQUATE));
                let (mut open, first_swap) = (active & first_size.below(least), n_swaps);
                for ((mask, &size), &column) in masks.iter_mut().zip(&*sizes).zip(right) {
                    let own = open & least.below(size);
                    (*mask, all_swaps[n_swaps]) = (own, (column, own));
                    (open, n_swaps) = (open & !own, n_swaps + usize::from(own != 0));
                }
                *last_swap = n_swaps;
                let swaps = &all_swaps[first_swap..n_swaps];
                let (mut pivot, mut weight) = (first, first_weight);
                for &(column, mask) in swaps {
                    pivot = Cx::select(mask, row[column].get(), pivot);
                    weight = R::Plain::select(mask, weights[column], weight);
                    weights[column] = R::Plain::select(mask, first_weight, weights[column]);
                }
                let inverse = pivot.reciprocal();
                (weights[place], *squared) = (weight, pivot.plain().modulus_squared());
                row[place].set(inverse);
                for (&column, &mask) in right.iter().zip(&*masks) {
                    row[column].set(Cx::select(mask, first, row[column].get()) * inverse);
                }
                let elimination = Elimination { matrix, row, place, right, masks, swaps };
                let mut below = &step.below[..];
                // In singles and doubles, several rows at a time share the work of finding each entry.
                if R::BITS <= f64::MANTISSA_DIGITS {
                    while let Some((&rows, rest)) = below.split_first_chunk::<4>() {
                        elimination.apply(rows);
                        below = rest;
                    }
                    if let Some((&rows, rest)) = below.split_first_chunk::<2>() {
                        elimination.apply(rows);
                        below = rest;
                    }
                }
                for &row in below {
                    elimination.apply([row]);
                }
            }
        });
    }

    /// Replaces the right-hand side `x` with the solution.
    pub fn solve(&mut self, factors: &[Cx<R>], x: &mut [Cx<R>]) {
        vectorised!({
            let (steps, all_swaps) = (&self.pattern.steps[..], &self.swaps[..]);
            let n = steps.len();
            let (x, halfway) = (&mut x[..n], &mut self.halfway[..n]);
            for step in steps {
                let (row, mut sum) = (&factors[step.row * n..][..n], Accumulator::new(x[step.row]));
                for &column in &step.left {
                    sum.subtract(row[column], halfway[column]);
                }
                halfway[step.pivot] = sum.total() * row[step.pivot];
            }
            for (step, swaps) in steps.iter().zip(self.first_swaps.windows(2)).rev() {
                let (row, mut sum) = (&factors[step.row * n..][..n], Accumulator::new(halfway[step.pivot]));
                // The unknown found last tends to come last, so that the sum can start before it is ready.
                for &column in step.right.iter().rev() {
                    sum.subtract(row[column], x[column]);
                }
                let found = sum.total();
                let mut own = found;
                for &(column, mask) in &all_swaps[swaps[0]..swaps[1]] {
                    own = Cx::select(mask, x[column], own);
                    x[column] = Cx::select(mask, found, x[column]);
                }
                x[step.pivot] = own;
            }
        });
    }

    /// About the weighted size that each row had. The rows of U are all of size 1, so L shows it.
    #[inline(always)]
    pub fn measure_rows(&self, factors: &[Cx<R>], sizes: &mut [R::Plain]) {
        let n = self.pattern.steps.len();
        for step in &self.pattern.steps {
            let row = &factors[step.row * n..][..n];
            let mut size = row[step.pivot].size().reciprocal().times(self.weights[step.pivot]);
            for &column in &step.left {
                size = size.plus_product(row[column].size(), self.weights[column]);
            }
            sizes[step.row] = size;
        }
    }
}

impl<S: Scalar> Lu<S> {
    /// Up to a sign that depends on the pattern alone.
    pub fn inverse_determinant(&self, factors: &[Cx<S>]) -> Cx<S> {
        let n = self.pattern.steps.len();
        let product = self.pattern.steps.iter().fold(Cx::one(), |all, step| all * factors[step.row * n + step.pivot]);
        if self.first_swaps[n].is_multiple_of(2) { product } else { -product }
    }
}

/// What one pivot does to the rows below it.
struct Elimination<'a, R> {
    matrix: &'a [Cell<Cx<R>>],
    /// The pivot's row, its column, and the other columns with their masks.
    row: &'a [Cell<Cx<R>>],
    place: usize,
    right: &'a [usize],
    masks: &'a [Mask],
    swaps: &'a [(usize, Mask)],
}

impl<R: Real> Elimination<'_, R> {
    /// Swaps the columns of the rows that begin at these places, and subtracts multiples of the pivot's row.
    #[inline(always)]
    fn apply<const N: usize>(&self, beginnings: [usize; N]) {
        let (mut rows, mut firsts) = ([self.row; N], [Cx::zero(); N]);
        for k in 0..N {
            rows[k] = &self.matrix[beginnings[k]..][..self.row.len()];
            firsts[k] = rows[k][self.place].get();
        }
        let mut factors = firsts;
        for &(column, mask) in self.swaps {
            for k in 0..N {
                factors[k] = Cx::select(mask, rows[k][column].get(), factors[k]);
            }
        }
        for k in 0..N {
            rows[k][self.place].set(factors[k]);
        }
        for (&column, &mask) in self.right.iter().zip(self.masks) {
            let upper = self.row[column].get();
            for k in 0..N {
                let entry = &rows[k][column];
                entry.set(Cx::select(mask, firsts[k], entry.get()).minus_product(factors[k], upper));
            }
        }
    }
}
