//! Matches the arguments of a call with parameters.

use hsys_solver::algebra::System;

use super::{Accepts, Command, Fault, Parameter};
use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::tree::{Call, Name};
use crate::value::{Type, Value};
use crate::wording;

impl Command {
    /// The parameter or option that each argument is for.
    pub fn assign(&self, call: &Call, span: Span) -> Result<Vec<&'static Parameter>, Box<Diagnostic>> {
        let all: Vec<&'static Parameter> = self.parameters.iter().chain(self.options).collect();
        let names: Vec<&str> = all.iter().map(|parameter| parameter.name).collect();
        let slots =
            assign(&names, self.parameters.len(), self.is_variadic, call, span).map_err(|fault| match fault.hint {
                Some(_) => fault,
                None => Box::new(fault.hint(format!("the command is `{}`", self.signature()))),
            });
        Ok(slots?.into_iter().map(|slot| all[slot]).collect())
    }

    /// Refuses a value that a parameter does not accept.
    pub(crate) fn admit(&self, parameter: &Parameter, value: &Value, span: Span) -> Result<(), Fault> {
        let (is_fit, found) = match (parameter.accepts, value) {
            (Accepts::Types(types), _) => (value.ty().may_be(types), None),
            (Accepts::Count, Value::Number(number)) => (number.to_i64().is_some_and(|count| count >= 0), Some(number)),
            (Accepts::Count, _) => (value.ty().may_be(&[Type::Number]), None),
            (Accepts::Words(_) | Accepts::Unknown, _) => (value.ty().may_be(&[Type::Text]), None),
            (Accepts::AtPoint | Accepts::Symmetries | Accepts::Map | Accepts::Objective, _) => (true, None),
        };
        if is_fit {
            if let Value::System(system) = value
                && !system.parameters.is_empty()
                && !self.takes_parameters
                && parameter.accepts != Accepts::Types(&[Type::Any])
            {
                return Err(lacks_values(self.name, system, span)
                    .hint("give them first, as in `instance(f, [1, 2])`")
                    .into());
            }
            return Ok(());
        }
        if value.ty() == Type::Polynomial && parameter.accepts == Accepts::Types(&[Type::Number]) {
            let fault =
                Diagnostic::error("not-polynomial", span, format!("`{}` of an unknown is not polynomial", self.name));
            return Err(fault.hint(format!("`{}` applies to constants only", self.name)).into());
        }
        let found = found.map_or(value.ty().described(), |number| number.to_decimal(10));
        let wanted =
            parameter.accepts.described() + if parameter.accepts == Accepts::Count { " from 0 up" } else { "" };
        let message = format!("`{}` needs {wanted} for `{}`, not {found}", self.name, parameter.name);
        let fault = Diagnostic::error("wrong-type", span, message);
        let takes = |ty| matches!(parameter.accepts, Accepts::Types(types) if types.contains(&ty));
        Err(match value.ty() {
            Type::System if takes(Type::Witness) => fault.hint("solve the system first, as in `witness(f)`"),
            Type::System if takes(Type::Decomposition) => fault.hint("solve the system first, as in `decompose(f)`"),
            Type::RealComponents if takes(Type::Piece) => fault.hint("choose a piece, as in `R[1]`"),
            Type::Sweep if takes(Type::Solutions) => {
                fault.hint("`S[k]` gives the solutions of one row, and `S.real` counts the real ones of each")
            }
            Type::Number if self.name == "real" => fault.hint("`re` gives the real part of a number"),
            _ => fault,
        }
        .into())
    }
}

/// A command was given a system whose parameters have no values.
pub(super) fn lacks_values(command: &str, system: &System, span: Span) -> Diagnostic {
    let noun = if system.parameters.len() == 1 { "a value for the parameter" } else { "values for the parameters" };
    let message = format!("`{command}` needs {noun} {}", wording::some_quoted(system.parameters.iter(), 4));
    Diagnostic::error("needs-values", span, message)
}

/// The index of the parameter that each argument is for.
pub(crate) fn assign_declared(parameters: &[Name], call: &Call, span: Span) -> Result<Vec<usize>, Box<Diagnostic>> {
    let names: Vec<&str> = parameters.iter().map(|name| &*name.text).collect();
    assign(&names, names.len(), false, call, span)
}

/// The first `required` of `names` must be given. The others are options.
fn assign(
    names: &[&str],
    required: usize,
    is_variadic: bool,
    call: &Call,
    span: Span,
) -> Result<Vec<usize>, Box<Diagnostic>> {
    let callee = &call.name.text;
    let wrong = |span, message: String| Diagnostic::error("wrong-arguments", span, message);
    let mut is_given = vec![false; names.len()];
    let mut slots = Vec::with_capacity(call.arguments.len());
    let mut n_positional = 0;
    for argument in &call.arguments {
        let slot = match &argument.name {
            Some(name) => names.iter().position(|known| **known == *name.text).ok_or_else(|| {
                let fault =
                    Diagnostic::error("unknown-option", name.span, format!("`{callee}` has no option `{}`", name.text));
                Box::new(match wording::nearest(&name.text, names.iter().copied()) {
                    Some(nearest) => fault.replace(name.span, nearest),
                    None => fault,
                })
            })?,
            None if n_positional < required => n_positional,
            None if is_variadic => required - 1,
            None => {
                let fault =
                    wrong(argument.value.span, format!("`{callee}` takes {}", wording::counted(required, "argument")));
                return Err(Box::new(match names.get(n_positional) {
                    Some(option) => {
                        let label = (Span::at(argument.value.span.start()), format!("{option} = "));
                        fault.fix(format!("Name the option: `{option} = …`"), [label])
                    }
                    None => fault,
                }));
            }
        };
        n_positional += usize::from(argument.name.is_none());
        if std::mem::replace(&mut is_given[slot], true) && !(is_variadic && slot + 1 == required) {
            return Err(Box::new(wrong(argument.value.span, format!("`{}` is given twice", names[slot]))));
        }
        slots.push(slot);
    }
    match (0..required).find(|&slot| !is_given[slot]) {
        Some(slot) => Err(Box::new(wrong(span, format!("`{callee}` needs its argument `{}`", names[slot])))),
        None => Ok(slots),
    }
}
