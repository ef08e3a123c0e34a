//! The rows of a square tape whose Jacobian is constant, solved once for as many unknowns.
//!
//! Slices and linear equations are such rows. What is left to factor at each step is a smaller matrix, the Schur
//! complement.

use std::sync::Arc;

use num_complex::Complex64;

use super::pattern::Pattern;
use crate::algebra::Number;
use crate::arithmetic::{Constant, Cx, Scalar};

/// Fewer linear rows than this save less than their elimination costs.
pub(super) const LEAST_ROWS: usize = 2;

/// A row with less than this share of itself left after elimination depends on the others, or nearly, and is kept.
const INDEPENDENT: f64 = 1e-3;

/// An entry of the Jacobian, as far as it is known before any point is.
#[derive(Clone)]
pub enum Entry {
    Constant(Number),
    Varying,
}

impl Entry {
    pub fn is_nonzero(&self) -> bool {
        !matches!(self, Self::Constant(value) if value.is_zero())
    }
}

/// The rows are `x[pivots] + slopes x[free] = inverse r`, where r is their right-hand side.
pub struct LinearRows<S> {
    pub rows: Vec<usize>,
    pub pivots: Vec<usize>,
    pub free: Vec<usize>,
    /// By rows, as are the slopes.
    pub inverse: Vec<Cx<Constant<S>>>,
    pub slopes: Vec<Cx<Constant<S>>>,
    /// Each other row, with the places among the pivots at which it is not always zero.
    pub others: Vec<(usize, Vec<usize>)>,
    /// That of the other rows in the free unknowns.
    pub pattern: Arc<Pattern>,
}

impl<S: Scalar> LinearRows<S> {
    /// No row of a matrix with n rows of n entries.
    pub fn none(is_nonzero: &[bool], n: usize) -> Self {
        let (free, pattern) = ((0..n).collect(), Arc::new(Pattern::of(is_nonzero, n)));
        let others = (0..n).map(|row| (row, Vec::new())).collect();
        Self { rows: vec![], pivots: vec![], free, inverse: vec![], slopes: vec![], others, pattern }
    }

    /// `jacobian` has n rows of n entries.
    pub fn of(jacobian: &[Entry], n: usize) -> Self {
        let constant = |entry: &Entry| if let Entry::Constant(value) = entry { Some(value.clone()) } else { None };
        let constant_row =
            |row: usize| Some((row, jacobian[row * n..][..n].iter().map(constant).collect::<Option<_>>()?));
        let linear: Vec<(usize, Vec<Number>)> = (0..n).filter_map(constant_row).collect();
        let is_nonzero: Vec<bool> = jacobian.iter().map(Entry::is_nonzero).collect();
        let is_zero = |row: usize, column: usize| !is_nonzero[row * n + column];
        let uses: Vec<usize> = (0..n).map(|column| (0..n).filter(|&row| !is_zero(row, column)).count()).collect();
        let (places, pivots): (Vec<usize>, Vec<usize>) = choose_pivots(&linear, &uses).into_iter().unzip();
        if places.len() < LEAST_ROWS {
            return Self::none(&is_nonzero, n);
        }
        // Gauss and Jordan's elimination, of the rows beside an identity.
        let extended = |(k, &place): (usize, &usize)| {
            let unit = (0..places.len()).map(|j| if j == k { Cx::one() } else { Cx::zero() });
            linear[place].1.iter().map(Cx::<S>::from_number).chain(unit).collect()
        };
        let mut matrix: Vec<Vec<Cx<S>>> = places.iter().enumerate().map(extended).collect();
        for (k, &pivot) in pivots.iter().enumerate() {
            let inverse = matrix[k][pivot].reciprocal();
            let own: Vec<Cx<S>> = matrix[k].iter().map(|&entry| entry * inverse).collect();
            for row in &mut matrix {
                let factor = row[pivot];
                row.iter_mut().zip(&own).for_each(|(entry, &own)| *entry = entry.minus_product(factor, own));
            }
            matrix[k] = own;
        }
        let rows: Vec<usize> = places.iter().map(|&place| linear[place].0).collect();
        let free: Vec<usize> = (0..n).filter(|column| !pivots.contains(column)).collect();
        let other = |row: usize| (row, (0..pivots.len()).filter(|&k| !is_zero(row, pivots[k])).collect());
        let others: Vec<(usize, Vec<usize>)> = (0..n).filter(|row| !rows.contains(row)).map(other).collect();
        let mut complement = Vec::new();
        for (row, used) in &others {
            complement.extend(free.iter().map(|&column| !(used.is_empty() && is_zero(*row, column))));
        }
        Self {
            pattern: Arc::new(Pattern::of(&complement, free.len())),
            inverse: matrix.iter().flat_map(|row| &row[n..]).map(|entry| entry.kept()).collect(),
            slopes: matrix.iter().flat_map(|row| free.iter().map(|&column| row[column].kept())).collect(),
            others,
            rows,
            pivots,
            free,
        }
    }
}

/// Places among the rows, each with its column. They are chosen in doubles, so that all precisions agree. Of the
/// entries that are at least half as large as the largest, the one whose unknown has the fewest `uses` is taken.
pub(super) fn choose_pivots(linear: &[(usize, Vec<Number>)], uses: &[usize]) -> Vec<(usize, usize)> {
    let largest = |row: &[Complex64]| row.iter().map(|entry| entry.l1_norm()).fold(0.0, f64::max);
    let mut rows: Vec<Vec<Complex64>> =
        linear.iter().map(|(_, row)| row.iter().map(Number::to_complex64).collect()).collect();
    let (sizes, mut chosen): (Vec<f64>, _) = (rows.iter().map(|row| largest(row)).collect(), Vec::new());
    // One row is always left, so that there is a matrix to factor.
    for place in 0..rows.len().min(uses.len() - 1) {
        let (own, size) = (rows[place].clone(), largest(&rows[place]));
        let candidates = (0..uses.len()).filter(|&column| own[column].l1_norm() >= 0.5 * size);
        let is_sound = size > INDEPENDENT * sizes[place] && (size * size).is_normal();
        let Some(pivot) = candidates.min_by_key(|&column| uses[column]).filter(|_| is_sound) else { continue };
        for row in &mut rows[place + 1..] {
            let factor = row[pivot] / own[pivot];
            row.iter_mut().zip(&own).for_each(|(entry, own)| *entry -= factor * own);
        }
        chosen.push((place, pivot));
    }
    chosen
}
