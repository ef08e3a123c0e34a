//! The start system `a_k x_k^d_k + b_k = 0`, with as many solutions as the product of the degrees.

use std::f64::consts::TAU;

use num_complex::Complex64;

use super::straight_line;
use crate::arithmetic::Wide;
use crate::circuit::{Expr, Flat, Graph, Tape};
use crate::continuation::Homotopy;
use crate::random::Random;

/// With coordinates that are `all_of_a_size`, linear rows are their own start equations, so that paths stay on them.
pub fn homotopy(
    mut graph: Graph,
    target: &[Expr],
    degrees: &[u32],
    all_of_a_size: bool,
    random: &mut Random,
) -> Homotopy {
    let n = target.len();
    let flat = if all_of_a_size { Flat::of(&mut graph, target, degrees) } else { Flat::whole_space(n) };
    let (mut start, mut roots) = (target.to_vec(), Vec::<Vec<Complex64>>::new());
    let unknowns = graph.inputs(n);
    for (row, &k) in (0..n).filter(|row| !flat.rows.contains(row)).zip(&flat.free) {
        let (unknown, degree) = (&unknowns[k], degrees[row]);
        let (coefficients, power) = (random.numbers(2), graph.powers([(unknown, degree)]));
        start[row] = graph.combination(&coefficients, &[power, Expr::one()]);
        let first = (-coefficients[1].to_complex64() / coefficients[0].to_complex64()).powf(1.0 / f64::from(degree));
        roots.push((0..degree).map(|k| first * Complex64::cis(TAU * f64::from(k) / f64::from(degree))).collect());
    }
    let rows = straight_line(&mut graph, target, &start);
    let count = roots.iter().fold(1, |count: usize, roots| count.saturating_mul(roots.len()));
    let start = move |mut index: usize| {
        let digit = |roots: &Vec<Complex64>| {
            let root = roots[index % roots.len()];
            index /= roots.len();
            root
        };
        Some(Wide::new(flat.point(roots.iter().map(digit))))
    };
    Homotopy::new(Tape::new(&mut graph, &rows, n, 0), count, start)
}
