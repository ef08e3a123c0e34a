//! The names that pass between a cell and the program around it.

use std::collections::BTreeSet;
use std::sync::Arc;
use std::sync::atomic::AtomicBool;

use crate::analysis::{Target, analyze};
use crate::syntax::is_name;
use crate::syntax::tree::{Statement, StatementKind};
use crate::value::Scope;

#[derive(Clone, Debug, Default)]
pub struct Names {
    /// Those that the text uses and may not have declared.
    pub free: BTreeSet<String>,
    /// The commands that it calls. A family or a function could hide one.
    pub commands: BTreeSet<String>,
    /// The predefined constants that it uses.
    pub constants: BTreeSet<String>,
    /// Those that it leaves behind.
    pub defined: BTreeSet<String>,
}

impl Names {
    pub fn of(text: &str, cancel: &Arc<AtomicBool>) -> Self {
        let analysis = analyze(text, &Scope::default(), cancel);
        let mut names =
            Self { defined: analysis.parse.statements.iter().filter_map(defined).collect(), ..Self::default() };
        for reference in &analysis.references {
            let (name, before) = (&text[reference.span.range()], &text[..reference.span.start()]);
            let kind = match reference.target {
                Target::Unresolved => &mut names.free,
                // Without its dot, this is a name that may be an unknown of another system.
                Target::Field if !before.ends_with('.') || before.ends_with("..") => &mut names.free,
                Target::Command(_) => &mut names.commands,
                Target::Constant(_) => &mut names.constants,
                _ => continue,
            };
            kind.extend(is_name(name).then(|| name.into()));
        }
        names
    }
}

fn defined(statement: &Statement) -> Option<String> {
    match &statement.kind {
        StatementKind::Let { name, .. } => Some(name.text.to_string()),
        StatementKind::System(system) => Some(system.name.text.to_string()),
        StatementKind::Function(function) => Some(function.name.text.to_string()),
        _ => None,
    }
}
