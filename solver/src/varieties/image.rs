//! The closure of an image, by witness sets of projections (Hauenstein and Sommese).
//!
//! The system of an image has the image's coordinates as its unknowns, and the source's as hidden ones. Fixed slices cut
//! each fibre down to points, and one of those stands for each witness point. The image of a component is irreducible,
//! so loops find all its witness points from one, and the trace test tells when they have.

use std::sync::Arc;

use num_complex::Complex64;
use rustc_hash::FxHashMap;

use super::{inherit, renamed};
use crate::algebra::{Equation, Expander, Formula, Lifting, Node, Number, System};
use crate::arithmetic::Fine;
use crate::cascade::{canonical_order, new_run};
use crate::circuit::Tape;
use crate::local::{FuzzyMachine, is_known, refine_roots};
use crate::model::{Embedding, Model};
use crate::random::scattered;
use crate::witness::{MovingSet, complete, search};
use crate::{Component, Control, Decomposition, Error, Note, Point, Slice, WitnessSet};

/// `map` has a polynomial in the source's variables for each of the `names`.
pub fn image(
    source: &Decomposition,
    names: &[String],
    map: &[Formula],
    control: &Control,
) -> Result<Decomposition, Error> {
    let below = Model::new(&source.run.system, source.run.seed)?;
    let model = Model::new(&Arc::new(graph_of(&below.system, names, map, control)?), control.seed)?;
    let (mut run, mut components) = (new_run(&model), Vec::<Component>::new());
    inherit(&mut run, &source.run);
    let mut seeds = Vec::new();
    for Component { set, .. } in &source.components {
        let seed = first_point(&below, &model, set, map, control);
        run.failed += usize::from(seed.is_none());
        seeds.extend(seed);
    }
    seeds.sort_by_key(|set| std::cmp::Reverse(set.dim));
    for mut set in seeds {
        let point = model.blurred(&model.estimate(&set.points[0]));
        let searches: Vec<_> = components.iter().map(|known| search(&model, &known.set, &point, control)).collect();
        if searches.iter().any(|search| search.location.is_some()) {
            continue;
        }
        if searches.iter().any(|search| search.lost_a_path) {
            run.failed += 1;
            run.notes.push(Note::Undecided { dim: set.dim, points: 1 });
        }
        let confirmed = set.dim == 0 || complete(&model, &mut set, control).is_some_and(|(_, traces)| traces.is_some());
        if !confirmed {
            run.failed += 1;
            run.notes.push(Note::TraceTestFailed { dim: set.dim });
        }
        components.push(Component { set, multiplicity: 1, confirmed });
    }
    control.check()?;
    components.sort_by(|Component { set: a, .. }, Component { set: b, .. }| {
        (b.dim, b.points.len()).cmp(&(a.dim, a.points.len())).then_with(|| canonical_order(&a.points[0], &b.points[0]))
    });
    Ok(Decomposition { run, components, discarded: Vec::new() })
}

/// `y = map(x)` and the source's equations. A component is known by its point, so no condition is needed.
fn graph_of(source: &System, names: &[String], map: &[Formula], control: &Control) -> Result<System, Error> {
    let (shift, mut expander) = (|k: u32| k + names.len() as u32, Expander::new(Arc::clone(&control.cancel)));
    let mut leaf = |node: &Node| if let Node::Unknown(k) = node { Some(Formula::unknown(shift(*k))) } else { None };
    let (mut done, mut equations) = (FxHashMap::default(), Vec::new());
    for (k, polynomial) in (0..).zip(map) {
        let formula = Formula::sum([
            polynomial.substitute(&mut leaf, &mut done),
            Formula::unknown(k).scale(&Number::from_i64(-1)),
        ]);
        let too_large =
            |_| control.check().err().unwrap_or_else(|| Error::Refused("the map is too large to expand".into()));
        equations.push(Equation { expansion: expander.expand_or_bound(&formula).map_err(too_large)?, formula });
    }
    equations.extend(renamed(&source.equations, shift));
    let is_free = |stem: &String| !names.iter().any(|name| name.starts_with(stem));
    let stem = (0..).map(|length| format!("source{}", "_".repeat(length))).find(is_free).unwrap_or_default();
    let variables = names.iter().cloned().chain((1..=source.variables.len()).map(|k| format!("{stem}{k}"))).collect();
    let lifting = Lifting { hidden: source.variables.len(), ..Lifting::default() };
    Ok(System { variables, equations, lifting, ..System::default() })
}

