//! A value in every format that suits it. The client picks the richest that it can show.

use hsys_language::Value;
use hsys_language::report::{Block, Report, latex};
use hsys_language::wording::cut_short;
use serde_json::json;

use super::Output;

/// HTML folds its lists away, so it can hold more of them than text.
const HTML_ROWS: usize = 100;
const TEXT_ROWS: usize = 10;

pub fn bundle(value: &Value, name: &str) -> Output {
    let report = Report::of(value, TEXT_ROWS).named(name);
    let mut data = json!({ "text/plain": cut_short(report.text().trim_end().into()) });
    match (value, &report.blocks[..]) {
        (Value::Figure(figure), _) => {
            data["image/svg+xml"] = figure.svg.as_str().into();
            return Output::Picture(data);
        }
        // JupyterLab prefers HTML to LaTeX, so a system must have none.
        (Value::System(system), _) => {
            if let Some(latex) = latex(system) {
                data["text/latex"] = latex.into();
            }
        }
        (_, [Block::Plain(_)]) => {}
        _ => data["text/html"] = Report::of(value, HTML_ROWS).html().into(),
    }
    Output::Value(data)
}
