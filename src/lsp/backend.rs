//! Hands each message to the session. It does so before any `.await`, which keeps their order.

use std::sync::{Arc, OnceLock};

use serde_json::Value;
use tokio::sync::oneshot;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::ls_types::*;
use tower_lsp::{Client, LanguageServer};

use super::abilities::Abilities;
use super::capabilities::offered;
use super::checks::Trigger;
use super::extensions::{ContractsParams, FileStatus, WhatIfParams};
use super::folders::Folders;
use super::handlers::{actions, editing, navigation, results, symbols, tokens, traces};
use super::lifetime::Lifetime;
use super::main_loop::Inbox;
use super::outbox::Outbox;
use super::session::Session;
use super::view::View;
use super::what_if::Replay;
use super::{client_log, commands, input};
use crate::report::neutralise;

pub struct Backend {
    client: Client,
    inbox: OnceLock<Inbox>,
    /// They wait for `initialized`, before which a complaint about them would be lost.
    first_settings: OnceLock<Value>,
    lifetime: Arc<Lifetime>,
}

impl Backend {
    pub fn new(client: Client, lifetime: Arc<Lifetime>) -> Self {
        Self {
            client,
            inbox: OnceLock::new(),
            first_settings: OnceLock::new(),
            lifetime,
        }
    }

    fn tell(&self, task: impl FnOnce(&mut Session) + Send + 'static) {
        if let Some(inbox) = self.inbox.get() {
            inbox.post(task);
        }
    }

    async fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Session) -> T + Send + 'static,
    ) -> Result<T> {
        let (reply, answer) = oneshot::channel();
        self.tell(move |session| {
            // The receiver is gone if the client has cancelled the request.
            if !reply.is_closed() {
                session.update_results();
                let _ = reply.send(question(session));
            }
        });
        answer.await.map_err(|_| Error::internal_error())
    }

    /// A request about one document.
    async fn read<T: Send + 'static>(
        &self,
        uri: Uri,
        handler: impl FnOnce(&View, &Uri) -> T + Send + 'static,
    ) -> Result<T> {
        self.ask(move |s| handler(&s.view_of(&uri), &uri)).await
    }

    /// A request about one position.
    async fn read_at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        handler: impl FnOnce(&View, &TextDocumentPositionParams) -> T + Send + 'static,
    ) -> Result<T> {
        self.ask(move |s| handler(&s.view_of(&at.text_document.uri), &at))
            .await
    }

    pub async fn traces(&self, p: TextDocumentIdentifier) -> Result<Vec<Value>> {
        self.read(p.uri, traces::traces).await
    }

    pub async fn what_if(&self, p: WhatIfParams) -> Result<Value> {
        let prepared = self.ask(move |s| {
            let options = s.options(Trigger::Command);
            Replay::new(&s.view_of(&p.uri), &p, options).map(|replay| (replay, p))
        });
        let (replay, p) = prepared.await?.map_err(refusal)?;
        let (reply, played) = oneshot::channel();
        std::thread::spawn(move || {
            let answer = replay.play(|| reply.is_closed());
            let _ = reply.send((replay, answer));
        });
        let (replay, answer) = played.await.map_err(|_| Error::internal_error())?;
        let described = self.ask(move |s| replay.describe(&s.view_of(&p.uri), &p, &answer?));
        described.await?.map_err(refusal)
    }

    pub async fn contracts(&self, p: ContractsParams) -> Result<Vec<FileStatus>> {
        self.ask(move |s| match &p.uri {
            Some(uri) => results::contracts(&s.view_of(uri), Some(uri)),
            None => results::contracts(&s.view_of_all(), None),
        })
        .await
    }

    pub async fn cancel_progress(&self, _: WorkDoneProgressCancelParams) {
        self.tell(|s| s.checks.cancel_all());
    }

    pub async fn malformed(&self, was_json: bool) -> Result<()> {
        Err(match was_json {
            true => Error::invalid_request(),
            false => Error::parse_error(),
        })
    }
}

/// The protocol's `RequestFailed`, whose message is for the user.
fn refusal(message: String) -> Error {
    Error {
        code: ErrorCode::ServerError(-32803),
        message: neutralise(&message).into(),
        data: None,
    }
}

impl LanguageServer for Backend {
    async fn initialize(&self, p: InitializeParams) -> Result<InitializeResult> {
        let abilities = Abilities::of(input::capabilities(&p));
        self.lifetime.follow(p.process_id);
        self.inbox.get_or_init(|| {
            client_log::install(self.client.clone());
            let outbox = Outbox::new(self.client.clone(), abilities);
            Inbox::start(|wake| Session::new(outbox, Folders::new(&p), abilities, wake))
        });
        (self.first_settings).get_or_init(|| p.initialization_options.unwrap_or_default());
        Ok(InitializeResult {
            capabilities: offered(abilities),
            server_info: Some(ServerInfo {
                name: "viable".into(),
                version: Some(env!("CARGO_PKG_VERSION").into()),
            }),
            offset_encoding: None,
        })
    }

    async fn initialized(&self, _: InitializedParams) {
        let settings = self.first_settings.get().cloned().unwrap_or_default();
        self.tell(move |s| {
            s.configure(&settings);
            if s.abilities.watches_files {
                s.outbox.watch_files();
            }
        });
    }

    async fn shutdown(&self) -> Result<()> {
        self.lifetime.shut_down();
        self.ask(Session::shut_down).await
    }

    async fn did_open(&self, p: DidOpenTextDocumentParams) {
        self.tell(|s| s.open(p.text_document));
    }