/// One witness point of the image of a component, with slices through it. `None` if the component cannot be moved.
fn first_point(
    below: &Model,
    model: &Model,
    source: &WitnessSet,
    map: &[Formula],
    control: &Control,
) -> Option<WitnessSet> {
    let own = &source.points[0];
    let dim = rank(below, &WitnessSet { points: vec![own.clone()], ..source.clone() }, map, control)?;
    let exact = |k: usize| Number::from_complex64(own.x[k]) + Number::from_complex64(own.tail[k]);
    let values = values_at(map, (0..below.n).map(exact).collect());
    let moved =
        values_at(map, (0..below.n).map(|k| exact(k) + Number::from_complex64(scattered(k) * own.error[k])).collect());
    let x: Vec<Complex64> = values.iter().map(Number::to_complex64).collect();
    let tail: Vec<Complex64> =
        values.iter().zip(&x).map(|(value, &x)| (value - &Number::from_complex64(x)).to_complex64()).collect();
    let error = |k: usize| (&values[k] - &moved[k]).to_complex64().norm() + tail[k].norm() * f64::EPSILON;
    let point = Point {
        error: (0..x.len()).map(error).chain(own.error.iter().copied()).collect(),
        x: [&x[..], &own.x].concat(),
        tail: [&tail[..], &own.tail].concat(),
        refined: None,
        ..own.clone()
    };

    let through = |mut slice: Slice| {
        slice.coefficients[x.len()..].fill(Number::zero());
        let term =
            |k: usize| &slice.coefficients[k] * &(Number::from_complex64(x[k]) + Number::from_complex64(tail[k]));
        Slice { constant: (0..x.len()).fold(Number::zero(), |sum, k| sum - term(k)), ..slice }
    };
    let hidden = |slice: &Slice| Slice {
        coefficients: [&vec![Number::zero(); x.len()][..], &slice.coefficients].concat(),
        ..slice.clone()
    };
    let slices =
        Embedding::new(model, dim).slices.into_iter().map(through).chain(source.slices[dim..].iter().map(hidden));
    let mut set = WitnessSet { dim, slices: slices.collect(), points: vec![point] };

    let moving = MovingSet::new(model, &set, control)?;
    let (at_home, (estimate, system)) = (MovingSet::parameters(&moving.home(), &moving.home()), &moving.points[0]);
    let tape = &moving.systems[*system].tape;
    let refined =
        refine_roots(model, tape, &[(estimate, &at_home)], |root| !is_known(root, false), &moving.tracker("refining"));
    set.points[0] = model.point(&model.blurred(refined[0].as_ref()?), 1, own.singular);
    Some(set)
}

/// The rank of the map on the tangent space at the set's one point, which is the dimension of the image.
fn rank(model: &Model, set: &WitnessSet, map: &[Formula], control: &Control) -> Option<usize> {
    let moving = MovingSet::new(model, set, control)?;
    let (point, system) = (&moving.points[0].0, &moving.systems[0]);
    let mut graph = system.graph.clone();
    let mut rows = system.rows.clone();
    rows.extend(set.slices[set.dim..].iter().map(|slice| model.slice_expr(&mut graph, slice)));
    rows.extend(model.family_formulas(&mut graph, map.iter(), &[]));
    let rank = FuzzyMachine::<Fine>::new(&Tape::new(&mut graph, &rows, model.n, 0), model.fuzz())
        .rank_at(&model.blurred(point), control);
    rank.checked_sub(model.n - set.dim)
}

fn values_at(map: &[Formula], point: Vec<Number>) -> Vec<Number> {
    let mut done = FxHashMap::default();
    let mut leaf = |node: &Node| match node {
        Node::Unknown(k) => Some(Formula::constant(point[*k as usize].clone())),
        Node::Constant(value) => Some(Formula::constant(value.with_rounding(0.0))),
        _ => None,
    };
    map.iter()
        .map(|own| own.substitute(&mut leaf, &mut done).as_constant().cloned().unwrap_or(Number::zero()))
        .collect()
}
