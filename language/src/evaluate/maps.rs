//! Maps, objectives and symmetries: expressions in the unknowns and parameters of a system, written outside it.

use hsys_solver::algebra::{Expander, Formula, Number, System};

use super::{Draft, Evaluator};
use crate::arithmetic::{Fault, Outcome, Unknowns, entries, mismatch, refused};
use crate::diagnostic::Diagnostic;
use crate::limits::MAX_UNKNOWNS;
use crate::source::Span;
use crate::syntax::tree::Expr;
use crate::value::{Rational, Type, Value, chart_coefficient};
use crate::wording::counted;

impl Evaluator<'_> {
    /// For each symmetry, the image of each of the solver's variables. Parameters have the indices of a draft.
    pub(super) fn symmetries(&mut self, expr: &Expr, system: Option<&Value>) -> Outcome {
        let Some(Value::System(system)) = system else { return Ok(Value::Pending(Type::List)) };
        self.in_unknowns_of(system, expr, Self::images)
    }

    /// A list of rational functions in the solver's variables.
    pub(super) fn map(&mut self, expr: &Expr, source: Option<&Value>) -> Outcome {
        let Some(system) = source.and_then(Value::system) else { return Ok(Value::Pending(Type::List)) };
        self.in_unknowns_of(system, expr, |this, expr, _| {
            let (value, span) = (this.expression(expr)?, expr.span);
            if value.is_pending() {
                return Ok(value);
            }
            let (unknowns, all) = (&this.draft()?.unknowns, entries(&value));
            if !unknowns.radicands.is_empty() {
                let fault = Diagnostic::error("refused", span, "a map cannot take the `sqrt` of an unknown");
                return Err(fault.hint("give the system an unknown `r` with `r^2 = p`").into());
            }
            if !(1..=MAX_UNKNOWNS).contains(&all.len()) {
                let message = format!("a map has from 1 to {MAX_UNKNOWNS} coordinates");
                return Err(Diagnostic::error("wrong-value", span, message).into());
            }
            for entry in &all {
                let entry =
                    entry.as_rational().ok_or_else(|| mismatch(span, "an expression in the unknowns", entry.ty()))?;
                unknowns.check_angles(&entry.numerator, span)?;
            }
            Ok(Value::list(all))
        })
    }

    /// A number or a polynomial in the solver's variables.
    pub(super) fn objective(&mut self, expr: &Expr, system: Option<&Value>) -> Outcome {
        let Some(Value::System(system)) = system else { return Ok(Value::Pending(Type::Polynomial)) };
        self.in_unknowns_of(system, expr, |this, expr, _| {
            let (value, span) = (this.expression(expr)?, expr.span);
            if value.is_pending() {
                return Ok(value);
            }
            let objective =
                value.as_rational().ok_or_else(|| mismatch(span, "a polynomial in the unknowns", value.ty()))?;
            let unknowns = &this.draft()?.unknowns;
            if !unknowns.radicands.is_empty() || objective.as_polynomial().is_none() {
                let fault = Diagnostic::error(
                    "not-polynomial",
                    span,
                    "an objective cannot divide by an unknown, or take its `sqrt`",
                );
                return Err(fault.hint("give the system one more unknown that equals it").into());
            }
            unknowns.check_angles(&objective.numerator, span).map(|_| value)
        })
    }

    fn in_unknowns_of(
        &mut self,
        system: &System,
        expr: &Expr,
        evaluate: fn(&mut Self, &Expr, &System) -> Outcome,
    ) -> Outcome {
        let unknowns = Unknowns::new(Expander::new(self.control.cancel.clone()));
        let draft = Draft { unknowns, has_included: true, ..Draft::default() };
        let (outer, mark) = (self.draft.replace(draft), self.names.mark());
        let outcome = self.share_unknowns(system, expr.span).and_then(|_| evaluate(self, expr, system));
        self.names.restore(mark);
        self.draft = outer;
        outcome
    }

    fn images(&mut self, expr: &Expr, system: &System) -> Outcome {
        let (value, n, span) = (self.expression(expr)?, system.n_declared(), expr.span);
        if value.is_pending() {
            return Ok(value);
        }
        if !system.lifting.roots.is_empty() || !self.draft()?.unknowns.radicands.is_empty() {
            let fault = Diagnostic::error("refused", span, "a symmetry does not say what becomes of a `sqrt`");
            return Err(fault.hint("write `r^2 = p` with an unknown `r` for `sqrt(p)`").into());
        }
        let items = value.items().ok_or_else(|| mismatch(span, "a list of the unknowns' images", value.ty()))?;
        let (all, each): (_, Vec<Vec<Value>>) = (entries(&value), items.map(|item| entries(&item)).collect());
        let symmetries = if all.len() == n { vec![all] } else { each };
        if let Some(wrong) = symmetries.iter().find(|images| images.len() != n) {
            let given = if wrong.len() == 1 { entries(&value).len() } else { wrong.len() };
            let message =
                format!("this symmetry has {}, but the system has {}", counted(given, "image"), counted(n, "unknown"));
            return Err(Diagnostic::error("wrong-value", span, message)
                .hint("list the image of each, in their order")
                .into());
        }
        let lifted = symmetries.iter().map(|images| self.lifted_images(images, system, span));
        Ok(Value::list(lifted.collect::<Outcome<Vec<_>>>()?))
    }

    /// An angle's image gives those of its cosine and its sine, and a projective group's is put on its chart.
    fn lifted_images(&mut self, images: &[Value], system: &System, span: Span) -> Outcome {
        let (unknowns, mut lifted) = (&mut self.draft.as_mut().ok_or(Fault::Reported)?.unknowns, Vec::new());
        for (unknown, image) in system.declared().zip(images) {
            let image =
                image.as_rational().ok_or_else(|| mismatch(span, "an expression in the unknowns", image.ty()))?;
            if unknown.is_angle {
                lifted.extend(unknowns.cos_sin(&image, "symmetry", &mut self.meter, span)?.map(Formula::into));
            } else {
                unknowns.check_angles(&image.numerator, span)?;
                lifted.push(image);
            }
        }
        let product = |factor, factors| Rational::product(factor, factors).map_err(|refusal| refused(refusal, span));
        for group in &system.lifting.groups {
            let terms =
                group.clone().map(|k| product(chart_coefficient(&system.variables[k]), vec![lifted[k].clone()]));
            let chart = Rational::sum(terms.collect::<Outcome<_>>()?).map_err(|refusal| refused(refusal, span))?;
            let scale = unknowns.inverse(&chart, &mut self.meter, span)?;
            for image in &mut lifted[group.clone()] {
                *image = product(Number::one(), vec![image.clone(), scale.clone()])?;
            }
        }
        Ok(Value::list(lifted.into_iter().map(Value::Polynomial)))
    }
}
