//! The answers to requests, as functions of a view. Each is `None` for a document that is not open.

pub mod actions;
pub mod editing;
pub mod navigation;
pub mod results;
pub mod simulation;
pub mod symbols;
pub mod tokens;
pub mod traces;

type At = tower_lsp::ls_types::TextDocumentPositionParams;