    async fn did_change(&self, p: DidChangeTextDocumentParams) {
        self.tell(|s| s.change(p));
    }

    async fn did_save(&self, p: DidSaveTextDocumentParams) {
        self.tell(move |s| s.save(&p.text_document.uri));
    }

    async fn did_close(&self, p: DidCloseTextDocumentParams) {
        self.tell(move |s| s.close(&p.text_document.uri));
    }

    async fn did_change_configuration(&self, p: DidChangeConfigurationParams) {
        self.tell(move |s| s.configure(&p.settings));
    }

    async fn did_change_watched_files(&self, _: DidChangeWatchedFilesParams) {
        self.tell(Session::reload);
    }

    async fn did_change_workspace_folders(&self, p: DidChangeWorkspaceFoldersParams) {
        self.tell(move |s| s.folders.change_folders(&p.event));
    }

    async fn execute_command(&self, p: ExecuteCommandParams) -> Result<Option<Value>> {
        let done = self.ask(move |s| commands::execute(s, &p)).await?;
        done.map(|()| None).map_err(Error::invalid_params)
    }

    async fn prepare_rename(
        &self,
        p: TextDocumentPositionParams,
    ) -> Result<Option<PrepareRenameResponse>> {
        let answer = self.read_at(p, navigation::prepare_rename).await?;
        answer.map(Some).map_err(refusal)
    }

    async fn rename(&self, p: RenameParams) -> Result<Option<WorkspaceEdit>> {
        let answer = self
            .ask(move |s| {
                // Edits to a file that is not open must fit what is on disk now.
                s.reload();
                navigation::rename(&s.view_of_users(&p.text_document_position), &p)
            })
            .await?;
        answer.map(Some).map_err(refusal)
    }

    async fn will_rename_files(&self, p: RenameFilesParams) -> Result<Option<WorkspaceEdit>> {
        self.ask(move |s| {
            s.reload();
            editing::follow_moves(&s.view_of_all(), &p.files)
        })
        .await
    }

    async fn formatting(&self, p: DocumentFormattingParams) -> Result<Option<Vec<TextEdit>>> {
        self.read(p.text_document.uri, editing::format).await
    }

    async fn hover(&self, p: HoverParams) -> Result<Option<Hover>> {
        self.read_at(p.text_document_position_params, navigation::hover)
            .await
    }

    async fn goto_definition(
        &self,
        p: GotoDefinitionParams,
    ) -> Result<Option<GotoDefinitionResponse>> {
        self.read_at(p.text_document_position_params, navigation::definition)
            .await
    }

    async fn references(&self, p: ReferenceParams) -> Result<Option<Vec<Location>>> {
        self.ask(move |s| navigation::references(&s.view_of_users(&p.text_document_position), &p))
            .await
    }

    async fn document_highlight(
        &self,
        p: DocumentHighlightParams,
    ) -> Result<Option<Vec<DocumentHighlight>>> {
        self.read_at(p.text_document_position_params, navigation::highlights)
            .await
    }

    async fn document_symbol(
        &self,
        p: DocumentSymbolParams,
    ) -> Result<Option<DocumentSymbolResponse>> {
        self.read(p.text_document.uri, symbols::outline).await
    }

    async fn symbol(&self, p: WorkspaceSymbolParams) -> Result<Option<WorkspaceSymbolResponse>> {
        self.ask(move |s| Some(symbols::search(&s.view_of_all(), &p.query)))
            .await
    }

    async fn folding_range(&self, p: FoldingRangeParams) -> Result<Option<Vec<FoldingRange>>> {
        self.read(p.text_document.uri, symbols::folds).await
    }

    async fn completion(&self, p: CompletionParams) -> Result<Option<CompletionResponse>> {
        self.read_at(p.text_document_position, |view, at| {
            editing::complete(view, at, p.context)
        })
        .await
    }

    async fn signature_help(&self, p: SignatureHelpParams) -> Result<Option<SignatureHelp>> {
        self.read_at(p.text_document_position_params, editing::signature)
            .await
    }

    async fn inlay_hint(&self, p: InlayHintParams) -> Result<Option<Vec<InlayHint>>> {
        self.read(p.text_document.uri, move |view, uri| {
            results::hints(view, uri, p.range)
        })
        .await
    }

    async fn code_lens(&self, p: CodeLensParams) -> Result<Option<Vec<CodeLens>>> {
        self.read(p.text_document.uri, results::lenses).await
    }

    async fn code_action(&self, p: CodeActionParams) -> Result<Option<CodeActionResponse>> {
        self.ask(move |s| actions::quick_fixes(&s.view_for_fixes(&p), &p))
            .await
    }

    async fn semantic_tokens_full(
        &self,
        p: SemanticTokensParams,
    ) -> Result<Option<SemanticTokensResult>> {
        self.ask(move |s| {
            let (all, history) = s.tokens(&p.text_document.uri)?;
            Some(history.whole(all).into())
        })
        .await
    }

    async fn semantic_tokens_full_delta(
        &self,
        p: SemanticTokensDeltaParams,
    ) -> Result<Option<SemanticTokensFullDeltaResult>> {
        self.ask(move |s| {
            let (all, history) = s.tokens(&p.text_document.uri)?;
            Some(history.since(&p.previous_result_id, all))
        })
        .await
    }

    async fn semantic_tokens_range(
        &self,
        p: SemanticTokensRangeParams,
    ) -> Result<Option<SemanticTokensRangeResult>> {
        self.read(p.text_document.uri, move |view, uri| {
            tokens::in_range(view, uri, p.range).map(Into::into)
        })
        .await
    }
}
