//! Newton's method at a single point, in any arithmetic.

use std::cell::RefCell;
use std::sync::Arc;

use num_complex::Complex64;

use super::fuzzy::FuzzyMachine;
use crate::Control;
use crate::arithmetic::{BigFloat, Cx, Fine, Lanes, Real, Scalar, Wide};
use crate::circuit::{Machine, Pattern, Tape};
use crate::endgame::{Estimate, ZERO_MARGIN};
use crate::tracking::{Lu, Path};

/// Newton's method has reached its noise when a correction is more than this share of the one before.
pub const STALLED: f64 = 0.5;

/// A correction has converged if it is below the precision to this power, whatever the noise is thought to be.
const CONVERGED: f64 = 0.8;

/// An estimate is a sum of doubles, and loses what is below their range.
const LEAST_ERROR: f64 = 1e-304;

/// The factored Jacobian of some rows of a tape.
pub struct Linearisation<S: Scalar> {
    lu: RefCell<Lu<S>>,
    factors: Vec<Cx<S>>,
}

impl<S: Scalar> Linearisation<S> {
    /// Leaves the machine evaluated at `x`. `scales` are the sizes of the unknowns.
    pub fn new(machine: &mut Machine<S>, rows: &[usize], x: &[Cx<S>], scales: &[f64]) -> Self {
        machine.evaluate(x);
        let (n, jacobian) = (x.len(), machine.jacobian());
        let mut factors: Vec<_> = rows.iter().flat_map(|&row| &jacobian[row * n..][..n]).copied().collect();
        let mut lu = Lu::<S>::new(Arc::new(Pattern::dense(n)));
        lu.factor(&mut factors, scales, 1);
        Self { lu: lu.into(), factors }
    }

    pub fn solve(&self, mut values: Vec<Cx<S>>) -> Vec<Cx<S>> {
        self.lu.borrow_mut().solve(&self.factors, &mut values);
        values
    }

    pub fn inverse_determinant(&self) -> Cx<S> {
        self.lu.borrow().inverse_determinant(&self.factors)
    }
}

/// The correction for a square system. `scales` are the sizes of the unknowns.
pub fn newton_step<S: Scalar>(machine: &mut Machine<S>, x: &[Cx<S>], scales: &[f64]) -> Vec<Cx<S>> {
    let linear = Linearisation::new(machine, &Vec::from_iter(0..x.len()), x, scales);
    linear.solve((0..x.len()).map(|row| machine.output(row, 0)).collect())
}

/// A machine for a homotopy at t = 0.
pub fn machine_at<S: Scalar>(tape: &Arc<Tape>, parameters: &Wide) -> Machine<S> {
    let mut machine = Machine::new(tape);
    machine.set_parameters(&parameters.to_scalars());
    machine
}

/// The size of each coordinate. One that may be zero has no size of its own, and is measured absolutely.
pub fn scales_of(estimate: &Estimate) -> Vec<f64> {
    let scale = |(x, &error): (&Complex64, &f64)| match x.l1_norm() {
        size if size > ZERO_MARGIN * error => size,
        _ => Wide::WEIGHT_FLOOR.max(ZERO_MARGIN * error),
    };
    estimate.x.leading().iter().zip(&estimate.error).map(scale).collect()
}

/// The root of a square system at t = 0 that Newton's method reaches from a point, to 150 digits.
pub fn root_near(tape: &Arc<Tape>, parameters: &Wide, start: &Estimate) -> Option<Wide> {
    let mut x = start.x.to_scalars::<BigFloat<8>>();
    converge(&mut machine_at(tape, parameters), &mut x, &scales_of(start))?;
    Some(Wide::from_scalars(&x))
}

/// How far the point of a path moves in any coordinate, to first order, when a variant takes the place of its homotopy.
pub fn drift_of(path: &Path, tape: &Arc<Tape>, variants: &[Arc<Tape>]) -> f64 {
    let (x, rows) = (path.x.to_scalars::<Fine>(), Vec::from_iter(0..path.x.len()));
    let machine_for = |tape: &Arc<Tape>| {
        let mut machine = machine_at::<Fine>(tape, &path.parameters);
        *machine.input(x.len(), 0) = Cx::of(path.t.into());
        machine
    };
    let mut own = machine_for(tape);
    let linear = Linearisation::new(&mut own, &rows, &x, &path.scaled_weights(1.0));
    let moves = |variant: &Arc<Tape>| {
        let mut other = machine_for(variant);
        other.evaluate_values(&x);
        linear.solve(rows.iter().map(|&row| other.output(row, 0) - own.output(row, 0)).collect())
    };
    variants.iter().flat_map(moves).map(|change| change.size()).fold(0.0, f64::max)
}

