//! Compiles expressions and their Jacobian to one straight-line program.

use std::any::Any;
use std::hash::{Hash, Hasher};
use std::ops::Range;
use std::sync::{Arc, Mutex};

use rustc_hash::{FxHashMap, FxHashSet};

use super::factoring::Factoring;
use super::graph::{Derivation, Expr, Graph, Id, Node, ONE, multiply};
use super::linear_rows::{Entry, LinearRows};
use crate::algebra::Number;
use crate::arithmetic::{Cx, Scalar};

/// The highest Taylor coefficient that a tape has room for.
pub const MAX_ORDER: usize = 8;

/// A value's Taylor coefficients lie in the slots after it.
pub(super) const STRIDE: usize = MAX_ORDER + 1;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operation {
    /// The sum of the slots in `reals` and `complexes`, each times its constant, and of the `products`.
    Sum,
    Multiply(u32, u32),
    Invert(u32),
}

#[derive(Clone)]
pub(super) struct Instruction {
    pub target: u32,
    pub operation: Operation,
    pub reals: Range<u32>,
    pub complexes: Range<u32>,
    pub products: Range<u32>,
}

/// The constants of a tape in one precision, each beside the slot that it multiplies.
pub(super) struct Constants<S> {
    pub reals: Vec<(u32, S)>,
    pub complexes: Vec<(u32, Cx<S>)>,
}

/// The inputs are the unknowns, then t, then parameters. The slots hold the inputs, 1, and the outputs, each with its
/// Taylor coefficients; then the Jacobian by rows; then whatever is computed on the way.
#[derive(Default)]
pub struct Tape {
    pub n_unknowns: usize,
    pub n_parameters: usize,
    pub n_outputs: usize,
    pub(super) n_slots: usize,
    pub(super) values: Vec<Instruction>,
    /// The entries of the Jacobian that vary, and those that do not.
    pub(super) jacobian: Vec<Instruction>,
    pub(super) constant_jacobian: Vec<Instruction>,
    entries: Vec<Entry>,
    /// `values` without the outputs that are linear and do not move. Their higher coefficients are those of the
    /// unknowns alone.
    pub(super) nonlinear: Vec<Instruction>,
    /// The part of `values` that products depend on, whose lower Taylor coefficients are needed in full.
    pub(super) inner: Vec<Instruction>,
    /// `values` when only t varies: what does not depend on it is set to zero, where it is used.
    pub(super) timed: Vec<Instruction>,
    pub(super) products: Vec<[u32; 2]>,
    reals: Vec<(u32, Number)>,
    complexes: Vec<(u32, Number)>,
    converted: Mutex<Vec<Arc<dyn Any + Send + Sync>>>,
}

impl Tape {
    /// A tape for the outputs and their derivatives by the unknowns.
    pub fn new(graph: &mut Graph, outputs: &[Expr], n_unknowns: usize, n_parameters: usize) -> Arc<Self> {
        let mut jacobian = vec![Expr::zero(); outputs.len() * n_unknowns];
        for column in 0..n_unknowns {
            let mut derivation = Derivation::partial(column);
            for (row, output) in outputs.iter().enumerate() {
                jacobian[row * n_unknowns + column] = graph.derivative(output, &mut derivation);
            }
        }
        Self::compile(graph, outputs, &jacobian, n_unknowns, n_parameters)
    }

    /// A tape for the outputs alone.
    pub fn of_values(graph: &mut Graph, outputs: &[Expr], n_unknowns: usize) -> Arc<Self> {
        Self::compile(graph, outputs, &[], n_unknowns, 0)
    }

    /// The same with parameters, which follow t among the inputs.
    pub fn of_values_with(graph: &mut Graph, outputs: &[Expr], n_unknowns: usize, n_parameters: usize) -> Arc<Self> {
        Self::compile(graph, outputs, &[], n_unknowns, n_parameters)
    }

