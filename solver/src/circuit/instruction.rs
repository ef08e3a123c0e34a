//! The instructions of a tape.

use std::ops::Range;

use crate::arithmetic::{Constant, Cx};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    /// The sum of the terms in `reals` and `complexes`, each times its constant, and of the `products`.
    Sum,
    /// That sum times a slot. Only the Jacobian has these, so they have no series.
    Times(u32),
    Multiply(u32, u32),
    Invert(u32),
}

/// Most sums are short and simple, and looking for the kinds of terms that they lack would cost more than they do.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    OneReal,
    TwoReals,
    /// Slots with real constants, with complex ones, or with both.
    Reals,
    Complexes,
    Linear,
    General,
}

#[derive(Clone)]
pub struct Instruction {
    pub target: u32,
    pub operation: Operation,
    /// A product depends on it, so its lower Taylor coefficients are needed in full.
    pub is_inner: bool,
    pub shape: Shape,
    pub reals: Range<u32>,
    pub complexes: Range<u32>,
    pub products: Range<u32>,
}

/// What a constant multiplies. A product that only one sum uses is never stored, which keeps the slots in the cache.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Term {
    pub slot: u32,
    /// The other factor, or [`Self::ALONE`].
    pub by: u32,
}

impl Term {
    pub const ALONE: u32 = u32::MAX;

    pub fn factors(self) -> Option<[u32; 2]> {
        (self.by != Self::ALONE).then_some([self.slot, self.by])
    }
}

/// The constants of a tape in one precision, each beside its term.
pub struct Constants<S> {
    pub reals: Vec<(Term, Constant<S>)>,
    pub complexes: Vec<(Term, Cx<Constant<S>>)>,
}

impl Instruction {
    pub fn new(target: u32, operation: Operation) -> Self {
        Self { target, operation, is_inner: false, shape: Shape::General, reals: 0..0, complexes: 0..0, products: 0..0 }
    }
}

#[inline(always)]
pub fn indices(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}