/// Runs Newton's method on a square system until only noise is left, and linearises it there.
pub fn converge<S: Scalar>(machine: &mut Machine<S>, x: &mut [Cx<S>], scales: &[f64]) -> Option<Linearisation<S>> {
    let (rows, mut previous) = (Vec::from_iter(0..x.len()), f64::INFINITY);
    loop {
        let linear = Linearisation::new(machine, &rows, x, scales);
        let change = linear.solve(rows.iter().map(|&row| machine.output(row, 0)).collect());
        let size: f64 = change.iter().zip(scales).map(|(change, scale)| change.size() / scale).sum();
        if !(ZERO_MARGIN * S::epsilon()..STALLED * previous).contains(&size) {
            return (size < S::epsilon().sqrt()).then_some(linear);
        }
        x.iter_mut().zip(&change).for_each(|(x, &change)| *x = *x - change);
        previous = size;
    }
}

/// Newton's method on some rows of a tape, with the Jacobian in the arithmetic `T` and the values in the finer `S`.
pub struct Refinement<T: Scalar, S: Scalar> {
    jacobian: Machine<T>,
    pub values: FuzzyMachine<S>,
}

impl<T: Scalar, S: Scalar> Refinement<T, S> {
    /// Rounded coefficients count with `fuzz` times their rounding.
    pub fn new(tape: &Arc<Tape>, fuzz: f64) -> Self {
        Self { jacobian: Machine::new(tape), values: FuzzyMachine::new(tape, fuzz) }
    }

    pub fn at(&mut self, parameters: &Wide) -> &mut Self {
        self.jacobian.set_parameters(&parameters.to_scalars());
        self.values.machines.iter_mut().for_each(|machine| machine.set_parameters(&parameters.to_scalars()));
        self
    }

    /// The root of the rows `square` to full precision, with the error that fuzzy arithmetic shows in each coordinate.
    /// `None` if Newton's method does not converge as it does to a nonsingular one.
    pub fn root(&mut self, square: &[usize], start: &Estimate, control: &Control) -> Option<Estimate> {
        let (mut x, scales): (Vec<Cx<S>>, Vec<f64>) = (start.x.to_scalars(), scales_of(start));
        let correction = |linear: &Linearisation<T>, values: &mut Machine<S>, x: &[Cx<S>]| {
            values.evaluate_final_values(x);
            let residuals: Vec<_> = square.iter().map(|&row| values.output(row, 0)).collect();
            converted::<T, S>(&linear.solve(converted(&residuals)))
        };
        let mut linear = Linearisation::new(&mut self.jacobian, square, &converted(&x), &scales);
        let mut previous = f64::INFINITY;
        let change = loop {
            let change = correction(&linear, &mut self.values.machines[0], &x);
            let size: f64 = change.iter().zip(&scales).map(|(change, scale)| change.size() / scale).sum();
            if !(ZERO_MARGIN * S::epsilon()..STALLED * previous).contains(&size) || control.is_cancelled() {
                break change;
            }
            x.iter_mut().zip(&change).for_each(|(x, &change)| *x = *x - change);
            if size > T::epsilon().powf(CONVERGED) {
                linear = Linearisation::new(&mut self.jacobian, square, &converted(&x), &scales);
            }
            previous = size;
        };
        // Moved constants move the root by what rounding can, times the margin that they were moved by.
        let moves = [1, 2].map(|copy| correction(&linear, &mut self.values.machines[copy], &x));
        let moved = |k: usize| (moves[0][k] - change[k]).size().max((moves[1][k] - change[k]).size());
        let error = |k: usize| {
            change[k].size() + moved(k) / ZERO_MARGIN + (ZERO_MARGIN * S::epsilon() * scales[k]).max(LEAST_ERROR)
        };
        let root = Estimate { x: Wide::from_scalars(&x), error: (0..x.len()).map(error).collect() };
        let has_converged = |k: usize| change[k].size() <= moved(k) + S::epsilon().powf(CONVERGED) * scales[k];
        (0..x.len()).all(has_converged).then_some(root)
    }
}

pub fn converted<S: Real, T: Real<Plain = S::Plain>>(values: &[Cx<S>]) -> Vec<Cx<T>> {
    let mut converted = Vec::with_capacity(values.len());
    S::Plain::compiled(
        #[inline(always)]
        || {
            for value in values {
                converted.push(Cx { re: value.re.converted(), im: value.im.converted() });
            }
        },
    );
    converted
}
