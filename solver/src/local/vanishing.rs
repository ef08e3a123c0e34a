//! Which polynomials vanish at a point, up to its error.

use std::cell::RefCell;
use std::sync::Arc;

use super::fuzzy::{Fuzzy, FuzzyMachine};
use crate::arithmetic::BigFloat;
use crate::circuit::Tape;
use crate::endgame::Estimate;

pub struct Vanishing<'a> {
    tape: Box<dyn Fn() -> &'a Arc<Tape> + 'a>,
    coarse: RefCell<Option<FuzzyMachine<f64>>>,
    fine: RefCell<Option<FuzzyMachine<BigFloat<4>>>>,
}

impl<'a> Vanishing<'a> {
    /// The tape is asked for only when it is needed, which for most systems is never.
    pub fn new(tape: impl Fn() -> &'a Arc<Tape> + 'a) -> Self {
        Self { tape: Box::new(tape), coarse: RefCell::default(), fine: RefCell::default() }
    }

    pub fn all(&self, point: &Estimate) -> bool {
        self.decide(point, |zeros| !zeros.contains(&false))
    }

    pub fn any(&self, point: &Estimate) -> bool {
        self.decide(point, |zeros| zeros.contains(&true))
    }

    /// What is nonzero in doubles is nonzero. What is zero is looked at again if the point is known more accurately.
    fn decide(&self, point: &Estimate, holds: impl Fn(&[bool]) -> bool) -> bool {
        let mut coarse = self.coarse.borrow_mut();
        let values = coarse.get_or_insert_with(|| FuzzyMachine::new((self.tape)())).evaluate(point);
        if !holds(&values.iter().map(Fuzzy::is_zero).collect::<Vec<_>>()) {
            return false;
        }
        if point.x.leading().iter().zip(&point.error).all(|(x, &error)| error > 1e-15 * x.l1_norm()) {
            return true;
        }
        let mut fine = self.fine.borrow_mut();
        let values = fine.get_or_insert_with(|| FuzzyMachine::new((self.tape)())).evaluate(point);
        holds(&values.iter().map(Fuzzy::is_zero).collect::<Vec<_>>())
    }
}