    fn compile(
        graph: &mut Graph,
        outputs: &[Expr],
        jacobian: &[Expr],
        n_unknowns: usize,
        n_parameters: usize,
    ) -> Arc<Self> {
        let mut factoring = Factoring::default();
        factoring.extend(graph, outputs.iter().map(|output| output.node));
        factoring.extend(graph, jacobian.iter().map(|entry| entry.node));
        let mut tape = Self { n_unknowns, n_parameters, n_outputs: outputs.len(), ..Self::default() };
        tape.n_slots = tape.jacobian_slot() + jacobian.len();
        let (uses, slots) = (vec![0; graph.size()], vec![None; graph.size()]);
        let mut compiler = Compiler { graph, factoring, uses, slots, stride: STRIDE, code: Vec::new(), tape };
        outputs.iter().chain(jacobian).for_each(|root| compiler.count_use(root.node));
        for (row, output) in outputs.iter().enumerate() {
            compiler.emit_sum(&[(output.node, output.coefficient.clone())], Some(compiler.tape.output_slot(row)));
        }
        compiler.tape.values = std::mem::take(&mut compiler.code);
        compiler.stride = 1;
        let [constant_jacobian, varying] = [true, false].map(|is_constant| {
            for (k, entry) in jacobian.iter().enumerate().filter(|(_, entry)| (entry.node == ONE) == is_constant) {
                compiler.emit_sum(&[(entry.node, entry.coefficient.clone())], Some(compiler.tape.jacobian_slot() + k));
            }
            std::mem::take(&mut compiler.code)
        });
        let entry =
            |own: &Expr| if own.node == ONE { Entry::Constant(own.coefficient.clone()) } else { Entry::Varying };
        let entries = jacobian.iter().map(entry).collect();
        let mut tape = Self { jacobian: varying, constant_jacobian, entries, ..compiler.tape };
        (tape.inner, tape.timed) = (tape.inner_instructions(), tape.timed_instructions());
        tape.nonlinear = tape.nonlinear_instructions();
        Arc::new(tape)
    }

    /// About how many products one evaluation with the Jacobian takes.
    pub fn size(&self) -> usize {
        self.values.len() + self.products.len() + self.reals.len() + self.complexes.len()
    }

    pub fn hash_constants(&self, hasher: &mut impl Hasher) {
        (&self.reals, &self.complexes).hash(hasher);
    }

    /// The relative rounding error of each constant, in the order of [`Constants`].
    pub(super) fn roundings(&self) -> impl Iterator<Item = f64> {
        self.reals.iter().chain(&self.complexes).map(|(_, constant)| constant.rounding())
    }

    pub(super) fn constants<S: Scalar>(&self) -> Arc<Constants<S>> {
        self.cached(|| Constants {
            reals: self.reals.iter().map(|(slot, number)| (*slot, Cx::<S>::from_number(number).re)).collect(),
            complexes: self.complexes.iter().map(|(slot, number)| (*slot, Cx::from_number(number))).collect(),
        })
    }

    /// For a square tape with its Jacobian.
    pub fn linear_rows<S: Scalar>(&self) -> Arc<LinearRows<S>> {
        self.cached(|| LinearRows::of(&self.entries, self.n_unknowns))
    }

    fn cached<T: Any + Send + Sync>(&self, make: impl FnOnce() -> T) -> Arc<T> {
        let mut converted = self.converted.lock().expect("conversion does not panic");
        if let Some(known) = converted.iter().find_map(|any| Arc::clone(any).downcast().ok()) {
            return known;
        }
        let made = Arc::new(make());
        converted.push(Arc::clone(&made) as _);
        made
    }

    pub(super) fn one_slot(&self) -> usize {
        (self.n_unknowns + 1 + self.n_parameters) * STRIDE
    }

    pub(super) fn output_slot(&self, row: usize) -> usize {
        self.one_slot() + (1 + row) * STRIDE
    }

    pub(super) fn jacobian_slot(&self) -> usize {
        self.output_slot(self.n_outputs)
    }

    /// The slots that an instruction multiplies by each other.
    fn factors(&self, instruction: &Instruction) -> impl Iterator<Item = u32> {
        let direct = match instruction.operation {
            Operation::Sum => None,
            Operation::Multiply(a, b) => Some([a, b]),
            Operation::Invert(a) => Some([a, instruction.target]),
        };
        self.products[indices(&instruction.products)].iter().copied().chain(direct).flatten()
    }

