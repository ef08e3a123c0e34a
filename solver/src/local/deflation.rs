//! Makes a singular solution nonsingular, by adding equations and no unknowns.
//!
//! A vector field is built that lies in the kernel of the Jacobian's pivot rows everywhere, and so in the whole kernel
//! at the solution. The derivatives of the equations along it vanish there too, and adding them lowers the
//! multiplicity (Hauenstein, Mourrain and Szanto, *On deflation and multiplicity structure*). The field is kept until
//! the rank grows, so a root of order k costs about k² times the equations, not 2^k.
//!
//! The new equations involve the slices' directions but not their constants. They therefore hold on the whole of a
//! multiple component, which is tracked with them as its slices move in parallel.

use std::ops::Range;
use std::sync::Arc;

use super::Finding;
use super::elimination::eliminate;
use super::fuzzy::{Fuzzy, FuzzyMachine};
use super::newton::Refinement;
use crate::arithmetic::{Fine, Scalar};
use crate::circuit::{Derivation, Expr, Graph, Tape};
use crate::endgame::{Estimate, ZERO_MARGIN};
use crate::model::Model;
use crate::random::{Purpose, Random};
use crate::{Control, Slice};

/// Deflation is given up beyond this many nodes.
const MAX_GRAPH: usize = 2_000_000;

pub struct Deflated {
    pub graph: Graph,
    /// Equations that are nonsingular at the point together with the slices, and as many as that takes.
    pub rows: Vec<Expr>,
    /// What the rows divide by. None of it vanishes at the point.
    divisors: Vec<Expr>,
    pub stages: Vec<Stage>,
    /// The places of `rows` among the slices, the equations and all derivatives.
    chosen: Vec<usize>,
    /// The point after Newton's method. Every equation, and every derivative added, vanishes there.
    pub point: Estimate,
}

impl Deflated {
    /// Whether the equations and the slices alone are singular at the point.
    pub fn has_derivatives(&self, model: &Model, slices: &[Slice]) -> bool {
        !self.stages.is_empty() || self.chosen.iter().any(|&row| row >= slices.len() + model.equations.len())
    }

    /// What the same deflation makes of a variant of the equations.
    pub fn rows_for(&self, model: &Model, slices: &[Slice], equations: &[Expr], graph: &mut Graph) -> Vec<Expr> {
        let mut system = Growing::new(model, slices, equations.to_vec(), graph);
        for Stage { pivots, kept } in &self.stages {
            let derivatives = system.derivatives(graph, pivots);
            system.add(derivatives, kept);
        }
        self.chosen.iter().map(|&row| system.rows[row].clone()).collect()
    }

    pub fn with_slices(&mut self, model: &Model, slices: &[Slice]) -> SquareSystem {
        let slices = slices.iter().map(|slice| model.slice_expr(&mut self.graph, slice));
        let square: Vec<Expr> = self.rows.iter().cloned().chain(slices).collect();
        let divisors = (!self.divisors.is_empty()).then(|| Tape::of_values(&mut self.graph, &self.divisors, model.n));
        SquareSystem { tape: Tape::new(&mut self.graph, &square, model.n, 0), divisors }
    }
}

/// A system that was made for one point, and may serve others.
pub struct SquareSystem {
    pub tape: Arc<Tape>,
    pub divisors: Option<Arc<Tape>>,
}

impl SquareSystem {
    /// Whether the point is a nonsingular solution. At a pole the values are noise, which would pass for zero.
    pub fn is_regular_at(&self, model: &Model, point: &Estimate, control: &Control) -> bool {
        let has_pole =
            |divisors| FuzzyMachine::<Fine>::new(divisors, model.fuzz()).values(point).iter().any(Fuzzy::is_zero);
        let mut machine = FuzzyMachine::<Fine>::new(&self.tape, model.fuzz());
        !self.divisors.as_ref().is_some_and(has_pole)
            && machine.evaluate(point).iter().all(Fuzzy::is_zero)
            && eliminate(&mut machine.jacobian(), 0, control).len() == self.tape.n_unknowns
    }
}

