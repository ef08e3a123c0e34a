//! A document's text, and the one place where byte offsets and the protocol's positions meet.

use std::sync::Arc;

use hsys_language::Span;
use tower_lsp::lsp_types::{self as lsp, Position, TextDocumentContentChangeEvent};

/// Columns count UTF-16 units. Both conversions take logarithmic time, since a pasted polynomial may be one long line.
#[derive(Clone)]
pub struct Text {
    string: Arc<str>,
    line_starts: Arc<[usize]>,
    /// The end of each character outside ASCII, in bytes and in UTF-16 units from the start of the text.
    wide_ends: Arc<[(usize, usize)]>,
}

impl Text {
    pub fn new(string: &str) -> Self {
        let mut line_starts = vec![0];
        let mut wide_ends = Vec::new();
        let mut units = 0;
        for (start, character) in string.char_indices() {
            let end = start + character.len_utf8();
            units += character.len_utf16();
            if !character.is_ascii() {
                wide_ends.push((end, units));
            } else if character == '\n' || (character == '\r' && !string[end..].starts_with('\n')) {
                line_starts.push(end);
            }
        }
        Self { string: string.into(), line_starts: line_starts.into(), wide_ends: wide_ends.into() }
    }

    pub fn as_str(&self) -> &str {
        &self.string
    }

    /// The text after the changes, each of which refers to the result of those before it.
    pub fn edited(&self, changes: &[TextDocumentContentChangeEvent]) -> Self {
        let mut text = self.clone();
        let mut rest = changes;
        while let Some(first) = rest.first() {
            // A reformatting or a rename arrives as thousands of changes from the bottom up. Those do not move each
            // other, so they are applied in one pass.
            let run = 1 + rest.windows(2).take_while(|pair| text.lies_before(&pair[1], &pair[0])).count();
            text = if first.range.is_some() { text.spliced(&rest[..run]) } else { Self::new(&first.text) };
            rest = &rest[run..];
        }
        text
    }

    fn lies_before(&self, a: &TextDocumentContentChangeEvent, b: &TextDocumentContentChangeEvent) -> bool {
        a.range.zip(b.range).is_some_and(|(a, b)| self.span(a).end() < self.span(b).start())
    }

    fn spliced(&self, bottom_up: &[TextDocumentContentChangeEvent]) -> Self {
        let mut string = String::with_capacity(self.string.len());
        let mut done = 0;
        for change in bottom_up.iter().rev() {
            let span = self.span(change.range.unwrap_or_default());
            string.extend([&self.string[done..span.start()], &change.text]);
            done = span.end();
        }
        Self::new(&(string + &self.string[done..]))
    }

    /// A position past the end of its line means the end of that line, and one inside a character means its start.
    pub fn offset(&self, position: Position) -> usize {
        let line = position.line as usize;
        let Some(&start) = self.line_starts.get(line) else { return self.string.len() };
        let next = self.line_starts.get(line + 1).copied().unwrap_or(self.string.len());
        let end = start + self.string[start..next].trim_end_matches(['\r', '\n']).len();
        let units = self.units_before(start) + position.character as usize;
        let (wide_bytes, wide_units) = self.last_wide_end(|&(_, end)| end <= units);
        self.string.floor_char_boundary(end.min(wide_bytes + units - wide_units))
    }

    pub fn position(&self, offset: usize) -> Position {
        let offset = self.string.floor_char_boundary(offset);
        let line = self.line_starts.partition_point(|&start| start <= offset) - 1;
        let column = self.units_before(offset) - self.units_before(self.line_starts[line]);
        Position::new(line as u32, column as u32)
    }

    pub fn span(&self, range: lsp::Range) -> Span {
        let (start, end) = (self.offset(range.start), self.offset(range.end));
        Span::new(start.min(end), start.max(end))
    }

    pub fn range(&self, span: Span) -> lsp::Range {
        lsp::Range::new(self.position(span.start()), self.position(span.end()))
    }

    fn units_before(&self, offset: usize) -> usize {
        let (wide_bytes, wide_units) = self.last_wide_end(|&(end, _)| end <= offset);
        wide_units + offset - wide_bytes
    }

    fn last_wide_end(&self, is_before: impl FnMut(&(usize, usize)) -> bool) -> (usize, usize) {
        self.wide_ends[..self.wide_ends.partition_point(is_before)].last().copied().unwrap_or_default()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn positions_count_utf16_units_and_all_three_line_ends() {
        let text = Text::new("α𝑥y\r\nθ₁\rz\n");
        for (offset, line, column) in [(0, 0, 0), (2, 0, 1), (6, 0, 3), (7, 0, 4), (9, 1, 0), (14, 1, 2), (17, 3, 0)] {
            assert_eq!(text.position(offset), Position::new(line, column));
            assert_eq!(text.offset(Position::new(line, column)), offset);
        }
    }

    #[test]
    fn impossible_positions_move_to_the_nearest_possible_one() {
        let text = Text::new("α𝑥y\r\nz");
        assert_eq!(text.offset(Position::new(0, 2)), 2);
        assert_eq!(text.offset(Position::new(0, u32::MAX)), 7);
        assert_eq!(text.offset(Position::new(u32::MAX, 0)), 10);
    }
}
