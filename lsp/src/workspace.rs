//! The open documents and notebooks, and which revision of each is current.

use std::collections::HashMap;
use std::mem;
use std::sync::Arc;

use tokio::sync::Semaphore;
use tower_lsp::lsp_types::{TextDocumentContentChangeEvent, TextDocumentItem, Url, VersionedTextDocumentIdentifier};

use crate::revision::Revision;
use crate::text::Text;

/// A check that was abandoned takes a moment to stop. A second lane lets the next one start meanwhile, and having no
/// more keeps a burst of edits from filling the machine with threads.
const LANES: usize = 2;

#[derive(Default)]
pub struct Workspace {
    documents: HashMap<Url, Document>,
    notebooks: HashMap<Url, Vec<Url>>,
    closed: Vec<Url>,
}

struct Document {
    version: i32,
    text: Text,
    lanes: Arc<Semaphore>,
    /// `None` from a change until the next [`Workspace::settle`].
    revision: Option<Current>,
}

/// Holds the current revision of a document, and makes it stale on being replaced.
struct Current {
    revision: Arc<Revision>,
    earlier: Option<Arc<Revision>>,
}

impl Drop for Current {
    fn drop(&mut self) {
        self.revision.retire();
    }
}

/// A new revision that needs checking, with that of the notebook cell before it.
pub struct Unchecked {
    pub revision: Arc<Revision>,
    pub earlier: Option<Arc<Revision>>,
    pub lanes: Arc<Semaphore>,
}

impl Workspace {
    pub fn open(&mut self, item: TextDocumentItem) {
        let lanes = Arc::new(Semaphore::new(LANES));
        let document = Document { version: item.version, text: Text::new(&item.text), lanes, revision: None };
        self.documents.insert(item.uri, document);
    }

    pub fn edit(&mut self, target: &VersionedTextDocumentIdentifier, changes: &[TextDocumentContentChangeEvent]) {
        if let Some(document) = self.documents.get_mut(&target.uri) {
            document.revision = None;
            document.version = target.version;
            document.text = document.text.edited(changes);
        }
    }

    pub fn close(&mut self, uri: &Url) {
        if self.documents.remove(uri).is_some() {
            self.closed.push(uri.clone());
        }
    }

    pub fn cells_mut(&mut self, notebook: Url) -> &mut Vec<Url> {
        self.notebooks.entry(notebook).or_default()
    }

    pub fn close_notebook(&mut self, notebook: &Url) {
        self.notebooks.remove(notebook).into_iter().flatten().for_each(|cell| self.close(&cell));
    }

    /// The documents that have been closed since the last call.
    pub fn take_closed(&mut self) -> Vec<Url> {
        mem::take(&mut self.closed)
    }

    /// Gives a new revision to each document that has changed, and to each cell after one that has.
    pub fn settle(&mut self) -> Vec<Unchecked> {
        let mut unchecked = Vec::new();
        let mut waiting: HashMap<&Url, &mut Document> = self.documents.iter_mut().collect();
        for cells in self.notebooks.values() {
            let mut earlier = None;
            for uri in cells {
                if let Some(document) = waiting.remove(uri) {
                    earlier = Some(document.settle(uri, earlier, &mut unchecked));
                }
            }
        }
        for (uri, document) in waiting {
            document.settle(uri, None, &mut unchecked);
        }
        unchecked
    }

    pub fn revision(&self, uri: &Url) -> Option<Arc<Revision>> {
        Some(self.documents.get(uri)?.revision.as_ref()?.revision.clone())
    }

    /// All the cells of the notebook that `uri` belongs to, or just that document.
    pub fn with_siblings(&self, uri: &Url) -> Vec<Arc<Revision>> {
        let cells = self.notebooks.values().find(|cells| cells.contains(uri));
        cells.map_or(std::slice::from_ref(uri), Vec::as_slice).iter().filter_map(|uri| self.revision(uri)).collect()
    }
}

impl Document {
    fn settle(&mut self, uri: &Url, earlier: Option<Arc<Revision>>, unchecked: &mut Vec<Unchecked>) -> Arc<Revision> {
        if let Some(current) = &self.revision
            && current.earlier.as_ref().map(Arc::as_ptr) == earlier.as_ref().map(Arc::as_ptr)
        {
            return current.revision.clone();
        }
        let revision = Arc::new(Revision::new(uri.clone(), self.version, self.text.clone()));
        self.revision = Some(Current { revision: revision.clone(), earlier: earlier.clone() });
        unchecked.push(Unchecked { revision: revision.clone(), earlier, lanes: self.lanes.clone() });
        revision
    }
}
