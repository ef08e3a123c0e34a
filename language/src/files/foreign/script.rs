//! The `.hsys` script that a file is translated to.

use std::collections::{HashMap, HashSet};

use super::names::Names;
use super::tokens::{Kind, Token};
use super::{Draft, Statement, fault};
use crate::diagnostic::Diagnostic;
use crate::files::remarks::Remarks;
use crate::source::Span;

pub struct Translation {
    /// The system `f`, and then the command that solves it.
    pub script: String,
    /// About the system.
    pub warnings: Vec<Diagnostic>,
    /// What hsys cannot do, or leaves undone, of what the file asks to be done with the system.
    pub unmet: Vec<Diagnostic>,
    system_end: usize,
    /// Offsets in the script, rising, each with the place in the file that the text from there on came from.
    map: Vec<(u32, Span)>,
}

impl Translation {
    /// The script without its command.
    pub fn system(&self) -> &str {
        &self.script[..self.system_end]
    }

    /// Moves a diagnostic from the script to the file. Its fixes would be in the wrong language, and are dropped.
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        let place = |offset: usize| {
            let next = self.map.partition_point(|&(start, _)| start as usize <= offset);
            self.map[..next].last().map_or(Span::at(0), |&(_, span)| span)
        };
        let first = place(diagnostic.span.start());
        let last = place(diagnostic.span.end().saturating_sub(1));
        let span = if last > first { first.to(last) } else { first };
        let hint = diagnostic.hint.filter(|_| diagnostic.fixes.is_empty());
        Diagnostic { span, hint, fixes: Vec::new(), origin: None, ..diagnostic }
    }
}

pub fn write(text: &str, draft: Draft) -> Result<Translation, Diagnostic> {
    let remarks = Remarks::find(text);
    let conditions = conditions(&draft, &remarks.reciprocals());
    let mut out = Writer { script: String::new(), map: Vec::new(), names: Names::new(&draft, &remarks) };
    out.comments("", &draft.heading);

    out.mark(draft.unknowns[0].span());
    out.script += "system f {\n  vars ";
    let reciprocals: HashSet<&str> = conditions.iter().map(|&at| draft.equations[at].tokens[0].text).collect();
    for (at, &unknown) in draft.unknowns.iter().filter(|name| !reciprocals.contains(name.text)).enumerate() {
        out.script += if at > 0 { ", " } else { "" };
        out.expression(&[unknown])?;
    }
    out.script += "\n";
    if let Some(accuracy) = remarks.accuracy {
        out.script += &if accuracy == 0.0 { "  accuracy 0\n".to_owned() } else { format!("  accuracy {accuracy:e}\n") };
    }
    for (name, value) in &draft.definitions {
        out.comments("  ", &value.comments);
        out.mark(name.span());
        out.script += "  let ";
        out.expression(&[*name])?;
        out.script += " = ";
        out.expression(&value.tokens)?;
        out.script += "\n";
    }
    for (at, Statement { comments, tokens }) in draft.equations.iter().enumerate() {
        let is_condition = conditions.contains(&at);
        out.comments("  ", comments);
        out.script += "  ";
        out.expression(if is_condition { &tokens[3..tokens.len() - 3] } else { tokens })?;
        out.script += if is_condition { " != 0\n" } else { " = 0\n" };
    }
    out.script += "}\n";
    let system_end = out.script.len();

    let task = draft.task;
    out.mark(draft.unknowns[0].span());
    out.script += "\n";
    out.script.extend(task.seed.map(|seed| format!("seed {seed}\n")));
    // With fewer equations than unknowns no solution is isolated.
    let wants_components = task.wants_components || draft.equations.len() < draft.unknowns.len();
    let command = if wants_components { "decompose(f)" } else { "solve(f)" };
    out.script += &task.digits.map_or(format!("{command}\n"), |n| format!("refine({command}, digits = {n})\n"));
    Ok(Translation { script: out.script, warnings: draft.warnings, unmet: task.diagnostics, system_end, map: out.map })
}

