//! `read_points`.

use std::sync::Arc;

use hsys_solver::algebra::{Number, System};
use hsys_solver::{Point, Run, Solutions};

use super::evaluating::lifted;
use super::files::{PATH, fault};
use super::{Call, Command, Fault, Parameter};
use crate::arithmetic::list;
use crate::diagnostic::Diagnostic;
use crate::files::{self, PointList};
use crate::selection::admitted;
use crate::value::{Points, Type, Value};
use crate::wording::listed;

/// A warning gives the numbers of at most this many points.
const MOST_NAMED: usize = 10;

pub const COMMAND: Command = Command {
    name: "read_points",
    parameters: &[PATH],
    options: &[Parameter::typed(
        "of",
        &[Type::System],
        "The system that they solve. Coordinates are matched with its unknowns by name, where the file has names.",
    )],
    summary: "The points in a PHCpack solution list, a Bertini list such as `start` or `finite_solutions`, or a CSV file.",
    details: "Each is a list of numbers, ready for `track`. With `of` and a system without parameters, each is instead \
              the isolated solution that it stands for, ready for `refine` and `certify`. A point that stands for none \
              is left out with a warning, and the result is then incomplete.",
    example: "system f { vars x, y; x^2 + y^2 = 5; x*y = 2 }\nwrite(solve(f), \"roots.phc\")\n\
              assert certify(read_points(\"roots.phc\", of = f)).proved == 4",
    takes_parameters: true,
    run: read_points,
    ..Command::DEFAULT
};

fn read_points(call: &mut Call) -> Result<Value, Fault> {
    let system = call.value("of").system();
    let unknowns = system.map(|system| system.declared_names());
    let read = files::read_points(&call.path("path").unwrap_or_default(), unknowns.as_deref());
    let PointList { points, warning } = read.map_err(|error| fault(call, "path", "read", error))?;
    if let Some(warning) = warning {
        call.warn(Diagnostic::warning("several-lists", call.span_of("path"), warning));
    }
    let lists = points.into_iter().map(|point| Value::list(point.into_iter().map(Value::Number)));
    match system.filter(|system| system.parameters.is_empty()) {
        None => list(lists.collect(), call.span),
        Some(system) => {
            let points: Result<Vec<_>, _> = lists.map(|point| lifted(call, "path", &point, system)).collect();
            solutions(call, system, &points?)
        }
    }
}

fn solutions(call: &mut Call, system: &Arc<System>, given: &[Vec<Number>]) -> Result<Value, Fault> {
    let (run, found) = call.solver(hsys_solver::solutions_at(system, given, call.control))?;
    let (mut points, mut left_out) = (Vec::<Point>::new(), Vec::new());
    for (number, point) in (1usize..).zip(found) {
        let alone = Solutions { run: run.clone(), points: point.into_iter().collect() };
        match call.solver(admitted(alone, call.control))?.points.pop() {
            Some(point) => points.push(point),
            None => left_out.push(number),
        }
    }
    call.solver(call.control.check())?;
    if !left_out.is_empty() {
        let mut numbers: Vec<String> = left_out.iter().take(MOST_NAMED).map(usize::to_string).collect();
        numbers.extend((left_out.len() > MOST_NAMED).then(|| format!("{} more", left_out.len() - MOST_NAMED)));
        let (noun, verb) = if left_out.len() == 1 { ("point", "is") } else { ("points", "are") };
        let message = format!(
            "{noun} {} of this file {verb} left out: no isolated solution of the system could be confirmed there",
            listed(numbers, "and")
        );
        call.warn(
            Diagnostic::warning("not-a-solution", call.span_of("path"), message)
                .hint("without `of`, every point is read as it stands, and `residual` tells how far off it is"),
        );
    }
    let run = Run { failed: left_out.len(), ..run };
    Ok(Value::Points(Arc::new(Points::new(&run).with(&[], false, &points))))
}
