//! What the editor says that it can do.

use serde_json::Value;
use tower_lsp::lsp_types::{Documentation, MarkupContent, MarkupKind};

#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub snippets: bool,
    pub fixes: Fixes,
    pub preferred_fixes: bool,
    pub prepare_rename: bool,
    pub faded_diagnostics: bool,
    /// A client that lists no kinds knows only those of the protocol's first version.
    pub newer_completion_kinds: bool,
    pub newer_symbol_kinds: bool,
    pub nested_symbols: bool,
    pub label_offsets: bool,
    pub refresh_hints: bool,
    pub refresh_tokens: bool,
    pub hover: Markup,
    pub completion: Markup,
    pub signature: Markup,
}

/// How quick fixes can be offered.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub enum Fixes {
    #[default]
    NotAtAll,
    /// As commands, upon which the server asks the client to make the edit.
    AsCommands,
    AsEdits,
}

/// How documentation is to be sent.
#[derive(Clone, Copy, Default)]
pub enum Markup {
    #[default]
    Plain,
    Markdown,
}

impl Abilities {
    pub fn new(json: &Value) -> Self {
        let can = |path: &str| json.pointer(path).is_some_and(|flag| flag == true);
        let list = |path: &str| json.pointer(path).and_then(Value::as_array);
        // The formats are in the client's order of preference.
        let markup =
            |path: &str| match list(path).into_iter().flatten().find(|&own| own == "markdown" || own == "plaintext") {
                Some(kind) if kind == "markdown" => Markup::Markdown,
                _ => Markup::Plain,
            };
        let signature = "/textDocument/signatureHelp/signatureInformation";
        Self {
            fixes: match json.pointer("/textDocument/codeAction/codeActionLiteralSupport") {
                Some(Value::Object(_)) => Fixes::AsEdits,
                _ if can("/workspace/applyEdit") => Fixes::AsCommands,
                _ => Fixes::NotAtAll,
            },
            preferred_fixes: can("/textDocument/codeAction/isPreferredSupport"),
            prepare_rename: can("/textDocument/rename/prepareSupport"),
            faded_diagnostics: list("/textDocument/publishDiagnostics/tagSupport/valueSet").is_some(),
            newer_completion_kinds: list("/textDocument/completion/completionItemKind/valueSet").is_some(),
            newer_symbol_kinds: list("/textDocument/documentSymbol/symbolKind/valueSet").is_some(),
            snippets: can("/textDocument/completion/completionItem/snippetSupport"),
            nested_symbols: can("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            label_offsets: can(&format!("{signature}/parameterInformation/labelOffsetSupport")),
            refresh_hints: can("/workspace/inlayHint/refreshSupport"),
            refresh_tokens: can("/workspace/semanticTokens/refreshSupport"),
            hover: markup("/textDocument/hover/contentFormat"),
            completion: markup("/textDocument/completion/completionItem/documentationFormat"),
            signature: markup(&format!("{signature}/documentationFormat")),
        }
    }
}

impl Markup {
    /// Nothing at all for an empty text. A client that names no formats may know only bare strings.
    pub fn documentation(self, markdown: &str) -> Option<Documentation> {
        let content = self.content(markdown.into());
        (!markdown.is_empty()).then_some(match self {
            Self::Markdown => Documentation::MarkupContent(content),
            Self::Plain => Documentation::String(content.value),
        })
    }

    pub fn content(self, markdown: String) -> MarkupContent {
        match self {
            Self::Markdown => MarkupContent { kind: MarkupKind::Markdown, value: markdown },
            Self::Plain => {
                MarkupContent { kind: MarkupKind::PlainText, value: hsys_language::assist::plain(&markdown) }
            }
        }
    }
}
