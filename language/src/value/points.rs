//! Points taken out of a result. Each remembers the equations that it solves, so that it can be refined or certified.

use std::borrow::Cow;
use std::f64::consts::LOG2_10;
use std::sync::Arc;

use hsys_solver::algebra::{Formula, Node, Number};
use hsys_solver::{Cascade, Level, Piece, Point, Run, Sense, Slice, WitnessSet};
use rustc_hash::FxHashMap;

use super::lifted::as_declared;
use super::{Array, Value};

/// The solver's errors are estimates, so comparisons allow this many times as much.
const ERROR_MARGIN: f64 = 10.0;

/// The relative error of a sum of two doubles.
const TWO_DOUBLES: f64 = 1e-30;

/// A system with the slices that make some points isolated.
#[derive(Debug)]
pub struct Cut {
    pub run: Run,
    pub slices: Vec<Slice>,
    /// The points are a cascade's with z != 0: they solve the embedding, not the system.
    pub embedded: bool,
}

#[derive(Clone, Debug)]
pub struct Located {
    pub cut: Arc<Cut>,
    pub point: Point,
}

/// Points of one system.
#[derive(Clone, Debug)]
pub struct Points {
    pub run: Run,
    pub points: Vec<Located>,
    pub role: Role,
}

/// What some points are, taken together.
#[derive(Clone, Debug)]
pub enum Role {
    Plain,
    /// At least one on each connected component of the real solutions.
    Real,
    Critical,
    /// The objective has a value if there are any points.
    Optimal {
        sense: Sense,
        value: Option<Number>,
    },
}

impl Cut {
    pub fn new(run: &Run, slices: &[Slice], embedded: bool) -> Arc<Self> {
        Arc::new(Self { run: run.clone(), slices: slices.to_vec(), embedded })
    }
}

impl Points {
    pub fn new(run: &Run) -> Self {
        Self { run: run.clone(), points: Vec::new(), role: Role::Plain }
    }

    pub fn of_sets<'a>(run: &Run, sets: impl IntoIterator<Item = &'a WitnessSet>) -> Self {
        sets.into_iter().fold(Self::new(run), |all, set| all.with(&set.slices, false, &set.points))
    }

    pub fn with(mut self, slices: &[Slice], embedded: bool, points: &[Point]) -> Self {
        let cut = Cut::new(&self.run, slices, embedded);
        self.points.extend(points.iter().map(|point| Located { cut: cut.clone(), point: point.clone() }));
        self
    }

    /// Adds a level's ends with z != 0, or else those with z = 0.
    pub fn with_level(self, cascade: &Cascade, level: &Level, regular: bool) -> Self {
        let points = if regular { &level.regular_points } else { &level.component_points };
        self.with(&cascade.slices[..level.level], regular && level.level > 0, points)
    }

    /// Adds those of a level's ends that solve the system.
    fn with_solutions(self, cascade: &Cascade, level: &Level) -> Self {
        let points = self.with_level(cascade, level, false);
        if level.level == 0 { points.with_level(cascade, level, true) } else { points }
    }

    /// Runs of neighbours that share their cut.
    pub fn groups(&self) -> impl Iterator<Item = (&Arc<Cut>, Vec<Point>)> {
        let same_slice = |a: &Slice, b: &Slice| a.constant == b.constant && a.coefficients == b.coefficients;
        let same_cut = move |a: &Located, b: &Located| {
            let (a, b) = (&a.cut, &b.cut);
            let same_shape = a.embedded == b.embedded && a.slices.len() == b.slices.len();
            Arc::ptr_eq(a, b) || same_shape && a.slices.iter().zip(&b.slices).all(|(a, b)| same_slice(a, b))
        };
        self.points.chunk_by(same_cut).map(|group| (&group[0].cut, group.iter().map(|one| one.point.clone()).collect()))
    }
}

