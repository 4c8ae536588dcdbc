//! What the client can do. What it does not declare, it cannot.

use serde_json::Value;
use tower_lsp::ls_types::{CompletionItemKind, SymbolKind};

use crate::source::Column;

#[derive(Clone, Copy)]
pub struct Abilities {
    pub column: Column,
    pub progress: bool,
    pub watches_files: bool,
    pub applies_edits: bool,
    pub versioned_edits: bool,
    pub refreshes_lenses: bool,
    pub refreshes_hints: bool,
    pub refreshes_tokens: bool,
    pub markdown_hovers: bool,
    pub markdown_signatures: bool,
    pub inlay_hints: bool,
    pub label_offsets: bool,
    pub nested_symbols: bool,
    pub action_literals: bool,
    pub prepares_renames: bool,
    pub related_information: bool,
    pub fades_unnecessary_code: bool,
    pub outline_kinds: Kinds,
    pub search_kinds: Kinds,
    pub completion_kinds: Kinds,
    pub most_folds: usize,
    pub status: bool,
    pub trace_panel: bool,
    pub implementations: bool,
}

impl Abilities {
    /// From the capabilities as they were sent, so that a value from a later protocol does no harm.
    pub fn of(client: &Value) -> Self {
        let at = |path: &str| client.pointer(path).unwrap_or(&Value::Null);
        let has = |path: &str| at(path) == true;
        let list = |path: &str| at(path).as_array().into_iter().flatten();
        let reads_markdown = |path: &str| list(path).any(|format| format == "markdown");
        let column = |encoding: &Value| match encoding.as_str()? {
            "utf-8" => Some(Column::Bytes),
            "utf-16" => Some(Column::Utf16),
            "utf-32" => Some(Column::Characters),
            _ => None,
        };
        let signature = "/textDocument/signatureHelp/signatureInformation";
        let most_folds = at("/textDocument/foldingRange/rangeLimit").as_u64();
        Self {
            column: (list("/general/positionEncodings").find_map(column)).unwrap_or(Column::Utf16),
            progress: has("/window/workDoneProgress"),
            watches_files: has("/workspace/didChangeWatchedFiles/dynamicRegistration"),
            applies_edits: has("/workspace/applyEdit"),
            versioned_edits: has("/workspace/workspaceEdit/documentChanges"),
            refreshes_lenses: has("/workspace/codeLens/refreshSupport"),
            refreshes_hints: has("/workspace/inlayHint/refreshSupport"),
            refreshes_tokens: has("/workspace/semanticTokens/refreshSupport"),
            markdown_hovers: reads_markdown("/textDocument/hover/contentFormat"),
            markdown_signatures: reads_markdown(&format!("{signature}/documentationFormat")),
            inlay_hints: at("/textDocument/inlayHint").is_object(),
            label_offsets: has(&format!(
                "{signature}/parameterInformation/labelOffsetSupport"
            )),
            nested_symbols: has("/textDocument/documentSymbol/hierarchicalDocumentSymbolSupport"),
            action_literals: at("/textDocument/codeAction/codeActionLiteralSupport").is_object(),
            prepares_renames: has("/textDocument/rename/prepareSupport"),
            related_information: has("/textDocument/publishDiagnostics/relatedInformation"),
            fades_unnecessary_code: list("/textDocument/publishDiagnostics/tagSupport/valueSet")
                .any(|tag| tag == 1),
            outline_kinds: Kinds::of(at("/textDocument/documentSymbol/symbolKind/valueSet")),
            search_kinds: Kinds::of(at("/workspace/symbol/symbolKind/valueSet")),
            completion_kinds: Kinds::of(at("/textDocument/completion/completionItemKind/valueSet")),
            most_folds: most_folds.map_or(usize::MAX, |most| most as usize),
            status: has("/experimental/viableStatus"),
            trace_panel: has("/experimental/viableTracePanel"),
            implementations: has("/experimental/viableImplementations"),
        }
    }
}

/// The kinds of symbol or completion that the client knows.
#[derive(Clone, Copy)]
pub enum Kinds {
    /// Those of the protocol's first version.
    First,
    /// A client that lists its own promises to cope with any other.
    Any,
}

impl Kinds {
    fn of(listed: &Value) -> Self {
        match listed.is_array() {
            true => Self::Any,
            false => Self::First,
        }
    }

    pub fn symbol(self, kind: SymbolKind) -> SymbolKind {
        match (self, kind) {
            (Self::First, SymbolKind::STRUCT) => SymbolKind::CLASS,
            (Self::First, SymbolKind::ENUM_MEMBER) => SymbolKind::CONSTANT,
            (Self::First, SymbolKind::EVENT) => SymbolKind::PROPERTY,
            _ => kind,
        }
    }

    pub fn completion(self, kind: CompletionItemKind) -> CompletionItemKind {
        use CompletionItemKind as Kind;
        match (self, kind) {
            (Self::First, Kind::STRUCT) => Kind::CLASS,
            (Self::First, Kind::ENUM_MEMBER | Kind::CONSTANT | Kind::EVENT) => Kind::VALUE,
            _ => kind,
        }
    }
}
