//! Compiles expressions to a tape.

use std::ops::Range;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::factoring::Factoring;
use super::graph::{Expr, Graph, Id, Node, ONE, multiply};
use super::instruction::{Instruction, Operation, Shape, Term};
use super::linear_rows::Entry;
use super::tape::Tape;
use crate::algebra::Number;

pub fn compile(
    graph: &mut Graph,
    outputs: &[Expr],
    jacobian: &[Expr],
    n_unknowns: usize,
    n_parameters: usize,
) -> Arc<Tape> {
    let mut factoring = Factoring::default();
    factoring.extend(graph, outputs.iter().map(|output| output.node));
    factoring.extend(graph, jacobian.iter().map(|entry| entry.node));
    let mut tape = Tape { n_unknowns, n_parameters, n_outputs: outputs.len(), ..Tape::default() };
    tape.n_slots = tape.output_slot(outputs.len());
    let (uses, slots) = (vec![0; graph.size()], vec![None; graph.size()]);
    let mut compiler = Compiler { graph, factoring, uses, slots, code: Vec::new(), tape };
    outputs.iter().chain(jacobian).for_each(|root| compiler.count_use(root.node));
    for (row, output) in outputs.iter().enumerate() {
        compiler.emit_sum(&[(output.node, output.coefficient.clone())], Some(compiler.tape.output_slot(row)));
    }
    compiler.tape.values = std::mem::take(&mut compiler.code);
    // With an odd number, a slot's coefficients do not compete for one place in the cache.
    compiler.tape.n_series = compiler.tape.n_slots | 1;
    let first_temporary = compiler.tape.n_series + jacobian.len();
    compiler.tape.n_slots = first_temporary;
    let [constant_jacobian, varying] = [true, false].map(|is_constant| {
        let is_chosen = |entry: &Expr| (entry.node == ONE) == is_constant && !entry.is_zero();
        for (k, entry) in jacobian.iter().enumerate().filter(|(_, entry)| is_chosen(entry)) {
            compiler.emit_entry(entry, compiler.tape.n_series + k);
        }
        std::mem::take(&mut compiler.code)
    });
    let entry = |own: &Expr| if own.node == ONE { Entry::Constant(own.coefficient.clone()) } else { Entry::Varying };
    let entries = jacobian.iter().map(entry).collect();
    let mut tape = Tape { jacobian: varying, constant_jacobian, entries, ..compiler.tape };
    tape.analyse(first_temporary);
    Arc::new(tape)
}

struct Compiler<'a> {
    graph: &'a Graph,
    factoring: Factoring,
    uses: Vec<u32>,
    slots: Vec<Option<u32>>,
    code: Vec<Instruction>,
    tape: Tape,
}

