//! Executes a tape's instructions, for the values or for one Taylor coefficient.

use std::cell::Cell;
use std::ops::Range;

use super::instruction::{Constants, Instruction, Operation, Shape, Term, indices};
use super::tape::{MAX_ORDER, Tape};
use crate::arithmetic::{Accumulator, Constant, Cx, Lanes, Real};

/// Fills Taylor coefficient `order` of each instruction's target. The unknowns' coefficient of the order before has
/// only just become known, so that of an inner target is computed again, while its operands are at hand.
pub fn run<R: Real>(
    order: usize,
    code: &[Instruction],
    tape: &Tape,
    constants: &Constants<R::Scalar>,
    slots: &mut [Cx<R>],
) {
    macro_rules! of_order {
        ($order:expr) => {
            R::Plain::compiled(
                #[inline(always)]
                || Interpreter::new($order, tape, constants, slots).run(code),
            )
        };
    }
    // In singles and doubles the convolutions are unrolled. In higher precisions the arithmetic outweighs the loop.
    match order {
        0 => of_order!(0),
        1 if R::BITS <= 53 => of_order!(1),
        2 if R::BITS <= 53 => of_order!(2),
        3 if R::BITS <= 53 => of_order!(3),
        4 if R::BITS <= 53 => of_order!(4),
        5 if R::BITS == 53 => of_order!(5),
        6 if R::BITS == 53 => of_order!(6),
        _ => of_order!(order.max(1)),
    }
}

struct Interpreter<'a, R: Real> {
    order: usize,
    /// The slots' coefficients of each order, all equally long.
    planes: [&'a [Cell<Cx<R>>]; MAX_ORDER + 1],
    reals: &'a [(Term, Constant<R::Scalar>)],
    complexes: &'a [(Term, Cx<Constant<R::Scalar>>)],
    products: &'a [[u32; 2]],
    n_unknowns: usize,
}

impl<'a, R: Real> Interpreter<'a, R> {
    #[inline(always)]
    fn new(order: usize, tape: &'a Tape, constants: &'a Constants<R::Scalar>, slots: &'a mut [Cx<R>]) -> Self {
        let slots = Cell::from_mut(slots).as_slice_of_cells();
        let mut planes = [slots; MAX_ORDER + 1];
        if order > 0 {
            let len = tape.n_series;
            for (k, plane) in planes[..order + 1].iter_mut().enumerate() {
                *plane = &slots[tape.first_slot(k)..][..len];
            }
        }
        let (reals, complexes) = (&constants.reals[..], &constants.complexes[..]);
        Self { order, planes, reals, complexes, products: &tape.products, n_unknowns: tape.n_unknowns }
    }

    #[inline(always)]
    fn run(&self, code: &[Instruction]) {
        for instruction in code {
            if self.order > 1 && instruction.is_inner {
                self.execute::<2>(instruction);
            } else {
                self.execute::<1>(instruction);
            }
        }
    }

    #[inline(always)]
    fn get(&self, slot: u32, order: usize) -> Cx<R> {
        self.planes[order][slot as usize].get()
    }

    /// Fills the last N coefficients.
    #[inline(always)]
    fn execute<const N: usize>(&self, instruction: &Instruction) {
        let (target, lowest) = (instruction.target, self.order + 1 - N);
        let set = |order: usize| &self.planes[order][target as usize];
        let mut sums = [Accumulator::new(Cx::zero()); N];
        match instruction.operation {
            Operation::Multiply(a, b) if self.order == 0 => return set(0).set(self.get(a, 0) * self.get(b, 0)),
            Operation::Invert(a) if self.order == 0 => return set(0).set(self.get(a, 0).reciprocal()),
            Operation::Multiply(a, b) => self.convolve(&mut sums, [a, b]),
            Operation::Invert(a) => {
                for (order, sum) in (lowest..).zip(&mut sums) {
                    for k in 0..order {
                        sum.subtract(self.get(a, order - k), self.get(target, k));
                    }
                    set(order).set(sum.total() * self.get(target, 0));
                }
                return;
            }
            Operation::Sum | Operation::Times(_) => {
                self.add_terms(&mut sums, instruction);
                if let (0, Operation::Times(factor)) = (self.order, instruction.operation) {
                    return set(0).set(sums[0].total() * self.get(factor, 0));
                }
            }
        }
        for (k, sum) in sums.iter().enumerate() {
            set(lowest + k).set(sum.total());
        }
    }

