//! Calls of commands.

use std::path::Path;
use std::time::Instant;

use super::Evaluator;
use crate::arithmetic::{Fault, Outcome};
use crate::commands::{self, Accepts, Call, Command, Given, Output, Stage};
use crate::diagnostic::Diagnostic;
use crate::report::{self, Caveat};
use crate::source::Span;
use crate::syntax::tree::{self, Expr, ExprKind};
use crate::value::{Array, Binding, Type, Value};
use crate::wording;

impl Evaluator<'_> {
    /// Only a family or a function hides a command, so `let degree = degree(W)` can be followed by another `degree(…)`.
    pub(super) fn call(&mut self, call: &tree::Call, span: Span) -> Outcome {
        match self.names.get(&call.name.text).cloned() {
            Some(Binding { value: Value::Closure(closure), is_unsure }) => {
                self.is_unsure |= is_unsure;
                self.call_closure(&closure, call, span)
            }
            Some(Binding { value: Value::Pending(ty), .. }) if let Some(result) = ty.called() => {
                Ok(Value::Pending(result))
            }
            _ => self.command(commands::find(&call.name.text).ok_or(Fault::Reported)?, call, span),
        }
    }

    fn command(&mut self, command: &'static Command, call: &tree::Call, span: Span) -> Outcome {
        let arguments = self.arguments(command, call, span)?;
        let pending = || match (command.returns, subject(command, &arguments)) {
            (Type::Generic, Some(Value::System(family))) => Value::Promise(family.clone()),
            _ => Value::Pending(command.returns),
        };
        if arguments.iter().any(|argument| argument.value.is_pending()) {
            if command.checks_pending {
                self.invoke(command, &arguments, span, command.check)?;
            }
            return Ok(pending());
        }
        self.invoke(command, &arguments, span, command.check)?;
        match command.stage {
            Stage::Check => self.invoke(command, &arguments, span, command.run),
            Stage::Run if self.is_checking() => Ok(pending()),
            Stage::Run => {
                let started = Instant::now();
                let outcome = self.invoke(command, &arguments, span, command.run);
                let span = self.instance.as_ref().map_or(span, |instance| instance.0);
                self.send(vec![Output::Finished { command: command.name, span, elapsed: started.elapsed() }]);
                self.note(outcome?, span)
            }
        }
    }

    fn arguments(&mut self, command: &'static Command, call: &tree::Call, span: Span) -> Outcome<Vec<Given>> {
        let slots = command.assign(call, span).map_err(|_| Fault::Reported)?;
        let mut arguments: Vec<Given> = Vec::new();
        // An expression in the unknowns of a point or a system needs that, so it comes last.
        let mut order: Vec<_> = call.arguments.iter().zip(slots).collect();
        order.sort_by_key(|(_, parameter)| parameter.accepts.has_unknowns());
        for (tree::Argument { value: expr, .. }, parameter) in order {
            let value = match parameter.accepts {
                Accepts::Words(words) => self.word(expr, words)?,
                Accepts::Unknown => self.unknown_name(expr)?,
                Accepts::AtPoint => self.at_point(expr, arguments.first().map(|point| &point.value))?,
                Accepts::Symmetries => self.symmetries(expr, subject(command, &arguments))?,
                Accepts::Map => self.map(expr, subject(command, &arguments))?,
                Accepts::Objective => self.objective(expr, arguments.last().map(|system| &system.value))?,
                // Such a command solves a system at generic values by itself, so it checks both alike.
                Accepts::Types(commands::FAMILIES) => match self.promising(expr)? {
                    Value::Promise(family) => Value::System(family),
                    value => value,
                },
                _ => self.expression(expr)?,
            };
            command.admit(parameter, &value, expr.span)?;
            arguments.push(Given { parameter, value: self.as_stated(value), span: expr.span });
        }
        Ok(arguments)
    }

    fn invoke<T>(
        &mut self,
        command: &'static Command,
        arguments: &[Given],
        span: Span,
        body: fn(&mut Call) -> Outcome<T>,
    ) -> Outcome<T> {
        let (folder, notebook) = self.host.as_ref().map_or((Path::new(""), false), |host| (host.folder, host.notebook));
        let (control, reader, meter) = (&self.control, &self.reader, &mut self.meter);
        let naming = (&*self.script.name, &mut self.n_named_files);
        let unknowns = self.draft.as_mut().map(|draft| &mut draft.unknowns);
        let mut call = Call {
            command,
            span,
            arguments,
            control,
            reader,
            folder,
            notebook,
            meter,
            unknowns,
            naming,
            outputs: Vec::new(),
        };
        let outcome = body(&mut call);
        let outputs = call.outputs;
        self.send(outputs);
        outcome
    }

    fn send(&mut self, outputs: Vec<Output>) {
        for output in outputs {
            match (output, &mut self.host) {
                (Output::Diagnostic(warning), _) => self.report_here(warning),
                (output, Some(host)) => (host.output)(output),
                (_, None) => {}
            }
        }
    }

    /// Keeps track of how far a new result can be trusted. One that was interrupted is shown, and ends the run.
    fn note(&mut self, result: Value, span: Span) -> Outcome {
        let (Some(run), Some(host)) = (result.run(), &mut self.host) else { return Ok(result) };
        if run.interrupted && self.control.is_cancelled() {
            self.emit(result, "f");
            return Err(Fault::Interrupted);
        }
        for caveat in Caveat::of(&result) {
            if host.told.insert(caveat.clone()) {
                host.untold.push((span, caveat));
            }
        }
        host.is_incomplete |= !run.is_complete();
        self.is_unsure |= !run.is_complete();
        Ok(result)
    }

    /// One of an option's words, written bare or as a string.
    fn word(&mut self, expr: &Expr, words: &[&str]) -> Outcome {
        match &expr.kind {
            ExprKind::Name(word) if words.contains(&&**word) => Ok(Value::Text(word.clone())),
            _ => match self.expression(expr)? {
                Value::Text(word) if words.contains(&&*word) => Ok(Value::Text(word)),
                pending @ Value::Pending(Type::Any | Type::Text) => Ok(pending),
                other => {
                    let message =
                        format!("expected {}, found {}", wording::quoted(words, "or"), report::inline(&other));
                    Err(Diagnostic::error("unknown-word", expr.span, message).into())
                }
            },
        }
    }

    /// The name of an unknown as text, from `x`, `x[k]` or a string.
    fn unknown_name(&mut self, expr: &Expr) -> Outcome {
        let holds_text = |name: &str| self.names.get(name).is_some_and(|binding| binding.value.ty() == Type::Text);
        match expr.as_unknowns() {
            Some((name, [])) if !holds_text(&name.text) => Ok(Value::Text(name.text)),
            Some((name, indices @ [_, ..])) => {
                let indices = indices.iter().map(|index| self.whole(index)).collect::<Outcome<Option<Vec<_>>>>()?;
                Ok(indices
                    .map_or(Value::Pending(Type::Text), |indices| Value::text(Array::entry_name(&name.text, &indices))))
            }
            _ => self.expression(expr),
        }
    }

    /// Evaluates with the unknowns of a point standing for its coordinates.
    fn at_point(&mut self, expr: &Expr, point: Option<&Value>) -> Outcome {
        let point = match point {
            Some(Value::Point(point)) => Some(point),
            Some(Value::Pending(_)) => return Ok(Value::Pending(Type::Any)),
            _ => None,
        };
        let mark = self.names.mark();
        expr.walk(&mut |part| {
            if let ExprKind::Name(name) = &part.kind
                && let Some(value) = point.and_then(|point| point.unknown(name))
            {
                self.names.bind(name, Binding { value, is_unsure: false });
            }
        });
        let value = self.expression(expr);
        self.names.restore(mark);
        value
    }
}

/// The value of a command's first parameter.
fn subject<'a>(command: &Command, arguments: &'a [Given]) -> Option<&'a Value> {
    let first = command.parameters.first()?;
    arguments.iter().find(|given| given.parameter.name == first.name).map(|given| &given.value)
}
