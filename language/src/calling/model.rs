//! A system from relations that stand in none, and lists of names.

use hsys_solver::Control;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Answer, fault, placed};
use crate::analysis::{self, Implicit};
use crate::diagnostic::{Diagnostic, shortened};
use crate::session::Status;
use crate::source::Source;
use crate::syntax::is_name;
use crate::syntax::tree::UnknownKind;
use crate::value::{Array, Scope, Value};

#[derive(Clone, Debug, Default)]
pub struct Model {
    /// Each is what `hsys solve` takes as an argument.
    pub relations: Vec<String>,
    /// Names in them that are unknowns or parameters, even if a constant has the same.
    pub symbols: Vec<String>,
    /// The unknowns, in their order. Without it they are all other names, in alphabetical order.
    pub variables: Option<Vec<String>>,
    pub parameters: Vec<String>,
    /// Groups of homogeneous unknowns, which come after the others.
    pub projective: Vec<Vec<String>>,
    pub accuracy: Option<f64>,
}

impl Model {
    /// Nothing in the relations is run.
    pub fn build(&self, control: &Control) -> Answer {
        let implicit = match self.declared() {
            Ok(implicit) => implicit,
            Err(fault) => return Answer::of(Err(fault)),
        };
        let source = Source::new("", implicit.system());
        let analysis = analysis::check(&source, &Scope::default(), &control.cancel, false).0;
        let (status, value) = match analysis.scope.get("f") {
            _ if control.is_cancelled() => (Status::Interrupted, Value::Nothing),
            _ if analysis.has_errors() => (Status::Failed, Value::Nothing),
            Some(system @ Value::System(_)) if analysis.parse.statements.len() == 1 => {
                (Status::Complete, system.clone())
            }
            _ => {
                let fault = fault("misplaced", "equations can neither end their system nor solve or read another");
                return Answer::of(Err(fault.into()));
            }
        };
        let body = Source::new("<equations>", implicit.body.clone());
        let located = analysis.diagnostics.into_iter().map(|diagnostic| implicit.locate(diagnostic));
        let diagnostics = implicit.warnings.iter().cloned().chain(located).map(|own| placed(own, &body)).collect();
        Answer { status, value, diagnostics }
    }

    fn declared(&self) -> Result<Implicit, Box<Diagnostic>> {
        let all = |names: &[String]| names.iter().map(|name| unknown_name(name)).collect::<Result<Vec<_>, _>>();
        let (variables, parameters) = (all(self.variables.as_deref().unwrap_or_default())?, all(&self.parameters)?);
        let groups = self.projective.iter().map(|group| all(group)).collect::<Result<Vec<_>, _>>()?;
        let (listed, mut seen) =
            ([variables.clone(), parameters.clone(), groups.concat()].concat(), FxHashSet::default());
        if let Some(name) = listed.iter().find(|&name| !seen.insert(name)) {
            return Err(fault("declared-twice", format!("`{name}` is listed twice")).into());
        }

        let mut implicit = Implicit::with_symbols(&self.relations, &[&listed[..], &all(&self.symbols)?].concat());
        let (known, others): (Vec<_>, _) = implicit.unknowns.drain(..).partition(|(name, _)| seen.contains(name));
        implicit.unknowns = match (&self.variables, others.first()) {
            (None, _) => others,
            (Some(_), Some((name, _))) => {
                let fault = fault("unknown-name", format!("`{name}` is not among the `variables`"));
                return Err(fault.hint("add it to them or to the `parameters`, or give it a value").into());
            }
            (Some(_), None) => {
                let kinds: FxHashMap<String, UnknownKind> = known.into_iter().collect();
                let kind = |name: &String| kinds.get(name).copied().unwrap_or(UnknownKind::Plain);
                variables.iter().map(|name| (name.clone(), kind(name))).collect()
            }
        };
        for (kind, names) in groups.iter().map(|group| ("projective", group)).chain([("params", &parameters)]) {
            implicit.preamble.extend((!names.is_empty()).then(|| format!("{kind} {}; ", names.join(", "))));
        }
        if let Some(accuracy) = self.accuracy {
            // The checker says what an accuracy has to be.
            implicit.preamble += &format!("accuracy {:e}; ", if accuracy.is_finite() { accuracy } else { -1.0 });
        }
        Ok(implicit)
    }
}

/// The name of an unknown as a system spells it.
pub fn unknown_name(name: &str) -> Result<String, Box<Diagnostic>> {
    match Array::split_name(name.trim()) {
        (plain, indices) if is_name(plain) && indices.is_empty() => Ok(plain.into()),
        (plain, indices) if is_name(plain) => Ok(Array::entry_name(plain, &indices)),
        _ => {
            let fault = fault("wrong-value", format!("`{}` cannot be the name of an unknown", shortened(name)));
            Err(fault.hint("a name is like `x`, `theta_1` or `a[1, 2]`, and is no keyword").into())
        }
    }
}
