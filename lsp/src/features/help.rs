//! Hover, signature help and inlay hints.

use hsys_language::assist::{Assistant, Hint};
use tower_lsp::lsp_types::{
    Hover, HoverContents, InlayHint, InlayHintLabel, ParameterInformation, ParameterLabel, Position, Range,
    SignatureHelp, SignatureInformation,
};

use crate::client::{Abilities, Markup};
use crate::text::Text;

pub fn hover(assistant: &Assistant, text: &Text, position: Position, markup: Markup) -> Option<Hover> {
    let hover = assistant.hover(text.offset(position))?;
    Some(Hover { range: Some(text.range(hover.span)), contents: HoverContents::Markup(markup.content(hover.markdown)) })
}

pub fn signature(
    assistant: &Assistant,
    text: &Text,
    position: Position,
    abilities: Abilities,
) -> Option<SignatureHelp> {
    let signature = assistant.signature(text.offset(position))?;
    let documentation = |markdown: &str| abilities.signature.documentation(markdown);
    let column = |offset: usize| signature.label[..offset].encode_utf16().count() as u32;
    let parameters = signature.parameters.iter().map(|(span, markdown)| ParameterInformation {
        label: match abilities.label_offsets {
            true => ParameterLabel::LabelOffsets([column(span.start), column(span.end)]),
            false => ParameterLabel::Simple(signature.label[span.clone()].into()),
        },
        documentation: documentation(markdown),
    });
    let information = SignatureInformation {
        label: signature.label.clone(),
        documentation: documentation(&signature.documentation),
        parameters: Some(parameters.collect()),
        active_parameter: None,
    };
    // Leaving the active parameter out would mean the first. One past the last marks none.
    let active = signature.active.unwrap_or(signature.parameters.len());
    Some(SignatureHelp {
        signatures: vec![information],
        active_signature: Some(0),
        active_parameter: Some(active as u32),
    })
}

pub fn hints(assistant: &Assistant, text: &Text, range: Range) -> Vec<InlayHint> {
    let hint = |hint: Hint| InlayHint {
        position: text.position(hint.offset),
        // The protocol's padding is so thin that `= 1 degree 2` would read as one phrase.
        label: InlayHintLabel::String(format!("  {}", hint.label)),
        kind: None,
        text_edits: None,
        tooltip: None,
        padding_left: Some(true),
        padding_right: None,
        data: None,
    };
    assistant.hints(text.span(range)).into_iter().map(hint).collect()
}