/// Deflates the model's equations and the slices at a point, in at most `max_stages` stages.
/// Ranks are decided in the arithmetic `T`, and the result is confirmed in `S`. The equations `apart` are first deflated by
/// themselves, which [`Deflated::rows_for`] does not repeat.
pub fn deflate<T: Scalar, S: Scalar>(
    model: &Model,
    slices: &[Slice],
    point: &Estimate,
    max_stages: usize,
    apart: Range<usize>,
    control: &Control,
) -> Result<Deflated, Finding> {
    let (n, mut graph, mut stages) = (model.n, model.graph.clone(), Vec::new());
    let mut system = Growing::new(model, slices, model.exprs(), &mut graph);
    if !apart.is_empty() {
        let own = &model.exprs()[apart];
        let mut machine = FuzzyMachine::<T>::new(&Tape::new(&mut graph, own, n, 0), model.fuzz());
        machine.evaluate(point);
        let pivots = eliminate(&mut machine.jacobian(), 0, control);
        if pivots.len() == own.len().min(n) {
            return Err(Finding::Unresolved);
        }
        for _ in pivots.len()..n {
            let mut field = kernel_field(&mut graph, own, &pivots, n, &mut system.random, &mut system.divisors);
            let free = (0..own.len()).filter(|row| pivots.iter().all(|(pivot, _)| pivot != row));
            system.rows.extend(free.map(|row| graph.derivative(&own[row], &mut field)));
        }
    }
    loop {
        let is_model = slices.is_empty() && system.rows.len() == model.equations.len();
        let tape = if is_model { Arc::clone(model.jacobian()) } else { Tape::new(&mut graph, &system.rows, n, 0) };
        let mut machine = FuzzyMachine::<T>::new(&tape, model.fuzz());
        if !machine.evaluate(point).iter().all(Fuzzy::is_zero) || graph.size() > MAX_GRAPH {
            return Err(Finding::Unresolved);
        }
        let pivots = eliminate(&mut machine.jacobian(), slices.len(), control);
        if control.is_cancelled() {
            return Err(Finding::Unresolved);
        }
        if pivots.len() == n {
            // Newton's method on the pivot rows has to make all the others vanish too. At a cluster it does not.
            let square: Vec<usize> = pivots.iter().map(|&(row, _)| row).collect();
            let mut refinement = Refinement::<T, S>::new(&tape, model.fuzz());
            let root = refinement.root(&square, point, control).filter(|root| root.meets(point, 10.0 * ZERO_MARGIN));
            let root = root.filter(|root| refinement.values.values(root).iter().all(Fuzzy::is_zero));
            let chosen: Vec<usize> = square.into_iter().filter(|&row| row >= slices.len()).collect();
            let (rows, divisors) = (chosen.iter().map(|&row| system.rows[row].clone()).collect(), system.divisors);
            return Ok(Deflated { graph, rows, divisors, stages, chosen, point: root.ok_or(Finding::Unresolved)? });
        }
        if stages.len() == max_stages {
            return Err(Finding::NotIsolated);
        }
        let derivatives = system.derivatives(&mut graph, &pivots);
        let kept: Vec<bool> = derivatives.iter().map(|row| !row.is_zero()).collect();
        if !kept.contains(&true) {
            return Err(Finding::NotIsolated);
        }
        system.add(derivatives, &kept);
        stages.push(Stage { pivots, kept });
    }
}

/// The decisions of one stage.
pub struct Stage {
    /// The row and the column of each pivot of the Jacobian.
    pivots: Vec<(usize, usize)>,
    /// Which of the derivatives were added.
    kept: Vec<bool>,
}

/// The slices, the equations, and the derivatives so far.
struct Growing {
    n: usize,
    rows: Vec<Expr>,
    random: Random,
    divisors: Vec<Expr>,
    /// The field, and the rank for which it was built.
    field: Option<(Derivation, usize)>,
    /// The equations to differentiate next.
    frontier: Vec<Expr>,
}

impl Growing {
    fn new(model: &Model, slices: &[Slice], equations: Vec<Expr>, graph: &mut Graph) -> Self {
        let rows = slices.iter().map(|slice| model.slice_expr(graph, slice)).chain(equations).collect();
        let random = model.seed.stream(Purpose::Deflation, slices.len());
        Self { n: model.n, rows, random, divisors: Vec::new(), field: None, frontier: Vec::new() }
    }

    fn derivatives(&mut self, graph: &mut Graph, pivots: &[(usize, usize)]) -> Vec<Expr> {
        let (field, _) = match &mut self.field {
            Some(kept) if kept.1 == pivots.len() => kept,
            other => {
                let is_free = |row: &usize| pivots.iter().all(|(pivot, _)| pivot != row);
                self.frontier = (0..self.rows.len()).filter(is_free).map(|row| self.rows[row].clone()).collect();
                let field = kernel_field(graph, &self.rows, pivots, self.n, &mut self.random, &mut self.divisors);
                other.insert((field, pivots.len()))
            }
        };
        self.frontier.iter().map(|row| graph.derivative(row, field)).collect()
    }

    fn add(&mut self, derivatives: Vec<Expr>, kept: &[bool]) {
        self.frontier = derivatives.into_iter().zip(kept).filter_map(|(row, kept)| kept.then_some(row)).collect();
        self.rows.extend(self.frontier.iter().cloned());
    }
}

/// A field in the kernel of the pivot rows, with random constants in the other columns. It adds to `divisors`.
fn kernel_field(
    graph: &mut Graph,
    rows: &[Expr],
    pivots: &[(usize, usize)],
    n: usize,
    random: &mut Random,
    divisors: &mut Vec<Expr>,
) -> Derivation {
    let is_free = |column: &usize| pivots.iter().all(|(_, pivot)| pivot != column);
    let mut field: Vec<(usize, Expr)> = (0..n).filter(is_free).map(|k| (k, Expr::constant(random.number()))).collect();
    // The pivot block in pivot order, with the derivative along the free columns as a last column.
    let mut block = vec![Vec::new(); pivots.len()];
    for mut along in
        pivots.iter().map(|&(_, column)| Derivation::partial(column)).chain([Derivation::along(field.clone())])
    {
        for (entries, &(row, _)) in block.iter_mut().zip(pivots) {
            entries.push(graph.derivative(&rows[row], &mut along));
        }
    }
    let rank = pivots.len();
    for k in 0..rank {
        let (done, below) = block.split_at_mut(k + 1);
        let inverse = graph.reciprocal(&done[k][k]);
        divisors.push(done[k][k].clone());
        for column in k + 1..=rank {
            done[k][column] = graph.product(&done[k][column], &inverse);
            for entries in below.iter_mut() {
                let taken = graph.product(&entries[k], &done[k][column]);
                entries[column] = graph.difference(&entries[column], &taken);
            }
        }
    }
    let mut solved = vec![Expr::zero(); rank];
    for k in (0..rank).rev() {
        let known: Vec<Expr> = (k + 1..rank).map(|column| graph.product(&block[k][column], &solved[column])).collect();
        solved[k] = graph.sum(known.into_iter().chain([block[k][rank].clone()])).negated();
    }
    field.extend(pivots.iter().map(|&(_, column)| column).zip(solved));
    Derivation::along(field)
}
