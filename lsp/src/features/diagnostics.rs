//! Diagnostics, and the quick fixes that come with them.

use hsys_language::assist::Assistant;
use hsys_language::diagnostic::{Diagnostic, Fix, Severity};
use serde_json::json;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::lsp_types::{
    self as lsp, CodeAction, CodeActionContext, CodeActionKind, CodeActionOrCommand, CodeActionResponse, Command,
    DiagnosticSeverity, DiagnosticTag, ExecuteCommandParams, NumberOrString, TextEdit, VersionedTextDocumentIdentifier,
    WorkspaceEdit,
};

use crate::client::{Abilities, Fixes};
use crate::revision::Revision;
use crate::text::Text;

/// The command that makes a fix, for a client that takes no edits with its code actions.
pub const APPLY_FIX: &str = "hsys.applyFix";

pub fn all(assistant: &Assistant, text: &Text, abilities: Abilities) -> Vec<lsp::Diagnostic> {
    assistant.diagnostics().iter().map(|diagnostic| translated(diagnostic, text, abilities)).collect()
}

/// Shown in place of the diagnostics after a panic, since none at all would look like a text without faults.
pub fn checker_failed() -> lsp::Diagnostic {
    let fault = Diagnostic::error("internal", Default::default(), "the checker failed on this text");
    translated(
        &fault.hint("this is a fault in hsys; the server's log has the details"),
        &Text::new(""),
        Abilities::default(),
    )
}

fn translated(diagnostic: &Diagnostic, text: &Text, abilities: Abilities) -> lsp::Diagnostic {
    let hint = diagnostic.hint.as_ref().map_or(String::new(), |hint| format!("\nhint: {hint}"));
    lsp::Diagnostic {
        range: text.range(diagnostic.span),
        severity: Some(match diagnostic.severity {
            Severity::Error => DiagnosticSeverity::ERROR,
            Severity::Warning => DiagnosticSeverity::WARNING,
        }),
        code: Some(NumberOrString::String(diagnostic.code.into())),
        source: Some("hsys".into()),
        message: format!("{}{hint}", diagnostic.message),
        tags: (abilities.faded_diagnostics && diagnostic.code == "unused-unknown")
            .then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

pub fn fixes(
    assistant: &Assistant,
    revision: &Revision,
    range: lsp::Range,
    context: &CodeActionContext,
    abilities: Abilities,
) -> Option<CodeActionResponse> {
    let is_wanted =
        |kinds: &Vec<_>| kinds.contains(&CodeActionKind::QUICKFIX) || kinds.contains(&CodeActionKind::EMPTY);
    if abilities.fixes == Fixes::NotAtAll || !context.only.as_ref().is_none_or(is_wanted) {
        return None;
    }
    let (text, asked) = (&revision.text, revision.text.span(range));
    let action = |diagnostic: &Diagnostic, rank: usize, fix: &Fix| {
        let edits = fix.edits.iter().map(|(span, new)| TextEdit::new(text.range(*span), new.clone())).collect();
        let edit = WorkspaceEdit::new([(revision.uri.clone(), edits)].into());
        if abilities.fixes == Fixes::AsCommands {
            let document = VersionedTextDocumentIdentifier::new(revision.uri.clone(), revision.version);
            return Command::new(fix.title.clone(), APPLY_FIX.into(), Some(vec![json!(document), json!(edit)])).into();
        }
        CodeActionOrCommand::from(CodeAction {
            title: fix.title.clone(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![translated(diagnostic, text, abilities)]),
            edit: Some(edit),
            is_preferred: abilities.preferred_fixes.then_some(rank == 0),
            ..Default::default()
        })
    };
    let mut actions = Vec::new();
    for diagnostic in assistant.diagnostics() {
        if diagnostic.span.start() <= asked.end() && asked.start() <= diagnostic.span.end() {
            actions.extend(diagnostic.fixes.iter().enumerate().map(|(rank, fix)| action(diagnostic, rank, fix)));
        }
    }
    Some(actions)
}

/// The text that a fix was made for, and its edit.
pub fn commanded_fix(params: ExecuteCommandParams) -> Result<(VersionedTextDocumentIdentifier, WorkspaceEdit)> {
    let fix = serde_json::from_value(params.arguments.into()).ok().filter(|_| params.command == APPLY_FIX);
    fix.ok_or_else(|| Error::invalid_params(format!("the only command is {APPLY_FIX}, as a code action gives it")))
}
