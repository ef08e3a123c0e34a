//! The `.hsys` script that a file is translated to.

use std::collections::{HashMap, HashSet};

use super::config::Homotopy;
use super::names::Names;
use super::tokens::{Kind, Token, Tokens};
use super::{Draft, Statement};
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
    /// By rising offset.
    map: Vec<Mark>,
}

/// The place in the file that the script, from an offset on, came from.
struct Mark {
    offset: u32,
    from: Span,
    /// Each token lies as far from the start in the script as it does in the file.
    is_copy: bool,
}

/// In the translation of a longer file, spaces around the signs could take it past the limit on size.
const MOST_SPACED: usize = crate::limits::MAX_SOURCE_BYTES / 4;

impl Translation {
    /// The script without its command.
    pub fn system(&self) -> &str {
        &self.script[..self.system_end]
    }

    /// Moves a diagnostic from the script to the file. Its fixes would be in the wrong language, and are dropped.
    pub fn locate(&self, diagnostic: Diagnostic) -> Diagnostic {
        let place = |offset: usize| {
            let next = self.map.partition_point(|mark| mark.offset as usize <= offset);
            self.map[..next].last().map_or(Span::at(0), |mark| match mark.is_copy {
                true => {
                    let at = (mark.from.start() + offset - mark.offset as usize).min(mark.from.end() - 1);
                    Span::new(at, at + 1)
                }
                false => mark.from,
            })
        };
        let span = place(diagnostic.span.start())
            .to(place(diagnostic.span.end().saturating_sub(1).max(diagnostic.span.start())));
        let hint = diagnostic.hint.filter(|_| diagnostic.fixes.is_empty());
        Diagnostic { span, hint, fixes: Vec::new(), origin: None, ..diagnostic }
    }
}

pub fn write<'a>(text: &'a str, draft: Draft<'a>) -> Translation {
    let remarks = Remarks::find(text);
    let conditions = conditions(&draft, &remarks.reciprocals());
    let mut out = Writer { file: text, script: String::new(), map: Vec::new(), names: Names::new(&draft, &remarks) };
    out.comments("", &draft.heading);

    out.mark(draft.unknowns[0].span());
    out.script += "system f {";
    let reciprocals: HashSet<&str> = conditions.keys().map(|&at| draft.equations[at].tokens.peek().text).collect();
    let mut last = None;
    for (at, &unknown) in draft.unknowns.iter().enumerate().filter(|(_, name)| !reciprocals.contains(name.text)) {
        let group = draft.groups.get(draft.groups.partition_point(|own| own.end <= at)).filter(|own| own.contains(&at));
        out.script += match group {
            _ if last.replace(group) == Some(group) => ", ",
            Some(_) => "\n  projective ",
            None => "\n  vars ",
        };
        out.name(unknown);
    }
    out.script += "\n";
    for (at, &parameter) in draft.parameters.iter().enumerate() {
        out.script += if at > 0 { ", " } else { "  params " };
        out.name(parameter);
    }
    out.script.extend((!draft.parameters.is_empty()).then_some('\n'));
    if let Some(accuracy) = remarks.accuracy {
        out.script += &if accuracy == 0.0 { "  accuracy 0\n".to_owned() } else { format!("  accuracy {accuracy:e}\n") };
    }
    for &(name, is_real) in &draft.random {
        let [re, im] = [0, 1].map(|part| random_decimal((draft.task.seed, name.text, part)));
        out.script += "  let ";
        out.name(name);
        out.script +=
            &if is_real { format!(" = {re}\n") } else { format!(" = {re} + {im}*{}\n", out.names.imaginary_unit) }
                .replace("+ -", "- ");
    }
    for (name, value) in &draft.definitions {
        out.comments("  ", &value.comments);
        out.mark(name.span());
        out.script += "  let ";
        out.name(*name);
        out.script += " = ";
        out.expression(value.tokens);
        out.script += "\n";
    }
    for (at, Statement { comments, tokens }) in draft.equations.iter().enumerate() {
        let is_condition = conditions.contains_key(&at);
        out.comments("  ", comments);
        out.script += "  ";
        out.expression(*conditions.get(&at).unwrap_or(tokens));
        out.script += if is_condition { " != 0\n" } else { " = 0\n" };
    }
    out.script += "}\n";
    let system_end = out.script.len();

    let task = draft.task;
    out.mark(task.homotopy.map_or(draft.unknowns[0].span(), |(_, place)| place));
    out.script += "\n";
    out.script.extend(task.seed.map(|seed| format!("seed {seed}\n")));
    // With fewer equations than unknowns no solution is isolated.
    let wants_components = task.wants_components || draft.equations.len() + draft.groups.len() < draft.unknowns.len();
    let command = match task.homotopy {
        Some((Homotopy::User, _)) => r#"track(f, read_points("start"), from = 1, to = 0)"#,
        Some((Homotopy::Generic, _)) => "generic(f)",
        Some((Homotopy::Parameter, _)) => {
            r#"track(f, read_points("start"), from = read_points("start_parameters"), to = read_points("final_parameters"))"#
        }
        None if wants_components => "decompose(f)",
        None => "solve(f)",
    };
    out.script += &task.digits.map_or(format!("{command}\n"), |n| format!("refine({command}, digits = {n})\n"));
    let mut warnings = draft.warnings;
    warnings.extend(remarks.unheeded(|name| out.names.get(name), &reciprocals));
    Translation { script: out.script, warnings, unmet: task.diagnostics, system_end, map: out.map }
}

