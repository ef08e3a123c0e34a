//! What must be said beside a result. Text, HTML, JSON and warnings all use these words.

use hsys_solver::{Note, Run};

use crate::selection::restrictions;
use crate::value::Value;
use crate::wording::counted;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Caveat {
    /// A lasting name for this kind.
    pub code: &'static str,
    /// The answer may be wrong or incomplete.
    pub is_warning: bool,
    /// In the style of a diagnostic: without a capital or a full stop.
    pub text: String,
    /// Tells equal words about different systems apart.
    system: usize,
}

impl Caveat {
    pub fn of(value: &Value) -> Vec<Self> {
        let Some(run) = value.run() else { return Vec::new() };
        let mut caveats = Self::of_run(run);
        if let Value::Sweep(sweep) = value {
            let system = std::sync::Arc::as_ptr(&run.system) as usize;
            // A sweep's failures are told by its rows.
            caveats.retain(|caveat| caveat.code != "incomplete");
            caveats.extend(super::sweep::caveats(sweep).map(|(code, is_warning, text)| Self {
                code,
                is_warning,
                text,
                system,
            }));
        }
        caveats
    }

    pub fn of_run(run: &Run) -> Vec<Self> {
        let system = std::sync::Arc::as_ptr(&run.system) as usize;
        let caveat = |code, is_warning, text: String| Self { code, is_warning, text, system };
        let mut caveats = Vec::new();
        if run.interrupted {
            caveats.push(caveat(
                "interrupted",
                true,
                "incomplete: the run was interrupted, and this is what it had found".into(),
            ));
        }
        let borderline = run.notes.iter().map(|note| if let Note::Borderline { points } = note { *points } else { 0 });
        let failed = run.failed.saturating_sub(borderline.sum());
        if failed > 0 {
            let what = if failed == 1 { "path or check" } else { "paths or checks" };
            let text = format!(
                "incomplete: {failed} {what} failed, so solutions may be missing; another `seed` may do better"
            );
            caveats.push(caveat("incomplete", true, text));
        }
        // The notes that name each dimension say more than the one that they follow.
        let names_dimensions = run.notes.iter().any(|note| matches!(note, Note::Components { .. }));
        let notes =
            run.notes.iter().filter(|note| !(names_dimensions && matches!(note, Note::LargerComponents { .. })));
        caveats.extend(notes.map(|note| {
            let (code, is_warning, mut text) = describe(note);
            if let ("larger-components", Some(what)) = (code, restrictions(&run.system)) {
                let found = text.split(';').next().unwrap_or_default();
                text = format!("without {what}, {found}; which of their points solve it as written is not known");
            }
            caveat(code, is_warning, text)
        }));
        if !run.uncertain.is_empty() {
            let (verb, it) = if run.uncertain.len() == 1 { ("is", "it") } else { ("are", "them") };
            let text = format!(
                "{} of the system as written {verb} uncertain: the rounding could send {it} to infinity or change {it} \
                 beyond recognition; `uncertain` lists {it}",
                counted(run.uncertain.len(), "root")
            );
            caveats.push(caveat("uncertain", false, text));
        }
        caveats
    }

    pub fn sentence(&self) -> String {
        let mut letters = self.text.chars();
        letters.next().into_iter().flat_map(char::to_uppercase).chain(letters).chain(['.']).collect()
    }
}

fn describe(note: &Note) -> (&'static str, bool, String) {
    match *note {
        Note::Rounded { accuracy } => {
            let text = format!(
                "the coefficients are rounded, and the answer holds up to their relative error of {accuracy:.1e}"
            );
            ("rounded", false, text)
        }
        Note::TopTooLow { top, raised_to } => {
            let consequence = match raised_to {
                Some(level) => format!("so the run started at level {level} instead"),
                None => "and they are missing here; raise `top` or leave it out".into(),
            };
            (
                "top-too-low",
                true,
                format!("`top = {top}` is too low: there are solutions of a higher dimension, {consequence}"),
            )
        }
        Note::NoNewSolutions => (
            "no-new-solutions",
            true,
            "the search for generic solutions stopped because further loops found no more, which does not prove that there are none".into(),
        ),
        Note::OtherFamilies => (
            "other-families",
            true,
            "loops reach only the irreducible families that they start on, and the system may have others; `method = start_system` finds all".into(),
        ),
        Note::OnlyPersistent => (
            "only-persistent",
            true,
            "with more equations than unknowns, special values can have solutions that generic ones do not lead to; `method = start_system` reaches those too".into(),
        ),
        Note::FewerThanCounted { count } => {
            ("fewer-than-counted", true, format!("there should be {}, and the loops found fewer", counted(count, "generic solution")))
        }
        Note::NotAttained => (
            "not-attained",
            false,
            "there are real solutions, but the objective attains no optimum on them: it is unbounded, or only approaches its bound".into(),
        ),
        Note::OptimumUnconfirmed => {
            ("optimum-unconfirmed", true, "hsys cannot show that no real solution is better than those that it found".into())
        }
        Note::OptimaNotIsolated => (
            "optima-not-isolated",
            false,
            "the optima form whole curves or larger sets, and these points are only some of them".into(),
        ),
        Note::CriticalSets => (
            "critical-sets",
            false,
            "Lagrange's equations also have solutions that are not isolated, and those are not listed".into(),
        ),
        Note::RealUndecided => (
            "real-undecided",
            true,
            "somewhere it could not be decided what is real or whether branches meet, so pieces may be missing, split or joined".into(),
        ),
        Note::RealFragile => (
            "real-fragile",
            true,
            "the rounding of the coefficients could join, split, create or remove real pieces".into(),
        ),
        Note::LargerComponents { paths } => {
            let ends = if paths > 0 { format!(", on which {} ended", counted(paths, "path")) } else { String::new() };
            let text = format!(
                "the system also has components of positive dimension{ends}; `witness` and `decompose` find them"
            );
            ("larger-components", false, text)
        }
        Note::Components { dim, degree } => {
            let text = format!(
                "the system also has solutions of dimension {dim} and degree {degree}; `decompose` finds their components"
            );
            ("larger-components", false, text)
        }
        Note::TraceTestFailed { dim } => (
            "trace-test-failed",
            true,
            format!("the trace test shows that witness points of dimension {dim} are missing"),
        ),
        Note::CountDiffers { dim } => (
            "count-differs",
            true,
            format!("an independent count shows that the paths to level {dim} did not find exactly its solutions"),
        ),
        Note::Borderline { points } => {
            let text = format!(
                "incomplete: {} had to be left out as undecided, being on the boundary of an inequality or on the branch cut \
                 of a `sqrt` within the error",
                counted(points, "solution")
            );
            ("borderline", true, text)
        }
        Note::Undecided { dim, points } => {
            let points = counted(points, "singular point");
            (
                "undecided",
                true,
                format!(
                    "in dimension {dim}, {points} could be neither confirmed nor ruled out, and had to be left out"
                ),
            )
        }
    }
}
