//! The `notebookDocument/*` notifications, which tower-lsp has no types for. Only the fields in use are declared.

use serde::Deserialize;
use tower_lsp::lsp_types::{
    TextDocumentContentChangeEvent, TextDocumentIdentifier, TextDocumentItem, Url, VersionedTextDocumentIdentifier,
};

use crate::workspace::Workspace;

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Opened {
    notebook_document: Notebook,
    cell_text_documents: Vec<TextDocumentItem>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Changed {
    notebook_document: Notebook,
    change: Change,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Closed {
    notebook_document: Notebook,
    cell_text_documents: Vec<TextDocumentIdentifier>,
}

#[derive(Deserialize)]
struct Notebook {
    uri: Url,
    #[serde(default)]
    cells: Vec<Cell>,
}

#[derive(Deserialize)]
struct Cell {
    document: Url,
}

#[derive(Deserialize)]
struct Change {
    cells: Option<CellChanges>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct CellChanges {
    structure: Option<Structure>,
    text_content: Option<Vec<CellEdit>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Structure {
    array: Splice,
    did_open: Option<Vec<TextDocumentItem>>,
    did_close: Option<Vec<TextDocumentIdentifier>>,
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct Splice {
    start: usize,
    delete_count: usize,
    cells: Option<Vec<Cell>>,
}

#[derive(Deserialize)]
struct CellEdit {
    document: VersionedTextDocumentIdentifier,
    changes: Vec<TextDocumentContentChangeEvent>,
}

impl Opened {
    pub fn apply(self, workspace: &mut Workspace) {
        let Notebook { uri, cells } = self.notebook_document;
        *workspace.cells_mut(uri) = cells.into_iter().map(|cell| cell.document).collect();
        self.cell_text_documents.into_iter().for_each(|cell| workspace.open(cell));
    }
}

impl Changed {
    pub fn apply(self, workspace: &mut Workspace) {
        let Some(changes) = self.change.cells else { return };
        if let Some(Structure { array, did_open, did_close }) = changes.structure {
            let cells = workspace.cells_mut(self.notebook_document.uri);
            let start = array.start.min(cells.len());
            let end = start.saturating_add(array.delete_count).min(cells.len());
            cells.splice(start..end, array.cells.into_iter().flatten().map(|cell| cell.document));
            did_close.into_iter().flatten().for_each(|cell| workspace.close(&cell.uri));
            did_open.into_iter().flatten().for_each(|cell| workspace.open(cell));
        }
        for edit in changes.text_content.into_iter().flatten() {
            workspace.edit(&edit.document, &edit.changes);
        }
    }
}

impl Closed {
    pub fn apply(self, workspace: &mut Workspace) {
        workspace.close_notebook(&self.notebook_document.uri);
        self.cell_text_documents.iter().for_each(|cell| workspace.close(&cell.uri));
    }
}
