//! Which polynomials vanish at a point, up to its error.

use std::cell::RefCell;
use std::sync::Arc;

use super::fuzzy::{Fuzzy, FuzzyMachine};
use crate::arithmetic::{DoubleDouble, Fine, Finest, Real, Scalar};
use crate::circuit::Tape;
use crate::endgame::Estimate;
use crate::model::Model;

pub struct Vanishing<'a> {
    model: &'a Model,
    /// The tape is made only when it is needed, which for most systems is never.
    tape: fn(&Model) -> &Arc<Tape>,
    fuzz: f64,
    machines: (Lazy<f64>, Lazy<DoubleDouble<f64>>, Lazy<Fine>, Lazy<Finest>),
}

type Lazy<S> = RefCell<Option<FuzzyMachine<S>>>;

impl<'a> Vanishing<'a> {
    /// The equations, up to the rounding of their coefficients.
    pub fn equations(model: &'a Model) -> Self {
        Self { model, tape: Model::residuals, fuzz: model.fuzz(), machines: Default::default() }
    }

    /// The `!=` conditions, up to the rounding of their coefficients.
    pub fn conditions(model: &'a Model) -> Self {
        Self { tape: Model::conditions, ..Self::equations(model) }
    }

    /// The same with the coefficients taken as exact.
    pub fn without_rounding(self) -> Self {
        Self { fuzz: 0.0, ..self }
    }

    pub fn all(&self, point: &Estimate) -> bool {
        self.decide(point, |zeros| !zeros.contains(&false))
    }

    pub fn any(&self, point: &Estimate) -> bool {
        self.decide(point, |zeros| zeros.contains(&true))
    }

    /// False if doubles show that this one of the polynomials is not zero.
    pub fn may_vanish(&self, polynomial: usize, point: &Estimate) -> bool {
        self.zeros(&self.machines.0, point)[polynomial]
    }

    /// What is nonzero in doubles is nonzero. What is zero is looked at again if the point is known more accurately.
    fn decide(&self, point: &Estimate, holds: impl Fn(&[bool]) -> bool) -> bool {
        let is_finer = |epsilon: f64| {
            point.x.leading().iter().zip(&point.error).any(|(x, &error)| error <= 32.0 * epsilon * x.l1_norm())
        };
        let (double, double_double, fine, finest) = &self.machines;
        holds(&self.zeros(double, point))
            && (!is_finer(f64::epsilon())
                || is_finer(DoubleDouble::<f64>::epsilon())
                || holds(&self.zeros(double_double, point)))
            && (!is_finer(DoubleDouble::<f64>::epsilon()) || holds(&self.zeros(fine, point)))
            && (!is_finer(Fine::epsilon()) || holds(&self.zeros(finest, point)))
    }

    /// A value that has overflowed decides nothing, and is left to an arithmetic with a wider range.
    fn zeros<S: Scalar>(&self, machine: &Lazy<S>, point: &Estimate) -> Vec<bool> {
        let new = || FuzzyMachine::new((self.tape)(self.model), self.fuzz);
        let values = machine.borrow_mut().get_or_insert_with(new).values(point);
        match values.iter().all(|value| value.size().is_finite()) || S::BITS >= Fine::BITS {
            true => values.iter().map(Fuzzy::is_zero).collect(),
            false => self.zeros(&self.machines.3, point),
        }
    }
}
