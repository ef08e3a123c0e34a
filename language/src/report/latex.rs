//! A system as typeset mathematics.
//!
//! It is typeset from the source that it prints as, so the two always show the same form. Only commands that MathJax,
//! KaTeX and amsmath share are used, and no character of a name is special in them but the underscore.

use std::borrow::Cow;
use std::collections::HashMap;

use hsys_solver::algebra::System;

use crate::printing::system_source;
use crate::syntax::parse;
use crate::syntax::tree::{Chain, Expr, ExprKind, Operator, Prefix, StatementKind, UnknownKind};
use crate::wording::counted;

/// Past these a browser takes seconds to typeset, and nobody reads the result.
const MOST_BYTES: usize = 12_000;
const MOST_LINES: usize = 80;

/// About how many characters go on a line. Notebooks do not break formulas themselves.
const LINE: usize = 88;

const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho sigma tau upsilon \
                     phi chi psi omega Gamma Delta Theta Lambda Xi Pi Sigma Phi Psi Omega";

/// The markup of a name.
type Names<'a> = &'a dyn Fn(&str) -> String;

/// Display mathematics between `$` signs, or `None` for a system too long to typeset.
pub fn latex(system: &System) -> Option<String> {
    let source = system_source("f", system);
    if source.len() > MOST_BYTES {
        return None;
    }
    let parsed = parse(&source, |_| false);
    let StatementKind::System(declaration) = &parsed.statements.first()?.kind else { return None };

    // Names that would look alike, as `x1` and `x_1` do, are shown letter for letter.
    let mut looks: HashMap<String, usize> = HashMap::new();
    let look = |markup: String| markup.replace(['{', '}'], "");
    let defined = declaration.body.statements.iter().filter_map(|statement| match &statement.kind {
        StatementKind::Let { name, .. } => Some(name.text.to_string()),
        _ => None,
    });
    for own in system.declared_names().into_iter().chain(system.parameters.clone()).chain(defined) {
        let (base, indices) = own.split_once('[').map_or((&*own, None), |(base, rest)| (base, rest.strip_suffix(']')));
        let indices = indices.map_or(String::new(), |indices| format!("_{}", indices.replace(' ', "")));
        *looks.entry(look(name(base)) + &indices).or_default() += 1;
    }
    let names: Names = &|text| if looks.get(&look(name(text))) > Some(&1) { literal(text) } else { name(text) };

    let (mut unknowns, mut parameters, mut relations, mut definitions) = (vec![], vec![], vec![], vec![]);
    for statement in &declaration.body.statements {
        match &statement.kind {
            StatementKind::Vars(UnknownKind::Parameter, declared) => {
                let lead = if system.parameters.len() == 1 {
                    r"\text{with the parameter }"
                } else {
                    r"\text{with parameters }"
                };
                parameters =
                    listing(lead.into(), declared.iter().map(|own| expression(names, own)).collect::<Option<_>>()?);
            }
            StatementKind::Vars(_, declared) => {
                unknowns.extend(declared.iter().map(|own| expression(names, own)).collect::<Option<Vec<_>>>()?)
            }
            StatementKind::Equation { left, right, .. } => relations.extend(relation(names, left, "=", right)?),
            StatementKind::Expression(Expr { kind: ExprKind::Binary(operator, sides), .. }) => {
                let sign = match operator {
                    Operator::NotEqual => r"\neq",
                    Operator::Greater => ">",
                    _ => r"\geq",
                };
                relations.extend(relation(names, &sides[0], sign, &sides[1])?);
            }
            StatementKind::Let { name: defined, value } => {
                let lead = if definitions.is_empty() { r"\text{where }" } else { r"\text{and }" };
                definitions.extend(wrapped(
                    [format!("{lead} {} =", names(&defined.text))].into_iter().chain(terms(names, value)?),
                ));
            }
            StatementKind::Accuracy(value) => {
                definitions.push(format!(r"\text{{with coefficients accurate to }} {}", expression(names, value)?));
            }
            _ => return None,
        }
    }

    let heading = format!(r"\text{{{} in }}", counted(system.written_equations().len(), "equation"));
    let mut lines = [listing(heading, unknowns), parameters].concat();
    if lines.len() + relations.len() + definitions.len() > MOST_LINES {
        return None;
    }
    if !relations.is_empty() {
        lines.push(format!(r"\left\{{ {} \right.", aligned(&relations)));
    }
    lines.extend(definitions);
    Some(format!(r"$\displaystyle {}$", aligned(&lines)))
}

