//! The commands that take a result further.

use std::sync::Arc;

use hsys_solver::algebra::Number;
use hsys_solver::{Error, Membership, Point, Run, Slice, WitnessSet};

use super::evaluating::{POINT, lifted};
use super::{Accepts, Call, Command, Fault, Parameter};
use crate::diagnostic::Diagnostic;
use crate::limits::{MAX_DIGITS, MAX_ITEMS};
use crate::value::{Located, Points, RESULTS, Type, Value, dimension};

pub(super) const SETS: &[Type] = &[Type::Witness, Type::Decomposition, Type::Component];

const SAMPLED: &[Type] = &Type::joined::<{ SETS.len() + 1 }>(SETS, &[Type::Piece]);

const DEFAULT_DIGITS: usize = 30;

pub const COMMANDS: &[Command] = &[
    Command {
        name: "member",
        parameters: &[Parameter::typed("W", SETS, "The components to look on."), POINT],
        returns: Type::Bool,
        summary: "Whether a point lies on the components, by the homotopy membership test.",
        details: "Exact coordinates are taken exactly, and rounded or computed ones up to their error. \
                  If failed paths leave the answer open, the run stops and says so.",
        example: "system f { vars x, y; x^2 + y^2 = 1 }\nlet W = witness(f)\nassert member(W, [3/5, 4/5]) and not member(W, [1, 1])",
        run: member,
        ..Command::DEFAULT
    },
    Command {
        name: "sample",
        parameters: &[
            Parameter::typed("component", SAMPLED, "Of several dimensions, the largest is used."),
            Parameter::new("n", Accepts::Count, "How many points."),
        ],
        returns: Type::Points,
        summary: "Generic points of a component, found by moving its slice, or real points in order along a piece.",
        details: "Those of a [piece](real.md#the-pieces-of-a-curve) are about evenly spaced. A piece that is a point gives it once.",
        example: "system f { vars x, y; x*y = 1 }\nassert all(near(p.x*p.y, 1) for p in sample(decompose(f)[1], 5))",
        run: sample,
        ..Command::DEFAULT
    },
    Command {
        name: "refine",
        parameters: &[Parameter::typed("result", RESULTS, "Of a cascade, the points with z != 0 are refined.")],
        options: &[Parameter::new("digits", Accepts::Count, "Significant digits, from 1 to 1000. Without it, 30.")],
        summary: "The same result with its points known to more digits, from the exact coefficients.",
        example: "system f { vars x; x^2 = 2 }\nlet S = refine(positive(solve(f)), digits = 100)\n\
                  assert near(S[1].x, sqrt(2), tolerance = 1e-98)",
        run: refine,
        ..Command::DEFAULT
    },
];

pub(super) fn sets<'a>(call: &Call<'a>, name: &str) -> Result<(&'a Run, Vec<&'a WitnessSet>), Fault> {
    match call.value(name) {
        Value::Witness(witness) => Ok((&witness.run, witness.sets.iter().collect())),
        Value::Decomposition(whole) | Value::Component(whole) => {
            Ok((&whole.run, whole.components.iter().map(|component| &component.set).collect()))
        }
        _ => Err(call.mismatch(name, "a witness result or components")),
    }
}

/// Joins neighbouring sets with the same slices, so that their paths are tracked together.
fn joined(run: &Run, sets: Vec<&WitnessSet>) -> Vec<WitnessSet> {
    let points = Points::of_sets(run, sets);
    points
        .groups()
        .map(|(cut, points)| WitnessSet {
            dim: dimension(&run.system, &cut.slices),
            slices: cut.slices.clone(),
            points,
        })
        .collect()
}

fn member(call: &mut Call) -> Result<Value, Fault> {
    let (run, sets) = sets(call, "W")?;
    let mut point = lifted(call, "point", call.value("point"), &run.system)?;
    point.truncate(run.system.variables.len() - run.system.lifting.hidden);
    if point.iter().any(|x| !x.is_zero() && !x.to_complex64().norm().is_normal()) {
        return Err(call.error("point", "a coordinate is beyond the range of doubles, 1e-308 to 1e308").into());
    }
    let error = |x: &Number| (x.rounding() + x.radius().exp2()) * x.to_complex64().norm();
    let errors: Vec<f64> = point.iter().map(error).collect();
    let mut is_sure = run.is_complete();
    for set in joined(run, sets) {
        match call.solver(hsys_solver::member(run, &set, &point, &errors, call.control))? {
            Membership::On => return Ok(Value::Bool(true)),
            Membership::Off => {}
            Membership::Unknown => is_sure = false,
        }
    }
    let message = "membership cannot be decided: no path reached the point, but some paths failed";
    let fault = || Diagnostic::error("undecided", call.span, message).hint("another `seed` may do better");
    if is_sure { Ok(Value::Bool(false)) } else { Err(Fault::Unsure(Box::new(fault()))) }
}

