//! Runs a tape in every lane.

use std::f64::consts::FRAC_1_SQRT_2;
use std::sync::Arc;

use num_complex::Complex64;

use super::instruction::{Constants, Term};
use super::interpreter::run;
use super::tape::Tape;
use crate::arithmetic::{Constant, Cx, Real, Scalar};

pub struct Machine<R: Real> {
    tape: Arc<Tape>,
    constants: Arc<Constants<R::Scalar>>,
    slots: Vec<Cx<R>>,
    has_constant_entries: bool,
}

impl<R: Real> Machine<R> {
    #[inline(always)]
    pub fn new(tape: &Arc<Tape>) -> Self {
        let mut slots = vec![Cx::zero(); tape.n_slots];
        slots[tape.one_slot()] = Cx::one();
        Self { tape: Arc::clone(tape), constants: tape.constants(), slots, has_constant_entries: false }
    }

    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    /// Taylor coefficient `order` of an input.
    #[inline(always)]
    pub fn input(&mut self, index: usize, order: usize) -> &mut Cx<R> {
        &mut self.slots[self.tape.first_slot(order) + index]
    }

    /// Makes room for Taylor coefficients up to this order.
    pub fn with_order(mut self, order: usize) -> Self {
        self.slots.resize(self.tape.first_slot(order + 1), Cx::zero());
        self
    }

    pub fn order(&self) -> usize {
        (self.slots.len() - self.tape.n_slots) / self.tape.n_series
    }

    #[inline(always)]
    pub fn output(&self, row: usize, order: usize) -> Cx<R> {
        self.slots[self.tape.first_slot(order) + self.tape.output_slot(row)]
    }

    /// The Jacobian by rows. The caller may overwrite it, but has to put back the entries that are always zero.
    #[inline(always)]
    pub fn jacobian(&mut self) -> &mut [Cx<R>] {
        &mut self.slots[self.tape.n_series..][..self.tape.n_outputs * self.tape.n_unknowns]
    }

    /// Computes the outputs, and the Jacobian if the tape has one.
    #[inline(always)]
    pub fn evaluate(&mut self, x: &[Cx<R>]) {
        self.has_constant_entries = false;
        self.evaluate_again(x);
    }

    /// The same for a caller that does not overwrite the Jacobian.
    #[inline(always)]
    pub fn evaluate_again(&mut self, x: &[Cx<R>]) {
        if !std::mem::replace(&mut self.has_constant_entries, true) {
            run(0, &self.tape.constant_jacobian, &self.tape, &self.constants, &mut self.slots);
        }
        self.evaluate_values(x);
        run(0, &self.tape.jacobian, &self.tape, &self.constants, &mut self.slots);
    }

    #[inline(always)]
    pub fn evaluate_values(&mut self, x: &[Cx<R>]) {
        self.set_inputs(0, x);
        run(0, &self.tape.values, &self.tape, &self.constants, &mut self.slots);
    }

    /// The same while t is zero.
    pub fn evaluate_final_values(&mut self, x: &[Cx<R>]) {
        self.set_inputs(0, x);
        run(0, &self.tape.at_zero, &self.tape, &self.constants, &mut self.slots);
    }

    pub fn set_parameters(&mut self, parameters: &[Cx<R>]) {
        self.set_inputs(self.tape.n_unknowns + 1, parameters);
    }

    #[inline(always)]
    fn set_inputs(&mut self, first: usize, values: &[Cx<R>]) {
        for (index, &value) in (first..).zip(values) {
            *self.input(index, 0) = value;
        }
    }

    /// Computes Taylor coefficient `order` of the outputs, with that coefficient of the unknowns taken as zero.
    /// It follows the call for the order before, and `previous` is the unknowns' coefficient of that order.
    #[inline(always)]
    pub fn expand(&mut self, order: usize, previous: &[Cx<R>]) {
        for (index, &coefficient) in previous.iter().enumerate() {
            *self.input(index, order) = Cx::zero();
            if order > 1 {
                *self.input(index, order - 1) = coefficient;
            }
        }
        let Self { tape, constants, slots, .. } = self;
        run(order, if order == 1 { &tape.timed } else { &tape.nonlinear }, tape, constants, slots);
    }
}

impl<S: Scalar> Machine<S> {
    /// A machine with each constant c replaced by `c (1 + change(r))`, where r is the relative rounding of c.
    pub fn perturbed(tape: &Arc<Tape>, mut change: impl FnMut(f64) -> Complex64) -> Self {
        let exact = tape.constants::<S>();
        let mut changes = tape.roundings().map(&mut change);
        let real = |(&(slot, c), change): (&(Term, Constant<S>), Complex64)| {
            (slot, c.full.plus_product(c.full, S::of((change.l1_norm() * FRAC_1_SQRT_2).copysign(change.re))).into())
        };
        let reals = exact.reals.iter().zip(changes.by_ref()).map(real).collect();
        let complexes = (exact.complexes.iter().zip(changes))
            .map(|(&(slot, c), by)| (slot, Cx::<S>::constant(c).plus_product(Cx::constant(c), Cx::of(by)).kept()));
        Self { constants: Arc::new(Constants { reals, complexes: complexes.collect() }), ..Self::new(tape) }
    }
}