/// A decimal of size 0.1 to 1 that is short enough to be exact. It depends on the seed and a name alone, so that a file
/// always means the same system.
fn random_decimal((seed, name, part): (Option<u64>, &str, u8)) -> String {
    // A checksum is linear, so that names that are alike would get values that are related. Its digits are not.
    let bits =
        (0..4).fold(0, |bits, _| crc32fast::hash(format!("{bits} {} {name} {part}", seed.unwrap_or(0)).as_bytes()));
    format!("{}0.{}", if bits % 2 == 0 { "" } else { "-" }, 100_000_000 + bits / 2 % 900_000_000)
}

/// The equations `w*(p) - 1` whose `w` is marked as a reciprocal and used nowhere else: their indices, and each `p`.
fn conditions<'a>(draft: &Draft<'a>, reciprocals: &HashSet<&str>) -> HashMap<usize, Tokens<'a>> {
    let marked = draft.unknowns.iter().filter(|name| reciprocals.contains(name.text));
    let mut uses: HashMap<&str, usize> = marked.map(|unknown| (unknown.text, 0)).collect();
    if uses.is_empty() {
        return HashMap::new();
    }
    for token in draft.statements().flat_map(|statement| statement.tokens.iter()) {
        uses.entry(token.text).and_modify(|count| *count += 1);
    }
    let condition = |mut tokens: Tokens<'a>| {
        let (w, _, open) = (tokens.take(), tokens.take_if(Kind::Times)?, tokens.take_if(Kind::Open)?);
        let mut depth = 1;
        let close = tokens.iter().find(|token| {
            depth += i32::from(token.kind == Kind::Open) - i32::from(token.kind == Kind::Close);
            depth == 0
        })?;
        tokens.offset = close.end();
        let ends_in_one = tokens.take().kind == Kind::Minus && tokens.iter().map(|token| token.text).eq(["1"]);
        (uses.get(w.text) == Some(&1) && ends_in_one)
            .then(|| Tokens::within(tokens.text, Span::new(open.end(), close.start)))
    };
    draft.equations.iter().enumerate().filter_map(|(at, equation)| Some((at, condition(equation.tokens)?))).collect()
}

struct Writer<'a> {
    file: &'a str,
    script: String,
    map: Vec<Mark>,
    names: Names<'a>,
}

impl Writer<'_> {
    /// Says that what is written next stands for this part of the file.
    fn mark(&mut self, from: Span) {
        self.map.push(Mark { offset: self.script.len() as u32, from, is_copy: false });
    }

    /// Writes what stands for a token. A run of tokens that stay as they are takes one mark.
    fn token(&mut self, token: Token, gap: &str, text: &str) {
        self.script += gap;
        let offset = self.script.len();
        match self.map.last_mut() {
            _ if text != token.text => self.mark(token.span()),
            Some(last) if last.is_copy && last.from.start() + offset == token.start + last.offset as usize => {
                last.from = last.from.to(token.span());
            }
            _ => self.map.push(Mark { offset: offset as u32, from: token.span(), is_copy: true }),
        }
        self.script += text;
    }

    fn comments(&mut self, indent: &str, comments: &[&str]) {
        for comment in comments.iter().filter(|comment| !comment.is_empty() && !Remarks::begin(comment)) {
            self.script += &format!("{indent}# {}\n", comment.replace(char::is_control, " "));
        }
    }

    fn name(&mut self, name: Token) {
        self.expression(Tokens::within(self.file, name.span()));
    }

    /// `pow(a, b)` becomes `((a)^(b))`.
    fn expression(&mut self, mut tokens: Tokens) {
        let space = if self.file.len() > MOST_SPACED { "" } else { " " };
        let (mut last, mut gap, mut closers) = (Kind::End, "", Vec::new());
        let mut is_power = false;
        loop {
            let token = tokens.take();
            let is_infix = matches!(last, Kind::Number | Kind::Name | Kind::Close)
                && matches!(token.kind, Kind::Plus | Kind::Minus);
            let is_call = token.kind == Kind::Name && tokens.peek().kind == Kind::Open;
            let respelt;
            let text = match token.kind {
                Kind::End => return,
                Kind::Number => {
                    respelt = tidy(token.text);
                    &respelt
                }
                Kind::Name if is_call && token.text == "pow" => "(",
                Kind::Name if is_call => token.text,
                Kind::Name => {
                    let constant = if token.text == "Pi" { "pi" } else { self.names.imaginary_unit };
                    respelt = self.names.get(token.text).unwrap_or(constant).to_string();
                    &respelt
                }
                Kind::Open => {
                    closers.push(if is_power { "))" } else { ")" });
                    "("
                }
                Kind::Close => closers.pop().unwrap_or(")"),
                Kind::Plus if !is_infix => "",
                Kind::Minus => "-",
                Kind::Times => "*",
                Kind::Power => "^",
                Kind::Comma => ")^(",
                _ => token.text,
            };
            let after = if is_infix { space } else { "" };
            self.token(token, if is_infix { space } else { gap }, text);
            (last, gap, is_power) = (token.kind, after, is_call && token.text == "pow");
        }
    }
}

/// `1.50E+02` as `1.50e2`. Zeros after the point stay, since they tell how far a decimal is to be trusted.
fn tidy(number: &str) -> String {
    let (mantissa, exponent) = number.split_once(['e', 'E']).unwrap_or((number, ""));
    let zero = if mantissa.starts_with('.') { "0" } else { "" };
    let mantissa = mantissa.trim_end_matches('.');
    let sign = if exponent.starts_with(|c: char| c == '+' || c == ' ' || c.is_ascii_digit()) { "" } else { "-" };
    match exponent.trim_start_matches(|c: char| !matches!(c, '1'..='9')) {
        "" => format!("{zero}{mantissa}"),
        size => format!("{zero}{mantissa}e{sign}{size}"),
    }
}
