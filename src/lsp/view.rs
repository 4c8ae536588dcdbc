//! All that a handler sees. It can change nothing, and reads no disk.

use tower_lsp::ls_types::{Range, TextDocumentPositionParams, Uri};

use super::abilities::Abilities;
use super::convert;
use super::document::{self, Document, Documents};
use super::locator::Locator;
use crate::source::{FileId, Span};
use crate::workspace::Snapshot;

pub struct View<'a> {
    pub snapshot: Snapshot,
    pub documents: &'a Documents,
    pub abilities: Abilities,
}

/// Each method that takes a URI answers `None` for a document that is not open.
impl View<'_> {
    pub fn locator(&self) -> Locator<'_> {
        Locator::new(&self.snapshot, self.documents, self.abilities)
    }

    pub fn document(&self, uri: &Uri) -> Option<&Document> {
        document::find(self.documents, uri).map(|at| &self.documents[at])
    }

    pub fn span(&self, uri: &Uri, range: Range) -> Option<Span> {
        let file = self.document(uri)?.file;
        let text = self.snapshot.text(file);
        Some(convert::span(text, file, range, self.abilities.column))
    }

    pub fn cursor(&self, at: &TextDocumentPositionParams) -> Option<(FileId, u32)> {
        let span = self.span(&at.text_document.uri, Range::new(at.position, at.position))?;
        Some((span.file, span.start))
    }
}
