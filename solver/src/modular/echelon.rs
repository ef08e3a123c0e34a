//! Gaussian elimination modulo a prime, of sparse rows that pass through a dense one.

use std::rc::Rc;

use fearless_simd::{Level, dispatch};

use super::monomials::Id;
use super::{Budget, Field};

/// So many rows are reduced side by side, in the lanes of one vector.
const SIDE_BY_SIDE: usize = 8;

/// A monic polynomial, with its largest monomial first. In a matrix, the monomials are replaced by their columns.
#[derive(Clone, Default)]
pub struct Row {
    pub monomials: Vec<Id>,
    pub coefficients: Rc<[u32]>,
}

impl Row {
    pub fn monic(terms: &[(Id, u32)], field: Field) -> Option<Self> {
        let inverse = field.inverse(terms.first()?.1);
        Some(Self {
            monomials: terms.iter().map(|&(monomial, _)| monomial).collect(),
            coefficients: terms.iter().map(|&(_, c)| field.times(c, inverse)).collect(),
        })
    }
}

/// What the `pivots`, which have distinct leading columns, leave of the rows, in reduced echelon form.
pub fn eliminate(
    field: Field,
    n_columns: usize,
    pivots: Vec<Row>,
    rows: &[Row],
    budget: &mut Budget,
) -> Option<Vec<Row>> {
    let mut matrix = Echelon { field, pivots: vec![None; n_columns] };
    for row in pivots {
        matrix.place(row);
    }
    let (mut wide, mut narrow) = (vec![[0; SIDE_BY_SIDE]; n_columns], vec![[0; 1]; n_columns]);
    let mut new = Vec::new();
    for rows in rows.chunks(SIDE_BY_SIDE) {
        for mut terms in matrix.reduce(rows.iter().map(terms_of), &mut wide, budget)? {
            // The rows beside it may have given more pivots since.
            if terms.iter().any(|&(column, _)| matrix.pivots[column as usize].is_some()) {
                [terms] = matrix.reduce([terms.iter().copied()].into_iter(), &mut narrow, budget)?;
            }
            new.extend(Row::monic(&terms, field).map(|row| matrix.place(row)));
        }
    }
    // Reducing the new rows by each other keeps the basis short.
    new.sort_unstable();
    for &column in new.iter().rev() {
        let row = matrix.pivots[column].take()?;
        let [terms] = matrix.reduce([terms_of(&row)].into_iter(), &mut narrow, budget)?;
        matrix.pivots[column] = Row::monic(&terms, field);
    }
    new.into_iter().map(|column| matrix.pivots[column].take()).collect()
}

fn terms_of(row: &Row) -> impl Iterator<Item = (Id, u32)> {
    row.monomials.iter().copied().zip(row.coefficients.iter().copied())
}

/// Rows with distinct leading columns.
struct Echelon {
    field: Field,
    pivots: Vec<Option<Row>>,
}

impl Echelon {
    fn place(&mut self, row: Row) -> usize {
        let column = row.monomials[0] as usize;
        self.pivots[column] = Some(row);
        column
    }

    /// The terms of up to N rows, once they have none in a pivot's column. `dense` is all zero before and after.
    fn reduce<const N: usize>(
        &self,
        rows: impl Iterator<Item = impl Iterator<Item = (Id, u32)>>,
        dense: &mut [[u64; N]],
        budget: &mut Budget,
    ) -> Option<[Vec<(Id, u32)>; N]> {
        let mut first = dense.len();
        for (lane, row) in rows.enumerate() {
            for (column, c) in row {
                dense[column as usize][lane] = c.into();
                first = first.min(column as usize);
            }
        }
        let mut left = std::array::from_fn(|_| Vec::new());
        let work = dispatch!(Level::new(), _simd => self.sweep(first, dense, &mut left));
        budget.spend(work * if N == 1 { 1 } else { 2 })?;
        Some(left)
    }

    /// Clears the dense rows from this column on, and tells how much work that was. Their entries stay below the square
    /// of the prime.
    #[inline(always)]
    fn sweep<const N: usize>(&self, first: usize, dense: &mut [[u64; N]], left: &mut [Vec<(Id, u32)>; N]) -> usize {
        let prime = u64::from(self.field.prime);
        let (square, mut work) = (prime * prime, dense.len() - first);
        for column in first..dense.len() {
            if dense[column].iter().fold(0, |any, entry| any | entry) == 0 {
                continue;
            }
            let entries = std::mem::replace(&mut dense[column], [0; N]).map(|entry| self.field.reduced(entry));
            let Some(pivot) = &self.pivots[column] else {
                for (terms, entry) in left.iter_mut().zip(entries).filter(|&(_, entry)| entry != 0) {
                    terms.push((column as Id, entry));
                }
                continue;
            };
            work += 10 + pivot.monomials.len();
            for (&column, &c) in pivot.monomials[1..].iter().zip(&pivot.coefficients[1..]) {
                let mut sums = dense[column as usize];
                for (sum, entry) in sums.iter_mut().zip(entries) {
                    let less = sum.wrapping_sub(u64::from(entry) * u64::from(c));
                    *sum = less.wrapping_add(square & (less as i64 >> 63) as u64);
                }
                dense[column as usize] = sums;
            }
        }
        work
    }
}
