//! A curve as a cover of the line of s, and the moves of its sheets along that line.

use std::sync::Arc;

use num_complex::Complex64;

use crate::algebra::Number;
use crate::arithmetic::{BigFloat, Cx, Precision, Real, Wide};
use crate::circuit::{Expr, Graph, Tape};
use crate::continuation::{Continuation, Expectation, Homotopy};
use crate::endgame::Estimate;
use crate::model::Model;
use crate::random::Purpose;
use crate::tracking::{Goal, Norm, Path, Status, Tracker};
use crate::witness::MovingSet;
use crate::{Control, WitnessSet};

/// A value of s. It is as accurate as any path.
pub type Position = BigFloat<8>;

/// A route leaves the real line at this slope. That avoids the points where only the equations are singular.
pub const SLIGHT_BULGE: f64 = 0.2;

/// A path that cannot take the step to t = 0 stops here, which is as good.
const LAST_T: f64 = 1e-60;

pub struct Cover<'a> {
    pub model: &'a Model,
    pub control: &'a Control,
    direction: Vec<f64>,
    norm: Norm,
    pub systems: Vec<SheetSystem>,
    /// The witness point of each sheet, and the system that it is tracked on.
    pub sheets: Vec<(Estimate, usize)>,
}

/// Equations on which some of the components are nonsingular.
pub struct SheetSystem {
    /// Each with a weight, and `direction · x = s(t)`, with the [parameters of a route](Route::parameters).
    pub tape: Arc<Tape>,
    /// The same rows with the witness set's slice, as written and in each variant of a rounded model.
    pub written: Arc<Tape>,
    pub variants: Vec<Arc<Tape>>,
    graph: Graph,
    rows: Vec<Expr>,
    slice: Expr,
}

/// The way that s takes from t = 1 to t = 0: a constant plus a quotient of quadratics in t.
#[derive(Clone, Copy)]
pub struct Route {
    coefficients: [Cx<Position>; 7],
    pub to: Position,
}

impl Route {
    /// Its end may be very near a critical value, since paths are good at slowing down towards t = 0.
    pub fn between(from: Position, to: Position, bulge: f64) -> Self {
        let [linear, square] = arc(from.minus(to), bulge);
        Self { coefficients: [Cx::real(to), Cx::zero(), linear, square, Cx::one(), Cx::zero(), Cx::zero()], to }
    }

    /// Its start may be very near the centre, from which the distance grows by a factor.
    pub fn away(from: Position, centre: Position, factor: f64) -> Self {
        let (distance, share) = (from.minus(centre), Position::of(factor.recip()));
        let [linear, square] = arc(Position::of(1.0).minus(share), SLIGHT_BULGE);
        let coefficients =
            [Cx::real(centre), Cx::real(distance), Cx::zero(), Cx::zero(), Cx::real(share), linear, square];
        Self { coefficients, to: centre.plus_product(distance, share.reciprocal()) }
    }

    /// `s = at + unit t`, for series.
    pub fn from(at: Position, unit: f64) -> Self {
        Self::between(at.plus(Position::of(unit)), at, 0.0)
    }

    /// The distance from the centre at the start, and the factor by which it grows. `None` unless it leads away.
    pub fn growth(&self) -> Option<(f64, Position)> {
        let [_, distance, _, _, share, ..] = self.coefficients;
        (distance.size() > 0.0).then(|| (distance.size(), share.re.reciprocal()))
    }

    /// Rows without a weight get 1. A sheet that `grows` with the distance is followed divided by that growth, which
    /// leaves it analytic at infinity.
    pub fn parameters(&self, grows: bool, weights: &[f64], n: usize) -> Wide {
        let weights = (0..n - 1).map(|row| weights.get(row).copied().unwrap_or(1.0));
        let rest = [f64::from(grows)].into_iter().chain(weights).map(|value| Cx::real(Position::of(value)));
        Wide::from_scalars(&self.coefficients.into_iter().chain(rest).collect::<Vec<_>>())
    }
}

/// The coefficients of t and t² in `length (t + i bulge t (1 - t))`.
fn arc(length: Position, bulge: f64) -> [Cx<Position>; 2] {
    [Complex64::new(1.0, bulge), Complex64::new(0.0, -bulge)].map(|factor| Cx::of(factor).scaled(length))
}

/// The lowest precision with at most this rounding, or else the highest.
pub fn precision_for(rounding: f64) -> Precision {
    Precision::DOUBLING.into_iter().find(|own| own.epsilon() <= rounding).unwrap_or(Precision::Bits512)
}

/// One sheet's trip along a route.
pub struct Move<'a> {
    pub sheet: usize,
    pub x: &'a Wide,
    pub parameters: Wide,
    pub precision: Precision,
}

impl<'a> Cover<'a> {
    /// `None` if a multiple point could not be deflated.
    pub fn new(model: &'a Model, sets: &[&WitnessSet], direction: &[f64], control: &'a Control) -> Option<Self> {
        let (direction, norm) = (direction.to_vec(), Norm::Absolute);
        let mut cover = Self { model, control, direction, norm, systems: Vec::new(), sheets: Vec::new() };
        for set in sets {
            let moving = MovingSet::new(model, set, control)?;
            cover.norm = if moving.is_tame() { cover.norm } else { Norm::Relative };
            cover.sheets.extend(moving.points.into_iter().map(|(point, own)| (point, cover.systems.len() + own)));
            for system in moving.systems {
                let (mut graph, mut rows) = (system.graph, system.rows);
                rows.extend(set.slices[1..].iter().map(|fixed| model.slice_expr(&mut graph, fixed)));
                let slice = model.slice_expr(&mut graph, &set.slices[0]);
                let (tape, written, variants) = (cover.tape(&mut graph, &rows), system.tape, system.variants);
                cover.systems.push(SheetSystem { tape, written, variants, graph, rows, slice });
            }
        }
        Some(cover)
    }

