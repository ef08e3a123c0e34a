//! Where a statement's lines end.
//!
//! The author's line ends stay while every line fits, since they often group the terms of a polynomial. Otherwise the
//! statement is filled afresh. No line of the result can be wrapped further, so a second run keeps it.

use super::spacing::{Gap, Piece};
use super::{INDENT, WIDTH};
use crate::syntax::TokenKind::*;

/// A cheap place to wrap is passed over if it leaves less than this on the line.
const SHORTEST: usize = WIDTH / 4;
/// Brackets deeper than this add no more to the indentation.
const DEEPEST: usize = 8;

pub struct Line<'a> {
    pub indent: usize,
    pub pieces: &'a [Piece],
}

pub fn lines(pieces: &[Piece], indent: usize) -> Vec<Line<'_>> {
    let line = |start: usize, end: usize| Line {
        indent: indent + INDENT * levels(pieces, start).min(DEEPEST),
        pieces: &pieces[start..end],
    };
    let filled = |is_kept: &dyn Fn(usize) -> bool, wraps: bool| {
        let is_end = |&at: &usize| pieces[at].gap == Gap::Comment || pieces[at].gap == Gap::LineEnd && is_kept(at);
        let (mut lines, mut start) = (Vec::new(), 0);
        for end in (1..pieces.len()).filter(is_end).chain([pieces.len()]) {
            while start < end {
                let length = line(start, end).wrap().filter(|_| wraps).unwrap_or(end - start);
                lines.push(line(start, start + length));
                start += length;
            }
        }
        lines
    };
    let as_written = filled(&|at| pieces[at].kind != OpenBrace, false);
    if as_written.iter().all(|line| line.wrap().is_none()) {
        return as_written;
    }
    filled(&|at| pieces[at].is_in_rows && starts_row(pieces, at), true)
}

/// How far a line that starts with this piece is indented within its statement.
fn levels(pieces: &[Piece], start: usize) -> usize {
    let Piece { kind, depth, is_in_rows, .. } = pieces[start];
    match kind {
        _ if start == 0 => 0,
        OpenBrace | CloseParen | CloseBracket => depth,
        // Terms that each bring their own sign, as in a pasted polynomial, stand in a column.
        Plus | Minus if depth == 0 && matches!(pieces[0].kind, Plus | Minus) => 0,
        _ if is_in_rows && !starts_row(pieces, start) => depth + 1,
        _ => depth.max(1),
    }
}

fn starts_row(pieces: &[Piece], at: usize) -> bool {
    matches!(pieces[at - 1].kind, OpenParen | OpenBracket | Comma)
        || matches!(pieces[at].kind, CloseParen | CloseBracket)
}

impl Line<'_> {
    /// How many pieces should stay, if the line is too long and can be wrapped.
    fn wrap(&self) -> Option<usize> {
        let mut column = self.indent + self.pieces[0].width;
        let mut best: Option<(usize, (bool, usize))> = None;
        for (at, piece) in self.pieces.iter().enumerate().skip(1) {
            if let Some(cost) = piece.wrap_cost {
                let badness = (column < self.indent + SHORTEST, cost);
                if best.is_none_or(|(_, least)| badness <= least) {
                    best = Some((at, badness));
                }
            }
            column += usize::from(piece.is_spaced) + piece.width;
            if column > WIDTH && best.is_some() {
                return best.map(|(at, _)| at);
            }
        }
        None
    }
}
