//! What the tracker can follow, and the evaluator for a homotopy given by a tape.

use std::hash::Hasher;
use std::sync::Arc;

use super::path::{Goal, Norm};
use super::stepper::{Evaluator, Stepper, stepper};
use crate::InstructionSet;
use crate::arithmetic::{
    BigFloat, Cx, DoubleDouble, Lanes, LanesVisitor, Precision, QuadDouble, Real, Wide, with_lanes,
};
use crate::circuit::{LinearRows, MAX_ORDER, Machine, Tape};

pub trait Trackable: Sync {
    fn stepper(&self, set: InstructionSet, precision: Precision, goal: &Goal) -> Box<dyn Stepper>;
    /// Feeds in enough to tell this homotopy from that of another system or seed.
    fn digest(&self, hasher: &mut impl Hasher);
}

impl Trackable for Arc<Tape> {
    fn stepper(&self, set: InstructionSet, precision: Precision, goal: &Goal) -> Box<dyn Stepper> {
        #[derive(Clone, Copy)]
        struct Build<'a>(&'a Arc<Tape>, Precision, &'a Goal);
        impl Build<'_> {
            fn in_arithmetic<R: Real>(self) -> Box<dyn Stepper> {
                let (Self(tape, precision, goal), mut machine) = (self, Machine::new(self.0));
                machine.evaluate(&[]);
                // Fixed pivots would let a large coordinate swamp what the equations say about a tiny one.
                let linear = match goal.norm {
                    Norm::Absolute => tape.linear_rows(),
                    Norm::Relative => Arc::new(LinearRows::none(tape.n_unknowns)),
                };
                stepper::<R, _>(linear, goal.order(precision), machine)
            }
        }
        impl LanesVisitor for Build<'_> {
            type Output = Box<dyn Stepper>;
            fn visit<V: Lanes>(self) -> Self::Output {
                match self.1 {
                    Precision::Double => self.in_arithmetic::<V>(),
                    Precision::DoubleDouble => self.in_arithmetic::<DoubleDouble<V>>(),
                    Precision::QuadDouble => self.in_arithmetic::<QuadDouble<V>>(),
                    Precision::Bits512 => self.in_arithmetic::<BigFloat<8>>(),
                }
            }
        }
        with_lanes(set, Build(self, precision, goal))
    }

    fn digest(&self, hasher: &mut impl Hasher) {
        self.hash_constants(hasher);
    }
}

impl<R: Real> Evaluator<R> for Machine<R> {
    const LOGARITHMIC: bool = false;

    #[inline(always)]
    fn set_parameters(&mut self, lane: usize, parameters: &Wide) {
        let first = self.tape().n_unknowns + 1;
        for k in 0..parameters.len() {
            let slot = self.input(first + k, 0);
            *slot = Cx::select(1 << lane, Cx::splat(parameters.coordinate(k)), *slot);
        }
    }

    #[inline(always)]
    fn set_time(&mut self, t: Cx<R::Plain>) {
        let (index, mut coefficient) = (self.tape().n_unknowns, Cx::<R>::from_plain(t));
        for order in 0..=MAX_ORDER {
            *self.input(index, order) = coefficient;
            coefficient = coefficient.scaled(R::splat(R::Scalar::of((order + 1) as f64).reciprocal()));
        }
    }

    #[inline(always)]
    fn linearise(&mut self, x: &[Cx<R>], values: &mut [Cx<R>], is_intact: bool) {
        if is_intact {
            self.evaluate_again(x)
        } else {
            self.evaluate(x)
        }
        for (row, value) in values.iter_mut().enumerate() {
            *value = self.output(row, 0);
        }
    }

    #[inline(always)]
    fn jacobian(&mut self) -> &mut [Cx<R>] {
        Machine::jacobian(self)
    }

    #[inline(always)]
    fn expand(&mut self, order: usize, coefficient: &mut [Cx<R>]) {
        Machine::expand(self, order, coefficient);
        for (row, value) in coefficient.iter_mut().enumerate() {
            *value = self.output(row, order);
        }
    }
}
