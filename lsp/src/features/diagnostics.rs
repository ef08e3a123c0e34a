//! Diagnostics, and the quick fixes that come with them.

use hsys_language::assist::Assistant;
use hsys_language::diagnostic::{Diagnostic, Fix, Severity};
use tower_lsp::lsp_types::{
    self as lsp, CodeAction, CodeActionContext, CodeActionKind, CodeActionResponse, DiagnosticSeverity, DiagnosticTag,
    NumberOrString, TextEdit, WorkspaceEdit,
};

use crate::revision::Revision;
use crate::text::Text;

pub fn all(assistant: &Assistant, text: &Text) -> Vec<lsp::Diagnostic> {
    assistant.diagnostics().iter().map(|diagnostic| translated(diagnostic, text)).collect()
}

/// Shown in place of the diagnostics after a panic, since none at all would look like a text without faults.
pub fn checker_failed() -> lsp::Diagnostic {
    let fault = Diagnostic::error("internal", Default::default(), "the checker failed on this text");
    translated(&fault.hint("this is a fault in hsys; the server's log has the details"), &Text::new(""))
}

fn translated(diagnostic: &Diagnostic, text: &Text) -> lsp::Diagnostic {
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
        tags: (diagnostic.code == "unused-unknown").then(|| vec![DiagnosticTag::UNNECESSARY]),
        ..Default::default()
    }
}

pub fn fixes(
    assistant: &Assistant,
    revision: &Revision,
    range: lsp::Range,
    context: &CodeActionContext,
) -> Option<CodeActionResponse> {
    if context.only.as_ref().is_some_and(|kinds| !kinds.contains(&CodeActionKind::QUICKFIX)) {
        return None;
    }
    let (text, asked) = (&revision.text, revision.text.span(range));
    let action = |diagnostic: &Diagnostic, rank: usize, fix: &Fix| {
        let edits = fix.edits.iter().map(|(span, new)| TextEdit::new(text.range(*span), new.clone())).collect();
        CodeAction {
            title: fix.title.clone(),
            kind: Some(CodeActionKind::QUICKFIX),
            diagnostics: Some(vec![translated(diagnostic, text)]),
            edit: Some(WorkspaceEdit::new([(revision.uri.clone(), edits)].into())),
            is_preferred: Some(rank == 0),
            ..Default::default()
        }
    };
    let mut actions = Vec::new();
    for diagnostic in assistant.diagnostics() {
        if diagnostic.span.start() <= asked.end() && asked.start() <= diagnostic.span.end() {
            actions.extend(diagnostic.fixes.iter().enumerate().map(|(rank, fix)| action(diagnostic, rank, fix).into()));
        }
    }
    Some(actions)
}
