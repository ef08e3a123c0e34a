//! Runs a tape in every lane, without allocating.

use std::sync::Arc;

use num_complex::Complex64;

use super::tape::{Constants, Instruction, Operation, STRIDE, Tape, indices};
use crate::arithmetic::{Accumulator, Cx, Lanes, Real, Scalar};

pub struct Machine<R: Real> {
    tape: Arc<Tape>,
    constants: Arc<Constants<R::Scalar>>,
    slots: Vec<Cx<R>>,
}

impl<R: Real> Machine<R> {
    #[inline(always)]
    pub fn new(tape: &Arc<Tape>) -> Self {
        let mut slots = vec![Cx::zero(); tape.n_slots];
        slots[tape.one_slot()] = Cx::one();
        Self { tape: Arc::clone(tape), constants: tape.constants(), slots }
    }

    pub fn tape(&self) -> &Tape {
        &self.tape
    }

    /// Taylor coefficient `order` of an input.
    #[inline(always)]
    pub fn input(&mut self, index: usize, order: usize) -> &mut Cx<R> {
        &mut self.slots[index * STRIDE + order]
    }

    #[inline(always)]
    pub fn output(&self, row: usize, order: usize) -> Cx<R> {
        self.slots[self.tape.output_slot(row) + order]
    }

    /// The Jacobian by rows. The caller may overwrite it.
    #[inline(always)]
    pub fn jacobian(&mut self) -> &mut [Cx<R>] {
        &mut self.slots[self.tape.jacobian_slot()..][..self.tape.n_outputs * self.tape.n_unknowns]
    }

    /// Computes the outputs, and the Jacobian if the tape has one.
    #[inline(always)]
    pub fn evaluate(&mut self, x: &[Cx<R>]) {
        run::<R, 0>(&self.tape.constant_jacobian, &self.tape, &self.constants, &mut self.slots);
        self.evaluate_again(x);
    }

    /// The same after an evaluation whose Jacobian has not been overwritten.
    #[inline(always)]
    pub fn evaluate_again(&mut self, x: &[Cx<R>]) {
        self.evaluate_values(x);
        run::<R, 0>(&self.tape.jacobian, &self.tape, &self.constants, &mut self.slots);
    }

    #[inline(always)]
    pub fn evaluate_values(&mut self, x: &[Cx<R>]) {
        for (index, &coordinate) in x.iter().enumerate() {
            *self.input(index, 0) = coordinate;
        }
        run::<R, 0>(&self.tape.values, &self.tape, &self.constants, &mut self.slots);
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
        let Self { tape, constants, slots } = self;
        if order == 1 {
            run_order(1, &tape.timed, tape, constants, slots);
        } else {
            run_order(order - 1, &tape.inner, tape, constants, slots);
            run_order(order, &tape.nonlinear, tape, constants, slots);
        }
    }
}

impl<S: Scalar> Machine<S> {
    /// A machine with each constant c replaced by `c (1 + change(r))`, where r is the relative rounding of c.
    pub fn perturbed(tape: &Arc<Tape>, mut change: impl FnMut(f64) -> Complex64) -> Self {
        let exact = tape.constants::<S>();
        let mut changes = tape.roundings().map(&mut change);
        let real = |(&(slot, c), change): (&(u32, S), Complex64)| {
            (slot, c.plus_product(c, S::of(change.norm().copysign(change.re))))
        };
        let reals = exact.reals.iter().zip(changes.by_ref()).map(real).collect();
        let complexes =
            exact.complexes.iter().zip(changes).map(|(&(slot, c), by)| (slot, c.plus_product(c, Cx::of(by))));
        Self { constants: Arc::new(Constants { reals, complexes: complexes.collect() }), ..Self::new(tape) }
    }
}

fn run_order<R: Real>(
    order: usize,
    code: &[Instruction],
    tape: &Tape,
    constants: &Constants<R::Scalar>,
    slots: &mut [Cx<R>],
) {
    // In doubles the convolutions are unrolled. In higher precisions the arithmetic outweighs the loop.
    match order {
        1 if R::BITS == 53 => run::<R, 1>(code, tape, constants, slots),
        2 if R::BITS == 53 => run::<R, 2>(code, tape, constants, slots),
        3 if R::BITS == 53 => run::<R, 3>(code, tape, constants, slots),
        4 if R::BITS == 53 => run::<R, 4>(code, tape, constants, slots),
        5 if R::BITS == 53 => run::<R, 5>(code, tape, constants, slots),
        6 if R::BITS == 53 => run::<R, 6>(code, tape, constants, slots),
        _ => R::Plain::compiled(
            #[inline(always)]
            || interpret(order, code, tape, constants, slots),
        ),
    }
}

fn run<R: Real, const ORDER: usize>(
    code: &[Instruction],
    tape: &Tape,
    constants: &Constants<R::Scalar>,
    slots: &mut [Cx<R>],
) {
    R::Plain::compiled(
        #[inline(always)]
        || interpret(ORDER, code, tape, constants, slots),
    );
}

/// Fills Taylor coefficient `order` of each instruction's target.
#[inline(always)]
fn interpret<R: Real>(
    order: usize,
    code: &[Instruction],
    tape: &Tape,
    constants: &Constants<R::Scalar>,
    slots: &mut [Cx<R>],
) {
    let (reals, complexes, products) = (&constants.reals[..], &constants.complexes[..], &tape.products[..]);
    for instruction in code {
        let mut sum = Accumulator::new(Cx::zero());
        let target = instruction.target as usize;
        slots[target + order] = match instruction.operation {
            Operation::Multiply(a, b) if order == 0 => slots[a as usize] * slots[b as usize],
            Operation::Multiply(a, b) => {
                convolve(&mut sum, &slots[a as usize..][..=order], &slots[b as usize..][..=order]);
                sum.total()
            }
            Operation::Invert(a) if order == 0 => slots[a as usize].reciprocal(),
            Operation::Invert(a) => {
                convolve(&mut sum, &slots[a as usize + 1..][..order], &slots[target..][..order]);
                -(sum.total() * slots[target])
            }
            Operation::Sum => {
                let mut linear = Cx::zero();
                for &(slot, constant) in &reals[indices(&instruction.reals)] {
                    linear = linear.plus_scaled(slots[slot as usize + order], R::splat(constant));
                }
                sum = Accumulator::new(linear);
                for &(slot, constant) in &complexes[indices(&instruction.complexes)] {
                    sum.add(slots[slot as usize + order], Cx::splat(constant));
                }
                for &[a, b] in &products[indices(&instruction.products)] {
                    convolve(&mut sum, &slots[a as usize..][..=order], &slots[b as usize..][..=order]);
                }
                sum.total()
            }
        };
    }
}

#[inline(always)]
fn convolve<R: Real>(sum: &mut Accumulator<R>, a: &[Cx<R>], b: &[Cx<R>]) {
    for k in 0..a.len() {
        sum.add(a[k], b[a.len() - 1 - k]);
    }
}
