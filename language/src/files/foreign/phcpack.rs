//! PHCpack's input.
//!
//! ```text
//! file = polynomials [unknowns] line-end { expression ";" } free-text
//! ```
//!
//! Unknowns are not declared: every name but `i` and `I` is one, in the order of first use.

use std::borrow::Cow;
use std::collections::HashSet;

use super::expression::expression;
use super::tokens::{Kind, Token, Tokens};
use super::{Draft, Statement, fault};
use crate::diagnostic::Diagnostic;
use crate::wording::{counted, listed};

pub fn parse(text: &str) -> Result<Draft<'_>, Diagnostic> {
    let mut tokens = Tokens::of_phcpack(text);
    let first = tokens.take();
    let second = if tokens.at_line_end() { None } else { tokens.take_if(Kind::Number) };
    let counts = first.span().to(second.unwrap_or(first).span());
    let (n_polynomials, n_unknowns) = (count(first)?, count(second.unwrap_or(first))?);
    if !tokens.at_line_end() {
        return Err(fault(tokens.peek().span(), "the first line may hold only the counts of polynomials and unknowns"));
    }
    if tokens.peek().kind == Kind::Equals {
        return Err(fault(counts, "this file is a list of solutions, and holds no system"));
    }

    let announced = counted(n_polynomials, "polynomial");
    let (mut equations, mut unknowns, mut seen) = (Vec::new(), Vec::new(), HashSet::from(["i", "I"]));
    while equations.len() < n_polynomials {
        if is_over(tokens) {
            let message = format!("this line announces {announced}, but the file has {}", equations.len());
            return Err(fault(counts, message).hint("correct the count, or look for a missing `;`"));
        }
        let polynomial = expression(&mut tokens, &[])?;
        unknowns.extend(polynomial.iter().filter(|token| token.kind == Kind::Name && seen.insert(token.text)));
        equations.push(Statement { comments: Vec::new(), tokens: without_placeholders(polynomial) });
    }
    let rest = &text[tokens.offset..];
    let (end, mut warnings) = (tokens.offset, Vec::new());
    if let Ok(more) = expression(&mut tokens, &[])
        && more.iter().any(|token| seen.contains(token.text))
    {
        // PHCpack stops at the count, and people park an equation behind it. Without a blank line it looks miscounted.
        if text[end..more.span().start()].matches('\n').count() < 2 {
            return Err(fault(counts, format!("this line announces {announced}, but more follow"))
                .hint("correct the count, or set the others apart with a blank line"));
        }
        let message = format!("this polynomial is not read, since the first line announces {announced}");
        warnings.push(Diagnostic::warning("unread-polynomial", more.span(), message));
    }

    if unknowns.len() != n_unknowns {
        // The count is the only guard against a misspelt name, which would otherwise be one more unknown.
        let found = unknowns.len();
        let mut names: Vec<String> = unknowns.iter().take(12).map(Token::shown).collect();
        names.extend((found > 12).then(|| "others".to_owned()));
        let names = if found == 0 { String::new() } else { format!(": {}", listed(names, "and")) };
        let expected = counted(n_unknowns, "unknown");
        return Err(fault(counts, format!("this line announces {expected}, but the polynomials have {found}{names}"))
            .hint(format!("correct a misspelt name, or make this line `{n_polynomials} {found}`")));
    }
    Ok(Draft { heading: title(rest), unknowns, definitions: Vec::new(), equations, warnings, ..Draft::default() })
}

/// PHCpack joins the lines of a polynomial before it reads them, so a line may end within a number or a name. This moves
/// each such line end behind its token, which leaves every other token where it was.
pub fn rejoined(text: &str) -> Cow<'_, str> {
    let first = Tokens::new(text).peek();
    let start = text[first.start..].find('\n').map_or(text.len(), |end| first.start + end + 1);
    let last = first.text.parse().unwrap_or(1usize).saturating_sub(1);
    let end = text[start..].match_indices(';').nth(last).map_or(text.len(), |(at, _)| start + at);
    // The text without the line ends that may be within a token, and the places that they had in it.
    let (mut joined, mut breaks, mut lines) = (String::new(), Vec::new(), text[start..end].split('\n').peekable());
    let mut may_go_on = false;
    while let Some(line) = lines.next() {
        joined += line;
        may_go_on = if line.is_empty() { may_go_on } else { !line.ends_with([' ', ';']) && !line.contains('%') };
        // A place within a moved character would be none in the user's file.
        match lines.peek() {
            Some(next) if may_go_on && next.is_ascii() && !next.starts_with(' ') => breaks.push(joined.len()),
            Some(_) => joined.push('\n'),
            None => {}
        }
    }
    if breaks.is_empty() {
        return text.into();
    }
    let mut tokens = Tokens::of_phcpack(&joined).iter().peekable();
    let (mut moved, mut copied) = (text[..start].to_owned(), 0);
    for place in breaks {
        while tokens.next_if(|token| token.end() <= place).is_some() {}
        let place = tokens.peek().filter(|token| token.start < place).map_or(place, Token::end);
        moved.extend([&joined[copied..place], "\n"]);
        copied = place;
    }
    (moved + &joined[copied..] + &text[end..]).into()
}

fn count(token: Token) -> Result<usize, Diagnostic> {
    let count = token.text.parse().ok().filter(|&count| count > 0);
    count.ok_or_else(|| fault(token.span(), format!("{} cannot be a count of polynomials or unknowns", token.shown())))
}

/// Whether the file ends here, or goes on with a heading such as `TITLE :` or `THE SOLUTIONS :`.
fn is_over(mut tokens: Tokens) -> bool {
    if tokens.peek().kind == Kind::End {
        return true;
    }
    while tokens.take_if(Kind::Name).is_some() {}
    tokens.peek().kind == Kind::Colon
}

/// Drops a leading `0*x + 0*y`, whose only purpose is to fix the order of the unknowns.
fn without_placeholders(mut polynomial: Tokens) -> Tokens {
    loop {
        let mut ahead = polynomial;
        let [zero, times, name, sign] = [(); 4].map(|()| ahead.take());
        polynomial.offset = match (zero.text, times.kind, name.kind, sign.kind) {
            ("0", Kind::Times, Kind::Name, Kind::Plus) => sign.end(),
            ("0", Kind::Times, Kind::Name, Kind::Minus) => name.end(),
            _ => return polynomial,
        };
    }
}

fn title(free_text: &str) -> Vec<&str> {
    let mut lines = free_text.lines().map(str::trim).skip_while(|line| !line.starts_with("TITLE"));
    let first = lines.next().map(|line| line["TITLE".len()..].trim_start().trim_start_matches(':').trim_start());
    first.into_iter().chain(lines.take_while(|line| !line.is_empty())).collect()
}
