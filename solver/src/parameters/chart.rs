//! A family compiled once, with its parameters as inputs, for the values near one instance.

use std::sync::Arc;

use num_complex::Complex64;
use rayon::prelude::*;

use super::Symmetry;
use super::family::Family;
use crate::Control;
use crate::algebra::Number;
use crate::arithmetic::{Cx, Finest, Precision, Wide};
use crate::circuit::{Expr, Graph, Machine, Tape};
use crate::endgame::Estimate;
use crate::local::FuzzyMachine;
use crate::model::{Embedding, Model};
use crate::monodromy::{Cover, Passage};
use crate::tracking::{Goal, Norm, PARALLEL_GRAIN, Path, Status, Tracker};

/// A path that has no nonsingular end by this t is left to slower means.
const LAST_T: f64 = 1e-9;

/// The image of a solution under a symmetry is one if Newton's method moves it by less than this.
const IMAGE_ERROR: f64 = 1e-5;

/// The most paths in memory at one time.
pub const BLOCK: usize = 1 << 14;

pub struct Chart<'a> {
    pub model: &'a Model,
    pub control: &'a Control,
    /// The square system, with the inputs `q + t d` for the parameters q and then d.
    pub tape: Arc<Tape>,
    /// The equations if there are surplus ones, and then the conditions, with the parameters q.
    checks: Arc<Tape>,
    n_equations: usize,
    /// The unknowns' images under each symmetry, with the parameters q.
    symmetries: Vec<Arc<Tape>>,
    /// From 0 up, how much shorter than usual the steps are.
    pub care: u8,
}

/// What doubles show of a solution of the square system.
#[derive(Clone, Copy)]
pub struct Look {
    pub may_solve_all: bool,
    pub may_break_condition: bool,
}

impl<'a> Chart<'a> {
    /// `fixed` has the value of each parameter that is not to be an input.
    pub fn new(
        family: Family<'a>,
        embedding: &Embedding<'a>,
        fixed: &[Option<Number>],
        symmetries: &[Symmetry],
    ) -> Self {
        let (model, mut graph) = (embedding.model, embedding.model.graph.clone());
        let (n, size) = (model.n, fixed.iter().filter(|value| value.is_none()).count());
        let mut parameters = |input: &dyn Fn(&mut Graph, usize) -> Expr| {
            let mut inputs = 0..size;
            let each = |value: &Option<Number>| {
                value.clone().map(Expr::constant).or_else(|| Some(input(&mut graph, inputs.next()?)))
            };
            fixed.iter().filter_map(each).collect::<Vec<Expr>>()
        };
        let still = parameters(&|graph, k| graph.input(n + 1 + k));
        let moving = parameters(&|graph, k| {
            let [t, end, change] = [n, n + 1 + k, n + 1 + size + k].map(|index| graph.input(index));
            let change = graph.product(&t, &change);
            graph.sum([end, change])
        });
        let rows = family.rows_at(embedding, &mut graph, &moving);
        let tape = Tape::new(&mut graph, &rows, n, 2 * size);
        let (graph, parameters, conditions) = (&mut graph, &still[..], &family.system.conditions);
        let mut checks = model.family_equations(graph, family.system, parameters);
        checks.retain(|_| model.equations.len() > model.n);
        let n_equations = checks.len();
        checks.extend(model.family_formulas(graph, conditions.iter().map(|condition| &condition.formula), parameters));
        let symmetry = |images: &Symmetry| {
            let parts = model.family_formulas(graph, images.iter().flatten(), parameters);
            let image = |(parts, &scale): (&[Expr], &i32)| {
                let inverse = graph.reciprocal(&parts[1]);
                graph.product(&parts[0], &inverse).scaled(&Number::one().times_power_of_two(-scale))
            };
            let images: Vec<Expr> = parts.chunks(2).zip(&model.scales).map(image).collect();
            Tape::of_values_with(graph, &images, model.n, size)
        };
        let symmetries = symmetries.iter().map(symmetry).collect();
        let checks = Tape::of_values_with(graph, &checks, model.n, size);
        Self { model, control: family.control, tape, checks, n_equations, symmetries, care: 0 }
    }

    /// Another square system of the form of [`Self::tape`], all of whose solutions count.
    pub fn unchecked(&self, tape: Arc<Tape>) -> Self {
        Self { tape, checks: Arc::default(), n_equations: 0, symmetries: Vec::new(), ..*self }
    }

    /// The parameters of the tape for the way between two values, in doubles.
    pub fn way(from: &Wide, to: &Wide) -> Wide {
        let changes = from.leading().iter().zip(to.leading()).map(|(from, to)| from - to);
        Wide::new(to.leading().iter().copied().chain(changes).collect())
    }

