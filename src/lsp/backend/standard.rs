//! The methods that the protocol itself defines.

use serde_json::Value;
use tower_lsp::LanguageServer;
use tower_lsp::jsonrpc::{Error, Result};
use tower_lsp::ls_types::*;

use super::{Backend, refusal};
use crate::lsp::abilities::Abilities;
use crate::lsp::capabilities::offered;
use crate::lsp::folders::Folders;
use crate::lsp::handlers::{actions, editing, navigation, results, symbols, tokens};
use crate::lsp::main_loop::Inbox;
use crate::lsp::outbox::Outbox;
use crate::lsp::session::Session;
use crate::lsp::{client_log, commands, input};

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
