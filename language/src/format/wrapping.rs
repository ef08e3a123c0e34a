//! Where a statement's lines end.
//!
//! The author's line ends stay while every line fits, since they often group the terms of a polynomial. Otherwise the
//! statement is filled afresh. That result either fits, and so stays, or is filled to the same again.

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
    let line = |start: usize, end: usize| {
        let levels = match pieces[start].kind {
            _ if start == 0 => 0,
            OpenBrace | CloseParen | CloseBracket => pieces[start].depth,
            // Terms that each bring their own sign, as in a pasted polynomial, stand in a column.
            Plus | Minus if matches!(pieces[0].kind, Plus | Minus) => pieces[start].depth,
            _ => pieces[start].depth.max(1),
        };
        Line { indent: indent + INDENT * levels.min(DEEPEST), pieces: &pieces[start..end] }
    };
    let as_written = (1..pieces.len()).filter(|&at| match pieces[at].gap {
        Gap::Space => false,
        Gap::LineEnd => pieces[at].kind != OpenBrace,
        Gap::Comment => true,
    });
    let mut start = 0;
    let kept: Vec<Line> =
        as_written.chain([pieces.len()]).map(|end| line(std::mem::replace(&mut start, end), end)).collect();
    if kept.iter().all(|line| line.wrap().is_none()) {
        return kept;
    }

    let mut filled = Vec::new();
    let mut start = 0;
    for end in fixed_ends(pieces) {
        while start < end {
            let length = line(start, end).wrap().unwrap_or(end - start);
            filled.push(line(start, start + length));
            start += length;
        }
    }
    filled
}

/// The line ends that outlast a filling: those at comments, and the rows of a list whose bracket ends its line.
fn fixed_ends(pieces: &[Piece]) -> Vec<usize> {
    let mut ends = Vec::new();
    let mut in_rows = Vec::new();
    for (at, piece) in pieces.iter().enumerate().skip(1) {
        let mut is_end = piece.gap == Gap::Comment;
        match pieces[at - 1].kind {
            OpenParen | OpenBracket => {
                in_rows.push(piece.gap != Gap::Space);
                is_end |= piece.gap != Gap::Space;
            }
            Comma => {
                is_end |= in_rows.last() == Some(&true) && matches!(pieces[at - 2].kind, CloseParen | CloseBracket)
            }
            _ => {}
        }
        if matches!(piece.kind, CloseParen | CloseBracket) {
            is_end |= in_rows.pop() == Some(true);
        }
        ends.extend(is_end.then_some(at));
    }
    ends.push(pieces.len());
    ends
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
