//! A witness set whose slices can be moved in parallel.
//!
//! Generic slices map each component finitely onto the space of their offsets. So no path diverges, every point of the
//! component lies on some parallel slice, and loops of offsets connect all the points of an irreducible component.

use std::sync::Arc;

use num_complex::Complex64;

use crate::algebra::Number;
use crate::arithmetic::{Precision, Wide};
use crate::cascade::trace::{self, Trace};
use crate::circuit::{Expr, Graph, Tape};
use crate::endgame::Estimate;
use crate::local::{SquareSystem, deflate};
use crate::model::Model;
use crate::random::Purpose;
use crate::tracking::{Goal, Path, Status, Tracker};
use crate::{Control, Slice, WitnessSet};

/// As many equations as the codimension, on which some of the components are nonsingular.
pub struct Sheet {
    pub graph: Graph,
    pub rows: Vec<Expr>,
    /// The rows, and `L_j(x) = q_j + t d_j` with the parameters q and then d.
    pub tape: Arc<Tape>,
}

pub struct MovingSet<'a> {
    pub model: &'a Model,
    pub control: &'a Control,
    pub dim: usize,
    pub sheets: Vec<Sheet>,
    /// Each witness point, and the sheet that it is tracked on.
    pub points: Vec<(Estimate, usize)>,
    /// The scaled coefficients of each slice, and then its constant.
    slices: Vec<Vec<Complex64>>,
}

impl<'a> MovingSet<'a> {
    /// `None` if a multiple point could not be deflated.
    pub fn new(model: &'a Model, set: &WitnessSet, control: &'a Control) -> Option<Self> {
        let (mut sheets, mut points) = (Vec::<Sheet>::new(), Vec::new());
        let mut reduced = None;
        let mut deflated: Vec<(usize, SquareSystem)> = Vec::new();
        for point in &set.points {
            let estimate = model.estimate(point);
            let mut add = |sheet: Sheet| {
                sheets.push(sheet);
                sheets.len() - 1
            };
            let sheet = if !point.singular {
                *reduced.get_or_insert_with(|| add(Sheet::reduced(model, &set.slices)))
            } else if let Some((sheet, _)) =
                deflated.iter().find(|(_, square)| square.is_regular_at(&estimate, control))
            {
                *sheet
            } else {
                let mut own = deflate(model, &set.slices, &estimate, point.multiplicity, control)?;
                let square = own.with_slices(model, &set.slices);
                deflated.push((add(Sheet::new(model, own.graph, own.rows, &set.slices)), square));
                sheets.len() - 1
            };
            points.push((estimate, sheet));
        }
        let slices =
            set.slices.iter().map(|slice| model.scaled_slice(slice).iter().map(Number::to_complex64).collect());
        Some(Self { model, control, dim: set.dim, sheets, points, slices: slices.collect() })
    }

