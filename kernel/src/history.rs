//! The cells run since the kernel started.

use std::collections::HashSet;

use serde::Deserialize;
use serde_json::{Value, json};
use wildmatch::WildMatch;

/// History is not kept on disk, so there is one session. A client may also call it 0, for "the current one".
const SESSION: i64 = 1;

#[derive(Default)]
pub struct History(Vec<Entry>);

struct Entry {
    line: u64,
    code: String,
    /// The text of the last value shown.
    output: Option<String>,
}

#[derive(Deserialize)]
pub struct Query {
    hist_access_type: Access,
    #[serde(default)]
    output: bool,
    session: Option<i64>,
    start: Option<u64>,
    stop: Option<u64>,
    n: Option<usize>,
    pattern: Option<String>,
    #[serde(default)]
    unique: bool,
}

#[derive(Deserialize)]
#[serde(rename_all = "lowercase")]
enum Access {
    Range,
    Tail,
    Search,
}

impl History {
    pub fn record(&mut self, line: u64, code: &str, output: Option<String>) {
        self.0.push(Entry { line, code: code.into(), output });
    }

    /// The matching entries, oldest first.
    pub fn find(&self, query: &Query) -> Vec<Value> {
        let pattern = WildMatch::new(query.pattern.as_deref().unwrap_or("*"));
        let lines = query.start.unwrap_or(0)..query.stop.filter(|&stop| stop > 0).unwrap_or(u64::MAX);
        let matches = |entry: &&Entry| match query.hist_access_type {
            Access::Range => matches!(query.session, None | Some(0 | SESSION)) && lines.contains(&entry.line),
            Access::Tail => true,
            Access::Search => pattern.matches(&entry.code),
        };
        let mut seen = HashSet::new();
        let newest_first =
            self.0.iter().rev().filter(matches).filter(|entry| !query.unique || seen.insert(&entry.code));
        let mut found: Vec<_> = newest_first
            .take(query.n.unwrap_or(usize::MAX))
            .map(|entry| {
                let cell = if query.output { json!([entry.code, entry.output]) } else { json!(entry.code) };
                json!([SESSION, entry.line, cell])
            })
            .collect();
        found.reverse();
        found
    }
}
