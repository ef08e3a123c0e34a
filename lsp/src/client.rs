//! What the editor says that it can do.

use tower_lsp::lsp_types::{ClientCapabilities, Documentation, MarkupContent, MarkupKind};

#[derive(Clone, Copy, Default)]
pub struct Abilities {
    pub snippets: bool,
    pub nested_symbols: bool,
    pub label_offsets: bool,
    pub refresh_hints: bool,
    pub refresh_tokens: bool,
    pub hover: Markup,
    pub completion: Markup,
    pub signature: Markup,
}

/// How documentation is to be sent.
#[derive(Clone, Copy, Default)]
pub enum Markup {
    #[default]
    Plain,
    Markdown,
}

impl Abilities {
    pub fn new(capabilities: &ClientCapabilities) -> Self {
        let json = serde_json::to_value(capabilities).unwrap_or_default();
        let can = |path: &str| json.pointer(path).is_some_and(|flag| flag == true);
        let markup = |path: &str| match json.pointer(path).and_then(|kinds| kinds.as_array()) {
            Some(kinds) if kinds.iter().any(|kind| kind == "markdown") => Markup::Markdown,
            _ => Markup::Plain,
        };
        let signature = "/textDocument/signatureHelp/signatureInformation";
        Self {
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