    pub fn tracker(&self, phase: &'static str) -> Tracker<'a> {
        Tracker::new(self.control, phase, Some(self.dim), 0)
    }

    /// The offsets of the slices through a point.
    pub fn offsets(&self, x: &Wide) -> Vec<Complex64> {
        self.slices
            .iter()
            .map(|slice| x.leading().iter().zip(slice).fold(slice[x.len()], |sum, (x, a)| sum + x * a))
            .collect()
    }

    /// The offsets of the witness points themselves.
    pub fn home(&self) -> Vec<Complex64> {
        vec![Complex64::ZERO; self.dim]
    }

    /// A path that takes a point from one set of offsets to another, and stops at t = `target` if that is singular.
    pub fn path(x: &Wide, from: &[Complex64], to: &[Complex64], target: f64) -> Path {
        let parameters = to.iter().copied().chain(from.iter().zip(to).map(|(from, to)| from - to)).collect();
        Path::new(x.clone(), 1.0, target, parameters)
    }

    /// Tracks each pending path on its sheet.
    pub fn track(&self, paths: &mut [(usize, Path)], goal: &Goal, tracker: &Tracker) {
        for (number, sheet) in self.sheets.iter().enumerate() {
            let own = paths.iter_mut().filter(|(sheet, path)| *sheet == number && path.status == Status::Pending);
            tracker.track_each(&sheet.tape, own.map(|(_, path)| path).collect(), goal);
        }
    }

    /// How little a point may accelerate without being on a line. A curve of degree d can follow a tangent or an
    /// asymptote to order d, and a point is rarely within a hundredth of where it does.
    fn flatness(&self) -> f64 {
        let sizes = self.points.iter().flat_map(|(point, _)| point.x.leading()).map(|x| x.norm());
        let degree = self.model.equations.iter().map(|equation| equation.degree).max().unwrap_or(1);
        sizes.fold(100.0, f64::max).powi(-(self.points.len().min(2 * degree as usize) as i32))
    }

    /// `None` if a point is singular on its sheet.
    pub fn traces(&self) -> Option<Traces> {
        let (all, mut usual) = (Vec::from_iter(0..self.points.len()), self.model.fine_precision());
        let mut traces = self.traces_of(&all, usual)?;
        // At an ill-conditioned point the series is much less accurate than the point, which fails a complete set.
        if let Some(higher) = usual.higher().filter(|_| !traces.is_linear(&all)) {
            let tolerance = traces.tolerance;
            (usual, traces) = (higher, self.traces_of(&all, higher)?);
            if !traces.is_linear(&all) {
                traces.tolerance = tolerance;
            }
        }
        let is_fine_enough = |&precision: &Precision| trace::tolerance(precision, 0.0) < self.flatness();
        let needed = Precision::ALL.into_iter().find(is_fine_enough).unwrap_or(Precision::Bits512);
        let flat: Vec<usize> = all.iter().copied().filter(|&point| traces.is_linear(&[point])).collect();
        if needed > usual && !self.traces_of(&flat, needed)?.is_each_linear() {
            traces = self.traces_of(&all, needed)?;
        }
        traces.may_deceive = !flat.is_empty() && trace::tolerance(needed, self.model.accuracy) >= self.flatness();
        Some(traces)
    }

    fn traces_of(&self, points: &[usize], precision: Precision) -> Option<Traces> {
        let mut random = self.model.seed.stream(Purpose::MovingSlice, self.model.n + 1 + self.dim);
        let away: Vec<Complex64> = (0..self.dim).map(|_| random.complex()).collect();
        let parameters = Self::path(&Wide::default(), &self.home(), &away, 0.0).parameters;
        let (points, tracker) = (points.iter().map(|&point| &self.points[point]), self.tracker("trace test"));
        let mut by_sheet = Vec::new();
        for (number, sheet) in self.sheets.iter().enumerate() {
            let own = points.clone().filter(|(_, sheet)| *sheet == number).map(|(point, _)| &point.x);
            by_sheet.push(trace::traces(&sheet.tape, own, &parameters, precision, &tracker)?.into_iter());
        }
        let each = points.map(|&(_, sheet)| by_sheet[sheet].next()).collect::<Option<_>>()?;
        Some(Traces { each, tolerance: trace::tolerance(precision, self.model.accuracy), may_deceive: false })
    }
}

/// The trace of each point of a set.
pub struct Traces {
    each: Vec<Trace>,
    pub tolerance: f64,
    /// A point that seems to be on a line may be on a curve that is flatter there than the precision can show.
    pub may_deceive: bool,
}

impl Traces {
    pub fn total(&self, points: &[usize]) -> Trace {
        Trace::total(points.iter().map(|&point| &self.each[point]))
    }

    /// The trace test.
    pub fn is_linear(&self, points: &[usize]) -> bool {
        self.total(points).is_linear(self.tolerance)
    }

    fn is_each_linear(&self) -> bool {
        self.each.iter().all(|trace| trace.is_linear(self.tolerance))
    }
}

impl Sheet {
    fn new(model: &Model, mut graph: Graph, rows: Vec<Expr>, slices: &[Slice]) -> Self {
        let (n, dim) = (model.n, slices.len());
        let t = graph.input(n);
        let mut all = rows.clone();
        for (j, slice) in slices.iter().enumerate() {
            let (end, change) = (graph.input(n + 1 + j), graph.input(n + 1 + dim + j));
            let terms = [model.slice_expr(&mut graph, slice), end.negated(), graph.product(&t, &change.negated())];
            all.push(graph.sum(terms));
        }
        Self { tape: Tape::new(&mut graph, &all, n, 2 * dim), graph, rows }
    }

    /// Random combinations of the equations, which are nonsingular on every component of multiplicity 1.
    fn reduced(model: &Model, slices: &[Slice]) -> Self {
        let (mut graph, mut random) = (model.graph.clone(), model.seed.stream(Purpose::MovingSlice, slices.len()));
        let mut equations: Vec<_> = model.equations.iter().collect();
        equations.sort_by_key(|equation| std::cmp::Reverse(equation.degree));
        let mut exprs: Vec<Expr> = equations.iter().map(|equation| equation.expr.clone()).collect();
        exprs.resize(exprs.len().max(model.n - slices.len()), Expr::zero());
        let (own, surplus) = exprs.split_at(model.n - slices.len());
        let row =
            |own: &Expr| graph.sum(surplus.iter().map(|other| other.scaled(&random.number())).chain([own.clone()]));
        let rows = own.iter().map(row).collect();
        Self::new(model, graph, rows, slices)
    }
}
