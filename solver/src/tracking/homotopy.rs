//! What the tracker can follow, and the evaluator for a homotopy given by a tape.

use std::hash::Hasher;
use std::sync::Arc;

use super::path::{Goal, Norm};
use super::stepper::{Evaluator, Stepper, stepper};
use crate::InstructionSet;
use crate::arithmetic::{
    BigFloat, Constant, Cx, DoubleDouble, Lanes, LanesVisitor, Precision, QuadDouble, Real, TripleDouble, Wide,
    with_lanes,
};
use crate::circuit::{Machine, Tape};

pub trait Trackable: Sync {
    /// Without a precision it computes in singles.
    fn stepper(&self, set: InstructionSet, precision: Option<Precision>, goal: &Goal) -> Box<dyn Stepper>;
    /// Feeds in enough to tell this homotopy from that of another system or seed.
    fn digest(&self, hasher: &mut impl Hasher);
}

impl Trackable for Arc<Tape> {
    fn stepper(&self, set: InstructionSet, precision: Option<Precision>, goal: &Goal) -> Box<dyn Stepper> {
        #[derive(Clone, Copy)]
        struct Build<'a>(&'a Arc<Tape>, Option<Precision>, &'a Goal);
        impl Build<'_> {
            fn in_arithmetic<R: Real>(self) -> Box<dyn Stepper> {
                let Self(tape, precision, goal) = self;
                let order = goal.order(precision);
                stepper::<R, _>(
                    tape.linear_rows(goal.norm == Norm::Absolute),
                    order,
                    Machine::new(tape).with_order(order),
                )
            }
        }
        impl LanesVisitor for Build<'_> {
            type Output = Box<dyn Stepper>;
            fn visit<V: Lanes>(self) -> Self::Output {
                match self.1 {
                    None => self.in_arithmetic::<V::Singles>(),
                    Some(Precision::Double) => self.in_arithmetic::<V>(),
                    Some(Precision::DoubleDouble) => self.in_arithmetic::<DoubleDouble<V>>(),
                    Some(Precision::TripleDouble) => self.in_arithmetic::<TripleDouble<V>>(),
                    Some(Precision::QuadDouble) => self.in_arithmetic::<QuadDouble<V>>(),
                    Some(Precision::Bits512) => self.in_arithmetic::<BigFloat<8>>(),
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
    fn load_parameters(&mut self, lane: usize, parameters: &Wide) {
        let first = self.tape().n_unknowns + 1;
        for k in 0..parameters.len() {
            let slot = self.input(first + k, 0);
            *slot = Cx::select(1 << lane, Cx::splat(parameters.coordinate(k)), *slot);
        }
    }

    #[inline(always)]
    fn set_time(&mut self, t: Cx<R::Plain>, inverse_factorials: &[Constant<R::Scalar>]) {
        let (index, t) = (self.tape().n_unknowns, Cx::<R>::from_plain(t));
        for (order, &factor) in inverse_factorials[..=self.order()].iter().enumerate() {
            *self.input(index, order) = t.scaled(R::constant(factor));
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
