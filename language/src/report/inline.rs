//! Values in one line.

use std::f64::consts::LOG10_2;

use hsys_solver::algebra::Number;
use hsys_solver::{Component, Point};

use super::Cell;
use crate::value::Value;
use crate::wording::{counted, listed};

/// The digits shown of a coordinate that has not been refined. Pasted into a script, so many count as rounded.
const POINT_DIGITS: usize = 10;

/// The digits shown of a number that is not rational.
const NUMBER_DIGITS: usize = 16;

/// A form that is short enough for a message.
pub fn inline(value: &Value) -> String {
    let text = listed_up_to(value, 12);
    text.char_indices().nth(200).map_or(text.clone(), |(at, _)| format!("{}…", &text[..at]))
}

/// As `print` writes it: a string without its quotes, and a list with all of its items.
pub fn in_full(value: &Value) -> String {
    if let Value::Text(text) = value { text.to_string() } else { listed_up_to(value, usize::MAX) }
}

pub(super) fn listed_up_to(value: &Value, mut budget: usize) -> String {
    let mut out = String::new();
    write(value, &mut budget, &mut out);
    out
}

fn write(value: &Value, budget: &mut usize, out: &mut String) {
    match value {
        Value::Bool(truth) => out.push_str(&truth.to_string()),
        Value::Number(value) => out.push_str(&number(value)),
        Value::Text(text) => out.push_str(&serde_json::Value::from(&**text).to_string()),
        Value::List(_) | Value::Array(_) | Value::Point(_) => {
            out.push('[');
            let length = value.n_items().unwrap_or(0);
            for index in 0..length {
                out.push_str(if index > 0 { ", " } else { "" });
                if *budget == 0 {
                    out.push_str(&format!("… {} more", length - index));
                    break;
                }
                *budget -= 1;
                match value {
                    Value::Point(located) => out.push_str(&coordinate(&located.declared(), index).to_string()),
                    _ => write(&value.item(index), budget, out),
                }
            }
            out.push(']');
        }
        _ => out.push_str(&summary(value)),
    }
}

/// A rational number exactly, and any other with the digits that are right.
pub(super) fn number(value: &Number) -> String {
    if value.is_exact() && value.rounding() == 0.0 {
        // As a coefficient, -1 + 2i is written with its sign in front of a bracket.
        let (re, im) = value.parts();
        let (re, im) = (Number::from_rational(re), Number::from_parts(0.into(), im));
        return match im.to_string() {
            _ if re.is_zero() || im.is_zero() => value.to_string(),
            im => im.strip_prefix('-').map_or(format!("{re} + {im}"), |size| format!("{re} - {size}")),
        };
    }
    let right = -(value.rounding().log2().max(value.radius()) * LOG10_2);
    // A ball that is wider than a constant's comes from `refine`, whose digits were asked for.
    let is_refined = value.rounding() == 0.0 && right < 1010.0;
    let most = if is_refined { usize::MAX } else { NUMBER_DIGITS };
    value.to_decimal((right.ceil() as usize).clamp(1, most))
}

pub(super) fn coordinate(point: &Point, index: usize) -> Cell {
    let (re, im) = match &point.refined {
        Some(refined) => refined.x[index].decimal_parts(refined.digits),
        None => {
            let right = (point.x[index].norm() / point.error[index]).log10();
            Number::from_complex64(point.x[index]).decimal_parts((right as usize).clamp(1, POINT_DIGITS))
        }
    };
    Cell::Complex { re, im }
}

/// What a result comes to.
pub(super) fn summary(value: &Value) -> String {
    let is_complete = value.run().is_none_or(|run| run.is_complete());
    let none = |what: &str| format!("No {what}{}", if is_complete { "" } else { " found" });
    match &*value.shown() {
        Value::System(system) => {
            format!(
                "{} in {}{}",
                counted(system.written_equations().len(), "equation"),
                counted(system.n_declared(), "unknown"),
                if system.parameters.is_empty() {
                    String::new()
                } else {
                    format!(" and {}", counted(system.parameters.len(), "parameter"))
                }
            )
        }
        Value::Certificate(certified) => super::certificate::summary(certified),
        Value::Paths(paths) | Value::Path(paths) => super::paths::summary(paths),
        Value::Cascade(cascade) => {
            let paths = counted(cascade.levels.iter().map(|level| level.paths).sum(), "path");
            let top = cascade.levels.first().map_or(0, |level| level.level);
            format!("Cascade from level {top}{}: {paths}", if cascade.recycle { "" } else { ", without recycling" })
        }
        Value::Level(cascade, index) => {
            format!("Level {}: {}", cascade.levels[*index].level, counted(cascade.levels[*index].paths, "path"))
        }
        Value::Witness(witness) if witness.sets.is_empty() => none("witness points"),
        Value::Witness(witness) => {
            let sets = witness.sets.iter().map(|set| match set.dim {
                0 => counted(set.points.len(), "isolated solution"),
                dim => format!("dimension {dim} of degree {}", set.points.len()),
            });
            format!("Witness sets: {}", listed(sets, "and"))
        }
        Value::Decomposition(whole) if whole.components.is_empty() => none("components"),
        Value::Decomposition(whole) => components(&whole.components),
        Value::Component(whole) => {
            let Component { set, multiplicity, confirmed } = &whole.components[0];
            let what = if *confirmed { "Component" } else { "Unconfirmed group" };
            format!("{what} of dimension {}, degree {} and multiplicity {multiplicity}", set.dim, set.points.len())
        }
        Value::Solutions(solutions) if solutions.points.is_empty() => none("isolated solutions"),
        Value::Solutions(solutions) => {
            let with_multiplicity: usize = solutions.points.iter().map(|point| point.multiplicity).sum();
            let mut text = counted(solutions.points.len(), "isolated solution");
            if with_multiplicity > solutions.points.len() {
                text += &format!(" ({with_multiplicity} with multiplicity)");
            }
            text + &format!(", {} real", solutions.points.iter().filter(|point| point.real).count())
        }
        Value::Generic(generic) => {
            let points = &generic.solutions.points;
            let found =
                if points.is_empty() { none("isolated solutions") } else { counted(points.len(), "isolated solution") };
            format!("{found} at generic values of {}", counted(generic.at.len(), "parameter"))
        }
        Value::Sweep(sweep) => super::sweep::summary(sweep),
        Value::Group(group) => super::group::summary(group),
        Value::RealComponents(whole) => super::real::pieces_summary(whole),
        Value::Piece(one) => super::real::piece_summary(&one.pieces[0]),
        Value::Points(points) => super::real::points_summary(points),
        Value::Point(located) => if located.point.real { "A real point" } else { "A point" }.into(),
        _ => value.ty().described(),
    }
}

fn components(components: &[Component]) -> String {
    let kind = |part: &Component| (part.set.dim, part.confirmed);
    let kinds = components.chunk_by(|a, b| kind(a) == kind(b)).map(|run| match kind(&run[0]) {
        (0, _) => counted(run.len(), "isolated solution"),
        (dim, false) => format!("{} of dimension {dim}", counted(run.len(), "unconfirmed group")),
        (1, true) => counted(run.len(), "curve"),
        (2, true) => counted(run.len(), "surface"),
        (dim, true) => format!("{} of dimension {dim}", counted(run.len(), "component")),
    });
    let is_final = components.iter().all(|part| part.confirmed);
    format!(
        "{}: {}",
        if is_final { "Irreducible components" } else { "Unfinished decomposition" },
        listed(kinds, "and")
    )
}
