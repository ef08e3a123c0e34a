//! Real solution sets, and optima on them.

use std::sync::Arc;

use hsys_language::Value;
use hsys_language::value::Role;

use super::calls::Held;
use super::files::printed_and_stored;
use super::results::{of_a_run, points, result};
use super::{Error, Expr, Point, Points, Solver, System, source};

result! {
    /// The connected components of a real curve, which are called its pieces.
    RealComponents(hsys_solver::RealComponents).run
}

result! {
    /// One connected component of a real curve.
    Piece(hsys_solver::RealComponents).run
}

/// How far a piece reaches.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Extent {
    /// It is one point.
    Point,
    /// It has arcs, and none goes to infinity.
    Bounded,
    /// Some arc does.
    Unbounded,
}

/// The real solutions at which a polynomial is least or greatest.
///
/// Its [notes](Self::notes) say if the optimum is `not-attained`, if it is `optimum-unconfirmed`, and if these points
/// are only some of a curve of optima: `optima-not-isolated`.
#[derive(Clone, Debug)]
pub struct Optima(Arc<hsys_language::value::Points>);

impl Solver {
    /// At least one point on each connected component of the real solutions. If the result is complete, none means that
    /// there is no real solution.
    pub fn real_points(&self, system: &System) -> Result<Points, Error> {
        self.call("real_points").with("f", system.value()).result()
    }

    /// The pieces of a system whose complex solutions have dimension at most 1.
    pub fn real_components(&self, system: &System) -> Result<RealComponents, Error> {
        self.call("real_components").with("f", system.value()).result()
    }

    /// Real points in order along a piece, about evenly spaced.
    pub fn sample_along(&self, piece: &Piece, n: usize) -> Result<Points, Error> {
        self.call("sample").with("component", piece.value()).with("n", Value::count(n)).result()
    }

    /// The isolated critical points of a polynomial on the smooth part of the solution set, real or not.
    pub fn critical_points(&self, objective: impl Into<Expr>, system: &System) -> Result<Points, Error> {
        self.with_objective("critical_points", &objective.into(), system)
    }

    /// The real solutions at which a polynomial is least. Singular points count, and inequalities are honoured.
    pub fn minimize(&self, objective: impl Into<Expr>, system: &System) -> Result<Optima, Error> {
        self.with_objective("minimize", &objective.into(), system)
    }

    /// Those at which it is greatest.
    pub fn maximize(&self, objective: impl Into<Expr>, system: &System) -> Result<Optima, Error> {
        self.with_objective("maximize", &objective.into(), system)
    }

    fn with_objective<R: Held>(&self, command: &'static str, objective: &Expr, system: &System) -> Result<R, Error> {
        self.call(command).with_all([("p", source::argument(&[objective], false)?)]).with("f", system.value()).result()
    }
}

impl RealComponents {
    /// The unbounded ones, then the bounded ones, then the isolated points.
    pub fn pieces(&self) -> Vec<Piece> {
        self.value().items().into_iter().flatten().filter_map(|piece| Piece::from_value(&piece)).collect()
    }
}

impl Piece {
    /// Whether it is a point, bounded or unbounded.
    pub fn extent(&self) -> Extent {
        match self.0.pieces[0].extent() {
            hsys_solver::Extent::Point => Extent::Point,
            hsys_solver::Extent::Bounded => Extent::Bounded,
            hsys_solver::Extent::Unbounded => Extent::Unbounded,
        }
    }

    /// Its points at which the complex curve is singular.
    pub fn singular(&self) -> Vec<Point> {
        points(&self.0.run, self.0.pieces[0].singular())
    }
}

impl Optima {
    /// The least or greatest value, if there is one.
    pub fn optimum(&self) -> Option<f64> {
        if let Role::Optimal { value: Some(value), .. } = &self.0.role { Some(value.to_complex64().re) } else { None }
    }

    /// The points at which it is attained.
    pub fn points(&self) -> Vec<Point> {
        self.to_points().points()
    }

    /// The same as a result that can be refined, certified and drawn.
    pub fn to_points(&self) -> Points {
        Points(self.0.clone())
    }
}

impl Held for Optima {
    fn value(&self) -> Value {
        Value::Points(self.0.clone())
    }

    fn from_value(value: &Value) -> Option<Self> {
        Points::from_value(value).map(|points| Self(points.0)).filter(|own| matches!(own.0.role, Role::Optimal { .. }))
    }
}

of_a_run!(Optima.run);
printed_and_stored!(Optima);
