//! Definitions, references and renaming, which in a notebook reach across cells.

use std::collections::HashMap;
use std::sync::Arc;

use hsys_language::assist::{self, Assistant, Cursor, Occurrence};
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::lsp_types::{
    DocumentHighlight, DocumentHighlightKind, GotoDefinitionResponse, Location, PrepareRenameResponse,
    TextDocumentPositionParams, TextEdit, WorkspaceEdit,
};

use crate::revision::Revision;

/// The protocol's code for a request that was understood and refused.
const REQUEST_FAILED: i64 = -32803;

/// The cells of a notebook, or a file as the only cell, with a cursor in one of them.
pub struct Cells {
    revisions: Vec<Arc<Revision>>,
    assistants: Vec<Arc<Assistant>>,
    cursor: Cursor,
}

impl Cells {
    pub fn new(
        revisions: Vec<Arc<Revision>>,
        assistants: Vec<Arc<Assistant>>,
        place: &TextDocumentPositionParams,
    ) -> Option<Self> {
        let cell = revisions.iter().position(|revision| revision.uri == place.text_document.uri)?;
        let cursor = Cursor { cell, offset: revisions[cell].text.offset(place.position) };
        Some(Self { revisions, assistants, cursor })
    }

    pub fn definition(&self) -> Option<GotoDefinitionResponse> {
        self.occurrences().find(|found| found.is_definition).map(|found| self.location(&found).into())
    }

    pub fn references(&self, with_definition: bool) -> Vec<Location> {
        let wanted = self.occurrences().filter(|found| with_definition || !found.is_definition);
        wanted.map(|found| self.location(&found)).collect()
    }

    pub fn highlights(&self) -> Vec<DocumentHighlight> {
        let highlight = |found: Occurrence| DocumentHighlight {
            range: self.location(&found).range,
            kind: Some(if found.is_definition { DocumentHighlightKind::WRITE } else { DocumentHighlightKind::READ }),
        };
        self.occurrences().filter(|found| found.cell == self.cursor.cell).map(highlight).collect()
    }

    pub fn renamable(&self) -> Option<PrepareRenameResponse> {
        let Cursor { cell, offset } = self.cursor;
        let here = self.occurrences().find(|found| found.cell == cell && found.span.end() >= offset)?;
        Some(PrepareRenameResponse::Range(self.location(&here).range))
    }

    pub fn rename(&self, new_name: &str) -> Result<WorkspaceEdit> {
        let refusal =
            |reason: String| Error { code: ErrorCode::ServerError(REQUEST_FAILED), message: reason.into(), data: None };
        let mut changes: HashMap<_, Vec<_>> = HashMap::new();
        for found in assist::rename(&self.assistants, self.cursor, new_name).map_err(refusal)? {
            let Location { uri, range } = self.location(&found);
            changes.entry(uri).or_default().push(TextEdit::new(range, new_name.into()));
        }
        Ok(WorkspaceEdit::new(changes))
    }

    fn occurrences(&self) -> impl Iterator<Item = Occurrence> {
        assist::occurrences(&self.assistants, self.cursor).into_iter()
    }

    fn location(&self, found: &Occurrence) -> Location {
        let revision = &self.revisions[found.cell];
        Location::new(revision.uri.clone(), revision.text.range(found.span))
    }
}
