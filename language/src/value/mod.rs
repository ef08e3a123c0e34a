//! What expressions evaluate to.

mod certified;
mod charts;
mod collections;
mod fields;
mod figure;
mod lifted;
mod paths;
mod pieces;
mod points;
mod rational;
mod scope;
mod settled;
mod shown;
mod sweep;

use std::sync::Arc;

pub use certified::Certified;
pub(crate) use charts::{chart_coefficient, chart_form, cone, degrees_in, on_charts};
pub use collections::{Array, List};
pub use fields::{FIELDS, Field};
pub use figure::{Figure, Mesh, Spatial};
use hsys_solver::algebra::{Formula, Number, System};
use hsys_solver::{Cascade, Decomposition, Generic, Group, RealComponents, RootCount, Run, Solutions, Witness};
pub(crate) use lifted::{angle, dimension, is_positive, is_real};
pub use lifted::{as_declared, relaxation};
pub use paths::Paths;
pub use pieces::extent_name;
pub(crate) use pieces::only_piece;
pub(crate) use points::value_at;
pub use points::{Cut, Located, Points, Role};
pub(crate) use rational::Divisors;
pub use rational::Rational;
pub(crate) use scope::Binding;
pub use scope::{Closure, Scope};
pub(crate) use settled::{Settled, settled};
pub(crate) use sweep::is_in_range;
pub use sweep::{Counts, Keep, Sweep, SweptRow};

/// Every value is cheap to clone.
#[derive(Clone, Debug)]
pub enum Value {
    /// What a command gives that is run only for its effect.
    Nothing,
    Bool(bool),
    Number(Number),
    Text(Arc<str>),
    List(Arc<List>),
    /// The unknowns `x[..]` of a system, or their values at a point.
    Array(Arc<Array>),
    /// An expression in the unknowns. It never leaves its system.
    Polynomial(Rational),
    Closure(Arc<Closure>),
    System(Arc<System>),
    RootCount(Arc<RootCount>, Arc<System>),
    Cascade(Arc<Cascade>),
    /// A cascade and an index into its `levels`.
    Level(Arc<Cascade>, usize),
    Witness(Arc<Witness>),
    Decomposition(Arc<Decomposition>),
    /// A decomposition cut down to exactly one component.
    Component(Arc<Decomposition>),
    RealComponents(Arc<RealComponents>),
    /// Real components cut down to exactly one piece.
    Piece(Arc<RealComponents>),
    Solutions(Arc<Solutions>),
    Generic(Arc<Generic>),
    Sweep(Arc<Sweep>),
    Group(Arc<Group>),
    Points(Arc<Points>),
    Point(Arc<Located>),
    Paths(Arc<Paths>),
    /// Exactly one path.
    Path(Arc<Paths>),
    Figure(Arc<Figure>),
    Certificate(Arc<Certified>),
    /// Only in the checker: a value that is not known until the script runs.
    Pending(Type),
    /// Only in the checker: generic solutions that are pending, of a system that is known. Only names hold one.
    Promise(Arc<System>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Type {
    /// Not known before the script runs.
    Any,
    Nothing,
    Bool,
    Number,
    Text,
    List,
    Array,
    Polynomial,
    Family,
    Function,
    System,
    RootCount,
    Cascade,
    Level,
    Witness,
    Decomposition,
    Component,
    RealComponents,
    Piece,
    Solutions,
    Generic,
    Sweep,
    Group,
    Points,
    /// Points that have the value of an objective too. They do wherever points do.
    Optima,
    Point,
    Paths,
    Path,
    Figure,
    Certificate,
}

/// Everything that holds points.
pub const RESULTS: &[Type] = &[
    Type::Solutions,
    Type::Generic,
    Type::Witness,
    Type::Decomposition,
    Type::Component,
    Type::RealComponents,
    Type::Piece,
    Type::Cascade,
    Type::Level,
    Type::Points,
    Type::Point,
    Type::List,
];

impl Type {
    /// Two lists as one, for the tables that are constants. `N` is the sum of their lengths.
    pub(crate) const fn joined<const N: usize>(first: &[Self], second: &[Self]) -> [Self; N] {
        let mut all = [Self::Any; N];
        let (front, back) = all.split_at_mut(first.len());
        front.copy_from_slice(first);
        back.copy_from_slice(second);
        all
    }

    /// A noun for the type, such as "witness result".
    pub fn name(self) -> &'static str {
        match self {
            Self::Any => "value",
            Self::Nothing => "nothing",
            Self::Bool => "truth value",
            Self::Number => "number",
            Self::Text => "string",
            Self::List => "list",
            Self::Array => "indexed unknown",
            Self::Polynomial => "polynomial",
            Self::Family => "family",
            Self::Function => "function",
            Self::System => "system",
            Self::RootCount => "root count",
            Self::Cascade => "cascade",
            Self::Level => "level",
            Self::Witness => "witness result",
            Self::Decomposition => "decomposition",
            Self::Component => "component",
            Self::RealComponents => "real components",
            Self::Piece => "piece",
            Self::Optima => "optima",
            Self::Solutions => "solutions",
            Self::Generic => "generic solutions",
            Self::Sweep => "sweep",
            Self::Group => "group",
            Self::Points => "points",
            Self::Point => "point",
            Self::Paths => "paths",
            Self::Path => "path",
            Self::Figure => "plot",
            Self::Certificate => "certificate",
        }
    }

    /// The noun with its article, if it takes one.
    pub fn described(self) -> String {
        match self {
            Self::Any => "any value".into(),
            Self::Nothing | Self::Solutions | Self::Generic | Self::Points | Self::Paths => self.name().into(),
            Self::RealComponents | Self::Optima => self.name().into(),
            Self::Array => format!("an {}", self.name()),
            _ => format!("a {}", self.name()),
        }
    }

    /// Whether a value of this type may turn out to be one of `types`.
    pub fn may_be(self, types: &[Type]) -> bool {
        let as_points = self == Self::Optima && types.contains(&Self::Points);
        self == Self::Any || types.contains(&self) || types.contains(&Self::Any) || as_points
    }

    /// The type of the items, if a loop can run over this.
    pub fn item(self) -> Option<Self> {
        match self {
            Self::Any | Self::List | Self::Array | Self::Sweep => Some(Self::Any),
            Self::Point => Some(Self::Number),
            Self::Paths => Some(Self::Path),
            Self::Witness => Some(Self::Witness),
            Self::Decomposition => Some(Self::Component),
            Self::RealComponents => Some(Self::Piece),
            Self::Solutions | Self::Generic | Self::Points | Self::Optima | Self::Component => Some(Self::Point),
            _ => None,
        }
    }
}

impl Value {
    pub fn count(count: usize) -> Self {
        Self::Number(Number::from_i64(count as i64))
    }