/// The indices of the equations `w*(p) - 1` whose `w` is marked as a reciprocal and used nowhere else.
fn conditions(draft: &Draft, reciprocals: &HashSet<&str>) -> HashSet<usize> {
    let mut uses: HashMap<&str, usize> = HashMap::new();
    for unknown in draft.unknowns.iter().filter(|name| reciprocals.contains(name.text)) {
        uses.insert(unknown.text, 0);
    }
    for token in draft.statements().flat_map(|statement| &statement.tokens) {
        uses.entry(token.text).and_modify(|count| *count += 1);
    }
    let is_condition = |&at: &usize| match &draft.equations[at].tokens[..] {
        [w, times, bracket @ .., minus, one] => {
            uses.get(w.text) == Some(&1)
                && (times.kind, minus.kind, one.text) == (Kind::Times, Kind::Minus, "1")
                && bracket.first().is_some_and(|open| open.kind == Kind::Open)
                && bracketed(bracket).len() == bracket.len()
        }
        _ => false,
    };
    (0..draft.equations.len()).filter(is_condition).collect()
}

/// The tokens from an opening bracket to its partner.
fn bracketed<'a, 'b>(tokens: &'b [Token<'a>]) -> &'b [Token<'a>] {
    let mut depth = 0;
    let close = tokens.iter().position(|token| {
        depth += i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
        depth == 0
    });
    &tokens[..close.map_or(0, |at| at + 1)]
}

struct Writer<'a> {
    script: String,
    map: Vec<(u32, Span)>,
    names: Names<'a>,
}

impl Writer<'_> {
    fn mark(&mut self, span: Span) {
        self.map.push((self.script.len() as u32, span));
    }

    fn comments(&mut self, indent: &str, comments: &[&str]) {
        for comment in comments.iter().filter(|comment| !comment.is_empty() && !comment.starts_with("hsys:")) {
            self.script += &format!("{indent}# {}\n", comment.replace(char::is_control, " "));
        }
    }

    fn expression(&mut self, tokens: &[Token]) -> Result<(), Diagnostic> {
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let follows_operand = at > 0 && matches!(tokens[at - 1].kind, Kind::Number | Kind::Name | Kind::Close);
            let is_call = token.kind == Kind::Name && tokens.get(at + 1).is_some_and(|next| next.kind == Kind::Open);
            self.mark(token.span());
            at += 1;
            if is_call && matches!(token.text, "tan" | "pow") {
                let bracket = bracketed(&tokens[at..]);
                self.rewritten_call(*token, bracket)?;
                at += bracket.len();
                continue;
            }
            if token.kind == Kind::Number {
                self.script += &tidy(token.text);
                continue;
            }
            self.script += match token.kind {
                Kind::Name if is_call => token.text,
                Kind::Name => {
                    let constant = if token.text == "Pi" { "pi" } else { self.names.imaginary_unit };
                    self.names.get(token.text).unwrap_or(constant)
                }
                Kind::Plus if follows_operand => " + ",
                Kind::Minus if follows_operand => " - ",
                Kind::Plus => "",
                Kind::Minus => "-",
                Kind::Times => "*",
                Kind::Power => "^",
                Kind::Comma => ")^(",
                _ => token.text,
            };
        }
        Ok(())
    }

    /// Writes `pow(a, b)` as `((a)^(b))`, and `tan(a)` as `(sin(a)/cos(a))`.
    fn rewritten_call(&mut self, function: Token, bracket: &[Token]) -> Result<(), Diagnostic> {
        if function.text == "tan" {
            if bracket.iter().any(|token| token.text == "tan") {
                // Each level would double the text.
                return Err(fault(function.span(), "hsys cannot read a `tan` inside a `tan`")
                    .hint("give the inner one a name of its own"));
            }
            self.script += "(sin";
            self.expression(bracket)?;
            self.script += "/cos";
        } else {
            self.script += "(";
        }
        self.expression(bracket)?;
        self.script += ")";
        Ok(())
    }
}

/// `1.50E+02` as `1.50e2`. Zeros after the point stay, since they tell how far a decimal is to be trusted.
fn tidy(number: &str) -> String {
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, ""));
    let zero = if mantissa.starts_with('.') { "0" } else { "" };
    let mantissa = mantissa.trim_end_matches('.');
    let sign = if exponent.starts_with(|c: char| c == '+' || c.is_ascii_digit()) { "" } else { "-" };
    match exponent.trim_start_matches(|c: char| !matches!(c, '1'..='9')) {
        "" => format!("{zero}{mantissa}"),
        size => format!("{zero}{mantissa}e{sign}{size}"),
    }
}
