//! What depends on what in a tape: the instructions that each kind of run needs, and the slots that can be shared.

use rustc_hash::FxHashSet;

use super::instruction::{Instruction, Operation, Term, indices};
use super::tape::Tape;

impl Tape {
    /// Completes a tape that has its values and its Jacobian, whose intermediate results start at this slot.
    pub(super) fn analyse(&mut self, first_temporary: usize) {
        self.reuse_temporaries(first_temporary);
        self.mark_inner_instructions();
        (self.nonlinear, self.timed) = (self.nonlinear_instructions(), self.timed_instructions());
        self.at_zero = self.instructions_at_zero();
    }

    fn terms(&self, instruction: &Instruction) -> impl Iterator<Item = Term> {
        let complexes = &self.complexes[indices(&instruction.complexes)];
        self.reals[indices(&instruction.reals)].iter().chain(complexes).map(|&(term, _)| term)
    }

    /// The slots that an instruction multiplies by each other.
    fn factors(&self, instruction: &Instruction) -> impl Iterator<Item = [u32; 2]> {
        let direct = match instruction.operation {
            Operation::Sum => None,
            Operation::Times(a) => Some([a, a]),
            Operation::Multiply(a, b) => Some([a, b]),
            Operation::Invert(a) => Some([a, instruction.target]),
        };
        let scaled = self.terms(instruction).filter_map(Term::factors);
        self.products[indices(&instruction.products)].iter().copied().chain(direct).chain(scaled)
    }

    fn operands(&self, instruction: &Instruction) -> impl Iterator<Item = u32> {
        self.terms(instruction).map(|term| term.slot).chain(self.factors(instruction).flatten())
    }

    /// Lets the Jacobian's intermediate results share slots, which then stay in the cache.
    fn reuse_temporaries(&mut self, first: usize) {
        let temporary = |slot: u32| (slot as usize).checked_sub(first);
        let mut last_uses = vec![0; self.n_slots - first];
        for (number, instruction) in self.jacobian.iter().enumerate() {
            self.operands(instruction).filter_map(temporary).for_each(|own| last_uses[own] = number);
        }
        let (mut places, mut free) = (vec![0; last_uses.len()], Vec::new());
        self.n_slots = first;
        for (number, instruction) in self.jacobian.iter_mut().enumerate() {
            let direct = match &mut instruction.operation {
                Operation::Sum => [None, None],
                Operation::Times(a) | Operation::Invert(a) => [Some(a), None],
                Operation::Multiply(a, b) => [Some(a), Some(b)],
            };
            let (reals, complexes) =
                (&mut self.reals[indices(&instruction.reals)], &mut self.complexes[indices(&instruction.complexes)]);
            let linear = reals.iter_mut().chain(complexes).flat_map(|(term, _)| [&mut term.slot, &mut term.by]);
            let linear = linear.filter(|slot| **slot != Term::ALONE);
            let products = self.products[indices(&instruction.products)].iter_mut().flatten();
            for slot in linear.chain(products).chain(direct.into_iter().flatten()) {
                let Some(own) = temporary(*slot) else { continue };
                *slot = places[own];
                if last_uses[own] == number {
                    last_uses[own] = usize::MAX;
                    free.push(*slot);
                }
            }
            if let Some(own) = temporary(instruction.target) {
                places[own] = free.pop().unwrap_or(self.n_slots as u32);
                instruction.target = places[own];
                self.n_slots = self.n_slots.max(places[own] as usize + 1);
            }
        }
    }

    fn mark_inner_instructions(&mut self) {
        let mut needed: FxHashSet<u32> =
            self.values.iter().flat_map(|instruction| self.factors(instruction)).flatten().collect();
        for instruction in self.values.iter().rev() {
            if needed.contains(&instruction.target) {
                needed.extend(self.operands(instruction));
            }
        }
        self.values.iter_mut().for_each(|instruction| instruction.is_inner = needed.contains(&instruction.target));
    }

    fn nonlinear_instructions(&self) -> Vec<Instruction> {
        let outputs = self.output_slot(0) as u32..self.output_slot(self.n_outputs) as u32;
        let is_still = |slot: u32| (slot as usize) <= self.one_slot() && slot as usize != self.n_unknowns;
        let is_linear = |own: &Instruction| {
            outputs.contains(&own.target) && self.factors(own).next().is_none() && self.operands(own).all(is_still)
        };
        self.values.iter().filter(|instruction| !is_linear(instruction)).cloned().collect()
    }

    /// Slots that are left out must hold finite numbers, as they do in a machine that evaluates nothing else.
    fn instructions_at_zero(&self) -> Vec<Instruction> {
        let t = self.n_unknowns as u32;
        let mut needed = vec![false; self.n_slots];
        (0..self.n_outputs).for_each(|row| needed[self.output_slot(row)] = true);
        for instruction in self.values.iter().rev() {
            if needed[instruction.target as usize] {
                let linear = self.terms(instruction).filter(|term| term.factors().is_none()).map(|term| term.slot);
                let factors = self.factors(instruction).filter(|factors| !factors.contains(&t)).flatten();
                linear.chain(factors).for_each(|slot| needed[slot as usize] = true);
            }
        }
        self.values.iter().filter(|instruction| needed[instruction.target as usize]).cloned().collect()
    }

    fn timed_instructions(&self) -> Vec<Instruction> {
        let mut timed = FxHashSet::from_iter([self.n_unknowns as u32]);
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