    pub fn text(text: impl Into<Arc<str>>) -> Self {
        Self::Text(text.into())
    }

    pub fn list(items: impl IntoIterator<Item = Value>) -> Self {
        Self::List(Arc::new(List::new(items.into_iter().collect())))
    }

    pub fn ty(&self) -> Type {
        match self {
            Self::Nothing => Type::Nothing,
            Self::Bool(_) => Type::Bool,
            Self::Number(_) => Type::Number,
            Self::Text(_) => Type::Text,
            Self::List(_) => Type::List,
            Self::Array(_) => Type::Array,
            Self::Polynomial(_) => Type::Polynomial,
            Self::Closure(closure) => Type::of_callable(&closure.declaration),
            Self::System(_) => Type::System,
            Self::RootCount(..) => Type::RootCount,
            Self::Cascade(_) => Type::Cascade,
            Self::Level(..) => Type::Level,
            Self::Witness(_) => Type::Witness,
            Self::Decomposition(_) => Type::Decomposition,
            Self::Component(_) => Type::Component,
            Self::Solutions(_) => Type::Solutions,
            Self::Generic(_) | Self::Promise(_) => Type::Generic,
            Self::Sweep(_) => Type::Sweep,
            Self::Group(_) => Type::Group,
            Self::RealComponents(_) => Type::RealComponents,
            Self::Piece(_) => Type::Piece,
            Self::Points(points) if matches!(points.role, Role::Optimal { .. }) => Type::Optima,
            Self::Points(_) => Type::Points,
            Self::Point(_) => Type::Point,
            Self::Paths(_) => Type::Paths,
            Self::Path(_) => Type::Path,
            Self::Figure(_) => Type::Figure,
            Self::Certificate(_) => Type::Certificate,
            Self::Pending(ty) => *ty,
        }
    }

    /// A number or a polynomial, as a rational function.
    pub(crate) fn as_rational(&self) -> Option<Rational> {
        match self {
            Self::Number(number) => Some(Formula::constant(number.clone()).into()),
            Self::Polynomial(rational) => Some(rational.clone()),
            _ => None,
        }
    }

    pub fn is_pending(&self) -> bool {
        matches!(self, Self::Pending(_) | Self::Promise(_))
    }

