//! Points as CSV, one a row.

use std::fmt::Write;

use crate::value::{Points, Value};

pub fn points(value: &Value, points: &Points) -> String {
    let components: Option<Vec<usize>> = match value {
        Value::Decomposition(whole) => {
            Some((1..).zip(&whole.components).flat_map(|(k, part)| part.set.points.iter().map(move |_| k)).collect())
        }
        _ => None,
    };
    let mut out = String::from(if components.is_some() { "component," } else { "" }) + "dim,multiplicity,real,singular";
    for name in &points.run.system.variables {
        // A name never starts a cell, so no spreadsheet can take it for a formula.
        let quote = if name.contains([',', '"', '\n']) { "\"" } else { "" };
        let name = name.replace('"', "\"\"");
        let _ = write!(out, ",{quote}re({name}){quote},{quote}im({name}){quote}");
    }
    out.push('\n');
    for (row, located) in points.points.iter().enumerate() {
        let point = &located.point;
        out.extend(components.as_ref().map(|components| format!("{},", components[row])));
        let _ = write!(out, "{},{},{},{}", located.cut.slices.len(), point.multiplicity, point.real, point.singular);
        for (index, x) in point.x.iter().enumerate() {
            let (re, im) = match &point.refined {
                Some(refined) => refined.x[index].decimal_parts(refined.digits),
                // This is the shortest decimal that reads back to the same double.
                None => (format!("{:?}", x.re), format!("{:?}", x.im)),
            };
            let _ = write!(out, ",{re},{im}");
        }
        out.push('\n');
    }
    out
}