fn listing(lead: String, names: Vec<String>) -> Vec<String> {
    let last = names.len().saturating_sub(1);
    let names = names.iter().enumerate().map(|(k, name)| format!("{name}{}", if k < last { r",\," } else { "" }));
    wrapped([lead].into_iter().chain(names))
}

fn aligned(lines: &[String]) -> String {
    format!(r"\begin{{aligned}} & {} \end{{aligned}}", lines.join(r" \\ & "))
}

fn relation(names: Names, left: &Expr, sign: &str, right: &Expr) -> Option<Vec<String>> {
    let mut pieces = terms(names, left)?;
    // After an alignment mark a bare minus would be spaced as a subtraction.
    if pieces.first()?.starts_with('-') {
        pieces[0].replace_range(..1, "{-}");
    }
    let mut right = terms(names, right)?.into_iter();
    *pieces.last_mut()? += &format!(" {sign} {}", right.next()?);
    Some(wrapped(pieces.into_iter().chain(right)))
}

/// Fills lines with pieces, and indents all but the first.
fn wrapped(pieces: impl Iterator<Item = String>) -> Vec<String> {
    let mut lines: Vec<String> = vec![];
    for piece in pieces {
        match lines.last_mut() {
            Some(line) if width(line) + width(&piece) <= LINE => *line += &format!(" {piece}"),
            Some(_) => lines.push(format!(r"\qquad {{}} {piece}")),
            None => lines.push(piece),
        }
    }
    lines
}

/// A rough count of the characters that markup shows.
fn width(markup: &str) -> usize {
    let mut in_command = false;
    let shown = |letter: char| {
        in_command = letter == '\\' || in_command && letter.is_ascii_alphabetic();
        match letter {
            '+' | '-' | '=' => 2,
            _ => usize::from(!in_command && !"{}^_, ".contains(letter)),
        }
    };
    markup.chars().map(shown).sum()
}

/// The terms of a sum with their signs. A line may break before any of them.
fn terms(names: Names, expr: &Expr) -> Option<Vec<String>> {
    let ExprKind::Sum(parts) = &expr.kind else { return Some(vec![expression(names, expr)?]) };
    let signed = |(place, (operator, term)): (usize, (Operator, Cow<Expr>))| {
        let sign = match operator {
            Operator::Minus => "- ",
            _ if place > 0 => "+ ",
            _ => "",
        };
        Some(format!("{sign}{}", expression(names, &term)?))
    };
    parts.iter().enumerate().map(signed).collect()
}

fn expression(names: Names, expr: &Expr) -> Option<String> {
    Some(match &expr.kind {
        ExprKind::Number(digits) => number(digits),
        ExprKind::Name(text) => names(text),
        ExprKind::Paren(inner) => format!(r"\left({}\right)", expression(names, inner)?),
        ExprKind::Prefix(Prefix::Minus, inner) => format!("-{}", expression(names, inner)?),
        ExprKind::Sum(_) => terms(names, expr)?.join(" "),
        ExprKind::Product(factors) => product(names, factors)?,
        ExprKind::Binary(Operator::Power, sides) => {
            format!("{}^{{{}}}", base(names, &sides[0])?, bare(names, &sides[1])?)
        }
        ExprKind::Binary(Operator::Range, ends) => {
            format!(r"{} \ldots {}", bare(names, &ends[0])?, bare(names, &ends[1])?)
        }
        ExprKind::Index(target, indices) => {
            format!("{{{}}}_{{{}}}", expression(names, target)?, list(names, indices.iter())?)
        }
        ExprKind::List(rows) => matrix(names, rows)?,
        ExprKind::Call(call) => {
            let arguments = list(names, call.arguments.iter().map(|argument| &argument.value))?;
            match &*call.name.text {
                "sqrt" => format!(r"\sqrt{{{arguments}}}"),
                "det" => format!(r"\det {arguments}"),
                known @ ("sin" | "cos" | "tan" | "exp" | "log") => format!(r"\{known}\left({arguments}\right)"),
                other => format!(r"\operatorname{{{}}}\left({arguments}\right)", other.replace('_', r"\_")),
            }
        }
        _ => return None,
    })
}