    fn tape(&self, source: &mut Graph, rows: &[Expr]) -> Arc<Tape> {
        let (n, mut graph) = (self.model.n, Graph::new());
        let inputs = graph.inputs(2 * n + 8);
        let (t, route, grows, weights) = (&inputs[n], &inputs[n + 1..], &inputs[n + 8], &inputs[n + 9..]);
        let [above, below] = [1, 4].map(|first| {
            let terms: Vec<Expr> = (0..3).map(|k| graph.powers([(&route[first + k], 1), (t, k as u32)])).collect();
            graph.sum(terms)
        });
        let inverse = graph.reciprocal(&below);
        let terms = [graph.product(grows, &inverse), graph.difference(&Expr::one(), grows)];
        let growth = graph.sum(terms);
        let x: Vec<Expr> = inputs[..n].iter().map(|unknown| graph.product(unknown, &growth)).collect();
        let own = [rows, &[self.projection(source)]].concat();
        let mut rows = graph.import(source, &own, &x);
        rows.iter_mut().zip(weights).for_each(|(row, weight)| *row = graph.product(row, weight));
        let terms = [rows[n - 1].clone(), route[0].negated(), graph.product(&above, &inverse).negated()];
        rows[n - 1] = graph.sum(terms);
        Tape::new(&mut graph, &rows, n, n + 7)
    }

    fn projection(&self, graph: &mut Graph) -> Expr {
        graph
            .combination(&self.direction.iter().map(|&a| Number::from_f64(a)).collect::<Vec<_>>(), &self.model.unknowns)
    }

    pub fn position_of(&self, x: &Wide) -> Position {
        let term =
            |sum: Position, (k, &a): (usize, &f64)| sum.plus_product(x.coordinate::<Position>(k).re, Position::of(a));
        self.direction.iter().enumerate().fold(Position::of(0.0), term)
    }

    /// A generic real value of s.
    pub fn origin(&self) -> f64 {
        self.model.seed.stream(Purpose::Projection, 1).fraction() - 0.5
    }

    /// The sheets over the origin. `None` if one was lost.
    pub fn base(&self) -> Option<Vec<Estimate>> {
        let (n, mut ends) = (self.model.n, vec![None; self.sheets.len()]);
        let gamma = self.model.seed.stream(Purpose::Projection, 2).number();
        for (number, system) in self.systems.iter().enumerate() {
            let mut graph = system.graph.clone();
            let terms = [self.projection(&mut graph), Expr::constant(Number::from_f64(-self.origin()))];
            let (target, t) = (graph.sum(terms), graph.input(n));
            let change = graph.difference(&system.slice.scaled(&gamma), &target);
            let terms = [graph.product(&t, &change), target];
            let rows = [system.rows.clone(), vec![graph.sum(terms)]].concat();
            let starts = self.sheets.iter().map(|(point, own)| (*own == number).then(|| point.x.clone())).collect();
            let homotopy = Homotopy::from_solutions(Tape::new(&mut graph, &rows, n, 0), Wide::default(), starts);
            let expectation = Expectation { care: 1, norm: self.norm, ..Expectation::GENERIC };
            let paths = Continuation::complete(homotopy, expectation, &self.tracker());
            for (end, result) in ends.iter_mut().zip(paths.results) {
                *end = end.take().or(result.end.regular().cloned());
            }
        }
        ends.into_iter().collect()
    }

    pub fn tracker(&self) -> Tracker<'a> {
        Tracker::new(self.control, "scanning", Some(1), 0)
    }

    pub fn system_of(&self, sheet: usize) -> &SheetSystem {
        &self.systems[self.sheets[sheet].1]
    }

    /// The paths that arrive.
    pub fn carry(&self, moves: Vec<Move>, care: u8) -> Vec<Option<Path>> {
        let most = moves.iter().map(|own| own.precision).max().unwrap_or(Precision::Double);
        let highest_precision = most.higher().unwrap_or(most).max(Precision::QuadDouble);
        let goal = Goal { care, norm: self.norm, highest_precision, ..Goal::FINISH };
        let path = |own: Move| {
            let path =
                Path { vanishing: self.vanishing(own.sheet), ..Path::new(own.x.clone(), 1.0, LAST_T, own.parameters) };
            (self.sheets[own.sheet].1, path.in_precision(own.precision))
        };
        let mut paths: Vec<(usize, Path)> = moves.into_iter().map(path).collect();
        for (number, system) in self.systems.iter().enumerate() {
            let own = paths.iter_mut().filter(|(own, _)| *own == number).map(|(_, path)| path).collect();
            self.tracker().track_each(&system.tape, own, &goal);
        }
        let has_arrived = |path: &Path| matches!(path.status, Status::Finished | Status::Arrived);
        paths.into_iter().map(|(_, path)| Some(path).filter(has_arrived)).collect()
    }

    /// A coordinate that is zero at a generic point is zero on its whole component.
    fn vanishing(&self, sheet: usize) -> u128 {
        Path::new(self.sheets[sheet].0.x.clone(), 1.0, 0.0, Wide::default()).vanishing
    }
}
