//! Solves a different linear system in each lane, by Crout's LU factorisation with masked row swaps.

use crate::arithmetic::{Accumulator, Cx, Lanes, Mask, Real, Scalar};

/// A row replaces the pivot only when it is this many times larger. Every swap costs all lanes, and Newton's method
/// forgives the slightly larger growth.
const PIVOT_ADVANTAGE: f64 = 4.0;

/// The row that is then taken has more than this share of the largest entry. Lanes tend to agree on the first such.
const SWAPPED_SHARE: f64 = 0.3;

const BLOCK: usize = 4;

pub struct Lu<R: Real> {
    n: usize,
    /// Each swap as two rows and the lanes in which they change places.
    swaps: Vec<(usize, usize, Mask)>,
    /// The reciprocal of each row's size.
    pub row_scales: Vec<R::Plain>,
    swapped_scales: Vec<R::Plain>,
    /// The sizes of the entries of a column, beside their rows.
    sizes: Vec<R::Plain>,
    /// The squared modulus of each pivot.
    pub pivots: Vec<R::Plain>,
}

impl<R: Real> Lu<R> {
    #[inline(always)]
    pub fn new(n: usize) -> Self {
        let ones = vec![R::Plain::splat(1.0); n];
        Self {
            n,
            swaps: Vec::new(),
            row_scales: ones.clone(),
            swapped_scales: ones.clone(),
            sizes: ones.clone(),
            pivots: ones,
        }
    }

    /// Measures the rows, so that pivots are chosen as if equations and unknowns were all of size 1.
    #[inline(always)]
    pub fn measure_rows(&mut self, matrix: &[Cx<R>], weights: &[R::Plain], lanes: Mask) {
        for (scale, row) in self.row_scales.iter_mut().zip(matrix.chunks_exact(self.n)) {
            *scale = R::Plain::select(lanes, row_size(row, weights).reciprocal(), *scale);
        }
    }

    /// Overwrites `matrix` with L, whose diagonal is stored inverted, and U, whose diagonal is 1.
    pub fn factor(&mut self, matrix: &mut [Cx<R>], active: Mask) {
        R::Plain::compiled(
            #[inline(always)]
            || {
                let n = self.n;
                self.swaps.clear();
                self.swapped_scales.copy_from_slice(&self.row_scales);
                for k in 0..n {
                    let (done, rest) = matrix.split_at_mut(k * n);
                    // Four entries at a time share the loads of one factor.
                    let blocked = if R::BITS == 53 && k > 0 { BLOCK } else { usize::MAX / n };
                    let mut blocks = rest.chunks_exact_mut(blocked * n);
                    for block in &mut blocks {
                        reduce_in_column(block, done, k, n);
                    }
                    for row in blocks.into_remainder().chunks_exact_mut(n).filter(|_| k > 0) {
                        row[k] = reduced(row[k], &row[..k], done, k, n);
                    }
                    self.swap_in_pivot(rest, k, active);
                    let (lower, row) = rest[..n].split_at_mut(k);
                    let modulus = row[0].modulus_squared();
                    self.pivots[k] = modulus.plain();
                    let inverse = row[0].conjugate().scaled(modulus.reciprocal());
                    row[0] = inverse;
                    let (mut blocks, mut column) = (row[1..].chunks_exact_mut(blocked), k + 1);
                    for block in &mut blocks {
                        reduce_in_row(block, lower, &done[column..], n, inverse);
                        column += BLOCK;
                    }
                    for (entry, column) in blocks.into_remainder().iter_mut().zip(column..) {
                        *entry = reduced(*entry, lower, done, column, n) * inverse;
                    }
                }
            },
        );
    }

    /// In each lane, swaps row k with the first row whose entry is large enough. `rows` starts at row k.
    #[inline(always)]
    fn swap_in_pivot(&mut self, rows: &mut [Cx<R>], k: usize, mut open: Mask) {
        let mut largest = R::Plain::splat(0.0);
        for ((size, row), &scale) in self.sizes.iter_mut().zip(rows.chunks_exact(self.n)).zip(&self.swapped_scales[k..])
        {
            *size = row[k].size().times(scale);
            largest = size.larger(largest);
        }
        open &= self.sizes[0].times(R::Plain::splat(PIVOT_ADVANTAGE)).below(largest);
        let (pivot_row, below) = rows.split_at_mut(self.n);
        let least = largest.times(R::Plain::splat(SWAPPED_SHARE));
        for (offset, other) in below.chunks_exact_mut(self.n).enumerate() {
            if open == 0 {
                break;
            }
            let (row, mask) = (k + 1 + offset, open & least.below(self.sizes[offset + 1]));
            if mask != 0 {
                open &= !mask;
                for (a, b) in pivot_row.iter_mut().zip(other) {
                    (*a, *b) = (Cx::select(mask, *b, *a), Cx::select(mask, *a, *b));
                }
                let scales = &mut self.swapped_scales;
                scales[row] = R::Plain::select(mask, scales[k], scales[row]);
                self.swaps.push((k, row, mask));
            }
        }
    }

