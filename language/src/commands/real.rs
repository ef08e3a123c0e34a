//! The commands on real solution sets.

use std::sync::Arc;

use hsys_solver::algebra::{Equation, Expander};
use hsys_solver::{Sense, Solutions};

use super::{Accepts, Call, Command, Fault, Parameter};
use crate::diagnostic::Diagnostic;
use crate::selection;
use crate::value::{Located, Points, Role, Type, Value, value_at};
use crate::varieties::expanded;

const SYSTEM: Parameter = Parameter::typed("f", &[Type::System], "");

const OBJECTIVE: Parameter = Parameter::new("p", Accepts::Objective, "A polynomial in the unknowns of `f`.");

const OPTIMUM: Command = Command {
    parameters: &[OBJECTIVE, SYSTEM],
    returns: Type::Optima,
    details: "Singular points count, and inequalities are honoured. The field `value` is the optimum. The result says when \
              that is not attained, when hsys cannot show that it is, and when the points are only some of a whole curve of optima.",
    check: check_affine,
    ..Command::DEFAULT
};

pub const COMMANDS: &[Command] = &[
    Command {
        name: "real_points",
        parameters: &[SYSTEM],
        returns: Type::Points,
        summary: "At least one point on each connected component of the real solutions, in any dimension.",
        details: "None means that there is no real solution. Inequalities and the branches of `sqrt` are honoured.",
        example: "system f { vars x, y, z; x^2 + y^2 + z^2 + 1 = 0 }\nassert len(real_points(f)) == 0",
        check: check_affine,
        run: |call| {
            let found = call.solver(hsys_solver::real_points(call.system("f")?, call.control))?;
            Ok(in_role(found, |_| Role::Real))
        },
        ..Command::DEFAULT
    },
    Command {
        name: "real_components",
        parameters: &[Parameter::typed("f", &[Type::System], "Its complex solutions have dimension at most 1.")],
        returns: Type::RealComponents,
        summary: "The connected components of a real curve, which are called its pieces.",
        details: "`R[k]` picks a piece. Its `extent` is `\"point\"`, `\"bounded\"` or `\"unbounded\"`, and `singular` lists its \
                  singular points. `sample` gives points in order along it, and `plot` draws it.",
        example: "system f { vars x, y; y^2 = x^2*(x - 1) }\nassert real_components(f).extent == [\"unbounded\", \"point\"]",
        check: |call| {
            if let Some(reason) = selection::refusal(call.system("f")?, call.command.name) {
                let hint =
                    "`real_points` and `minimize` can; for pieces, write `p = w^2` with an unknown `w` for `p >= 0`";
                return Err(Diagnostic::error("refused", call.span, reason).hint(hint).into());
            }
            check_affine(call)
        },
        run: |call| {
            let found = call.solver(hsys_solver::real_components(call.system("f")?, call.control))?;
            Ok(Value::RealComponents(Arc::new(found)))
        },
        ..Command::DEFAULT
    },
    Command {
        name: "critical_points",
        parameters: &[OBJECTIVE, SYSTEM],
        returns: Type::Points,
        summary: "The isolated critical points of a polynomial on the smooth part of the solution set, real or not.",
        details: "With inequalities it gives only the real ones that satisfy them, as `solve` does.",
        example: "system f { vars x, y; x^2 + y^2 = 1 }\nassert near(critical_points(x, f), [[-1, 0], [1, 0]])",
        check: check_affine,
        run: |call| {
            let found = hsys_solver::critical_points(&objective(call)?, call.system("f")?, call.control);
            Ok(in_role(call.solver(found.and_then(|found| selection::admitted(found, call.control)))?, |_| {
                Role::Critical
            }))
        },
        ..Command::DEFAULT
    },
    Command {
        name: "minimize",
        summary: "The real solutions at which a polynomial is least.",
        example: "system f { vars x, y; y^2 = x^3*(1 - x) }\nassert near(minimize(x, f), [[0, 0]])",
        run: |call| optimize(call, Sense::Least),
        ..OPTIMUM
    },
    Command {
        name: "maximize",
        summary: "The real solutions at which a polynomial is greatest.",
        example: "system f { vars x, y; x^2 + y^2 = 2 }\nassert near(maximize(x + y, f).value, 2)",
        run: |call| optimize(call, Sense::Greatest),
        ..OPTIMUM
    },
];

fn check_affine(call: &mut Call) -> Result<(), Fault> {
    if call.system("f")?.lifting.groups.is_empty() {
        return Ok(());
    }
    let message = format!("`{}` needs affine unknowns, and these are projective", call.command.name);
    let hint = "declare them with `vars`, and add an equation such as that of a unit sphere";
    Err(Diagnostic::error("refused", call.span_of("f"), message).hint(hint).into())
}

fn objective(call: &Call) -> Result<Equation, Fault> {
    let formula = call.value("p").as_rational().ok_or_else(|| call.mismatch("p", "a polynomial"))?.numerator;
    call.solver(expanded(formula, "objective", &mut Expander::new(call.control.cancel.clone()), call.control))
}

fn optimize(call: &mut Call, sense: Sense) -> Result<Value, Fault> {
    let objective = objective(call)?;
    let found = call.solver(hsys_solver::optimize(&objective, sense, call.system("f")?, call.control))?;
    Ok(in_role(found, |first| Role::Optimal {
        sense,
        value: first.and_then(|at| value_at(&objective.formula, &at.lifted())),
    }))
}

/// `role` is given the first point.
fn in_role(Solutions { run, mut points }: Solutions, role: impl FnOnce(Option<&Located>) -> Role) -> Value {
    selection::sort(&run.system, &mut points);
    let all = Points::new(&run).with(&[], false, &points);
    Value::Points(Arc::new(Points { role: role(all.points.first()), ..all }))
}