    #[inline(always)]
    fn add_terms<const N: usize>(&self, sums: &mut [Accumulator<R>; N], instruction: &Instruction) {
        let (reals, complexes) = (&instruction.reals, &instruction.complexes);
        let first = reals.start as usize;
        match if R::BITS <= 53 { instruction.shape } else { Shape::General } {
            Shape::OneReal => self.add_reals(sums, first..first + 1, false),
            Shape::TwoReals => self.add_reals(sums, first..first + 2, false),
            Shape::Reals => self.add_reals(sums, indices(reals), false),
            Shape::Complexes => self.add_complexes(sums, indices(complexes), false),
            Shape::Linear => {
                self.add_reals(sums, indices(reals), false);
                self.add_complexes(sums, indices(complexes), false);
            }
            Shape::General => {
                self.add_reals(sums, indices(reals), true);
                self.add_complexes(sums, indices(complexes), true);
                for &factors in &self.products[indices(&instruction.products)] {
                    self.convolve(sums, factors);
                }
            }
        }
    }

    #[inline(always)]
    fn add_reals<const N: usize>(&self, sums: &mut [Accumulator<R>; N], terms: Range<usize>, has_products: bool) {
        for (term, constant) in &self.reals[terms] {
            let values = self.value::<N>(*term, has_products);
            for (sum, &value) in sums.iter_mut().zip(&values) {
                sum.add_scaled(value, R::constant(*constant));
            }
        }
    }

    #[inline(always)]
    fn add_complexes<const N: usize>(&self, sums: &mut [Accumulator<R>; N], terms: Range<usize>, has_products: bool) {
        for (term, constant) in &self.complexes[terms] {
            let values = self.value::<N>(*term, has_products);
            for (sum, &value) in sums.iter_mut().zip(&values) {
                sum.add(value, Cx::constant(*constant));
            }
        }
    }

    /// The last N coefficients of a term.
    #[inline(always)]
    fn value<const N: usize>(&self, term: Term, may_be_product: bool) -> [Cx<R>; N] {
        let mut values = [Cx::zero(); N];
        match term.factors().filter(|_| may_be_product) {
            None => {
                for (k, value) in values.iter_mut().enumerate() {
                    *value = self.get(term.slot, self.order + 1 - N + k);
                }
            }
            Some([a, b]) if self.order == 0 => values[0] = self.get(a, 0) * self.get(b, 0),
            Some(factors) => {
                let mut sums = [Accumulator::new(Cx::zero()); N];
                self.convolve(&mut sums, factors);
                for (value, sum) in values.iter_mut().zip(&sums) {
                    *value = sum.total();
                }
            }
        }
        values
    }

    /// Adds the last N coefficients of a product. An unknown does not have the very last yet.
    #[inline(always)]
    fn convolve<const N: usize>(&self, sums: &mut [Accumulator<R>; N], [a, b]: [u32; 2]) {
        let order = self.order;
        if order == 0 {
            return sums[0].add(self.get(a, 0), self.get(b, 0));
        }
        for k in 0..order {
            if N == 2 {
                sums[0].add(self.get(a, k), self.get(b, order - 1 - k));
            }
            if k > 0 {
                sums[N - 1].add(self.get(a, k), self.get(b, order - k));
            }
        }
        if a as usize >= self.n_unknowns {
            sums[N - 1].add(self.get(a, order), self.get(b, 0));
        }
        if b as usize >= self.n_unknowns {
            sums[N - 1].add(self.get(a, 0), self.get(b, order));
        }
    }
}
