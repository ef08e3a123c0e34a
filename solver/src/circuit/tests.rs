use std::sync::Arc;

use num_complex::Complex64;

use super::*;
use crate::algebra::{Equation, Number};
use crate::arithmetic::{Cx, Fine, Scalar};
use crate::written::formula;

/// The tape of some rows in `n` unknowns, t and three parameters.
pub fn tape(n: usize, rows: &[&str]) -> Arc<Tape> {
    let mut graph = Graph::new();
    let inputs = graph.inputs(n + 4);
    let rows: Vec<_> =
        rows.iter().map(|row| graph.formula(&formula(n, row), &inputs, &mut Default::default())).collect();
    Tape::new(&mut graph, &rows, n, 3)
}

const ROWS: [&str; 3] = ["(x + 2*y)^3*(z - i) + 0.25*x*y*z", "x^7*y^2 - 3*(x*y + 1)^2*(x*y + 1)", "5 - z"];

fn check_against_exact_arithmetic<S: Scalar>() {
    let point =
        [(0.5, 0.25), (-1.5, 2.0), (3.0, -0.125)].map(|(re, im)| Number::from_complex64(Complex64::new(re, im)));
    let mut machine = Machine::<S>::new(&tape(3, &ROWS));
    machine.evaluate(&point.each_ref().map(Cx::from_number));
    let is_close = |found: Cx<S>, exact: Number| (found - Cx::from_number(&exact)).size() <= 1e4 * S::epsilon();
    for (row, text) in ROWS.iter().enumerate() {
        let polynomial = Equation::from_formula(formula(3, text)).unwrap().expansion;
        assert!(is_close(machine.output(row, 0), polynomial.evaluate(&point)), "{text}");
        for k in 0..3 {
            let exact = polynomial.derivative(k as u32).evaluate(&point);
            assert!(is_close(machine.jacobian()[3 * row + k], exact), "{text} by unknown {k}");
        }
    }
}

#[test]
fn values_and_derivatives_are_those_of_the_expansion() {
    check_against_exact_arithmetic::<f64>();
    check_against_exact_arithmetic::<Fine>();
}

#[test]
fn taylor_coefficients_lead_to_the_series_of_a_square_root() {
    // With x^2 = 1 + t, each coefficient of x is minus that of the row over the derivative 2.
    let mut machine = Machine::<f64>::new(&tape(1, &["x^2 - 1 - t"])).with_order(6);
    *machine.input(1, 1) = Cx::one();
    machine.evaluate(&[Cx::one()]);
    let mut coefficient = Cx::zero();
    for (order, expected) in (1..).zip([0.5, -0.125, 0.0625, -5.0 / 128.0, 7.0 / 256.0, -21.0 / 1024.0]) {
        machine.expand(order, &[coefficient]);
        coefficient = machine.output(0, order).scaled(-0.5);
        assert_eq!(coefficient.rounded(), Complex64::from(expected));
    }
}

#[test]
fn equal_parts_are_computed_once() {
    let (once, twice) = (tape(2, &["(x + y + 1)^9"]), tape(2, &["(x + y + 1)^9", "(y + 1 + x)^9"]));
    assert!(twice.size() < once.size() + 10, "{} and {}", once.size(), twice.size());
}
