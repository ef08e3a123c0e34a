use hsys_language::assist::{Assistant, Completion, Kind};
use tower_lsp::lsp_types::{
    CompletionItem, CompletionItemKind, CompletionList, CompletionResponse, InsertTextFormat, Position, TextEdit,
};

use crate::client::Abilities;
use crate::text::Text;

pub fn list(assistant: &Assistant, text: &Text, position: Position, abilities: Abilities) -> CompletionResponse {
    let completions = assistant.complete(text.offset(position));
    let range = text.range(completions.replace);
    let item = |(rank, completion): (usize, Completion)| {
        let snippet = completion.snippet.filter(|_| abilities.snippets);
        CompletionItem {
            label: completion.label,
            kind: Some(kind(completion.kind, abilities.newer_completion_kinds)),
            detail: Some(completion.detail).filter(|detail| !detail.is_empty()),
            documentation: abilities.completion.documentation(&completion.documentation),
            sort_text: Some(format!("{rank:05}")),
            insert_text_format: snippet.is_some().then_some(InsertTextFormat::SNIPPET),
            text_edit: Some(TextEdit::new(range, snippet.unwrap_or(completion.insert)).into()),
            ..Default::default()
        }
    };
    let items = completions.items.into_iter().enumerate().map(item).collect();
    CompletionList { is_incomplete: false, items }.into()
}

fn kind(kind: Kind, has_newer: bool) -> CompletionItemKind {
    match kind {
        Kind::Keyword => CompletionItemKind::KEYWORD,
        Kind::System if !has_newer => CompletionItemKind::CLASS,
        Kind::Parameter | Kind::Value | Kind::Constant | Kind::Word if !has_newer => CompletionItemKind::VALUE,
        Kind::System => CompletionItemKind::STRUCT,
        Kind::Unknown => CompletionItemKind::VARIABLE,
        Kind::Parameter | Kind::Value | Kind::Constant => CompletionItemKind::CONSTANT,
        Kind::Command | Kind::Function => CompletionItemKind::FUNCTION,
        Kind::Option => CompletionItemKind::PROPERTY,
        Kind::Field => CompletionItemKind::FIELD,
        Kind::Word => CompletionItemKind::ENUM_MEMBER,
        Kind::Number | Kind::String | Kind::Comment => CompletionItemKind::TEXT,
    }
}
