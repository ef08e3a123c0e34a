//! Which polynomials vanish at a point, up to its error.

use std::cell::RefCell;
use std::sync::Arc;

use super::fuzzy::{Fuzzy, FuzzyMachine};
use crate::arithmetic::{BigFloat, DoubleDouble, Scalar};
use crate::circuit::Tape;
use crate::endgame::Estimate;

pub struct Vanishing<'a> {
    tape: Box<dyn Fn() -> &'a Arc<Tape> + 'a>,
    machines: (Lazy<f64>, Lazy<DoubleDouble<f64>>, Lazy<BigFloat<4>>),
}

type Lazy<S> = RefCell<Option<FuzzyMachine<S>>>;

impl<'a> Vanishing<'a> {
    /// The tape is asked for only when it is needed, which for most systems is never.
    pub fn new(tape: impl Fn() -> &'a Arc<Tape> + 'a) -> Self {
        Self { tape: Box::new(tape), machines: Default::default() }
    }

    pub fn all(&self, point: &Estimate) -> bool {
        self.decide(point, |zeros| !zeros.contains(&false))
    }

    pub fn any(&self, point: &Estimate) -> bool {
        self.decide(point, |zeros| zeros.contains(&true))
    }

    /// What is nonzero in doubles is nonzero. What is zero is looked at again if the point is known more accurately.
    fn decide(&self, point: &Estimate, holds: impl Fn(&[bool]) -> bool) -> bool {
        let is_finer =
            |than: f64| point.x.leading().iter().zip(&point.error).any(|(x, &error)| error <= than * x.l1_norm());
        let (double, double_double, big) = &self.machines;
        holds(&self.zeros(double, point))
            && (!is_finer(1e-15) || holds(&self.zeros(double_double, point)))
            && (!is_finer(5e-31) || holds(&self.zeros(big, point)))
    }

    fn zeros<S: Scalar>(&self, machine: &Lazy<S>, point: &Estimate) -> Vec<bool> {
        let values = machine.borrow_mut().get_or_insert_with(|| FuzzyMachine::new((self.tape)())).evaluate(point);
        values.iter().map(Fuzzy::is_zero).collect()
    }
}
