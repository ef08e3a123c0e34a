use super::*;
use crate::algebra::{Monomial, Number, Polynomial};

/// Each term is a coefficient and its unknowns, with repeats for powers.
fn polynomial(terms: &[(i64, &[u32])]) -> Polynomial {
    let monomial = |unknowns: &[u32]| Monomial::from_factors(unknowns.iter().map(|&k| (k, 1)));
    Polynomial::from_terms(terms.iter().map(|&(c, unknowns)| (monomial(unknowns), Number::from_i64(c))))
}

fn locus(n: usize, equations: &[Polynomial], nonzero: &[Polynomial], seed: u64) -> Locus {
    let field = Field::random(seed.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    let residues = |all: &[Polynomial]| all.iter().map(|each| Residue::of(each, n, field).unwrap()).collect();
    Locus { field, n, equations: residues(equations), nonzero: residues(nonzero) }
}

fn dimension_and_count(locus: &Locus) -> (usize, Option<u64>) {
    let control = Control::default();
    let budget = &mut Budget::new(u64::MAX, &control);
    let staircase = locus.staircase(budget).unwrap();
    (staircase.dimension(budget).unwrap(), staircase.n_solutions(budget))
}

fn cyclic(n: u32) -> Vec<Polynomial> {
    let term =
        |first: u32, length: u32| (Monomial::from_factors((0..length).map(|k| ((first + k) % n, 1))), Number::one());
    let sums = (1..n).map(|length| Polynomial::from_terms((0..n).map(|first| term(first, length))));
    sums.chain([Polynomial::from_terms([term(0, n), (Monomial::one(), Number::from_i64(-1))])]).collect()
}

#[test]
fn the_cyclic_roots_have_their_known_counts() {
    for (n, expected) in [(3, (0, Some(6))), (4, (1, None)), (5, (0, Some(70))), (6, (0, Some(156)))] {
        for seed in 1..4 {
            assert_eq!(dimension_and_count(&locus(n as usize, &cyclic(n), &[], seed)), expected);
        }
    }
}

#[test]
fn conditions_and_the_jacobian_leave_out_what_they_should() {
    // The line x = 0, the simple root (2, 1) and the double root (3, 1).
    let first = polynomial(&[(1, &[0, 1]), (-1, &[0])]);
    let second = polynomial(&[(1, &[0, 0, 0, 0]), (-8, &[0, 0, 0]), (21, &[0, 0]), (-18, &[0])]);
    let (equations, control) = ([first, second], Control::default());
    assert_eq!(dimension_and_count(&locus(2, &equations, &[], 1)), (1, None));
    assert_eq!(dimension_and_count(&locus(2, &equations, &[Polynomial::unknown(0)], 1)), (0, Some(3)));
    let nonsingular = locus(2, &equations, &[], 1).nonsingular(&mut Budget::new(u64::MAX, &control)).unwrap();
    assert_eq!(dimension_and_count(&nonsingular), (0, Some(1)));
}

#[test]
fn inconsistent_equations_have_no_solution() {
    let equations = [polynomial(&[(1, &[0, 1]), (-1, &[])]), polynomial(&[(1, &[0, 0])])];
    assert_eq!(dimension_and_count(&locus(2, &equations, &[], 1)), (0, Some(0)));
}

#[test]
fn the_imaginary_unit_squares_to_minus_one() {
    for field in (0..50).map(|seed| Field::random(seed * 10_000_019)) {
        let i = field.image(&Number::i()).unwrap();
        assert_eq!(field.times(i, i), field.prime - 1);
        assert!((2..50_000).all(|divisor| field.prime % divisor != 0));
    }
}

#[test]
fn a_spent_budget_gives_no_answer() {
    let control = Control::default();
    assert!(locus(6, &cyclic(6), &[], 1).staircase(&mut Budget::new(10_000, &control)).is_none());
}

#[test]
fn exponents_beyond_the_signature_are_counted_in_full() {
    // With y = x^-35 the second equation has degree 1190 in x. The other unknowns only leave less room for each.
    let (first, second) = ([vec![0; 35], vec![1]].concat(), [vec![0], vec![1; 34]].concat());
    for n in [2, 20, 70] {
        let mut equations =
            vec![polynomial(&[(1, &first), (-1, &[])]), polynomial(&[(1, &second), (-1, &[0]), (-2, &[])])];
        equations.extend((2..n).map(|k| polynomial(&[(1, &[k]), (-1, &[])])));
        assert_eq!(dimension_and_count(&locus(n as usize, &equations, &[], 1)), (0, Some(1190)));
    }
}