    fn operands(&self, instruction: &Instruction) -> impl Iterator<Item = u32> {
        let linear =
            self.reals[indices(&instruction.reals)].iter().chain(&self.complexes[indices(&instruction.complexes)]);
        linear.map(|&(slot, _)| slot).chain(self.factors(instruction))
    }

    fn inner_instructions(&self) -> Vec<Instruction> {
        let mut needed: FxHashSet<u32> = self.values.iter().flat_map(|instruction| self.factors(instruction)).collect();
        for instruction in self.values.iter().rev() {
            if needed.contains(&instruction.target) {
                needed.extend(self.operands(instruction));
            }
        }
        self.values.iter().filter(|instruction| needed.contains(&instruction.target)).cloned().collect()
    }

    fn nonlinear_instructions(&self) -> Vec<Instruction> {
        let outputs = self.output_slot(0) as u32..self.jacobian_slot() as u32;
        let is_still = |slot: u32| (slot as usize) <= self.one_slot() && slot as usize != self.n_unknowns * STRIDE;
        let is_linear = |own: &Instruction| {
            outputs.contains(&own.target) && own.products.is_empty() && self.operands(own).all(is_still)
        };
        self.values.iter().filter(|instruction| !is_linear(instruction)).cloned().collect()
    }

    fn timed_instructions(&self) -> Vec<Instruction> {
        let mut timed = FxHashSet::from_iter([(self.n_unknowns * STRIDE) as u32]);
        let mut used: FxHashSet<u32> = (0..self.n_outputs).map(|row| self.output_slot(row) as u32).collect();
        for instruction in &self.values {
            if self.operands(instruction).any(|slot| timed.contains(&slot)) {
                timed.insert(instruction.target);
                used.extend(self.operands(instruction));
            }
        }
        let keep = |instruction: &Instruction| match instruction.target {
            target if timed.contains(&target) => Some(instruction.clone()),
            target => used.contains(&target).then(|| Instruction::new(target, Operation::Sum)),
        };
        self.values.iter().filter_map(keep).collect()
    }
}

impl Instruction {
    fn new(target: u32, operation: Operation) -> Self {
        Self { target, operation, reals: 0..0, complexes: 0..0, products: 0..0 }
    }
}

#[inline(always)]
pub(super) fn indices(range: &Range<u32>) -> Range<usize> {
    range.start as usize..range.end as usize
}

struct Compiler<'a> {
    graph: &'a Graph,
    factoring: Factoring,
    uses: Vec<u32>,
    slots: Vec<Option<u32>>,
    /// The room that a new slot gets.
    stride: usize,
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
            (Node::Input(index), _) => index * STRIDE as u32,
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

    /// Sums and products that are used only here become part of this instruction, which saves storing them.
    fn emit_sum(&mut self, terms: &[(Id, Number)], target: Option<usize>) -> u32 {
        let (mut linear, mut products) = (Vec::<(u32, Number)>::new(), Vec::new());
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
                _ => {
                    let slot = self.slot(id);
                    let position = *positions.entry(slot).or_insert(linear.len());
                    match linear.get_mut(position) {
                        Some((_, earlier)) => *earlier = &*earlier + &coefficient,
                        None => linear.push((slot, coefficient)),
                    }
                }
            }
        }
        fn append<T>(list: &mut Vec<T>, items: Vec<T>) -> Range<u32> {
            let start = list.len() as u32;
            list.extend(items);
            start..list.len() as u32
        }
        let (reals, complexes) = linear.into_iter().partition(|(_, coefficient)| coefficient.is_real());
        let instruction = Instruction {
            reals: append(&mut self.tape.reals, reals),
            complexes: append(&mut self.tape.complexes, complexes),
            products: append(&mut self.tape.products, products),
            ..Instruction::new(0, Operation::Sum)
        };
        self.emit(instruction, target)
    }

    fn emit(&mut self, instruction: Instruction, target: Option<usize>) -> u32 {
        let target = target.unwrap_or_else(|| {
            self.tape.n_slots += self.stride;
            self.tape.n_slots - self.stride
        }) as u32;
        self.code.push(Instruction { target, ..instruction });
        target
    }
}
