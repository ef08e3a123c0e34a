//! Ranks and kernels, by Gaussian elimination that pivots only on entries known to be nonzero.

use super::fuzzy::{Fuzzy, Jitter};
use crate::Control;
use crate::arithmetic::{Cx, Lanes, Scalar};

/// Brings the matrix to echelon form, and returns the row and column of each pivot in order. Rows stay in place.
/// The first pivots are taken from the first `preferred` rows. After a cancellation the result means nothing.
pub fn eliminate<S: Scalar>(matrix: &mut [Vec<Fuzzy<S>>], preferred: usize, control: &Control) -> Vec<(usize, usize)> {
    let mut columns: Vec<usize> = (0..matrix.first().map_or(0, Vec::len)).collect();
    // Each open row, with the score and column of its best entry.
    let mut rows: Vec<(usize, (f64, usize))> =
        (0..matrix.len()).map(|row| (row, best(&matrix[row], &columns))).collect();
    let (mut pivots, mut jitter) = (Vec::new(), Jitter::new(0.0));
    loop {
        rows.retain(|&(_, (score, _))| score > 0.0);
        let rank = |&(row, (score, _)): &(usize, (f64, usize))| (row < preferred, score);
        let chosen = (0..rows.len()).reduce(|a, b| if rank(&rows[b]) > rank(&rows[a]) { b } else { a });
        let Some(chosen) = chosen.filter(|_| !control.is_cancelled()) else { return pivots };
        let (row, (_, column)) = rows.remove(chosen);
        columns.retain(|&other| other != column);
        pivots.push((row, column));
        let pivot_row = std::mem::take(&mut matrix[row]);
        let inverse = pivot_row[column].reciprocal();
        let filled: Vec<usize> = columns.iter().copied().filter(|&other| !pivot_row[other].is_zero()).collect();
        for (other, choice) in &mut rows {
            let entries = &mut matrix[*other];
            if !entries[column].is_zero() {
                // Without the blur, terms that cancel identically would leave equal rounding errors in all copies.
                let factor = jitter.blur(entries[column] * inverse, 0.0);
                *choice = f64::compiled(
                    #[inline(always)]
                    || {
                        for &k in &filled {
                            entries[k] = entries[k] - factor * pivot_row[k];
                        }
                        best(entries, &columns)
                    },
                );
            }
        }
        matrix[row] = pivot_row;
    }
}

/// A good pivot is large, and known to many digits.
#[inline(always)]
fn best<S: Scalar>(row: &[Fuzzy<S>], columns: &[usize]) -> (f64, usize) {
    let mut best = (0.0, 0);
    for &column in columns {
        let size = row[column].size();
        if size > 0.0 {
            let spread = row[column].spread();
            let score = if size > spread { size * (size / spread.max(1e-100 * size)) } else { 0.0 };
            if score > best.0 {
                best = (score, column);
            }
        }
    }
    best
}

/// The vector of the kernel that is 1 in the column `free`, and 0 in the other columns without a pivot.
pub fn kernel_vector<S: Scalar>(
    matrix: &[Vec<Fuzzy<S>>],
    pivots: &[(usize, usize)],
    free: usize,
    len: usize,
) -> Vec<Fuzzy<S>> {
    let zero = Fuzzy::exact(Cx::zero());
    let (mut vector, mut filled) = (vec![zero; len], vec![free]);
    let mut jitter = Jitter::new(0.0);
    vector[free] = Fuzzy::exact(Cx::one());
    for &(row, column) in pivots.iter().rev() {
        let sum = filled.iter().fold(zero, |sum, &k| sum - matrix[row][k] * vector[k]);
        if !sum.is_zero() {
            vector[column] = jitter.blur(sum * matrix[row][column].reciprocal(), 0.0);
            filled.push(column);
        }
    }
    vector
}