    /// Where a result of the solver came from.
    pub fn run(&self) -> Option<&Run> {
        match self {
            Self::Cascade(cascade) | Self::Level(cascade, _) => Some(&cascade.run),
            Self::Witness(witness) => Some(&witness.run),
            Self::Decomposition(decomposition) | Self::Component(decomposition) => Some(&decomposition.run),
            Self::RealComponents(whole) | Self::Piece(whole) => Some(&whole.run),
            Self::Solutions(solutions) => Some(&solutions.run),
            Self::Generic(generic) => Some(&generic.solutions.run),
            Self::Sweep(sweep) => Some(&sweep.run),
            Self::Group(group) => Some(&group.run),
            Self::Points(points) => Some(&points.run),
            Self::Point(point) => Some(&point.cut.run),
            Self::Paths(paths) | Self::Path(paths) => Some(&paths.run),
            _ => None,
        }
    }

    /// The system itself, or the one that a result is about.
    pub fn system(&self) -> Option<&Arc<System>> {
        match self {
            Self::System(system) | Self::RootCount(_, system) => Some(system),
            Self::Certificate(certified) => Some(&certified.system),
            _ => self.run().map(|run| &run.system),
        }
    }

    /// The system with its parameters, if this is a system, generic solutions or a sweep.
    pub fn family(&self) -> Option<&Arc<System>> {
        match self {
            Self::System(family) | Self::Promise(family) => Some(family),
            Self::Generic(generic) => Some(&generic.family),
            Self::Sweep(sweep) => Some(&sweep.run.system),
            _ => None,
        }
    }

    /// How many items a loop over this would have.
    pub fn n_items(&self) -> Option<usize> {
        Some(match self {
            Self::List(list) => list.items().len(),
            Self::Array(array) => array.entries().len(),
            Self::Point(point) => point.cut.run.system.n_declared(),
            Self::Witness(witness) => witness.sets.len(),
            Self::Decomposition(decomposition) => decomposition.components.len(),
            Self::Component(component) => component.components[0].set.points.len(),
            Self::RealComponents(whole) => whole.pieces.len(),
            Self::Solutions(solutions) => solutions.points.len(),
            Self::Generic(generic) => generic.solutions.points.len(),
            Self::Sweep(sweep) => sweep.rows.len(),
            Self::Points(points) => points.points.len(),
            Self::Paths(paths) => paths.chosen.len(),
            _ => return None,
        })
    }

    /// The item at an index from 0, which must be below [`n_items`](Self::n_items).
    pub fn item(&self, index: usize) -> Value {
        let located = |run: &Run, slices: &[_], point: &hsys_solver::Point| {
            Self::Point(Arc::new(Located { cut: Cut::new(run, slices, false), point: point.clone() }))
        };
        match self {
            Self::List(list) => list.items()[index].clone(),
            Self::Array(array) => array.entries()[index].1.clone(),
            Self::Point(point) => Self::Number(point.coordinate(index)),
            Self::Witness(witness) => {
                let sets = vec![witness.sets[index].clone()];
                Self::Witness(Arc::new(Witness::new(witness.run.clone(), sets, Vec::new())))
            }
            Self::Decomposition(whole) => {
                let components = vec![whole.components[index].clone()];
                Self::Component(Arc::new(Decomposition { run: whole.run.clone(), components, discarded: Vec::new() }))
            }
            Self::Component(component) => {
                let set = &component.components[0].set;
                located(&component.run, &set.slices, &set.points[index])
            }
            Self::RealComponents(whole) => Self::Piece(Arc::new(only_piece(whole, index))),
            Self::Solutions(solutions) => located(&solutions.run, &[], &solutions.points[index]),
            Self::Generic(generic) => located(&generic.solutions.run, &[], &generic.solutions.points[index]),
            Self::Sweep(sweep) => match (sweep.solutions(index), sweep.keep) {
                (None, _) => Self::count(sweep.rows[index].counts.solutions),
                (Some(all), Keep::All) => Self::Solutions(Arc::new(all)),
                (Some(some), _) => Self::Points(Arc::new(Points::new(&some.run).with(&[], false, &some.points))),
            },
            Self::Points(points) => Self::Point(Arc::new(points.points[index].clone())),
            Self::Paths(paths) => {
                Self::Path(Arc::new(Paths { run: paths.run.clone(), chosen: vec![paths.chosen[index]] }))
            }
            _ => Self::Nothing,
        }
    }

    pub fn items(&self) -> Option<impl ExactSizeIterator<Item = Value>> {
        Some((0..self.n_items()?).map(|index| self.item(index)))
    }
}
