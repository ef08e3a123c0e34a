//! What a PHCpack or Bertini file written by hsys says beyond its format, in lines that those solvers skip.
//!
//! With these remarks a file reads back as the system that was written. Each is honoured only while it still fits the
//! file, so that editing the polynomials is safe.

use std::collections::{HashMap, HashSet};
use std::fmt;

#[derive(Debug, Default)]
pub struct Remarks {
    /// Pairs of a name in the file and the name that it replaces.
    pub renamed: Vec<(String, String)>,
    /// The unknowns `w` that turn a condition `p != 0` into the equation `w*(p) - 1`.
    pub reciprocals: Vec<String>,
    /// Set when the lengths of the decimals would suggest another accuracy.
    pub accuracy: Option<f64>,
}

impl Remarks {
    pub fn find(text: &str) -> Self {
        let mut remarks = Self::default();
        for line in text.lines() {
            let words = line.trim_start().trim_start_matches('%').split_whitespace().take(8);
            match words.collect::<Vec<_>>()[..] {
                ["hsys:", name, "stands", "for", original] => remarks.renamed.push((name.into(), original.into())),
                ["hsys:", name, "is", "one", "over", "a", "condition"] => remarks.reciprocals.push(name.into()),
                ["hsys:", "accuracy", value] => {
                    remarks.accuracy = value.parse().ok().filter(|x| (0.0..1.0).contains(x))
                }
                _ => {}
            }
        }
        remarks
    }

    pub fn originals(&self) -> HashMap<&str, &str> {
        self.renamed.iter().map(|(name, original)| (name.as_str(), original.as_str())).collect()
    }

    pub fn reciprocals(&self) -> HashSet<&str> {
        self.reciprocals.iter().map(String::as_str).collect()
    }
}

impl fmt::Display for Remarks {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.renamed.iter().try_for_each(|(name, original)| writeln!(f, "hsys: {name} stands for {original}"))?;
        self.reciprocals.iter().try_for_each(|name| writeln!(f, "hsys: {name} is one over a condition"))?;
        self.accuracy.iter().try_for_each(|accuracy| writeln!(f, "hsys: accuracy {accuracy:e}"))
    }
}
