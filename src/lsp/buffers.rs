//! Keeps the open buffers in step with the editor's, and finds whom a change concerns.

use std::path::{Path, PathBuf};

use tower_lsp::ls_types::notification::PublishDiagnostics;
use tower_lsp::ls_types::{
    DidChangeTextDocumentParams, PublishDiagnosticsParams, TextDocumentItem, Uri,
};

use super::checks::Trigger;
use super::convert;
use super::document::{self, Document};
use super::extensions::{FileStatus, Status};
use super::session::Session;
use crate::ide::Change;
use crate::languages;
use crate::source::{FileId, Span, paths};

impl Session {
    pub fn open(&mut self, item: TextDocumentItem) {
        if self.documents.contains_key(&item.uri) {
            self.close(&item.uri);
        }
        let path = convert::path(&item.uri);
        let language = languages::with_id(&item.language_id)
            .unwrap_or_else(|| languages::of_path_or_default(path.as_deref()));
        // Two buffers on one file, through a link, must not share one text.
        let path = path.filter(|path| !self.is_open(path));
        let file = self.workspace.open(path.as_deref(), language, item.text);
        let document = Document::new(file, item.version);
        self.documents.insert(item.uri, document);
        self.check_around(file);
    }

    fn is_open(&self, path: &Path) -> bool {
        let real = |path: &Path| paths::real(path).unwrap_or_else(|_| PathBuf::from(path));
        let mut open = (self.documents.values()).filter_map(|d| self.workspace.path(d.file));
        let wanted = real(path);
        open.any(|path| paths::spell_the_same(&real(path), &wanted))
    }

    pub fn change(&mut self, params: DidChangeTextDocumentParams) {
        let Some(at) = document::find(&self.documents, &params.text_document.uri) else {
            return;
        };
        let document = &mut self.documents[at];
        document.version = params.text_document.version;
        document.unpublished = true;
        let file = document.file;
        for sent in params.content_changes {
            let text = self.workspace.text(file);
            let (replaced, new) = match sent.range {
                Some(range) => (
                    convert::span(&text, file, range, self.abilities.column),
                    &*sent.text,
                ),
                None => {
                    let (range, new) = text.difference(&sent.text);
                    let (start, end) = (range.start as u32, range.end as u32);
                    (Span { file, start, end }, new)
                }
            };
            // A snapshot that is still held would make the edit copy the whole text.
            drop(text);
            self.edit(replaced, new);
        }
    }

    fn edit(&mut self, replaced: Span, new: &str) {
        let Span { file, start, end } = replaced;
        if start == end && new.is_empty() {
            return;
        }
        self.workspace.edit(file, replaced.range(), new);
        let length = new.len() as u32;
        for document in self.documents.values_mut() {
            document.follow(Change { replaced, length });
        }
        self.wait_for_pause();
    }

    pub fn save(&mut self, uri: &Uri) {
        if let Some(at) = document::find(&self.documents, uri) {
            self.check_around(self.documents[at].file);
        }
    }

    pub fn close(&mut self, uri: &Uri) {
        let at = document::find(&self.documents, uri);
        let Some((uri, document)) = at.and_then(|at| self.documents.shift_remove_index(at)) else {
            return;
        };
        self.workspace.close(document.file);
        let nothing = PublishDiagnosticsParams::new(uri.clone(), Vec::new(), None);
        self.outbox.notify::<PublishDiagnostics>(nothing);
        if self.abilities.status {
            let contracts = Vec::new();
            self.outbox.notify::<Status>(FileStatus { uri, contracts });
        }
        self.check_around(document.file);
    }

    /// Files have changed on disk.
    pub fn reload(&mut self) {
        self.folders.forget();
        if self.workspace.reload() {
            self.check_where(Trigger::Save, |_| true);
        }
    }

    /// Checks `file` and the documents that see it, or that saw it until now.
    fn check_around(&mut self, file: FileId) {
        self.reload();
        // It may now declare a package that another document was missing.
        let open = self.documents.values().map(|document| document.file);
        let seeing: Vec<FileId> =
            (open.filter(|&other| self.workspace.dependencies(other).contains(&file))).collect();
        self.check_where(Trigger::Save, |d| {
            d.file == file || d.dependencies.contains(&file) || seeing.contains(&d.file)
        });
    }
}
