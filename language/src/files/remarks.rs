//! What a PHCpack or Bertini file written by hsys says beyond its format, in lines that those solvers skip.
//!
//! With these remarks a file reads back as the system that was written. Each is honoured only while it still fits the
//! file, so that editing the polynomials is safe. One that is not honoured changes the system, and gets a warning.

use std::collections::{HashMap, HashSet};
use std::fmt;

use crate::diagnostic::Diagnostic;
use crate::source::Span;

/// What a file says of itself, with the place of each remark that it was read from.
#[derive(Debug, Default)]
pub struct Remarks {
    /// Pairs of a name in the file and the name that it replaces.
    pub renamed: Vec<(String, String)>,
    /// The unknowns `w` that turn a condition `p != 0` into the equation `w*(p) - 1`.
    pub reciprocals: Vec<String>,
    /// Set when the lengths of the decimals would suggest another accuracy.
    pub accuracy: Option<f64>,
    renamed_at: Vec<Span>,
    reciprocals_at: Vec<Span>,
    /// What seems to be meant as a remark, and is none.
    unclear: Vec<Span>,
}

/// More than this many warnings of one kind tell nothing new.
const MOST_WARNINGS: usize = 20;

impl Remarks {
    /// Case, spaces and punctuation around the words do not matter, nor what stands before a remark on its line.
    pub fn find(text: &str) -> Self {
        let (mut remarks, mut start) = (Self::default(), 0);
        for line in text.split_inclusive('\n') {
            let markers: Vec<_> = markers(line).collect();
            for (k, &(marker, words)) in markers.iter().enumerate() {
                let words = line[words..markers.get(k + 1).map_or(line.len(), |next| next.0)].trim_end();
                let place = Span::new(start + marker, start + markers[k].1 + words.len());
                let begins_line = !line[..marker].contains(char::is_alphanumeric);
                let is_meant =
                    begins_line || ["stands for", "one over", "accuracy"].iter().any(|own| words.contains(own));
                if !remarks.add(words, place) && is_meant {
                    remarks.unclear.push(place);
                }
            }
            start += line.len();
        }
        remarks
    }

    /// Whether a comment is meant as a remark.
    pub fn begin(comment: &str) -> bool {
        markers(comment).next().is_some_and(|(start, _)| start == 0)
    }

    /// Says whether the words are a remark.
    fn add(&mut self, words: &str, place: Span) -> bool {
        let is_punctuation = |letter| ".,;:!?`\"“”()…%*".contains(letter);
        // A number may begin with its point.
        let last = words.trim_end_matches(is_punctuation).split_whitespace().next_back().unwrap_or_default();
        let accuracy = last.replace('−', "-").parse().ok().filter(|value| (0.0..1.0).contains(value));
        let words =
            words.split_whitespace().map(|word| word.trim_matches(is_punctuation)).filter(|word| !word.is_empty());
        let words: Vec<&str> = words.take(8).collect();
        let lower: Vec<String> = words.iter().map(|word| word.to_lowercase()).collect();
        match lower.iter().map(String::as_str).collect::<Vec<_>>()[..] {
            [_, "stands", "for", _] => {
                self.renamed.push((words[0].into(), words[3].into()));
                self.renamed_at.push(place);
            }
            [_, "is", "one", "over", "a", "condition"] => {
                self.reciprocals.push(words[0].into());
                self.reciprocals_at.push(place);
            }
            ["accuracy", _] if let Some(accuracy) = accuracy => self.accuracy = Some(accuracy),
            _ => return false,
        }
        true
    }

    pub fn originals(&self) -> HashMap<&str, &str> {
        self.renamed.iter().map(|(name, original)| (name.as_str(), original.as_str())).collect()
    }

    pub fn reciprocals(&self) -> HashSet<&str> {
        self.reciprocals.iter().map(String::as_str).collect()
    }

    /// A warning for each remark without effect, given the name that each of the file's got and the true reciprocals.
    pub fn unheeded<'a>(
        &self,
        name_of: impl Fn(&str) -> Option<&'a str>,
        conditions: &HashSet<&str>,
    ) -> Vec<Diagnostic> {
        let warning = |place: &Span, message: String| Diagnostic::warning("unheeded-remark", *place, message);
        let unclear = self.unclear.iter().map(|place| {
            warning(place, "this remark is not understood, and has no effect".into()).hint(
                "a remark is `hsys: w is one over a condition`, `hsys: a stands for b` or, below 1, `hsys: accuracy 1e-6`",
            )
        });
        let is_lost =
            |(name, original): &(String, String)| name_of(name).is_none_or(|own| own.replace(' ', "") != *original);
        let renamed = self.renamed.iter().zip(&self.renamed_at).filter(|(pair, _)| is_lost(pair));
        let renamed = renamed.map(|(_, place)| {
            warning(place, "this remark has no effect: the file has no such name, or cannot use the other".into())
        });
        let reciprocals =
            self.reciprocals.iter().zip(&self.reciprocals_at).filter(|(w, _)| !conditions.contains(w.as_str()));
        let reciprocals = reciprocals.map(|(_, place)| {
            warning(place, "this remark no longer fits, so no equation is read as its condition".into())
                .hint("the unknown `w` of a condition stands once, in an equation of the form `w*(p) - 1`")
        });
        unclear.take(MOST_WARNINGS).chain(renamed.take(MOST_WARNINGS)).chain(reciprocals.take(MOST_WARNINGS)).collect()
    }
}

/// Where each `hsys:` in a line starts and ends.
fn markers(line: &str) -> impl Iterator<Item = (usize, usize)> {
    line.match_indices(':').filter_map(|(colon, _)| {
        let before = line[..colon].trim_end();
        let start = before.len().checked_sub("hsys".len())?;
        before.get(start..)?.eq_ignore_ascii_case("hsys").then_some((start, colon + 1))
    })
}

impl fmt::Display for Remarks {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        self.renamed.iter().try_for_each(|(name, original)| writeln!(f, "hsys: {name} stands for {original}"))?;
        self.reciprocals.iter().try_for_each(|name| writeln!(f, "hsys: {name} is one over a condition"))?;
        self.accuracy.iter().try_for_each(|accuracy| writeln!(f, "hsys: accuracy {accuracy:e}"))
    }
}