    /// Replaces the right-hand side `x` with the solution.
    pub fn solve(&self, factors: &[Cx<R>], x: &mut [Cx<R>]) {
        R::Plain::compiled(
            #[inline(always)]
            || {
                for &(a, b, mask) in &self.swaps {
                    (x[a], x[b]) = (Cx::select(mask, x[b], x[a]), Cx::select(mask, x[a], x[b]));
                }
                for (k, row) in factors.chunks_exact(self.n).enumerate() {
                    let mut sum = Accumulator::new(x[k]);
                    for (&entry, &known) in row[..k].iter().zip(&x[..k]) {
                        sum.subtract(entry, known);
                    }
                    x[k] = sum.total() * row[k];
                }
                for (k, row) in factors.chunks_exact(self.n).enumerate().rev().skip(1) {
                    let mut sum = Accumulator::new(x[k]);
                    // The unknown found last comes last, so that the sum can start before it is ready.
                    for (&entry, &known) in row[k + 1..].iter().zip(&x[k + 1..]).rev() {
                        sum.subtract(entry, known);
                    }
                    x[k] = sum.total();
                }
            },
        );
    }
}

impl<S: Scalar> Lu<S> {
    pub fn inverse_determinant(&self, factors: &[Cx<S>]) -> Cx<S> {
        let product = factors.iter().step_by(self.n + 1).fold(Cx::one(), |product, &pivot| product * pivot);
        if self.swaps.len().is_multiple_of(2) { product } else { -product }
    }
}

/// The sum of a row's entries, each times the size of its unknown.
#[inline(always)]
pub fn row_size<R: Real>(row: &[Cx<R>], weights: &[R::Plain]) -> R::Plain {
    let mut size = R::Plain::splat(f64::MIN_POSITIVE);
    for (entry, &weight) in row.iter().zip(weights) {
        size = size.plus_product(entry.size(), weight);
    }
    size
}

/// [`reduced`] for column k of a block of rows.
#[inline(always)]
fn reduce_in_column<R: Real>(rows: &mut [Cx<R>], upper: &[Cx<R>], k: usize, n: usize) {
    let mut sums = [rows[k], rows[n + k], rows[2 * n + k], rows[3 * n + k]];
    let lower = [&rows[..k], &rows[n..][..k], &rows[2 * n..][..k], &rows[3 * n..][..k]];
    for j in 0..k {
        let factor = upper[j * n + k];
        for place in 0..BLOCK {
            sums[place] = sums[place].minus_product(lower[place][j], factor);
        }
    }
    for (place, &sum) in sums.iter().enumerate() {
        rows[place * n + k] = sum;
    }
}

/// [`reduced`] for a block of entries in a row, which are then multiplied by `inverse`. `upper` starts at their column.
#[inline(always)]
fn reduce_in_row<R: Real>(entries: &mut [Cx<R>], lower: &[Cx<R>], upper: &[Cx<R>], n: usize, inverse: Cx<R>) {
    let mut sums = [entries[0], entries[1], entries[2], entries[3]];
    for (j, &factor) in lower.iter().enumerate() {
        let upper = &upper[j * n..][..BLOCK];
        for place in 0..BLOCK {
            sums[place] = sums[place].minus_product(upper[place], factor);
        }
    }
    for (entry, &sum) in entries.iter_mut().zip(&sums) {
        *entry = sum * inverse;
    }
}

/// `entry` minus the product of a row of L with a column of U.
#[inline(always)]
fn reduced<R: Real>(entry: Cx<R>, lower: &[Cx<R>], upper: &[Cx<R>], column: usize, n: usize) -> Cx<R> {
    let mut sum = Accumulator::new(entry);
    let mut index = column;
    for &factor in lower {
        sum.subtract(factor, upper[index]);
        index += n;
    }
    sum.total()
}