fn sample(call: &mut Call) -> Result<Value, Fault> {
    let count = call.count("n").filter(|&count| count <= MAX_ITEMS);
    let count = count.ok_or_else(|| call.error("n", format!("this passes the limit of {MAX_ITEMS} items")))?;
    if let Value::Piece(one) = call.value("component") {
        let along = call.solver(one.along(0, count, call.control))?;
        return Ok(Value::Points(Arc::new(Points::new(&one.run).with(&[], false, &along))));
    }
    let (run, sets) = sets(call, "component")?;
    let largest = joined(run, sets).into_iter().next().filter(|set| set.dim > 0);
    let set =
        largest.ok_or_else(|| call.error("component", "there is no component of positive dimension to sample"))?;
    let samples = call.solver(hsys_solver::sample(run, &set, count, call.control))?;
    let run = Run { failed: run.failed + count.saturating_sub(samples.len()), ..run.clone() };
    Ok(Value::Points(Arc::new(Points::of_sets(&run, &samples))))
}

fn refine(call: &mut Call) -> Result<Value, Fault> {
    let digits = call.count("digits").unwrap_or(DEFAULT_DIGITS);
    if !(1..=MAX_DIGITS).contains(&digits) {
        return Err(call.error("digits", format!("`digits` must be from 1 to {MAX_DIGITS}")).into());
    }
    let mut short = 0;
    let mut improve = |run: &Run, slices: &[Slice], embedded: bool, points: &mut Vec<Point>| -> Result<(), Error> {
        *points = hsys_solver::refine(run, slices, embedded, points, digits, call.control)?;
        short +=
            points.iter().filter(|point| point.refined.as_ref().is_none_or(|refined| refined.digits < digits)).count();
        Ok(())
    };
    let mut result = call.value("result").clone();
    let outcome = match &mut result {
        Value::Solutions(solutions) => {
            let solutions = Arc::make_mut(solutions);
            improve(&solutions.run, &[], false, &mut solutions.points)
        }
        Value::Witness(witness) => {
            let witness = Arc::make_mut(witness);
            witness.sets.iter_mut().try_for_each(|set| improve(&witness.run, &set.slices, false, &mut set.points))
        }
        Value::Decomposition(whole) | Value::Component(whole) => {
            let whole = Arc::make_mut(whole);
            let mut sets = whole.components.iter_mut().map(|component| &mut component.set);
            sets.try_for_each(|set| improve(&whole.run, &set.slices, false, &mut set.points))
        }
        // A cascade's ends with z = 0 may lie on larger components, where Newton's method cannot hold them.
        Value::Cascade(cascade) | Value::Level(cascade, _) => {
            let cascade = Arc::make_mut(cascade);
            cascade.levels.iter_mut().try_for_each(|level| {
                improve(&cascade.run, &cascade.slices[..level.level], level.level > 0, &mut level.regular_points)
            })
        }
        Value::List(list) if list.items().is_empty() => Ok(()),
        other => {
            let (given, mut refined) = (call.points("result")?, Vec::new());
            let outcome = given.groups().try_for_each(|(cut, mut points)| {
                improve(&cut.run, &cut.slices, cut.embedded, &mut points)?;
                refined.extend(points.into_iter().map(|point| Located { cut: cut.clone(), point }));
                Ok(())
            });
            *other = match (&other, refined.first()) {
                (Value::Point(_), Some(point)) => Value::Point(Arc::new(point.clone())),
                _ => Value::Points(Arc::new(Points { points: refined, ..given.clone() })),
            };
            outcome
        }
    };
    call.solver(outcome)?;
    if short > 0 {
        let message = format!("{} did not reach {digits} digits", crate::wording::counted(short, "point"));
        call.warn(
            Diagnostic::warning("not-refined", call.span, message)
                .hint("each point shows only the digits that are right"),
        );
    }
    Ok(result)
}
