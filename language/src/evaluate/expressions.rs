//! Names, literals, lists, choices, loops and fields.

use hsys_solver::algebra::Number;

use super::Evaluator;
use crate::arithmetic::{Fault, Outcome, list, mismatch, refused, too_many_items};
use crate::diagnostic::Diagnostic;
use crate::limits::MAX_ITEMS;
use crate::source::Span;
use crate::stack::with_stack;
use crate::syntax::tree::{Callable, Clause, Expr, ExprKind, Name};
use crate::value::{Array, Binding, FIELDS, Field, Type, Value};
use crate::{commands, wording};

impl Evaluator<'_> {
    pub(super) fn expression(&mut self, expr: &Expr) -> Outcome {
        self.promising(expr).map(|value| if let Value::Promise(_) = value { Value::Pending(value.ty()) } else { value })
    }

    /// The value may be a [`Value::Promise`].
    pub(super) fn promising(&mut self, expr: &Expr) -> Outcome {
        self.meter.step(expr.span)?;
        match &expr.kind {
            ExprKind::Number(digits) => self.number(digits, expr.span),
            ExprKind::Name(name) => self.look_up(name, expr.span),
            _ => with_stack(|| self.compound(expr)),
        }
    }

    fn compound(&mut self, expr: &Expr) -> Outcome {
        let span = expr.span;
        match &expr.kind {
            ExprKind::Text(text) => Ok(Value::Text(text.clone())),
            ExprKind::Bool(truth) => Ok(Value::Bool(*truth)),
            ExprKind::Paren(inner) => self.expression(inner),
            ExprKind::List(items) => {
                list(items.iter().map(|item| self.expression(item)).collect::<Outcome<_>>()?, span)
            }
            ExprKind::Generator(item, clauses) => {
                let mut items = Vec::new();
                self.generate(item, clauses, &mut items)?;
                list(items, span)
            }
            ExprKind::Prefix(prefix, inner) => self.prefix(*prefix, inner),
            ExprKind::Sum(_) => self.terms(expr, false, span)?.finish(&mut self.meter, span),
            ExprKind::Choice(parts) => match self.truth(&parts[1])? {
                Some(is_first) => self.expression(&parts[if is_first { 0 } else { 2 }]),
                None => Ok(Value::Pending(Type::Any)),
            },
            ExprKind::Binary(..) if let Some((operands, operators)) = expr.as_order() => {
                self.order(&operands, &operators)
            }
            ExprKind::Product(parts) => self.product(parts, span),
            ExprKind::Binary(operator, sides) => self.binary(*operator, sides, span),
            ExprKind::Call(call) => self.call(call, span),
            ExprKind::Index(target, indices) => self.index(target, indices, span),
            ExprKind::Field(target, name) => self.field(target, name),
            ExprKind::Number(_) | ExprKind::Name(_) | ExprKind::Error => Err(Fault::Reported),
        }
    }

    fn number(&mut self, digits: &str, span: Span) -> Outcome {
        let number = Number::from_decimal(digits).ok_or(Fault::Reported)?.map_err(|refusal| refused(refusal, span))?;
        self.meter.number(number, span).map(|number| self.as_stated(Value::Number(number)))
    }

    fn look_up(&mut self, name: &str, span: Span) -> Outcome {
        match self.names.get(name) {
            Some(Binding { value: Value::Closure(closure), .. }) => {
                let what =
                    if matches!(closure.declaration, Callable::Family(_)) { "family of systems" } else { "function" };
                let fault = Diagnostic::error("wrong-type", span, format!("`{name}` is a {what}"));
                Err(fault.hint(format!("give its arguments, as in `{}`", closure.declaration.signature())).into())
            }
            Some(binding) => {
                self.is_unsure |= binding.is_unsure;
                Ok(binding.value.clone())
            }
            None => match commands::constant(name) {
                Some(constant) => Ok(Value::Number((constant.value)())),
                // Names are let through only inside `evaluate`, and after an `include` of a system that had to be computed.
                None if !self.is_checking()
                    || self.draft.as_ref().is_some_and(|draft| draft.has_included && !draft.is_pending) =>
                {
                    Err(Diagnostic::error("unknown-name", span, format!("`{name}` is not declared")).into())
                }
                None => Err(Fault::Reported),
            },
        }
    }

    pub(super) fn bind(&mut self, name: &Name, value: Value) {
        if self.is_checking() && self.is_in_script() {
            self.findings.types.insert(name.span, value.ty());
        }
        self.names.bind(&name.text, Binding { value, is_unsure: self.is_unsure });
    }

    fn generate(&mut self, item: &Expr, clauses: &[Clause], items: &mut Vec<Value>) -> Outcome<()> {
        let Some((clause, inner)) = clauses.split_first() else {
            items.push(self.expression(item)?);
            return if items.len() > MAX_ITEMS { Err(too_many_items(item.span)) } else { Ok(()) };
        };
        if !self.repeat(clause, &mut |this| with_stack(|| this.generate(item, inner, items)))? {
            items.push(Value::Pending(Type::Any));
        }
        Ok(())
    }

    /// Runs `body` for each item of a clause. False if it is not known yet which items there are.
    pub(super) fn repeat(&mut self, clause: &Clause, body: &mut dyn FnMut(&mut Self) -> Outcome<()>) -> Outcome<bool> {
        let items = self.expression(&clause.items)?;
        let item_type =
            items.ty().item().ok_or_else(|| mismatch(clause.items.span, "a range or a list", items.ty()))?;
        let (outer_loop, n_errors) = (self.meter.in_loop, self.n_errors);
        self.meter.in_loop.get_or_insert(clause.name.span.to(clause.items.span));
        let mut is_known = !items.is_pending();
        let outcome = (0..items.n_items().unwrap_or(1)).try_for_each(|index| {
            // One round with a fault tells the checker enough.
            if self.n_errors > n_errors {
                is_known = false;
                return Ok(());
            }
            self.meter.step(clause.items.span)?;
            let mark = self.names.mark();
            self.bind(&clause.name, if items.is_pending() { Value::Pending(item_type) } else { items.item(index) });
            let is_wanted = clause.filter.as_ref().map_or(Ok(Some(true)), |filter| self.truth(filter));
            let outcome = is_wanted.and_then(|is_wanted| {
                is_known &= is_wanted.is_some();
                // A pending filter may be what keeps a known item from dividing by zero.
                if is_wanted.unwrap_or(items.is_pending()) { body(self) } else { Ok(()) }
            });
            self.names.restore(mark);
            outcome
        });
        self.meter.in_loop = outer_loop;
        outcome.map(|()| is_known)
    }

    fn field(&mut self, target: &Expr, name: &Name) -> Outcome {
        let value = self.expression(target)?;
        if value.ty() == Type::Point && self.is_checking() && self.is_in_script() {
            self.findings.coordinates.insert(name.span);
        }
        let field = Field::all(value.ty()).find(|field| field.name == &*name.text);
        match (&value, field) {
            (Value::Pending(Type::Any | Type::Point), _) => Ok(Value::Pending(Type::Any)),
            (Value::Pending(_), Some(field)) => Ok(Value::Pending(field.returns)),
            (_, Some(field)) => (field.get)(&value).ok_or_else(|| {
                let (code, cause) = match value.ty() {
                    Type::Sweep => ("limit", "is not held: the rows went to a file"),
                    Type::Optima => ("wrong-value", "is not known: no optimum was found"),
                    _ => ("limit", "was too large to compute"),
                };
                Diagnostic::error(code, name.span, format!("`{}` {cause}", name.text)).into()
            }),
            (Value::Point(point), None) if let Some(coordinate) = point.unknown(&name.text) => Ok(coordinate),
            (_, None) => Err(self.unknown_field(&value, target.span, name).into()),
        }
    }

    fn unknown_field(&self, value: &Value, target: Span, name: &Name) -> Diagnostic {
        let (ty, text) = (value.ty(), &*name.text);
        let mut known: Vec<&str> = match value {
            Value::Point(point) => point.variables().map(|name| Array::split_name(name).0).collect(),
            _ => Field::all(ty).map(|field| field.name).collect(),
        };
        known.dedup();
        let message = format!("there is no field `{text}` in {}", ty.described());
        let fault = Diagnostic::error("unknown-field", name.span, message);
        match wording::nearest(text, known.iter().copied()) {
            _ if commands::find(text).is_some() => {
                fault.replace(target.to(name.span), format!("{text}({})", &self.source.text[target.range()]))
            }
            Some(nearest) => fault.replace(name.span, nearest),
            None if ty.item() == Some(Type::Point) && FIELDS.iter().all(|field| field.name != text) => {
                fault.hint(format!("write `[p.{text} for p in {}]`", self.quote(target)))
            }
            None if known.is_empty() || known.len() > 12 => fault,
            None => fault.hint(format!("it has {}", wording::quoted(known, "and"))),
        }
    }
}
