//! Reads and analyses what a request needs, before its handler runs.

use tower_lsp::ls_types::{
    CodeActionParams, CodeActionTriggerKind, SemanticToken, TextDocumentPositionParams, Uri,
};

use super::document;
use super::handlers::{navigation, tokens};
use super::session::Session;
use super::token_history::TokenHistory;
use super::view::View;

impl Session {
    /// For a request about one document.
    pub fn view_of(&mut self, uri: &Uri) -> View<'_> {
        let file = document::find(&self.documents, uri).map(|at| self.documents[at].file);
        let snapshot = self.workspace.snapshot_from(file.as_slice());
        self.view(snapshot)
    }

    /// With every file, open or not, that may use the name at this position.
    pub fn view_of_users(&mut self, at: &TextDocumentPositionParams) -> View<'_> {
        let view = self.view_of(&at.text_document.uri);
        let mut files = Vec::from_iter(view.cursor(at).map(|(file, _)| file));
        let definition = navigation::definition_at(&view, at).cloned();
        drop(view);
        if let Some(definition) = definition {
            (self.folders).load_mentions(&mut self.workspace, &definition.name);
            files.insert(0, definition.name_span.file);
            files.extend(self.workspace.dependents(definition.name_span.file));
        }
        let snapshot = self.workspace.snapshot_from(&files);
        self.view(snapshot)
    }

    /// With every file in the editor's folders.
    pub fn view_of_all(&mut self) -> View<'_> {
        let mut files = self.folders.load_all(&mut self.workspace);
        files.extend(self.documents.values().map(|document| document.file));
        files.sort();
        files.dedup();
        let snapshot = self.workspace.snapshot(&files);
        self.view(snapshot)
    }

    /// All of a document's semantic tokens, and those that it was sent before.
    pub fn tokens(&mut self, uri: &Uri) -> Option<(Vec<SemanticToken>, &mut TokenHistory)> {
        let all = tokens::all(&self.view_of(uri), uri)?;
        let at = document::find(&self.documents, uri)?;
        Some((all, &mut self.documents[at].sent_tokens))
    }

    /// Stale results have no fixes. If the meaning has not changed, a user who asks for them need
    /// not wait for a pause. An editor that asks by itself, at each keystroke, must.
    pub fn view_for_fixes(&mut self, params: &CodeActionParams) -> View<'_> {
        let uri = &params.text_document.uri;
        if params.context.trigger_kind != Some(CodeActionTriggerKind::AUTOMATIC)
            && let Some(selection) = self.view_of(uri).span(uri, params.range)
            && let Some(at) = document::find(&self.documents, uri)
            && self.documents[at].results.is_stale_at(selection)
        {
            self.renew(at);
            self.update_results();
        }
        self.view_of(uri)
    }
}
