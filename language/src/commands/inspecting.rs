//! The commands that take a part or a figure out of a result.

use std::sync::Arc;

use hsys_solver::algebra::Number;
use hsys_solver::{Decomposition, Outcome, Point};

use super::components::sets;
use super::{Accepts, Call, Command, Fault, Parameter, RESULTS, Stage};
use crate::value::{Paths, Points, Type, Value, is_positive};

const SETS: &[Type] = &[Type::Witness, Type::Decomposition, Type::Component, Type::Solutions];

const SIZED: &[Type] = &[
    Type::List,
    Type::Array,
    Type::Solutions,
    Type::Points,
    Type::Point,
    Type::Paths,
    Type::Witness,
    Type::Decomposition,
    Type::Component,
    Type::RealComponents,
    Type::System,
    Type::Generic,
    Type::Sweep,
];

const RUNS: &[Type] = &[Type::Solutions, Type::Witness, Type::Decomposition, Type::Cascade, Type::Level, Type::Generic];

const RESULT: Parameter = Parameter::typed("result", RESULTS, "");

const INSPECTION: Command = Command { returns: Type::Number, stage: Stage::Check, ..Command::DEFAULT };

pub const COMMANDS: &[Command] = &[
    Command {
        name: "dim",
        parameters: &[Parameter::typed("result", SETS, "")],
        summary: "The largest dimension in a result, or -1 if it is empty.",
        example: "system f { vars x, y, z; x*y = 0; x*z = 0 }\nassert dim(witness(f)) == 2",
        run: |call| {
            let largest = degrees(call)?.iter().map(|&(dim, _)| dim as i64).max();
            Ok(Value::Number(Number::from_i64(largest.unwrap_or(-1))))
        },
        ..INSPECTION
    },
    Command {
        name: "degree",
        parameters: &[Parameter::typed("result", SETS, "")],
        options: &[Parameter::new("dim", Accepts::Count, "The dimension. Without it, the largest.")],
        summary: "The number of distinct witness points of one dimension.",
        example: "system f { vars x, y, z; y = x^2; z = x^3 }\nassert degree(witness(f)) == 3",
        run: |call| {
            let degrees = degrees(call)?;
            let wanted = call.count("dim").or(degrees.iter().map(|&(dim, _)| dim).max());
            Ok(Value::count(degrees.iter().filter(|&&(dim, _)| Some(dim) == wanted).map(|&(_, degree)| degree).sum()))
        },
        ..INSPECTION
    },
    Command {
        name: "len",
        parameters: &[Parameter::typed("items", SIZED, "")],
        summary: "The number of items: of solutions, components, pieces, nonempty witness sets, coordinates, rows, or a system's equations.",
        example: "system f { vars x; x^2*(x - 1) = 0 }\nassert len(solve(f)) == 2",
        takes_parameters: true,
        run: |call| match call.value("items") {
            Value::System(system) => Ok(Value::count(system.written_equations().len())),
            items => Ok(Value::count(items.n_items().unwrap_or(0))),
        },
        ..INSPECTION
    },
    Command {
        name: "multiplicity",
        parameters: &[Parameter::typed("part", &[Type::Point, Type::Component], "")],
        summary: "The multiplicity of a solution or a component.",
        details: "For a point of a cascade it is the number of paths that end there.",
        example: "system f { vars x; (x - 1)^3 = 0 }\nassert multiplicity(solve(f)[1]) == 3",
        run: |call| match call.value("part") {
            Value::Point(point) => Ok(Value::count(point.point.multiplicity)),
            Value::Component(component) => Ok(Value::count(component.components[0].multiplicity)),
            _ => Err(call.mismatch("part", "a point or a component")),
        },
        ..INSPECTION
    },
    Command {
        name: "components",
        parameters: &[Parameter::typed("D", &[Type::Decomposition], "")],
        options: &[
            Parameter::new("dim", Accepts::Count, "Without it, any."),
            Parameter::new("degree", Accepts::Count, "Without it, any."),
        ],
        returns: Type::Decomposition,
        summary: "The components with a given dimension or degree. `D[k]` picks a single one.",
        example: "system f { vars x, y; x*y*(x^2 + y^2 - 1) = 0 }\nassert len(components(decompose(f), degree = 1)) == 2",
        run: components,
        ..INSPECTION
    },
    Command {
        name: "level",
        parameters: &[Parameter::typed("C", &[Type::Cascade], ""), Parameter::new("k", Accepts::Count, "")],
        returns: Type::Level,
        summary: "One level of a cascade, with its counts and points as fields.",
        example: "system f { vars x, y; x^2*y = 0; x^2*(y^2 + x) = 0 }\nassert level(cascade(f, top = 1), 1).regular == 5",
        run: |call| {
            let Value::Cascade(cascade) = call.value("C") else { return Err(call.mismatch("C", "a cascade")) };
            let top = cascade.levels.first().map_or(0, |level| level.level);
            let index = cascade.levels.iter().position(|level| Some(level.level) == call.count("k"));
            let index =
                index.ok_or_else(|| call.error("k", format!("this cascade has no such level; its top is {top}")))?;
            Ok(Value::Level(cascade.clone(), index))
        },
        ..INSPECTION
    },
    Command {
        name: "points",
        parameters: &[RESULT],
        returns: Type::Points,
        summary: "All the points of a result. Of a cascade or a level, the ends that solve the system.",
        example: "system f { vars x, y; x^2 + y^2 = 1 }\nassert len(points(witness(f))) == 2",
        run: |call| keep(call, |_| true),
        ..INSPECTION
    },
    Command {
        name: "real",
        parameters: &[RESULT],
        returns: Type::Points,
        summary: "The real points of a result.",
        details: "A point is real if each imaginary part is zero, and not merely small.",
        example: "system f { vars x; x^4 = 1 }\nassert len(real(solve(f))) == 2",
        run: |call| keep(call, |point| point.real),
        ..INSPECTION
    },
    Command {
        name: "positive",
        parameters: &[RESULT],
        returns: Type::Points,
        summary: "The points of a result whose coordinates are all real and above zero.",
        example: "system f { vars x; x^3 = 4x }\nassert near(positive(solve(f)), [[2]])",
        run: |call| keep(call, is_positive),
        ..INSPECTION
    },
    Command {
        name: "uncertain",
        parameters: &[Parameter::typed("result", RUNS, "")],
        returns: Type::Points,
        summary: "The roots of a rounded system, as written, that its rounding does not determine.",
        details: "A change within the rounding could send each to infinity, or change it beyond recognition. They are not among the solutions, and do not make a result incomplete.",
        example: "system f { vars x, y; 3x - y = 1; x = 0.333333333333y }\nlet S = solve(f)\nassert len(S) == 0 and len(uncertain(S)) == 1",
        run: |call| {
            let run = call.value("result").run().ok_or_else(|| call.mismatch("result", "a result"))?;
            Ok(Value::Points(Arc::new(Points::new(run).with(&[], false, &run.uncertain))))
        },
        ..INSPECTION
    },
    Command {
        name: "paths",
        parameters: &[Parameter::typed("result", RUNS, "")],
        options: &[
            Parameter::new("fate", Accepts::Words(Outcome::FATES), "Without it, any."),
            Parameter::new("level", Accepts::Count, "Without it, any."),
        ],
        returns: Type::Paths,
        summary: "The record of each path that led to a result: its fate and the evidence, its steps, and its precision.",
        details: "`P[k]` picks one path. The figures are [fields](#fields), and are those of its last attempt.",
        example: "system f { vars x; (x - 1)^2*(x - 2) = 0 }\nassert paths(solve(f), fate = singular).winding_number == [2, 2]",
        run: paths,
        ..INSPECTION
    },
];

