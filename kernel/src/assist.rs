//! Completion, help and `is_complete`. The answers come from the same code as the language server's.

use std::ops::Range;

use hsys_language::assist::Assistant;
use hsys_language::syntax::{Completeness, completeness, is_name};
use serde::Deserialize;
use serde_json::{Value, json};

use crate::cell::{Cells, rust};
use crate::worker;

#[derive(Deserialize)]
pub struct Cursor {
    code: String,
    /// In characters.
    cursor_pos: Option<usize>,
}

impl Cursor {
    fn offset(&self) -> usize {
        let character = self.cursor_pos.and_then(|position| self.code.char_indices().nth(position));
        character.map_or(self.code.len(), |(offset, _)| offset)
    }
}

pub async fn complete(cells: &mut Cells, cursor: Cursor) -> Result<Value, String> {
    let offset = cursor.offset();
    if let Some(code) = rust::source(&cursor.code) {
        let (matches, replace) = cells.rust.complete(&code, offset).await.unwrap_or((vec![], offset..offset));
        return Ok(completions(&code, replace, matches.into_iter().map(|text| json!({ "text": text })).collect()));
    }
    let scope = cells.session.scope().clone();
    worker::spawn(move || {
        let found = Assistant::new(&cursor.code, &scope).complete(offset);
        let items = found
            .items
            .iter()
            .map(|item| json!({ "text": item.insert, "type": item.kind.name(), "signature": item.detail }));
        completions(&cursor.code, found.replace.range(), items.collect())
    })
    .await
}

fn completions(code: &str, replace: Range<usize>, mut items: Vec<Value>) -> Value {
    let [start, end] =
        [replace.start, replace.end].map(|offset| code[..code.floor_char_boundary(offset)].chars().count());
    for item in &mut items {
        (item["start"], item["end"]) = (start.into(), end.into());
    }
    json!({
        "status": "ok",
        "matches": items.iter().map(|item| &item["text"]).collect::<Vec<_>>(),
        "cursor_start": start,
        "cursor_end": end,
        "metadata": { "_jupyter_types_experimental": items },
    })
}

pub async fn inspect(cells: &Cells, cursor: Cursor) -> Result<Value, String> {
    let offset = cursor.offset();
    let help = if rust::source(&cursor.code).is_some() { None } else { help(cells, cursor.code, offset).await? };
    Ok(json!({ "status": "ok", "found": help.is_some(), "data": help.unwrap_or(json!({})), "metadata": {} }))
}

/// Help on what stands at a byte offset, by MIME type.
pub async fn help(cells: &Cells, code: String, offset: usize) -> Result<Option<Value>, String> {
    let scope = cells.session.scope().clone();
    worker::spawn(move || {
        let hover = Assistant::new(&code, &scope).inspect(offset)?;
        Some(json!({ "text/plain": hover.plain(), "text/markdown": hover.markdown }))
    })
    .await
}

/// The name that a cell such as `cascade?` or `?cascade` asks about.
pub fn question(code: &str) -> Option<&str> {
    let code = code.trim();
    Some(code.trim_matches('?').trim()).filter(|name| name.len() < code.len() && is_name(name))
}

pub async fn is_complete(Cursor { code, .. }: Cursor) -> Result<Value, String> {
    let status = if question(&code).is_some() {
        Completeness::Complete
    } else if rust::source(&code).is_some() {
        // As with the cell magics of IPython, a console ends the cell at a blank line.
        let is_ended = code.rsplit_once('\n').is_some_and(|(_, last)| last.trim().is_empty());
        if is_ended { Completeness::Complete } else { Completeness::Incomplete }
    } else {
        worker::spawn(move || completeness(&code)).await?
    };
    Ok(match status {
        Completeness::Complete => json!({ "status": "complete" }),
        Completeness::Incomplete => json!({ "status": "incomplete", "indent": "  " }),
        Completeness::Invalid => json!({ "status": "invalid" }),
    })
}
