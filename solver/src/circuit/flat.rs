//! The affine space that the linear rows of a square system cut out.

use nalgebra::{DMatrix, DVector};
use num_complex::Complex64;

use super::graph::{Derivation, Expr, Graph, ONE};
use super::linear_rows::{LEAST_ROWS, choose_pivots};
use crate::algebra::Number;

/// Its points have any `free` coordinates, and `x[pivots] = offsets - slopes x[free]`.
pub struct Flat {
    pub rows: Vec<usize>,
    pub free: Vec<usize>,
    pivots: Vec<usize>,
    offsets: DVector<Complex64>,
    slopes: DMatrix<Complex64>,
}

impl Flat {
    pub fn whole_space(n: usize) -> Self {
        let (offsets, slopes) = (DVector::zeros(0), DMatrix::zeros(0, n));
        Self { rows: Vec::new(), free: (0..n).collect(), pivots: Vec::new(), offsets, slopes }
    }

    /// That of the rows of degree 1 that are clearly independent, if they are enough to be eliminated.
    pub fn of(graph: &mut Graph, rows: &[Expr], degrees: &[u32]) -> Self {
        let n = rows.len();
        let constant = |expr: Expr| (expr.node == ONE).then_some(expr.coefficient);
        let gradient = |row: usize| {
            let slope = |k: usize| constant(graph.derivative(&rows[row], &mut Derivation::partial(k)));
            Some((row, (0..n).map(slope).collect::<Option<_>>()?))
        };
        let linear: Vec<(usize, Vec<Number>)> = (0..n).filter(|&row| degrees[row] == 1).filter_map(gradient).collect();
        let (places, pivots): (Vec<usize>, Vec<usize>) = choose_pivots(&linear, &vec![0; n]).into_iter().unzip();
        if places.len() < LEAST_ROWS {
            return Self::whole_space(n);
        }
        let chosen: Vec<usize> = places.iter().map(|&place| linear[place].0).collect();
        let exprs: Vec<Expr> = chosen.iter().map(|&row| rows[row].clone()).collect();
        let at_origin = Graph::new().import(graph, &exprs, &vec![Expr::zero(); n]);
        let free: Vec<usize> = (0..n).filter(|k| !pivots.contains(k)).collect();
        let block = |columns: &[usize]| {
            DMatrix::from_fn(places.len(), columns.len(), |row, k| linear[places[row]].1[columns[k]].to_complex64())
        };
        let values = DVector::from_fn(places.len(), |row, _| -at_origin[row].coefficient.to_complex64());
        let factors = block(&pivots).lu();
        match (factors.solve(&values), factors.solve(&block(&free))) {
            (Some(offsets), Some(slopes)) => Self { rows: chosen, free, pivots, offsets, slopes },
            _ => Self::whole_space(n),
        }
    }

    /// The point with these free coordinates.
    pub fn point(&self, free: impl Iterator<Item = Complex64>) -> Vec<Complex64> {
        let mut x = vec![Complex64::ZERO; self.free.len() + self.pivots.len()];
        self.free.iter().zip(free).for_each(|(&k, value)| x[k] = value);
        for (row, &pivot) in self.pivots.iter().enumerate() {
            let terms = self.free.iter().enumerate().map(|(column, &k)| self.slopes[(row, column)] * x[k]);
            x[pivot] = self.offsets[row] - terms.sum::<Complex64>();
        }
        x
    }
}
