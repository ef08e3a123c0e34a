//! Reports as HTML.
//!
//! There is no style sheet and no colour for text or background: the notebook's own apply, so every theme works, and
//! nothing is lost when JupyterLab strips an untrusted notebook. The markup is also well-formed XML.

use std::fmt::Write;

use super::{Block, Cell, Report, Table};
use crate::printing::system_source;
use crate::wording::{counted, cut_short};

/// Rows and sections are left out once the markup is this long, whatever the number of unknowns or digits.
const MOST_BYTES: usize = 200_000;

/// Points are folded away when a report has more than this many.
const OPEN_ROWS: usize = 12;

const SMALL_PRINT: &str = r#"style="font-size:90%;opacity:0.7;margin:2px 0""#;

impl Report {
    pub fn html(&self) -> String {
        let mut page = Page { out: String::new(), is_short: n_points(&self.blocks) <= OPEN_ROWS };
        // The classes keep MathJax from reading dollar signs in the user's text as formulas.
        page.out += r#"<div class="hsys tex2jax_ignore mathjax_ignore" style="font-variant-numeric:tabular-nums">"#;
        page.blocks(&self.blocks, false);
        page.out + "</div>"
    }
}

/// Makes text safe inside an element or a quoted attribute, in HTML and in SVG.
pub fn escape_html(text: &str) -> String {
    let mut out = String::with_capacity(text.len());
    for letter in text.chars() {
        match letter {
            '&' => out += "&amp;",
            '<' => out += "&lt;",
            '>' => out += "&gt;",
            '"' => out += "&quot;",
            '\n' | '\t' => out.push(letter),
            // XML has no way to write these.
            '\0'..='\x1f' | '\u{fffe}' | '\u{ffff}' => out.push(char::REPLACEMENT_CHARACTER),
            _ => out.push(letter),
        }
    }
    out
}

fn n_points(blocks: &[Block]) -> usize {
    let count = |block: &Block| match block {
        Block::Points(table) => table.rows.len() + table.omitted,
        Block::Section { blocks, .. } => n_points(blocks),
        _ => 0,
    };
    blocks.iter().map(count).sum()
}

struct Page {
    out: String,
    is_short: bool,
}

impl Page {
    fn blocks(&mut self, blocks: &[Block], in_section: bool) {
        let mut n_left_out = 0;
        for block in blocks {
            match block {
                Block::Summary(text) => self.element("div", r#"style="font-weight:600;margin:2px 0""#, text),
                Block::Detail(text) => self.element("div", SMALL_PRINT, text),
                Block::Note { is_warning, text } => {
                    let (colour, lead) = if *is_warning { ("#e07b1f", "Warning") } else { ("#3b82d6", "Note") };
                    let style = format!("border-left:3px solid {colour};padding:2px 8px;margin:4px 0");
                    let _ = write!(self.out, r#"<div style="{style}"><b>{lead}.</b> {}</div>"#, escape_html(text));
                }
                Block::Points(table) if !in_section && !self.is_short => {
                    self.fold(&counted(table.rows.len() + table.omitted, "point"), std::slice::from_ref(block));
                }
                Block::Table(table) | Block::Points(table) => self.table(table),
                Block::Section { .. } if self.out.len() > MOST_BYTES => n_left_out += 1,
                Block::Section { title, blocks } => self.fold(title, blocks),
                Block::System { name, system } => self.element("pre", "", &cut_short(system_source(name, system))),
                Block::Plain(text) => self.element("pre", "", &cut_short(text.clone())),
            }
        }
        if n_left_out > 0 {
            self.element("div", SMALL_PRINT, &format!("… and {}", counted(n_left_out, "more list")));
        }
    }

    fn fold(&mut self, title: &str, blocks: &[Block]) {
        self.out += if self.is_short { r#"<details open="open">"# } else { "<details>" };
        self.element("summary", r#"style="cursor:pointer;display:list-item""#, title);
        self.blocks(blocks, true);
        self.out += "</details>";
    }

    fn table(&mut self, table: &Table) {
        let Some(first) = table.rows.first() else { return };
        let alignment = |column: usize| match first.get(column) {
            Some(Cell::Text(_)) => r#"style="text-align:left""#,
            _ => "",
        };
        self.out += r#"<div style="max-height:28em;overflow:auto;margin:6px 0">"#;
        self.out += r#"<table style="margin:0;white-space:nowrap"><thead><tr>"#;
        for (column, heading) in table.columns.iter().enumerate() {
            self.element("th", alignment(column), &heading.replace("!=", "≠"));
        }
        self.out += "</tr></thead><tbody>";
        let mut omitted = table.omitted;
        let rows = table.rows.iter().map(|row| (row, "td")).chain(table.total.iter().map(|row| (row, "th")));
        for (row, tag) in rows {
            if self.out.len() > MOST_BYTES {
                omitted += 1;
                continue;
            }
            self.out += "<tr>";
            for (column, cell) in row.iter().enumerate() {
                let text = cell.to_string();
                // The language reads this minus sign too, so a coordinate can still be pasted into a cell.
                let text = if matches!(cell, Cell::Complex { .. }) { text.replace('-', "−") } else { text };
                self.element(tag, alignment(column), &text);
            }
            self.out += "</tr>";
        }
        self.out += "</tbody></table></div>";
        if omitted > 0 {
            self.element("div", SMALL_PRINT, &format!("… and {omitted} more"));
        }
    }

    fn element(&mut self, tag: &str, attributes: &str, text: &str) {
        let space = if attributes.is_empty() { "" } else { " " };
        let _ = write!(self.out, "<{tag}{space}{attributes}>{}</{tag}>", escape_html(text));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn text_stays_text_in_every_block() {
        let text = || "<img src=x>&\0".to_string();
        let table = Table { columns: vec![text()], rows: vec![vec![Cell::Text(text())]], ..Table::default() };
        let blocks = vec![
            Block::Summary(text()),
            Block::Detail(text()),
            Block::Note { is_warning: true, text: text() },
            Block::Section { title: text(), blocks: vec![Block::Points(table)] },
            Block::Plain(text()),
        ];
        assert_eq!(Report { blocks }.html().matches("&lt;img src=x&gt;&amp;\u{fffd}").count(), 7);
    }

    #[test]
    fn the_size_is_bounded_and_what_is_left_out_is_counted() {
        let table = Table {
            columns: vec!["x".into()],
            rows: vec![vec![Cell::text("9".repeat(9_000))]; 100],
            ..Table::default()
        };
        let section = Block::Section { title: "points".into(), blocks: vec![Block::Points(table)] };
        let html = Report { blocks: vec![section; 3] }.html();
        assert!(html.len() < MOST_BYTES + 10_000);
        assert!(html.contains(&format!("… and {} more<", 100 - html.matches("<td").count())));
        assert!(html.contains("… and 2 more lists"));
    }
}
