//! Expressions and their Jacobian as one straight-line program.

use std::any::Any;
use std::hash::{Hash, Hasher};
use std::sync::{Arc, Mutex, OnceLock};

use super::compiler::compile;
use super::graph::{Derivation, Expr, Graph};
use super::instruction::{Constants, Instruction, Term};
use super::linear_rows::{Entry, LinearRows};
use crate::algebra::Number;
use crate::arithmetic::{Cx, Scalar};

/// The highest Taylor coefficient that a tape has room for.
pub const MAX_ORDER: usize = 12;

/// The inputs are the unknowns, then t, then parameters. The slots hold the inputs, 1, the outputs and what leads to
/// them; then the Jacobian by rows, and what leads to that.
#[derive(Default)]
pub struct Tape {
    pub n_unknowns: usize,
    pub n_parameters: usize,
    pub n_outputs: usize,
    pub(super) n_slots: usize,
    /// The slots before the Jacobian, which are those that have Taylor coefficients.
    pub(super) n_series: usize,
    pub(super) values: Vec<Instruction>,
    /// The entries of the Jacobian that vary, and the others that are not zero.
    pub(super) jacobian: Vec<Instruction>,
    pub(super) constant_jacobian: Vec<Instruction>,
    pub(super) entries: Vec<Entry>,
    /// `values` without the outputs that are linear and do not move. Their higher coefficients are those of the
    /// unknowns alone.
    pub(super) nonlinear: Vec<Instruction>,
    /// `values` when only t varies: what does not depend on it is set to zero, where it is used.
    pub(super) timed: Vec<Instruction>,
    /// `values` at t = 0, without what only t multiplies.
    pub(super) at_zero: Vec<Instruction>,
    pub(super) products: Vec<[u32; 2]>,
    pub(super) reals: Vec<(Term, Number)>,
    pub(super) complexes: Vec<(Term, Number)>,
    pub(super) converted: Mutex<Vec<Arc<dyn Any + Send + Sync>>>,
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
        compile(graph, outputs, &jacobian, n_unknowns, n_parameters)
    }

    /// A tape for the outputs alone.
    pub fn of_values(graph: &mut Graph, outputs: &[Expr], n_unknowns: usize) -> Arc<Self> {
        compile(graph, outputs, &[], n_unknowns, 0)
    }

    /// The same with parameters, which follow t among the inputs.
    pub fn of_values_with(graph: &mut Graph, outputs: &[Expr], n_unknowns: usize, n_parameters: usize) -> Arc<Self> {
        compile(graph, outputs, &[], n_unknowns, n_parameters)
    }

    /// About how many products one evaluation with the Jacobian takes.
    pub fn size(&self) -> usize {
        let size = |(term, _): &(Term, Number)| 1 + usize::from(term.factors().is_some());
        self.values.len() + self.products.len() + self.reals.iter().chain(&self.complexes).map(size).sum::<usize>()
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
            reals: self.reals.iter().map(|(slot, number)| (*slot, Cx::<S>::from_number(number).re.into())).collect(),
            complexes: self.complexes.iter().map(|(slot, number)| (*slot, Cx::from_number(number).kept())).collect(),
        })
    }

    /// How a square tape's Jacobian is solved with. Its linear rows are only eliminated for coordinates that are
    /// `all_of_a_size`, since fixed pivots would let a large one swamp what the equations say about a tiny one.
    pub fn linear_rows<S: Scalar>(&self, all_of_a_size: bool) -> Arc<LinearRows<S>> {
        let both = self.cached(<[OnceLock<Arc<LinearRows<S>>>; 2]>::default);
        let make = || match all_of_a_size {
            true => LinearRows::of(&self.entries, self.n_unknowns),
            false => LinearRows::none(&Vec::from_iter(self.entries.iter().map(Entry::is_nonzero)), self.n_unknowns),
        };
        Arc::clone(both[usize::from(all_of_a_size)].get_or_init(|| Arc::new(make())))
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
        self.n_unknowns + 1 + self.n_parameters
    }

    pub(super) fn output_slot(&self, row: usize) -> usize {
        self.one_slot() + 1 + row
    }

    /// Where a machine keeps the coefficients of this order.
    #[inline(always)]
    pub(super) fn first_slot(&self, order: usize) -> usize {
        if order == 0 { 0 } else { self.n_slots + (order - 1) * self.n_series }
    }
}
