//! The system in a file of any format.

use std::collections::HashSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use hsys_solver::algebra::System;

use super::foreign::translate;
use super::stored::is_stored;
use crate::analysis::{Analysis, analyze, system_from_source};
use crate::diagnostic::{Diagnostic, shortened};
use crate::source::Span;
use crate::value::{Scope, Value};
use crate::wording::quoted;

/// A system, and the warnings that reading it gave.
pub struct Reading {
    pub system: Arc<System>,
    pub warnings: Vec<Diagnostic>,
}

/// Reads the one system in a text. Nothing is run, and all spans are places in `text`.
///
/// `choice` is an expression, such as `cyclic(8)`, that picks the system of a `.hsys` script.
pub fn read_system(text: &str, choice: Option<&str>, cancel: &Arc<AtomicBool>) -> Result<Reading, Box<Diagnostic>> {
    if let Some(translation) = translate(text) {
        let translation = translation?;
        return match system_from_source(translation.system(), cancel) {
            Ok(system) => Ok(Reading { system, warnings: translation.warnings }),
            Err(mut faults) => Err(translation.locate(faults.swap_remove(0)).into()),
        };
    }
    let whole = |message: &str| Diagnostic::error("format", Span::at(text.len() - text.trim_start().len()), message);
    if is_stored(text) {
        return Err(whole("this file is a stored result").hint("open it with `load`").into());
    }
    if !text.contains("system") || !text.contains('{') {
        return Err(whole("this is not a system in PHCpack's, Bertini's or hsys's format")
            .hint("PHCpack's begins with the number of polynomials, and Bertini's has a `variable_group` line")
            .into());
    }
    let analysis = checked(text, &Scope::default(), cancel)?;
    if let Some(choice) = choice {
        let chosen = checked(&format!("let chosen = {choice}"), &analysis.scope, cancel);
        return match chosen.map(|chosen| chosen.scope.get("chosen").cloned()) {
            Ok(Some(Value::System(system))) => Ok(Reading { system, warnings: Vec::new() }),
            Ok(_) => Err(whole(&format!("`{choice}` is not a system that is known before this script runs")).into()),
            Err(fault) => Err(whole(&format!("in `{choice}`, {}", fault.message)).into()),
        };
    }
    let mut names = HashSet::new();
    let name = |span: Span| &text[span.range()];
    let systems: Vec<_> = analysis.systems.iter().filter(|built| names.insert(name(built.span))).collect();
    match systems[..] {
        [only] if analysis.systems.iter().all(|built| built.system.fingerprint() == only.system.fingerprint()) => {
            Ok(Reading { system: only.system.clone(), warnings: Vec::new() })
        }
        [] => Err(whole("this script builds no system").hint(CHOOSE).into()),
        _ => {
            let names = quoted(systems.iter().take(10).map(|built| shortened(name(built.span))), "and");
            Err(whole(&format!("this script has more than one system: {names}")).hint(CHOOSE).into())
        }
    }
}

const CHOOSE: &str = "`hsys convert --system 'NAME'` picks one, or a member of a family such as `cyclic(8)`";

fn checked(text: &str, scope: &Scope, cancel: &Arc<AtomicBool>) -> Result<Analysis, Box<Diagnostic>> {
    let analysis = analyze(text, scope, cancel);
    match analysis.diagnostics.iter().find(|diagnostic| diagnostic.is_error()) {
        Some(fault) => Err(Box::new(fault.clone())),
        None => Ok(analysis),
    }
}
