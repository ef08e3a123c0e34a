//! Reports as plain text.

use std::fmt::Write;

use unicode_width::UnicodeWidthStr;

use super::{Block, Cell, Report, Table};
use crate::diagnostic::printable;
use crate::printing::system_source;

/// Fixed, so that the output is the same on every terminal.
const WIDTH: usize = 120;

impl Report {
    /// Every line ends in a line feed.
    pub fn text(&self) -> String {
        let mut out = String::new();
        write_blocks(&self.blocks, &mut out);
        printable(&out)
    }
}

fn write_blocks(blocks: &[Block], out: &mut String) {
    for (place, block) in blocks.iter().enumerate() {
        if place > 0 && matches!(block, Block::Table(_) | Block::Points(_) | Block::Section { .. }) {
            out.push('\n');
        }
        match block {
            Block::Summary(text) | Block::Plain(text) | Block::Detail(text) => line(out, text),
            Block::Note { is_warning, text } => {
                line(out, &format!("{} {text}", if *is_warning { "Warning:" } else { "Note:" }))
            }
            Block::Points(table) if widths(table).iter().map(|width| width + 2).sum::<usize>() > WIDTH => {
                write_wide(table, out)
            }
            Block::Table(table) | Block::Points(table) => write_table(table, out),
            Block::Section { title, blocks } => {
                line(out, title);
                write_blocks(blocks, out);
            }
            Block::System { name, system } => out.push_str(&system_source(name, system)),
        }
    }
}

fn line(out: &mut String, text: &str) {
    out.push_str(text.trim_end_matches(' '));
    out.push('\n');
}

/// A coordinate has a space where it has no minus sign, so that the digits line up.
fn shown(cell: &Cell) -> String {
    match cell.to_string() {
        text if matches!(cell, Cell::Complex { .. }) && !text.starts_with('-') => format!(" {text}"),
        text => text,
    }
}

fn widths(table: &Table) -> Vec<usize> {
    let cells = |column: usize| table.rows.iter().chain(&table.total).map(move |row| shown(&row[column]).width());
    table
        .columns
        .iter()
        .enumerate()
        .map(|(column, heading)| cells(column).fold(heading.width() + 1, usize::max))
        .collect()
}

fn write_table(table: &Table, out: &mut String) {
    let widths = widths(table);
    let kind = |column: usize| table.rows.first().map(|row| &row[column]);
    let write_row = |out: &mut String, texts: Vec<String>| {
        let mut row = String::new();
        for (column, text) in texts.iter().enumerate() {
            let padding = " ".repeat(widths[column] - text.width());
            let _ = if let Some(Cell::Count(_)) = kind(column) {
                write!(row, "  {padding}{text}")
            } else {
                write!(row, "  {text}{padding}")
            };
        }
        line(out, &row);
    };
    let headings = table.columns.iter().enumerate().map(|(column, heading)| match kind(column) {
        Some(Cell::Complex { .. }) => format!(" {heading}"),
        _ => heading.clone(),
    });
    if !table.rows.is_empty() {
        write_row(out, headings.collect());
    }
    table.rows.iter().chain(&table.total).for_each(|row| write_row(out, row.iter().map(shown).collect()));
    write_omitted(table, out);
}

/// Points with too many coordinates for one line: each takes a few, with its coordinates in a grid.
fn write_wide(table: &Table, out: &mut String) {
    let coordinates = |row: &[Cell]| row.iter().skip(1).take_while(|cell| matches!(cell, Cell::Complex { .. })).count();
    let n = table.rows.first().map_or(0, |row| coordinates(row));
    let widths = widths(table);
    let name_width = table.columns[1..=n].iter().map(|name| name.width()).max().unwrap_or(0);
    let value_width = widths[1..=n].iter().copied().max().unwrap_or(0);
    let per_line = ((WIDTH - widths[0] - 2) / (name_width + value_width + 5)).max(1);
    for row in &table.rows {
        let pairs: Vec<(&String, &Cell)> = table.columns.iter().zip(row).skip(1).collect();
        for (place, pairs) in pairs.chunks(per_line).enumerate() {
            let mut text = format!("  {:>1$}", if place == 0 { row[0].to_string() } else { String::new() }, widths[0]);
            for (name, cell) in pairs {
                let (gap, value) = (" ".repeat(name_width.saturating_sub(name.width())), shown(cell));
                let _ = write!(text, "  {name}{gap} = {value:value_width$}");
            }
            line(out, &text);
        }
    }
    write_omitted(table, out);
}

fn write_omitted(table: &Table, out: &mut String) {
    if table.omitted > 0 {
        line(out, &format!("  … and {} more", table.omitted));
    }
}
