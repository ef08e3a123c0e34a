//! Equations that stand in no system, as on a command line or straight after pasting. The unknowns are found by their use.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::suggestions::as_product;
use crate::commands::{self, Stage};
use crate::diagnostic::Diagnostic;
use crate::limits::MAX_DIAGNOSTICS;
use crate::source::Span;
use crate::stack::with_stack;
use crate::syntax;
use crate::syntax::tree::{Expr, ExprKind, Operator, Prefix, Statement, StatementKind, UnknownKind};
use crate::value::{Array, Scope};

/// A script that solves some equations: a head, then `body`, then the end of the system and the command.
pub struct Implicit {
    /// What the head declares, at first in alphabetical order.
    pub(crate) unknowns: Vec<(String, UnknownKind)>,
    /// The statements that end the head, on one line.
    pub(crate) preamble: String,
    /// The equations as they were given, with `= 0` after each bare polynomial.
    pub body: String,
    /// Their places are in the body.
    pub warnings: Vec<Diagnostic>,
}

impl Implicit {
    /// Each text is one relation or more, apart from its neighbours.
    pub fn new(texts: &[String]) -> Self {
        Self::with_symbols(texts, &[])
    }

    /// These names are unknowns wherever they stand, even those of constants.
    pub(crate) fn with_symbols(texts: &[String], symbols: &[String]) -> Self {
        let mut found = Found { symbols: symbols.iter().cloned().collect(), ..Found::default() };
        let mut lines = Vec::new();
        for text in texts {
            // Lines go on in a system as they do nowhere else.
            let opening = "system f {";
            let parse = syntax::parse(&format!("{opening}{text}\n}}"), commands::exists);
            let mut line = text.clone();
            if let Some(StatementKind::System(system)) = parse.statements.first().map(|statement| &statement.kind) {
                let statements = &system.body.statements;
                statements.iter().for_each(|statement| found.statement(statement));
                for statement in statements.iter().rev().filter(|statement| is_bare(statement)) {
                    line.insert_str((statement.span.end() - opening.len()).min(line.len()), " = 0");
                }
            }
            lines.push(line.trim().to_string());
        }
        let body = lines.join(";\n");
        let warnings = found.products(&body);
        Self { unknowns: found.unknowns.into_values().collect(), preamble: String::new(), warnings, body }
    }

    pub fn script(&self) -> String {
        self.system() + "solve(f)\n"
    }

    /// The script without its command.
    pub(crate) fn system(&self) -> String {
        format!("{}{}\n}}\n", self.head(), self.body)
    }

    fn head(&self) -> String {
        let declarations: String = declarations(&self.unknowns).iter().map(|line| format!("{line}; ")).collect();
        format!("system f {{ {declarations}{}\n", self.preamble)
    }

    /// Moves a diagnostic from the script to the body. What lies outside that is put on the whole of it.
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        let (start, length, span) = (self.head().len(), self.body.len(), diagnostic.span);
        let span = match (start..=start + length).contains(&span.start()) {
            true => Span::new(span.start() - start, (span.end() - start).min(length)),
            false => Span::new(0, length),
        };
        Diagnostic { span, fixes: Vec::new(), ..diagnostic }
    }
}

/// The fault of a text that is nothing but polynomials or equations in names that nothing declares.
pub(super) fn without_system(text: &str, statements: &[Statement], earlier: &Scope) -> Option<Diagnostic> {
    let is_arithmetic = |expr: &Expr| {
        matches!(
            expr.kind,
            ExprKind::Sum(_)
                | ExprKind::Product(_)
                | ExprKind::Prefix(Prefix::Minus, _)
                | ExprKind::Binary(Operator::Power, _)
        )
    };
    let is_polynomial = |statement: &Statement| match &statement.kind {
        StatementKind::Expression(left) | StatementKind::Equation { left, .. } => is_arithmetic(left),
        _ => false,
    };
    let is_relation = |statement: &Statement| match &statement.kind {
        StatementKind::Expression(expr) => is_arithmetic(expr) || expr.as_order().is_some(),
        kind => matches!(kind, StatementKind::Equation { .. }),
    };
    if !statements.iter().all(|statement| is_relation(statement) && !statement.is_broken)
        || !statements.iter().any(is_polynomial)
    {
        return None;
    }
    let mut found = Found::default();
    statements.iter().for_each(|statement| found.statement(statement));
    found.unknowns.retain(|_, (name, _)| earlier.get(Array::split_name(name).0).is_none());
    // A lone `a + 1` more likely has a name that was meant to be a constant.
    if found.runs_a_command
        || found.unknowns.len() < if statements.len() == 1 && is_bare(&statements[0]) { 2 } else { 1 }
    {
        return None;
    }
    let whole = statements.first()?.span.to(statements.last()?.span);
    let relations =
        statements.iter().map(|own| format!("{}{}", &text[own.span.range()], if is_bare(own) { " = 0" } else { "" }));
    let unknowns: Vec<_> = found.unknowns.into_values().collect();
    let lines: String =
        declarations(&unknowns).into_iter().chain(relations).map(|line| format!("  {line}\n")).collect();
    let fault =
        Diagnostic::error("misplaced", statements[0].span, "equations and their unknowns belong inside a system");
    let hint = "write `system f { vars x, y; x^2 = y; y = 2 }`, and then `solve(f)`";
    Some(
        fault
            .hint(hint)
            .fix("Make a system of them, one to a line", [(whole, format!("system f {{\n{lines}}}\nsolve(f)"))]),
    )
}

