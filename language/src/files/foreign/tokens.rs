//! The tokens that PHCpack's and Bertini's formats have in common.

use crate::diagnostic::shortened;
use crate::source::Span;

/// PHCpack takes all but an operator for a part of a name. These are the marks that are unlikely to be slips: not `=`, `<`,
/// `>`, `,`, `:` or `%`.
const MARKS: &str = "'′’\"`.$#@!?&|~\\{}";

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Kind {
    Number,
    Name,
    Plus,
    Minus,
    Times,
    Over,
    Power,
    Open,
    Close,
    Comma,
    Colon,
    Equals,
    Semicolon,
    /// Any other character.
    Stray,
    End,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: Kind,
    pub text: &'a str,
    pub start: usize,
}

impl Token<'_> {
    pub fn end(&self) -> usize {
        self.start + self.text.len()
    }

    pub fn span(&self) -> Span {
        Span::new(self.start, self.end())
    }

    /// Whether this is the keyword, in any case.
    pub fn is(&self, keyword: &str) -> bool {
        self.text.eq_ignore_ascii_case(keyword)
    }

    /// The token as a message names it.
    pub fn shown(&self) -> String {
        match self.kind {
            Kind::End => "the end of the file".to_owned(),
            Kind::Stray => format!("`{}`", self.text.escape_debug()),
            _ => format!("`{}`", shortened(self.text)),
        }
    }
}

/// Gives tokens on demand, because both formats allow free text after the system. A copy looks ahead.
#[derive(Clone, Copy)]
pub struct Tokens<'a> {
    pub text: &'a str,
    /// The end of the last token taken.
    pub offset: usize,
    /// Names may hold marks such as `'` and `.`, as PHCpack's do.
    has_marks: bool,
}

impl<'a> Tokens<'a> {
    pub fn new(text: &'a str) -> Self {
        Self { text, offset: 0, has_marks: false }
    }

    pub fn of_phcpack(text: &'a str) -> Self {
        Self { has_marks: true, ..Self::new(text) }
    }

    pub fn take(&mut self) -> Token<'a> {
        let mut rest = self.text[self.offset..].trim_start_matches(is_blank);
        while rest.starts_with('%') {
            rest = rest.trim_start_matches(|c| c != '\n').trim_start_matches(is_blank);
        }
        let (kind, length) = first_token(rest, self.has_marks);
        let token = Token { kind, text: &rest[..length], start: self.text.len() - rest.len() };
        self.offset = token.end();
        token
    }

    /// The tokens within a span that has been read. A mark can be there only as a part of a name.
    pub fn within(text: &'a str, span: Span) -> Self {
        Self { text: &text[..span.end()], offset: span.start(), has_marks: true }
    }

    pub fn iter(mut self) -> impl Iterator<Item = Token<'a>> {
        std::iter::from_fn(move || Some(self.take()).filter(|token| token.kind != Kind::End))
    }

    /// The names, each with whether it is called.
    pub fn names(self) -> impl Iterator<Item = (Token<'a>, bool)> {
        let is_call = move |name: Token| Self { offset: name.end(), ..self }.peek().kind == Kind::Open;
        self.iter().filter(|token| token.kind == Kind::Name).map(move |name| (name, is_call(name)))
    }

    /// From the next token to the end.
    pub fn span(self) -> Span {
        Span::new(self.peek().start, self.text.len())
    }

    pub fn take_if(&mut self, kind: Kind) -> Option<Token<'a>> {
        let mut ahead = *self;
        let token = Some(ahead.take()).filter(|token| token.kind == kind)?;
        *self = ahead;
        Some(token)
    }

    pub fn peek(mut self) -> Token<'a> {
        self.take()
    }

    /// Whether the next token, if there is one, is on a later line than the last.
    pub fn at_line_end(self) -> bool {
        let next = self.peek();
        next.kind == Kind::End || self.text[self.offset..next.start].contains('\n')
    }
}

fn first_token(text: &str, has_marks: bool) -> (Kind, usize) {
    let Some(first) = text.chars().next() else { return (Kind::End, 0) };
    let kind = match first {
        '0'..='9' => return (Kind::Number, number_length(text)),
        '.' if text[1..].starts_with(|c: char| c.is_ascii_digit()) => return (Kind::Number, number_length(text)),
        '*' if text.starts_with("**") => return (Kind::Power, 2),
        _ if first.is_alphabetic() || first == '_' => return (Kind::Name, name_length(text, has_marks)),
        '+' => Kind::Plus,
        _ if is_minus(first) => Kind::Minus,
        '*' | '·' | '×' => Kind::Times,
        '/' => Kind::Over,
        '^' => Kind::Power,
        '(' => Kind::Open,
        ')' => Kind::Close,
        ',' => Kind::Comma,
        ':' => Kind::Colon,
        '=' => Kind::Equals,
        ';' => Kind::Semicolon,
        _ => Kind::Stray,
    };
    (kind, first.len_utf8())
}

pub fn is_minus(c: char) -> bool {
    matches!(c, '-' | '\u{2212}' | '\u{2010}'..='\u{2014}' | '\u{FE63}' | '\u{FF0D}')
}

pub fn is_blank(c: char) -> bool {
    c.is_whitespace() || matches!(c, '\u{200B}' | '\u{2060}' | '\u{FEFF}')
}

fn after_digits(text: &str) -> &str {
    text.trim_start_matches(|c: char| c.is_ascii_digit())
}

fn number_length(text: &str) -> usize {
    let mut rest = after_digits(text);
    rest = rest.strip_prefix('.').map_or(rest, after_digits);
    if let Some(exponent) = rest.strip_prefix(['e', 'E']) {
        let digits = exponent.strip_prefix(|c| c == '+' || c == ' ' || is_minus(c)).unwrap_or(exponent);
        if digits.starts_with(|c: char| c.is_ascii_digit()) {
            rest = after_digits(digits);
        }
    }
    text.len() - rest.len()
}

/// Both solvers take indices, as in `x[1]`, `x[1,2]` or `x[1][2]`, as part of a name.
fn name_length(text: &str, has_marks: bool) -> usize {
    let goes_on = |c: char| c.is_alphabetic() || c.is_ascii_digit() || c == '_' || has_marks && MARKS.contains(c);
    let mut rest = text.trim_start_matches(goes_on);
    while let Some(indices) = rest.strip_prefix('[')
        && let Some(after) = indices
            .trim_start_matches(|c: char| c.is_ascii_digit() || c == ',' || has_marks && goes_on(c))
            .strip_prefix(']')
    {
        rest = if has_marks { after.trim_start_matches(goes_on) } else { after };
    }
    text.len() - rest.len()
}
