//! Collects the lines of code, and puts the comments and blank lines back among them.

use std::iter::{Peekable, repeat_n};
use std::vec;

use unicode_width::UnicodeWidthStr;

use super::INDENT;
use super::wrapping::Line;
use crate::source::Span;
use crate::syntax::{self, TokenKind};

const MARK: &str = "\u{feff}";

pub struct Page<'a> {
    text: &'a str,
    comments: Peekable<vec::IntoIter<Span>>,
    rows: Vec<Row>,
    /// The end of the last token or comment that has been placed.
    placed: usize,
    /// Whether the last row ended a statement or is a comment, so that a blank line may follow.
    is_between_statements: bool,
}

#[derive(Default)]
struct Row {
    /// Indented code, or a comment on a line of its own.
    text: String,
    /// A comment to the right of that, in a column with those of the neighbouring rows.
    remark: Option<Span>,
}

impl<'a> Page<'a> {
    pub fn new(text: &'a str) -> Self {
        let comments = syntax::lex(text).into_iter().filter(|token| token.kind == TokenKind::Comment);
        let comments = comments.map(|token| token.span).collect::<Vec<_>>().into_iter().peekable();
        Self { text, comments, rows: Vec::new(), placed: 0, is_between_statements: false }
    }

    /// Adds a statement, or the head or the closing brace of a block. Comments before it get `comment_indent`.
    pub fn statement(&mut self, lines: &[Line], comment_indent: usize) {
        for (number, &Line { indent, pieces }) in lines.iter().enumerate() {
            let (first, last) = (&pieces[0], &pieces[pieces.len() - 1]);
            let inner_indent = indent.max(lines[0].indent + INDENT);
            self.comments_before(first.span.start(), if number == 0 { comment_indent } else { inner_indent });
            if first.kind != TokenKind::CloseBrace {
                self.keep_blank_line(first.span.start());
            }
            let mut text = " ".repeat(indent);
            for (at, piece) in pieces.iter().enumerate() {
                text.extend([if at > 0 && piece.is_spaced { " " } else { "" }, &self.text[piece.span.range()]]);
            }
            self.rows.push(Row { text, remark: None });
            self.placed = last.span.end();
            self.is_between_statements = number + 1 == lines.len() && last.kind != TokenKind::OpenBrace;
        }
    }

    fn comments_before(&mut self, offset: usize, indent: usize) {
        while let Some(comment) = self.comments.next_if(|comment| comment.start() < offset) {
            let line_ends = self.line_ends_before(comment.start());
            let above = self.rows.last().and_then(|row| row.remark);
            let continues_remark = line_ends == 1
                && self.is_between_statements
                && above.is_some_and(|above| self.column(above) == self.column(comment));
            match self.rows.last_mut() {
                Some(row) if line_ends == 0 => row.remark = Some(comment),
                _ if continues_remark => self.rows.push(Row { text: String::new(), remark: Some(comment) }),
                _ => {
                    self.keep_blank_line(comment.start());
                    let text = " ".repeat(indent) + self.text[comment.range()].trim_end();
                    self.rows.push(Row { text, remark: None });
                    self.is_between_statements = true;
                }
            }
            self.placed = comment.end();
        }
    }

    /// The text, with the byte-order mark and the kind of line end that it came with.
    pub fn finish(mut self) -> String {
        self.comments_before(self.text.len(), 0);
        let is_windows = self.text.find('\n').is_some_and(|at| self.text[..at].ends_with('\r'));
        let mut page = String::from(if self.text.starts_with(MARK) { MARK } else { "" });
        for rows in self.rows.chunk_by(|above, below| above.remark.is_some() && below.remark.is_some()) {
            let column = rows.iter().map(|row| row.text.width()).max().unwrap_or(0);
            for row in rows {
                page.push_str(&row.text);
                if let Some(remark) = row.remark {
                    page.extend(repeat_n(' ', column - row.text.width() + 2));
                    page.push_str(self.text[remark.range()].trim_end());
                }
                page.push_str(if is_windows { "\r\n" } else { "\n" });
            }
        }
        page
    }

    fn keep_blank_line(&mut self, next: usize) {
        if self.is_between_statements && self.line_ends_before(next) > 1 {
            self.rows.push(Row::default());
        }
    }

    fn line_ends_before(&self, next: usize) -> usize {
        let gap = &self.text[self.placed..next];
        gap.matches(['\n', '\r']).count() - gap.matches("\r\n").count()
    }

    fn column(&self, span: Span) -> usize {
        self.text[..span.start()].rsplit(['\n', '\r']).next().unwrap_or_default().width()
    }
}
