//! Results, and the plain data that they hand out.

use hsys_language::calling::is_positive;
use hsys_language::value::as_declared;
use num_complex::Complex64;

use super::calls::Held;
use super::{PathRecord, System};

/// Defines the wrapper of the language's value of the same name, with what all such have in common.
macro_rules! result {
    ($(#[$doc:meta])* $name:ident) => {
        result! { $(#[$doc])* $name(hsys_solver::$name).run }

        impl $name {
            /// The roots of a rounded system, as written, that its rounding could send to infinity or change beyond
            /// recognition. They are not among the solutions.
            pub fn uncertain(&self) -> Vec<Point> {
                points(&self.0.run, &*self.0.run.uncertain)
            }

            /// The record of each path, level by level.
            pub fn paths(&self) -> Vec<PathRecord> {
                self.0.run.paths.iter().map(PathRecord::of).collect()
            }

            /// The system that this is about.
            pub fn system(&self) -> System {
                System::new(self.0.run.system.clone())
            }
        }
    };
    ($(#[$doc:meta])* $name:ident($inner:ty).$($run:ident).+) => {
        result! { $(#[$doc])* $name($inner) }
        crate::api::results::of_a_run!($name.$($run).+);
    };
    ($(#[$doc:meta])* $name:ident($inner:ty)) => {
        $(#[$doc])*
        #[derive(Clone, Debug)]
        pub struct $name(pub(super) std::sync::Arc<$inner>);

        impl crate::api::calls::Held for $name {
            fn value(&self) -> hsys_language::Value {
                hsys_language::Value::$name(self.0.clone())
            }

            fn from_value(value: &hsys_language::Value) -> Option<Self> {
                if let hsys_language::Value::$name(result) = value { Some(Self(result.clone())) } else { None }
            }
        }

        crate::api::files::printed_and_stored!($name);
    };
}
pub(super) use result;

/// Gives a result, whose run lies at this path, the ways to ask how far it can be trusted.
macro_rules! of_a_run {
    ($name:ident.$($run:ident).+) => {
        impl $name {
            /// False if paths or checks failed, so that something may be missing. Printing the result says what.
            pub fn is_complete(&self) -> bool {
                self.0.$($run).+.is_complete()
            }

            /// All that is said beside the result when it is printed.
            pub fn notes(&self) -> Vec<crate::Note> {
                let caveats = hsys_language::report::Caveat::of(&self.value()).into_iter();
                caveats.map(|caveat| crate::Note { code: caveat.code, message: caveat.text }).collect()
            }
        }
    };
}
pub(super) use of_a_run;

result! {
    /// The isolated solutions of a system.
    Solutions
}

result! {
    /// The witness sets of a system.
    Witness
}

result! {
    /// The irreducible components of a system.
    Decomposition
}

result! {
    /// The table of a cascade.
    Cascade
}

result! {
    /// The isolated solutions of a system at random complex values of its parameters.
    Generic(hsys_solver::Generic).solutions.run
}

result! {
    /// The isolated solutions of a system at each of many rows of values.
    Sweep(hsys_language::value::Sweep).run
}

result! {
    /// The group that some loops of the parameters generate on the generic solutions.
    Group(hsys_solver::Group).run
}

result! {
    /// Some points of a system.
    Points(hsys_language::value::Points).run
}

impl Points {
    /// In the order in which the command gave them.
    pub fn points(&self) -> Vec<Point> {
        self.0.points.iter().map(|located| point(&located.cut.run, &located.point)).collect()
    }
}

impl Solutions {
    /// Each solution once, in a canonical order.
    pub fn points(&self) -> Vec<Point> {
        points(&self.0.run, &self.0.points)
    }
}

impl Witness {
    /// The sets that are not empty, largest dimension first.
    pub fn sets(&self) -> Vec<WitnessSet> {
        self.0.sets.iter().map(|set| WitnessSet { dim: set.dim, points: points(&self.0.run, &set.points) }).collect()
    }
}

impl Decomposition {
    /// By falling dimension, then falling degree. An isolated point is a component too.
    pub fn components(&self) -> Vec<Component> {
        let component = |&hsys_solver::Component { ref set, multiplicity, confirmed }: &_| Component {
            dim: set.dim,
            multiplicity,
            confirmed,
            points: points(&self.0.run, &set.points),
        };
        self.0.components.iter().map(component).collect()
    }
}

impl Cascade {
    /// From the top down to 0.
    pub fn levels(&self) -> Vec<Level> {
        let level = |row: &hsys_solver::Level| {
            let hsys_solver::Level { level, paths, on_component, regular, excluded, diverged, failed, .. } = *row;
            Level { level, paths, on_component, regular, excluded, diverged, failed }
        };
        self.0.levels.iter().map(level).collect()
    }

    /// The distinct ends that a level counts as `on_component`, or `None` if there is no such level.
    pub fn component_points(&self, level: usize) -> Option<Vec<Point>> {
        self.0.levels.iter().find(|row| row.level == level).map(|row| points(&self.0.run, &row.component_points))
    }

    /// The ends that it counts as `regular`. Above level 0 they do not solve the system.
    pub fn regular_points(&self, level: usize) -> Option<Vec<Point>> {
        self.0.levels.iter().find(|row| row.level == level).map(|row| points(&self.0.run, &row.regular_points))
    }
}

/// A solution, or a point on a component.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// The coordinates, in the order of [`System::variables`]. An angle is in radians.
    pub x: Vec<Complex64>,
    /// The multiplicity of the solution, or of the component that the point lies on.
    pub multiplicity: usize,
    /// Whether every imaginary part is zero within the point's own error.
    pub real: bool,
    /// Whether every coordinate is real and above zero.
    pub positive: bool,
    /// Whether the Jacobian of the equations and slices lacks full rank here.
    pub singular: bool,
    /// After [`refine`](crate::Solver::refine), the real and the imaginary part of each coordinate as decimals.
    pub refined: Option<Vec<(String, String)>>,
}

/// The points where all components of one dimension meet that many generic hyperplanes.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct WitnessSet {
    /// The dimension.
    pub dim: usize,
    /// As many as the degrees of the components add up to.
    pub points: Vec<Point>,
}

/// An irreducible component.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Component {
    /// The dimension.
    pub dim: usize,
    /// 1 if the component is reduced.
    pub multiplicity: usize,
    /// False for a group of points that the trace test has not confirmed. The decomposition is then incomplete.
    pub confirmed: bool,
    /// The witness points, as many as the degree.
    pub points: Vec<Point>,
}

/// One row of a cascade's table.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Level {
    /// The number of slack variables z.
    pub level: usize,
    /// The sum of the five counts that follow.
    pub paths: usize,
    /// Paths that end with z = 0. At level 0, those with a singular end.
    pub on_component: usize,
    /// Paths that end with z != 0. At level 0, those with a nonsingular end.
    pub regular: usize,
    /// Paths that end with z = 0 at a point that is no solution, as where a `!=` condition fails.
    pub excluded: usize,
    /// Paths that go to infinity.
    pub diverged: usize,
    /// Paths whose fate stayed unknown.
    pub failed: usize,
}

pub(super) fn points<'a>(
    run: &hsys_solver::Run,
    points: impl IntoIterator<Item = &'a hsys_solver::Point>,
) -> Vec<Point> {
    points.into_iter().map(|own| point(run, own)).collect()
}

fn point(run: &hsys_solver::Run, point: &hsys_solver::Point) -> Point {
    let point = as_declared(&run.system, point);
    let hsys_solver::Point { multiplicity, real, singular, .. } = *point;
    let refined = point.refined.as_ref().map(|known| known.x.iter().map(|x| x.decimal_parts(known.digits)).collect());
    Point { x: point.x.clone(), multiplicity, real, positive: is_positive(&point), singular, refined }
}