fn is_bare(statement: &Statement) -> bool {
    let is_relation = |expr: &Expr| {
        matches!(expr.kind, ExprKind::Binary(Operator::Equal, _)) || super::placement::is_restriction(expr)
    };
    !statement.is_broken && matches!(&statement.kind, StatementKind::Expression(expr) if !is_relation(expr))
}

/// A name's letters, its number and its indices, so that `x2` comes before `x10`.
type Key = (String, Option<u64>, Vec<i64>, Arc<str>);

#[derive(Default)]
struct Found {
    unknowns: BTreeMap<Key, (String, UnknownKind)>,
    /// The names that a loop, a `let` or a declaration has taken.
    bound: Vec<Arc<str>>,
    /// The names that are unknowns whatever else they could be.
    symbols: FxHashSet<String>,
    runs_a_command: bool,
}

impl Found {
    fn statement(&mut self, statement: &Statement) {
        match &statement.kind {
            StatementKind::Equation { left, right, .. } => {
                [left, right].into_iter().for_each(|side| self.visit(side, UnknownKind::Plain))
            }
            StatementKind::Expression(expr) => self.visit(expr, UnknownKind::Plain),
            StatementKind::Let { name, value } => {
                self.visit(value, UnknownKind::Plain);
                self.bound.push(name.text.clone());
            }
            StatementKind::Vars(_, declared) => {
                self.bound.extend(declared.iter().filter_map(|own| Some(own.as_unknowns()?.0.text)))
            }
            _ => {}
        }
    }

    /// A name that stands inside a sine is an angle.
    fn visit(&mut self, expr: &Expr, mut kind: UnknownKind) {
        if let Some((name, indices)) = expr.as_unknowns()
            && let Some(indices) = indices.iter().map(whole).collect::<Option<Vec<i64>>>()
        {
            let is_constant = commands::constant(&name.text).is_some() && indices.is_empty();
            if self.symbols.contains(&*name.text) || !self.bound.contains(&name.text) && !is_constant {
                let stem = name.text.trim_end_matches(|letter: char| letter.is_ascii_digit());
                let spelt =
                    if indices.is_empty() { name.text.to_string() } else { Array::entry_name(&name.text, &indices) };
                let key = (stem.to_lowercase(), name.text[stem.len()..].parse().ok(), indices, name.text.clone());
                let known = &mut self.unknowns.entry(key).or_insert((spelt, kind)).1;
                *known = if kind == UnknownKind::Angle { kind } else { *known };
            }
            return;
        }
        let n_bound = self.bound.len();
        match &expr.kind {
            // Which entries a computed index reaches is not known here.
            ExprKind::Index(target, _) if target.as_name().is_some() => return,
            ExprKind::Generator(_, clauses) => self.bound.extend(clauses.iter().map(|clause| clause.name.text.clone())),
            ExprKind::Call(call) if ["sin", "cos", "tan"].contains(&&*call.name.text) => kind = UnknownKind::Angle,
            ExprKind::Call(call) => {
                self.runs_a_command |=
                    commands::find(&call.name.text).is_some_and(|command| command.stage == Stage::Run)
            }
            _ => {}
        }
        expr.for_each_child(|child| with_stack(|| self.visit(child, kind)));
        self.bound.truncate(n_bound);
    }

    /// Warns of each name such as `xy` that is made of other unknowns, at its first use in the text.
    fn products(&self, text: &str) -> Vec<Diagnostic> {
        let mut names: FxHashSet<&str> = self.unknowns.values().map(|unknown| &*unknown.0).collect();
        let (all, tokens) = (names.clone(), syntax::lex(text));
        let firsts =
            tokens.iter().map(|token| (token.span, &text[token.span.range()])).filter(|(_, name)| names.remove(name));
        let firsts = firsts.filter(|(_, name)| !self.symbols.contains(*name));
        let warning = |(span, name): (Span, &str)| {
            let factors = as_product(name, |factor| factor != name && all.contains(factor))?;
            let warning =
                Diagnostic::warning("run-together", span, format!("`{name}` is taken as an unknown of its own"));
            Some(warning.hint(format!("for a product, write `{}`", factors.join("*"))))
        };
        firsts.filter_map(warning).take(MAX_DIAGNOSTICS).collect()
    }
}

fn declarations(unknowns: &[(String, UnknownKind)]) -> Vec<String> {
    let declaration = |run: &[(String, UnknownKind)]| {
        format!("{} {}", run[0].1.keyword(), run.iter().map(|unknown| &*unknown.0).collect::<Vec<_>>().join(", "))
    };
    unknowns.chunk_by(|a, b| a.1 == b.1).map(declaration).collect()
}

fn whole(index: &Expr) -> Option<i64> {
    match &index.kind {
        ExprKind::Number(digits) => digits.parse().ok(),
        ExprKind::Prefix(Prefix::Minus, size) => whole(size).map(|size| -size),
        _ => None,
    }
}
