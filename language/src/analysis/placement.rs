//! Which statements may stand where.

use crate::diagnostic::Diagnostic;
use crate::source::Span;
use crate::syntax::tree::{Block, Expr, ExprKind, Operator, Statement, StatementKind, SystemDeclaration};

#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    pub system: Option<&'a SystemDeclaration>,
    pub in_loop: bool,
}

pub(super) fn fault(text: &str, statement: &Statement, place: Place) -> Option<Diagnostic> {
    let misplaced = |message: &str| Diagnostic::error("misplaced", statement.span, message);
    let in_a_system = "write `system f { vars x; x^2 = 2 }`";
    Some(match (&statement.kind, place.system) {
        (StatementKind::Vars(_), None) => misplaced("`vars` belongs inside a system").hint(in_a_system),
        (StatementKind::Accuracy(_), None) => misplaced("`accuracy` belongs inside a system"),
        (StatementKind::Equation { left, equals, .. }, None) => {
            let fault = misplaced("an equation belongs inside a system");
            match left.kind {
                ExprKind::Name(_) => {
                    fault.fix("Add `let` to name a value", [(Span::at(left.span.start()), "let ".into())])
                }
                _ => {
                    fault.hint(format!("{in_a_system}, or `==` to compare")).fix("Write `==`", [(*equals, "==".into())])
                }
            }
        }
        (StatementKind::Vars(_), _) if place.in_loop => {
            misplaced("`vars` cannot stand inside a loop").hint("declare a range of unknowns, as in `vars x[1..n]`")
        }
        (StatementKind::Accuracy(_), _) if place.in_loop => misplaced("`accuracy` cannot stand inside a loop"),
        (StatementKind::Accuracy(_), Some(system)) => {
            let first = system.body.statements.iter().find(|other| matches!(other.kind, StatementKind::Accuracy(_)))?;
            (first.span != statement.span).then(|| misplaced("a system has only one `accuracy`"))?
        }
        (StatementKind::Seed(_), Some(_)) => misplaced("`seed` belongs outside the system"),
        (StatementKind::Assert { .. }, Some(_)) => misplaced("`assert` belongs outside the system"),
        (StatementKind::System(_), Some(_)) => misplaced("a system cannot hold another"),
        (StatementKind::Expression(expr), None)
            if ["+", "- ", "− "].iter().any(|sign| text[expr.span.range()].starts_with(sign)) =>
        {
            Diagnostic::warning("leading-sign", expr.span, "this is a statement of its own")
                .hint("if it goes on from the line above, end that line with the sign")
        }
        (StatementKind::Expression(expr), Some(_)) => not_an_equation(text, expr)?,
        _ => return None,
    })
}

fn not_an_equation(text: &str, expr: &Expr) -> Option<Diagnostic> {
    use Operator::*;
    let fault = |message: &str| Diagnostic::error("not-an-equation", expr.span, message);
    Some(match &expr.kind {
        ExprKind::Binary(NotEqual, _) => return None,
        ExprKind::Binary(Equal, sides) => {
            let at = sides[0].span.end() + text[sides[0].span.end()..].find("==")?;
            fault("an equation is written with one `=`").replace(Span::new(at, at + 2), "=")
        }
        ExprKind::Binary(Less | LessOrEqual | Greater | GreaterOrEqual, _) => {
            fault("a system cannot hold an inequality").hint("solve it, and keep the `real` or `positive` solutions")
        }
        ExprKind::Call(call)
            if crate::commands::find(&call.name.text)
                .is_some_and(|command| command.stage == crate::commands::Stage::Run) =>
        {
            fault(&format!("`{}` belongs outside the system", call.name.text))
        }
        _ => {
            let mut fault = Diagnostic::error("missing-equals", expr.span, "this equation has no `=`");
            if text[expr.span.range()].starts_with(['+', '-', '−']) {
                fault = fault.hint("add `= 0`; or, if it goes on from the line above, end that line with the sign");
            }
            fault.fix("Add `= 0`", [(Span::at(expr.span.end()), " = 0".into())])
        }
    })
}

/// The edit that puts a statement before the first one of a block that has some.
pub(super) fn as_first_statement(text: &str, block: &Block, statement: &str) -> (Span, String) {
    let start = block.statements.first().map_or(block.span.end(), |first| first.span.start());
    let before = &text[block.span.start()..start];
    let separator = before.rfind(['\n', '\r']).map_or("; ".into(), |at| format!("\n{}", &before[at + 1..]));
    (Span::at(start), format!("{statement}{separator}"))
}