fn matrix(names: Names, rows: &[Expr]) -> Option<String> {
    let row = |row: &Expr| {
        let ExprKind::List(entries) = &row.kind else { return None };
        Some(entries.iter().map(|own| expression(names, own)).collect::<Option<Vec<_>>>()?.join(" & "))
    };
    Some(format!(
        r"\begin{{pmatrix}} {} \end{{pmatrix}}",
        rows.iter().map(row).collect::<Option<Vec<_>>>()?.join(r" \\ ")
    ))
}

/// Only a number needs braces, as it may have an exponent of its own. With them a name's would not sit over its index.
fn base(names: Names, expr: &Expr) -> Option<String> {
    let text = expression(names, expr)?;
    Some(match &expr.kind {
        ExprKind::Number(_) => format!("{{{text}}}"),
        ExprKind::Call(call) if &*call.name.text == "det" => format!(r"\left({text}\right)"),
        _ => text,
    })
}

/// An expression without the brackets that a fraction bar or a raised position makes needless.
fn bare(names: Names, expr: &Expr) -> Option<String> {
    match &expr.kind {
        ExprKind::Paren(inner) => expression(names, inner),
        _ => expression(names, expr),
    }
}

fn list<'a>(names: Names, items: impl Iterator<Item = &'a Expr>) -> Option<String> {
    Some(items.map(|own| expression(names, own)).collect::<Option<Vec<_>>>()?.join(","))
}

fn product(names: Names, factors: &Chain) -> Option<String> {
    let mut text = String::new();
    for (operator, factor) in factors.iter() {
        if operator == Operator::Divide {
            let (sign, numerator) = text.strip_prefix('-').map_or(("", text.as_str()), |size| ("-", size));
            text = format!(r"{sign}\tfrac{{{numerator}}}{{{}}}", bare(names, &factor)?);
            continue;
        }
        let factor = expression(names, &factor)?;
        let starts_with_digit =
            factor.trim_start_matches('{').starts_with(|c: char| c.is_ascii_digit() || "-.".contains(c));
        text += match operator {
            Operator::Remainder => return None,
            _ if text.is_empty() || factor.starts_with(r"\left") => "",
            _ if starts_with_digit => r" \cdot ",
            _ if text.ends_with(r"\right)") => "",
            _ => r"\,",
        };
        text += &factor;
    }
    Some(text)
}

fn number(digits: &str) -> String {
    match digits.split_once(['e', 'E']) {
        Some((mantissa, exponent)) => format!(r"{mantissa} \cdot 10^{{{}}}", exponent.trim_start_matches('+')),
        None => digits.into(),
    }
}

/// What follows an underscore becomes a subscript, and so do trailing digits. Primes are raised.
fn name(text: &str) -> String {
    let unprimed = text.trim_end_matches('′');
    let digit =
        |letter: char| ('₀'..='₉').position(|own| own == letter).map_or(letter, |value| (b'0' + value as u8).into());
    let plain: String = unprimed.chars().map(digit).collect();
    let mut parts: Vec<&str> = plain.split('_').collect();
    let (stem, digits) = parts[0].split_at(parts[0].trim_end_matches(|c: char| c.is_ascii_digit()).len());
    if stem.is_empty() || parts.contains(&"") || plain.contains('′') {
        return literal(text);
    }
    parts[0] = digits;
    let subscripts: Vec<String> = parts.into_iter().filter(|part| !part.is_empty()).map(word).collect();
    let markup =
        if subscripts.is_empty() { word(stem) } else { format!("{}_{{{}}}", word(stem), subscripts.join(",")) };
    // The braces leave room for an exponent.
    match text[unprimed.len()..].chars().count() {
        0 => markup,
        primes => format!("{{{markup}{}}}", "'".repeat(primes)),
    }
}

/// The name of a Greek letter becomes the letter.
fn word(text: &str) -> String {
    match text {
        _ if GREEK.split(' ').any(|letter| letter == text) => format!(r"{{\{text}}}"),
        _ if text.chars().count() == 1 || text.bytes().all(|byte| byte.is_ascii_digit()) => text.into(),
        _ => literal(text),
    }
}

fn literal(text: &str) -> String {
    format!(r"\mathit{{{}}}", text.replace('_', r"\_"))
}
