//! Real points, optima and the pieces of a real curve, in words and in JSON.

use std::io::Result;

use hsys_solver::{Extent, Note, Piece, RealComponents, Sense};

use super::inline::number;
use super::json::{self, Object};
use super::{Block, Cell, Table, point_table};
use crate::value::{Points, Role, extent_name};
use crate::wording::{counted, listed};

pub(super) fn points_summary(Points { run, points, role }: &Points) -> String {
    let found = if run.is_complete() { "" } else { " found" };
    let (count, n_real) = (points.len(), points.iter().filter(|located| located.point.real).count());
    match role {
        Role::Plain => format!("{}, {n_real} real", counted(count, "point")),
        Role::Critical if count == 0 => format!("No isolated critical points{found}"),
        Role::Critical => format!("{}, {n_real} real", counted(count, "critical point")),
        Role::Optimal { sense, .. } if run.notes.contains(&Note::NotAttained) => {
            format!("No {} value", extreme(*sense))
        }
        Role::Optimal { sense, .. } if count == 0 && !run.is_complete() => {
            format!("No {} value found", extreme(*sense))
        }
        _ if count == 0 => format!("No real solutions{found}"),
        Role::Real if !run.is_complete() => format!("{} found", counted(count, "real point")),
        Role::Real => format!("{}, at least one on each connected component", counted(count, "real point")),
        Role::Optimal { sense, value } => {
            let value = value.as_ref().map_or(String::new(), |value| format!(" is {}", number(value)));
            let others = if run.notes.contains(&Note::OptimaNotIsolated) { " and infinitely many more" } else { "" };
            format!("The {} value{found}{value}, at {}{others}", extreme(*sense), counted(count, "point"))
        }
    }
}

fn extreme(sense: Sense) -> &'static str {
    if sense == Sense::Least { "least" } else { "greatest" }
}

pub(super) fn pieces_summary(whole: &RealComponents) -> String {
    let found = if whole.run.is_complete() { "" } else { " found" };
    let kinds = whole.pieces.chunk_by(|a, b| a.extent() == b.extent()).map(|alike| match alike[0].extent() {
        Extent::Point => counted(alike.len(), "isolated point"),
        extent => format!("{} {}", alike.len(), extent_name(extent)),
    });
    match whole.pieces.len() {
        0 => format!("No real solutions{found}"),
        count => format!("{}{found}: {}", counted(count, "real piece"), listed(kinds, "and")),
    }
}

pub(super) fn piece_summary(piece: &Piece) -> String {
    let singular = match piece.singular().count() {
        0 => "no singular point".into(),
        count => counted(count, "singular point"),
    };
    match piece.extent() {
        Extent::Point => "An isolated real point".into(),
        Extent::Bounded => format!("A bounded piece with {singular}"),
        Extent::Unbounded => format!("An unbounded piece with {singular}"),
    }
}

/// A row for each piece with a point on it, and then the singular points of those that are more than a point.
pub(super) fn blocks(whole: &RealComponents, max_rows: usize) -> Vec<Block> {
    let (variables, pieces) = (&whole.run.system.variables, &whole.pieces);
    let ones = point_table(variables, pieces.iter().filter_map(|piece| piece.points().next()), max_rows.max(50), "");
    let row = |(piece, cells): (&Piece, &Vec<Cell>)| {
        let facts = [cells[0].clone(), Cell::text(extent_name(piece.extent())), Cell::count(piece.singular().count())];
        [&facts, &cells[1..=variables.len()]].concat()
    };
    let heads = ["piece", "extent", "singular points"].map(String::from);
    let table = Table {
        columns: [&heads, &variables[..]].concat(),
        rows: pieces.iter().zip(&ones.rows).map(row).collect(),
        ..ones
    };
    let curves = pieces.iter().zip(1..).filter(|(piece, _)| piece.extent() != Extent::Point);
    let sections = curves.filter_map(|(piece, number)| {
        let title = format!("Piece {number}: {}", counted(piece.singular().count(), "singular point"));
        let blocks = vec![Block::Points(point_table(variables, piece.singular(), max_rows, "multiplicity"))];
        piece.singular().next().map(|_| Block::Section { title, blocks })
    });
    let head = [Block::Detail(format!("each with a point on it, seed {}", whole.run.seed)), Block::Table(table)];
    head.into_iter().filter(|_| !pieces.is_empty()).chain(sections.take(max_rows)).collect()
}

pub(super) fn pieces_json(object: &mut Object, whole: &RealComponents) -> Result<()> {
    object.objects("pieces", &whole.pieces, |object, piece| {
        object.field("extent", extent_name(piece.extent()))?.objects("singular", piece.singular(), json::point)?;
        object.objects("vertices", &piece.vertices, json::point)?;
        object.objects("edges", &piece.edges, |object, edge| {
            object.field("ends", edge.ends.map(|end| end.map(|vertex| vertex + 1)))?;
            object.objects("points", &edge.stations, json::point)
        })
    })
}

pub(super) fn role_json(object: &mut Object, points: &Points) -> Result<()> {
    let Role::Optimal { sense, value } = &points.role else { return Ok(()) };
    object
        .field("sense", extreme(*sense))?
        .field("value", value.as_ref().map(|value| value.to_complex64().re))
        .map(drop)
}