impl Compiler<'_> {
    fn count_use(&mut self, id: Id) {
        let mut stack = vec![id];
        while let Some(id) = stack.pop() {
            self.uses[id as usize] += 1;
            match self.graph.node(id) {
                _ if self.uses[id as usize] > 1 => {}
                Node::Input(_) => {}
                Node::Sum(terms) => stack.extend(terms.iter().map(|&(term, _)| term)),
                Node::Reciprocal(of) => stack.push(*of),
                Node::Product(_) => stack.extend(self.factoring.halves(id).into_iter().flatten()),
            }
        }
    }

    /// The slot of a node, after the instructions that fill it.
    fn slot(&mut self, id: Id) -> u32 {
        if let Some(slot) = self.slots[id as usize] {
            return slot;
        }
        let slot = match (self.graph.node(id), self.factoring.halves(id)) {
            (Node::Input(index), _) => *index,
            (Node::Sum(terms), _) => self.emit_sum(terms, None),
            (Node::Reciprocal(of), _) => {
                let operation = Operation::Invert(self.slot(*of));
                self.emit(Instruction::new(0, operation), None)
            }
            (Node::Product(_), Some([a, b])) => {
                let operation = Operation::Multiply(self.slot(a), self.slot(b));
                self.emit(Instruction::new(0, operation), None)
            }
            (Node::Product(_), None) => self.tape.one_slot() as u32,
        };
        self.slots[id as usize] = Some(slot);
        slot
    }

    /// An entry of the Jacobian is often a sum times a function of t. That is one instruction if the sum is short, or used
    /// nowhere else.
    fn emit_entry(&mut self, entry: &Expr, target: usize) {
        let is_private = |id: Id| self.uses[id as usize] == 1;
        let inlined = |[id, factor]: [Id; 2]| match self.graph.node(id) {
            Node::Sum(_) if is_private(id) && is_private(entry.node) => Some((vec![(id, Number::one())], factor)),
            Node::Sum(terms) if terms.len() <= 2 && factor != id && self.slots[id as usize].is_none() => {
                terms.iter().all(|(term, _)| self.slots[*term as usize].is_some()).then(|| (terms.clone(), factor))
            }
            _ => None,
        };
        let Some([a, b]) = self.factoring.halves(entry.node) else {
            self.emit_sum(&[(entry.node, entry.coefficient.clone())], Some(target));
            return;
        };
        let (mut terms, factor) = inlined([a, b]).or_else(|| inlined([b, a])).unwrap_or_else(|| {
            // Another entry may be the same product, so this half gets a slot.
            self.uses[a as usize] += 1;
            (vec![(a, Number::one())], b)
        });
        let operation = Operation::Times(self.slot(factor));
        terms.iter_mut().for_each(|(_, constant)| *constant = multiply(constant, &entry.coefficient));
        self.emit_sum(&terms, Some(target));
        self.code.last_mut().into_iter().for_each(|instruction| instruction.operation = operation);
    }

    /// Sums and products that are used only here become part of this instruction, which saves storing them.
    fn emit_sum(&mut self, terms: &[(Id, Number)], target: Option<usize>) -> u32 {
        let (mut linear, mut products) = (Vec::<(Term, Number)>::new(), Vec::new());
        let mut positions = FxHashMap::<u32, usize>::default();
        let mut pending: Vec<_> = terms.iter().rev().cloned().collect();
        while let Some((id, coefficient)) = pending.pop() {
            let private = self.uses[id as usize] == 1 && id != ONE;
            match (self.graph.node(id), self.factoring.halves(id)) {
                _ if coefficient.is_zero() => {}
                (Node::Sum(inner), _) if private && (coefficient.is_real() || inner.len() < 3) => {
                    pending.extend(inner.iter().rev().map(|(id, factor)| (*id, multiply(factor, &coefficient))));
                }
                (_, Some(halves)) if private && coefficient.is_one() => {
                    products.push(halves.map(|half| self.slot(half)))
                }
                (_, Some(halves)) if private => {
                    let [slot, by] = halves.map(|half| self.slot(half));
                    linear.push((Term { slot, by }, coefficient));
                }
                _ => {
                    let slot = self.slot(id);
                    let position = *positions.entry(slot).or_insert(linear.len());
                    match linear.get_mut(position) {
                        Some((_, earlier)) => *earlier = &*earlier + &coefficient,
                        None => linear.push((Term { slot, by: Term::ALONE }, coefficient)),
                    }
                }
            }
        }
        fn append<T>(list: &mut Vec<T>, items: Vec<T>) -> Range<u32> {
            let start = list.len() as u32;
            list.extend(items);
            start..list.len() as u32
        }
        let has_products = !products.is_empty() || linear.iter().any(|(term, _)| term.factors().is_some());
        let (reals, complexes): (Vec<_>, Vec<_>) = linear.into_iter().partition(|(_, constant)| constant.is_real());
        let instruction = Instruction {
            shape: match (reals.len(), complexes.len()) {
                _ if has_products => Shape::General,
                (1, 0) => Shape::OneReal,
                (2, 0) => Shape::TwoReals,
                (_, 0) => Shape::Reals,
                (0, _) => Shape::Complexes,
                _ => Shape::Linear,
            },
            reals: append(&mut self.tape.reals, reals),
            complexes: append(&mut self.tape.complexes, complexes),
            products: append(&mut self.tape.products, products),
            ..Instruction::new(0, Operation::Sum)
        };
        self.emit(instruction, target)
    }

    fn emit(&mut self, instruction: Instruction, target: Option<usize>) -> u32 {
        let target = target.unwrap_or_else(|| {
            self.tape.n_slots += 1;
            self.tape.n_slots - 1
        }) as u32;
        self.code.push(Instruction { target, ..instruction });
        target
    }
}
