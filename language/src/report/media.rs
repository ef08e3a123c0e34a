//! A value in every format that suits it, for a notebook to pick the richest that it can show.

use super::{Block, Report, latex::latex};
use crate::value::Value;
use crate::wording::cut_short;

/// HTML folds its lists away, so it can hold more of them than text.
const HTML_ROWS: usize = 100;
const TEXT_ROWS: usize = 10;

/// Pairs of a MIME type and content. Plain text is always among them. A system is shown under `name`.
pub fn media(value: &Value, name: &str) -> Vec<(&'static str, String)> {
    let report = Report::of(value, TEXT_ROWS).named(name);
    let turning = if let Value::Figure(figure) = value { figure.spatial.as_ref() } else { None };
    let rich = match (value, &report.blocks[..]) {
        (Value::Figure(figure), _) => Some(("image/svg+xml", figure.svg.clone())),
        // JupyterLab prefers HTML to LaTeX, so a system must have none.
        (Value::System(system), _) => latex(system).map(|latex| ("text/latex", latex)),
        (_, [Block::Plain(_)]) => None,
        _ => Some(("text/html", Report::of(value, HTML_ROWS).html())),
    };
    let rich = turning.map(|spatial| ("text/html", spatial.html.clone())).into_iter().chain(rich);
    rich.chain([("text/plain", cut_short(report.text().trim_end().into()))]).collect()
}