    /// The parameters of the tape at these values, to all the digits that any refinement has.
    pub fn exactly<'v>(values: impl Iterator<Item = &'v Number>) -> Wide {
        let mut parameters: Vec<Cx<Finest>> = values.map(Cx::from_number).collect();
        parameters.resize(2 * parameters.len(), Cx::zero());
        Wide::from_scalars(&parameters)
    }

    pub fn tracker(&self) -> Tracker<'a> {
        Tracker::new(self.control, "monodromy", None, 0)
    }

    /// Follows paths to their nonsingular ends, and wastes little on those that have none.
    pub fn finish(&self, starts: impl Iterator<Item = (Wide, impl Into<Arc<Wide>>)>, norm: Norm) -> Vec<Path> {
        let mut paths: Vec<Path> = starts.map(|(x, way)| Path::new(x, 1.0, LAST_T, way)).collect();
        let goal = Goal { care: self.care, norm, highest_precision: Precision::DoubleDouble, ..Goal::FINISH };
        self.tracker().track(&self.tape, &mut paths, &goal);
        paths
    }

    /// Runs Newton's method in doubles from each point, with its parameters.
    pub fn correct(&self, starts: impl Iterator<Item = (Wide, impl Into<Arc<Wide>>)>) -> Vec<Path> {
        let mut paths: Vec<Path> = starts.map(|(x, way)| Path::new(x, 0.0, 0.0, way)).collect();
        self.tracker().track(&self.tape, &mut paths, &Goal { highest_precision: Precision::Double, ..Goal::REACH });
        paths
    }

    pub fn looker(&self) -> FuzzyMachine<f64> {
        FuzzyMachine::new(&self.checks, self.model.fuzz())
    }

    /// `looker` has the parameters of the point.
    pub fn look(&self, looker: &mut FuzzyMachine<f64>, point: &Estimate) -> Look {
        let values = if self.has_checks() { looker.anew().values(point) } else { Vec::new() };
        let (equations, conditions) = values.split_at(self.n_equations);
        let may_be_zero = |value: &crate::local::Fuzzy<f64>| value.is_zero() || !value.size().is_finite();
        Look {
            may_solve_all: equations.iter().all(may_be_zero),
            may_break_condition: conditions.iter().any(may_be_zero),
        }
    }

    pub fn has_checks(&self) -> bool {
        self.checks.n_outputs > 0
    }
}

impl Cover for Chart<'_> {
    fn carry(&self, passages: &[Passage]) -> Vec<Vec<Option<Estimate>>> {
        let mut starts = passages.iter().flat_map(|passage| {
            let way = Self::way(passage.from, passage.to);
            passage.solutions.iter().map(move |solution| (solution.point.x.clone(), way.clone()))
        });
        let block =
            || Some(self.finish(starts.by_ref().take(BLOCK), self.model.norm())).filter(|paths| !paths.is_empty());
        let end =
            |path: Path| (path.status == Status::Finished && !path.is_ill_conditioned()).then(|| Estimate::of(&path));
        let mut ends = std::iter::from_fn(block).flatten().map(end);
        passages.iter().map(|passage| ends.by_ref().take(passage.solutions.len()).collect()).collect()
    }

    fn admit(&self, ends: &[&Estimate], at: &Wide, _: usize) -> Vec<bool> {
        if !self.has_checks() {
            return vec![true; ends.len()];
        }
        let looker = || {
            let mut looker = self.looker();
            looker.at(at);
            looker
        };
        let is_solution = |looker: &mut FuzzyMachine<f64>, end: &&Estimate| {
            let look = self.look(looker, end);
            look.may_solve_all && !look.may_break_condition
        };
        ends.par_iter().with_min_len(PARALLEL_GRAIN).map_init(looker, is_solution).collect()
    }

    fn images(&self, solutions: &[&Estimate], at: &Wide) -> Vec<Vec<Option<Estimate>>> {
        let under = |symmetry: &Arc<Tape>| {
            let (n, mut machine) = (self.model.n, Machine::<f64>::new(symmetry));
            (0..at.len()).for_each(|k| *machine.input(n + 1 + k, 0) = at.coordinate(k));
            let image = |solution: &&Estimate| {
                machine.evaluate_values(&solution.x.to_scalars());
                (
                    Wide::new((0..n).map(|k| machine.output(k, 0).rounded()).collect::<Vec<Complex64>>()),
                    Self::way(at, at),
                )
            };
            let held = |path: Path| {
                (path.status == Status::Arrived && path.start_error < IMAGE_ERROR).then(|| Estimate::of(&path))
            };
            self.correct(solutions.iter().map(image)).into_iter().map(held).collect()
        };
        self.symmetries.iter().map(under).collect()
    }
}
