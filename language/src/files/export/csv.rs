//! Points as CSV, one a row.

use std::fmt::Write;

use hsys_solver::Point;

use crate::value::{Points, Value};

pub fn points(value: &Value, points: &Points) -> String {
    let components: Option<Vec<usize>> = match value {
        Value::Decomposition(whole) => {
            Some((1..).zip(&whole.components).flat_map(|(k, part)| part.set.points.iter().map(move |_| k)).collect())
        }
        _ => None,
    };
    numbered(components.map(|numbers| ("component", numbers)), points)
}

/// `parts` is a first column: its heading, and a number for each point.
pub(super) fn numbered(parts: Option<(&str, Vec<usize>)>, points: &Points) -> String {
    let mut out =
        parts.as_ref().map_or(String::new(), |(heading, _)| format!("{heading},")) + "dim,multiplicity,real,singular";
    out += &headings(&points.run.system.variables);
    out.push('\n');
    for (row, located) in points.points.iter().enumerate() {
        let point = &located.point;
        out.extend(parts.as_ref().map(|(_, numbers)| format!("{},", numbers[row])));
        let _ = write!(out, "{},{},{},{}", located.cut.slices.len(), point.multiplicity, point.real, point.singular);
        coordinates(point, &mut out);
        out.push('\n');
    }
    out
}

/// Two columns for each name, each after a comma.
pub(super) fn headings(names: &[String]) -> String {
    let mut out = String::new();
    for name in names {
        // A name never starts a cell, so no spreadsheet can take it for a formula.
        let quote = if name.contains([',', '"', '\n']) { "\"" } else { "" };
        let name = name.replace('"', "\"\"");
        let _ = write!(out, ",{quote}re({name}){quote},{quote}im({name}){quote}");
    }
    out
}

pub(super) fn coordinates(point: &Point, out: &mut String) {
    for (index, x) in point.x.iter().enumerate() {
        let (re, im) = match &point.refined {
            Some(refined) => refined.x[index].decimal_parts(refined.digits),
            // This is the shortest decimal that reads back to the same double.
            None => (format!("{:?}", x.re), format!("{:?}", x.im)),
        };
        let _ = write!(out, ",{re},{im}");
    }
}
