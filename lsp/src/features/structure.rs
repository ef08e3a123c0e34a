//! Symbols, folding and semantic tokens.

use hsys_language::assist::{Assistant, Fold, Kind, Symbol};
use tower_lsp::lsp_types::{
    DocumentSymbol, DocumentSymbolResponse, FoldingRange, FoldingRangeKind, Location, Position, SemanticToken,
    SemanticTokenModifier, SemanticTokenType, SemanticTokens, SemanticTokensLegend, SymbolInformation, SymbolKind,
};

use crate::client::Abilities;
use crate::revision::Revision;
use crate::text::Text;

pub fn symbols(assistant: &Assistant, revision: &Revision, abilities: Abilities) -> DocumentSymbolResponse {
    let symbols: Vec<_> =
        assistant.outline().into_iter().map(|symbol| document_symbol(symbol, &revision.text, abilities)).collect();
    if abilities.nested_symbols {
        return symbols.into();
    }
    #[expect(deprecated, reason = "the field has no default")]
    let flat = |symbol: &DocumentSymbol, container: Option<&DocumentSymbol>| SymbolInformation {
        name: symbol.name.clone(),
        kind: symbol.kind,
        tags: None,
        deprecated: None,
        location: Location::new(revision.uri.clone(), symbol.range),
        container_name: container.map(|container| container.name.clone()),
    };
    let mut list = Vec::new();
    for symbol in &symbols {
        list.push(flat(symbol, None));
        list.extend(symbol.children.iter().flatten().map(|child| flat(child, Some(symbol))));
    }
    list.into()
}

#[expect(deprecated, reason = "the field has no default")]
fn document_symbol(symbol: Symbol, text: &Text, abilities: Abilities) -> DocumentSymbol {
    DocumentSymbol {
        name: symbol.name,
        detail: Some(symbol.detail.into()),
        kind: match symbol.kind {
            Kind::System if abilities.newer_symbol_kinds => SymbolKind::STRUCT,
            Kind::System => SymbolKind::CLASS,
            Kind::Function => SymbolKind::FUNCTION,
            Kind::Unknown => SymbolKind::VARIABLE,
            _ => SymbolKind::CONSTANT,
        },
        tags: None,
        deprecated: None,
        range: text.range(symbol.span),
        selection_range: text.range(symbol.name_span),
        children: Some(symbol.children.into_iter().map(|child| document_symbol(child, text, abilities)).collect()),
    }
}

pub fn folds(assistant: &Assistant, text: &Text) -> Vec<FoldingRange> {
    let fold = |fold: Fold| FoldingRange {
        start_line: text.position(fold.span.start()).line,
        end_line: text.position(fold.span.end()).line,
        kind: fold.is_comment.then_some(FoldingRangeKind::Comment),
        ..Default::default()
    };
    assistant.folds().into_iter().map(fold).filter(|fold| fold.start_line < fold.end_line).collect()
}

const TYPES: [SemanticTokenType; 10] = [
    SemanticTokenType::KEYWORD,
    SemanticTokenType::STRUCT,
    SemanticTokenType::VARIABLE,
    SemanticTokenType::PARAMETER,
    SemanticTokenType::FUNCTION,
    SemanticTokenType::PROPERTY,
    SemanticTokenType::ENUM_MEMBER,
    SemanticTokenType::NUMBER,
    SemanticTokenType::STRING,
    SemanticTokenType::COMMENT,
];
const MODIFIERS: [SemanticTokenModifier; 3] =
    [SemanticTokenModifier::DECLARATION, SemanticTokenModifier::READONLY, SemanticTokenModifier::DEFAULT_LIBRARY];
const DECLARATION: u32 = 1;
const READONLY: u32 = 2;
const DEFAULT_LIBRARY: u32 = 4;

pub fn legend() -> SemanticTokensLegend {
    SemanticTokensLegend { token_types: TYPES.into(), token_modifiers: MODIFIERS.into() }
}

/// Keywords, numbers and comments are sent too, since only VS Code has a grammar for them.
pub fn tokens(assistant: &Assistant, text: &Text) -> SemanticTokens {
    let mut previous = Position::default();
    let mut data = Vec::new();
    for highlight in assistant.highlights() {
        let (token_type, modifiers) = match highlight.kind {
            Kind::Keyword => (SemanticTokenType::KEYWORD, 0),
            Kind::System => (SemanticTokenType::STRUCT, 0),
            Kind::Function => (SemanticTokenType::FUNCTION, 0),
            Kind::Unknown => (SemanticTokenType::VARIABLE, 0),
            Kind::Parameter => (SemanticTokenType::PARAMETER, READONLY),
            Kind::Value => (SemanticTokenType::VARIABLE, READONLY),
            Kind::Constant => (SemanticTokenType::VARIABLE, READONLY | DEFAULT_LIBRARY),
            Kind::Command => (SemanticTokenType::FUNCTION, DEFAULT_LIBRARY),
            Kind::Option | Kind::Field => (SemanticTokenType::PROPERTY, 0),
            Kind::Word => (SemanticTokenType::ENUM_MEMBER, 0),
            Kind::Number => (SemanticTokenType::NUMBER, 0),
            Kind::String => (SemanticTokenType::STRING, 0),
            Kind::Comment => (SemanticTokenType::COMMENT, 0),
        };
        let (start, end) = (text.position(highlight.span.start()), text.position(highlight.span.end()));
        data.push(SemanticToken {
            delta_line: start.line - previous.line,
            delta_start: start.character - if start.line == previous.line { previous.character } else { 0 },
            length: end.character.saturating_sub(start.character),
            token_type: TYPES.iter().position(|listed| *listed == token_type).unwrap_or_default() as u32,
            token_modifiers_bitset: modifiers | if highlight.is_definition { DECLARATION } else { 0 },
        });
        previous = start;
    }
    SemanticTokens { result_id: None, data }
}
