//! Scales unknowns and equations by powers of two, so that coefficients are near 1 (Meintjes and Morgan).

use nalgebra::{DMatrix, DVector};

use crate::algebra::{Monomial, Polynomial};

/// Scaled points must stay well inside the range of doubles when they are scaled back.
const LARGEST_SCALE: f64 = 800.0;

/// The exponents that make the logarithms of each equation's coefficients most alike, by least squares.
/// `None` if one is out of range.
pub fn unknown_scales(n: usize, polynomials: &[&Polynomial]) -> Option<Vec<i32>> {
    // A little of the identity leaves alone the directions that change no ratio of coefficients.
    let (mut normal, mut target) = (DMatrix::<f64>::identity(n, n) * 1e-6, DVector::<f64>::zeros(n));
    for polynomial in polynomials {
        let count = polynomial.n_terms() as f64;
        let mean_size = polynomial.terms().map(|(_, coefficient)| coefficient.log2_abs()).sum::<f64>() / count;
        let mut mean_exponents = DVector::<f64>::zeros(n);
        for (monomial, coefficient) in polynomial.terms() {
            let size = coefficient.log2_abs() - mean_size;
            for &(row, exponent) in monomial.factors() {
                let (row, exponent) = (row as usize, f64::from(exponent));
                mean_exponents[row] += exponent / count;
                target[row] -= exponent * size;
                for &(column, other) in monomial.factors() {
                    normal[(row, column as usize)] += exponent * f64::from(other);
                }
            }
        }
        normal.ger(-count, &mean_exponents, &mean_exponents, 1.0);
    }
    let solution = normal.cholesky().map_or_else(|| DVector::zeros(n), |factors| factors.solve(&target));
    solution.iter().map(|scale| (scale.abs() <= LARGEST_SCALE).then(|| scale.round() as i32)).collect()
}

pub fn monomial_scale(monomial: &Monomial, scales: &[i32]) -> i32 {
    monomial.factors().iter().map(|&(unknown, exponent)| scales[unknown as usize] * exponent as i32).sum()
}

/// The binary logarithm of each coefficient in the scaled unknowns.
pub fn sizes(polynomial: &Polynomial, scales: &[i32]) -> impl Iterator<Item = f64> {
    polynomial
        .terms()
        .map(|(monomial, coefficient)| coefficient.log2_abs() + f64::from(monomial_scale(monomial, scales)))
}

pub fn equation_scale(polynomial: &Polynomial, scales: &[i32]) -> i32 {
    -sizes(polynomial, scales).reduce(f64::max).unwrap_or(0.0).round() as i32
}
