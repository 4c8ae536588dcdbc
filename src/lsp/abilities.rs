//! What the client can do.

use serde_json::json;
use tower_lsp::ls_types::ClientCapabilities;

use crate::source::Column;

#[derive(Clone, Copy)]
pub struct Abilities {
    pub column: Column,
    pub progress: bool,
    pub watches_files: bool,
    pub versioned_edits: bool,
    pub refreshes_lenses: bool,
    pub refreshes_hints: bool,
    pub refreshes_tokens: bool,
    pub status: bool,
    pub trace_panel: bool,
}

impl Abilities {
    pub fn of(client: &ClientCapabilities) -> Self {
        let client = json!(client);
        let has = |path: &str| client.pointer(path) == Some(&json!(true));
        let preferred = client.pointer("/general/positionEncodings/0");
        Self {
            column: match preferred.and_then(|encoding| encoding.as_str()) {
                Some("utf-8") => Column::Bytes,
                Some("utf-32") => Column::Characters,
                _ => Column::Utf16,
            },
            progress: has("/window/workDoneProgress"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            status: has("/experimental/viableStatus"),
            trace_panel: has("/experimental/viableTracePanel"),
        }
    }
}
