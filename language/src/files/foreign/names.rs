//! The `.hsys` name for each name of a file.

use std::collections::{HashMap, HashSet};

use super::Draft;
use crate::files::remarks::Remarks;
use crate::files::spelling::{Taken, flattened};
use crate::syntax::{KEYWORDS, is_name};
use crate::value::Array;

pub struct Names<'a> {
    names: HashMap<&'a str, String>,
    /// `i`, unless the file has its own use for that.
    pub imaginary_unit: &'static str,
}

impl<'a> Names<'a> {
    /// A name stays as it is, or becomes the one that a remark gives, wherever `.hsys` allows that.
    pub fn new(draft: &Draft<'a>, remarks: &Remarks) -> Self {
        let unknowns = draft.unknowns.iter().chain(&draft.parameters).map(|name| (name.text, true));
        let defined = draft.random.iter().map(|own| own.0).chain(draft.definitions.iter().map(|own| own.0));
        let all: Vec<_> = unknowns.chain(defined.map(|name| (name.text, false))).collect();
        let (originals, needed) = (remarks.originals(), predefined_in_use(draft));
        let (mut ranks, mut granted, mut names) = (HashMap::new(), HashSet::new(), HashMap::new());
        for &(name, is_unknown) in &all {
            let wish = plain(originals.get(name).copied().unwrap_or(name));
            let (base, indices) = Array::split_name(&wish);
            let spelt = if indices.is_empty() { base.to_owned() } else { Array::entry_name(base, &indices) };
            if is_name(base)
                && !needed.contains(base)
                && (is_unknown || indices.is_empty())
                && *ranks.entry(base.to_owned()).or_insert(indices.len()) == indices.len()
                && granted.insert(spelt.clone())
            {
                names.insert(name, spelt);
            }
        }
        let imaginary_unit = ["i", "I"].into_iter().find(|unit| !ranks.contains_key(*unit)).unwrap_or("((-1)^(1/2))");
        let reserved = needed.iter().chain(KEYWORDS).chain(&["i", "I"]).map(|word| word.to_string());
        let mut taken = Taken::new(ranks.into_keys().chain(reserved));
        for (name, _) in all {
            names.entry(name).or_insert_with(|| taken.fresh(flattened(name)));
        }
        Self { names, imaginary_unit }
    }

    pub fn get(&self, name: &str) -> Option<&str> {
        self.names.get(name).map(String::as_str)
    }
}

/// The name that one of a file gets unless it is taken.
pub fn respelt(name: &str) -> String {
    let wish = plain(name);
    match Array::split_name(&wish).0 {
        base if is_name(base) => wish,
        base if KEYWORDS.contains(&base) && base == name => format!("{name}_1"),
        _ => flattened(name),
    }
}

/// With indices and primes as `.hsys` writes them.
fn plain(name: &str) -> String {
    name.replace("][", ",").replace(['\'', '’'], "′")
}

/// The constants and functions of `.hsys` that the translation uses, which no name may hide.
fn predefined_in_use<'a>(draft: &Draft<'a>) -> HashSet<&'a str> {
    let has_own_pi = draft.unknowns.iter().any(|name| name.text == "Pi");
    let mut needed = HashSet::new();
    for statement in draft.statements() {
        for (token, is_call) in statement.tokens.names() {
            match token.text {
                "Pi" if !has_own_pi => needed.extend(["pi"]),
                function if is_call => needed.extend([function]),
                _ => {}
            }
        }
    }
    needed
}
