//! What the server adds to the protocol. `docs/editors.md` describes it, and
//! `editors/vscode/src/protocol.ts` has its types.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use tower_lsp::ls_types::notification::Notification;
use tower_lsp::ls_types::{Range, Uri};

use crate::ide::State;
use crate::outcome::Target;

/// Takes a document's URI, and optionally the name of one contract.
pub const CHECK_FILE: &str = "viable.checkFile";
/// Takes a document's URI and a contract's name, and allows more time than its last check had.
pub const CHECK_LONGER: &str = "viable.checkLonger";
pub const CANCEL_CHECKS: &str = "viable.cancelChecks";
/// Takes a document's URI, a contract's name, and the number of the conflict for the inlay hints.
pub const SELECT_CONFLICT: &str = "viable.selectConflict";
/// Takes a document's URI, its version, and the edit that is for that version.
pub const APPLY_FIX: &str = "viable.applyFix";
pub const COMMANDS: [&str; 5] = [
    CHECK_FILE,
    CHECK_LONGER,
    CANCEL_CHECKS,
    SELECT_CONFLICT,
    APPLY_FIX,
];
/// The client's own.
pub const SHOW_TRACE: &str = "viable.showTrace";
/// The client's own too. Each takes a document's URI and a contract's name.
pub const SHOW_IMPLEMENTATION: &str = "viable.showImplementation";
pub const SIMULATE: &str = "viable.simulate";

#[derive(Deserialize)]
pub struct ContractsParams {
    pub uri: Option<Uri>,
}

#[derive(Deserialize)]
pub struct WhatIfParams {
    pub uri: Uri,
    pub contract: String,
    pub conflict: usize,
    pub choices: Vec<OutputChoice>,
}

#[derive(Deserialize)]
pub struct OutputChoice {
    pub step: usize,
    pub signal: String,
    pub value: String,
}

#[derive(Deserialize)]
pub struct ImplementationParams {
    pub uri: Uri,
    pub contract: String,
    #[serde(default)]
    pub target: Target,
}

#[derive(Deserialize)]
pub struct SimulateParams {
    pub uri: Uri,
    pub contract: String,
    /// For each, the inputs that it sets, by their names.
    pub steps: Vec<BTreeMap<String, String>>,
}

pub enum Status {}

impl Notification for Status {
    type Params = FileStatus;
    const METHOD: &str = "viable/status";
}

#[derive(Serialize, Deserialize)]
pub struct FileStatus {
    pub uri: Uri,
    pub contracts: Vec<ContractStatus>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct ContractStatus {
    pub name: String,
    pub range: Range,
    pub state: State,
    pub blocked: bool,
    pub stale: bool,
    pub running: bool,
    pub short_of_time: bool,
    pub problems: Vec<String>,
    pub traced: Vec<Range>,
}