fn paths(call: &mut Call) -> Result<Value, Fault> {
    let result = call.value("result");
    let run = result.run().ok_or_else(|| call.mismatch("result", "a result"))?;
    let own_level = if let Value::Level(cascade, index) = result { Some(cascade.levels[*index].level) } else { None };
    let is_chosen = |&place: &usize| {
        let path = &run.paths[place];
        [own_level, call.count("level")].into_iter().flatten().all(|level| level == path.level)
            && call.text("fate").is_none_or(|fate| fate == path.outcome.names().0)
    };
    Ok(Value::Paths(Arc::new(Paths { run: run.clone(), chosen: (0..run.paths.len()).filter(is_chosen).collect() })))
}

/// The dimension and degree of each part.
fn degrees(call: &Call) -> Result<Vec<(usize, usize)>, Fault> {
    Ok(match call.value("result") {
        Value::Solutions(solutions) => {
            solutions.points.first().map(|_| (0, solutions.points.len())).into_iter().collect()
        }
        _ => sets(call, "result")?.1.iter().map(|set| (set.dim, set.points.len())).collect(),
    })
}

fn components(call: &mut Call) -> Result<Value, Fault> {
    let Value::Decomposition(whole) = call.value("D") else { return Err(call.mismatch("D", "a decomposition")) };
    let fits = |name, actual| call.count(name).is_none_or(|wanted| wanted == actual);
    let kept =
        whole.components.iter().filter(|part| fits("dim", part.set.dim) && fits("degree", part.set.points.len()));
    let components = kept.cloned().collect();
    Ok(Value::Decomposition(Arc::new(Decomposition { run: whole.run.clone(), components, discarded: Vec::new() })))
}

fn keep(call: &mut Call, is_wanted: fn(&Point) -> bool) -> Result<Value, Fault> {
    match call.value("result") {
        empty @ Value::List(list) if list.items().is_empty() => Ok(empty.clone()),
        _ => {
            let mut points = call.points("result")?;
            points.points.retain(|located| is_wanted(&located.declared()));
            Ok(Value::Points(Arc::new(points)))
        }
    }
}