impl Value {
    /// The points of a result, or of a list of points of one system. Of a cascade, those that solve the system.
    pub fn points(&self) -> Option<Points> {
        Some(match self {
            Self::Cascade(cascade) => {
                cascade.levels.iter().fold(Points::new(&cascade.run), |all, level| all.with_solutions(cascade, level))
            }
            Self::Level(cascade, index) => Points::new(&cascade.run).with_solutions(cascade, &cascade.levels[*index]),
            Self::Witness(witness) => Points::of_sets(&witness.run, &witness.sets),
            Self::Decomposition(whole) | Self::Component(whole) => {
                Points::of_sets(&whole.run, whole.components.iter().map(|component| &component.set))
            }
            Self::Solutions(solutions) => Points::new(&solutions.run).with(&[], false, &solutions.points),
            Self::Generic(generic) => Points::new(&generic.solutions.run).with(&[], false, &generic.solutions.points),
            Self::RealComponents(whole) | Self::Piece(whole) => Points::of_pieces(whole, Piece::points),
            Self::Points(points) => Points { role: Role::Plain, ..(**points).clone() },
            Self::Point(point) => Points { points: vec![(**point).clone()], ..Points::new(&point.cut.run) },
            Self::List(list) => {
                let run = list.items().first()?.run()?;
                let located = |item: &Value| match item {
                    Self::Point(point) if Arc::ptr_eq(&point.cut.run.system, &run.system) => Some((**point).clone()),
                    _ => None,
                };
                Points { points: list.items().iter().map(located).collect::<Option<_>>()?, ..Points::new(run) }
            }
            _ => return None,
        })
    }
}

impl Located {
    /// The names of the declared unknowns.
    pub fn variables(&self) -> impl Iterator<Item = &str> {
        self.cut.run.system.declared().map(|unknown| unknown.name)
    }

    /// The point in those unknowns.
    pub fn declared(&self) -> Cow<'_, Point> {
        as_declared(&self.cut.run.system, &self.point)
    }

    /// A coordinate that carries its error, so that a comparison, or a system written with it, holds up to that.
    pub fn coordinate(&self, index: usize) -> Number {
        coordinate(&self.declared(), index)
    }

    /// Those of all the solver's variables.
    pub(crate) fn lifted(&self) -> Vec<Number> {
        (0..self.point.x.len()).map(|index| coordinate(&self.point, index)).collect()
    }

    /// The value of the unknown with this name, or of all the unknowns `name[..]`.
    pub fn unknown(&self, name: &str) -> Option<Value> {
        let (mut array, point) = (None::<Array>, self.declared());
        for (index, variable) in self.variables().enumerate().filter(|(_, variable)| variable.starts_with(name)) {
            let value = || Value::Number(coordinate(&point, index));
            match Array::split_name(variable) {
                _ if variable == name => return Some(value()),
                (base, indices) if base == name => {
                    array.get_or_insert_with(|| Array::new(name.into(), indices.len())).insert(indices, value());
                }
                _ => {}
            }
        }
        array.map(|array| Value::Array(Arc::new(array)))
    }
}

/// The value of a formula, given those of all the variables.
pub(crate) fn value_at(formula: &Formula, values: &[Number]) -> Option<Number> {
    let mut leaf = |node: &Node| match *node {
        Node::Unknown(index) => Some(Formula::constant(values[index as usize].clone())),
        _ => None,
    };
    formula.substitute(&mut leaf, &mut FxHashMap::default()).as_constant().cloned()
}

fn coordinate(Point { x, tail, error, refined, .. }: &Point, index: usize) -> Number {
    if let Some(refined) = refined.as_ref().filter(|refined| refined.digits >= 30) {
        let (re, im) = refined.x[index].parts();
        return Number::ball(re, im, refined.x[index].log2_abs() - (refined.digits as f64 - 1.0) * LOG2_10);
    }
    let value = Number::from_complex64(x[index]) + Number::from_complex64(tail[index]);
    value.with_rounding((ERROR_MARGIN * error[index] / x[index].norm()).clamp(TWO_DOUBLES, 0.5))
}
