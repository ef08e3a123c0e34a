//! Formulas as a list of sums and products, evaluated and differentiated on balls.
//!
//! The tracker's compiled form is not used here, so that a proof shares no code with what it checks.

use rustc_hash::FxHashMap;

use super::ball::Ball;
use crate::algebra::{Formula, Node, Number};

/// Slots below `n_unknowns` hold the unknowns, and each operation fills the next one.
pub(super) struct Program {
    n_unknowns: usize,
    operations: Vec<Operation>,
    constants: Vec<Number>,
    /// The slots of the shared parts. Holding each formula keeps its id from being reused.
    shared: FxHashMap<usize, (Formula, usize)>,
}

#[derive(Clone, Copy)]
enum Operation {
    Constant(usize),
    Sum(usize, usize),
    Product(usize, usize),
}

impl Program {
    pub fn new(n_unknowns: usize) -> Self {
        Self { n_unknowns, operations: Vec::new(), constants: Vec::new(), shared: FxHashMap::default() }
    }

    /// Adds a formula, and gives the slot of its value.
    pub fn add(&mut self, formula: &Formula) -> usize {
        if let Some(&(_, slot)) = self.shared.get(&formula.id()) {
            return slot;
        }
        let slot = match formula.node() {
            Node::Unknown(index) => return *index as usize,
            Node::Constant(value) => {
                self.constants.push(value.clone());
                self.push(Operation::Constant(self.constants.len() - 1))
            }
            Node::Sum(terms) => self.fold(terms, Operation::Sum),
            Node::Product(factors) => self.fold(factors, Operation::Product),
            Node::Power(base, exponent) => {
                let base = self.add(base);
                (0..exponent.ilog2()).rev().fold(base, |power, bit| {
                    let square = self.push(Operation::Product(power, power));
                    if exponent >> bit & 1 == 1 { self.push(Operation::Product(square, base)) } else { square }
                })
            }
        };
        if formula.is_shared() {
            self.shared.insert(formula.id(), (formula.clone(), slot));
        }
        slot
    }

    fn fold(&mut self, parts: &[Formula], operation: fn(usize, usize) -> Operation) -> usize {
        let first = self.add(&parts[0]);
        parts[1..].iter().fold(first, |so_far, part| {
            let next = self.add(part);
            self.push(operation(so_far, next))
        })
    }

    fn push(&mut self, operation: Operation) -> usize {
        self.operations.push(operation);
        self.n_unknowns + self.operations.len() - 1
    }

    pub fn constants<B: Ball>(&self, bits: u32) -> Vec<B> {
        self.constants.iter().map(|number| B::enclosing(number, bits)).collect()
    }

    /// The values of all slots.
    pub fn evaluate<B: Ball>(&self, constants: &[B], x: &[B]) -> Vec<B> {
        let mut values = Vec::with_capacity(x.len() + self.operations.len());
        values.extend_from_slice(x);
        for operation in &self.operations {
            values.push(match *operation {
                Operation::Constant(index) => constants[index].clone(),
                Operation::Sum(a, b) => values[a].plus(&values[b]),
                Operation::Product(a, b) => values[a].times(&values[b]),
            });
        }
        values
    }

    /// The gradient of one slot, by the chain rule from that slot backwards.
    pub fn gradient<B: Ball>(&self, values: &[B], output: usize) -> Vec<B> {
        let mut derivatives: Vec<Option<B>> = vec![None; self.n_unknowns.max(output + 1)];
        derivatives[output] = Some(B::integer(1));
        for slot in (self.n_unknowns..=output).rev() {
            let Some(derivative) = derivatives[slot].take() else { continue };
            let shares = match self.operations[slot - self.n_unknowns] {
                Operation::Constant(_) => continue,
                Operation::Sum(a, b) => [(a, derivative.clone()), (b, derivative)],
                Operation::Product(a, b) => [(a, derivative.times(&values[b])), (b, derivative.times(&values[a]))],
            };
            for (operand, share) in shares {
                let total = &mut derivatives[operand];
                *total = Some(total.as_ref().map(|total| total.plus(&share)).unwrap_or(share));
            }
        }
        derivatives.truncate(self.n_unknowns);
        derivatives.into_iter().map(|derivative| derivative.unwrap_or_else(|| B::integer(0))).collect()
    }
}
