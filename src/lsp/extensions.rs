//! What the server adds to the protocol. `docs/editors.md` describes it, and
//! `editors/vscode/src/protocol.ts` has its types.

use serde::{Deserialize, Serialize};
use tower_lsp::ls_types::notification::Notification;
use tower_lsp::ls_types::{Range, Uri};

use crate::ide::State;

/// Takes a document's URI, and optionally the name of one contract.
pub const CHECK_FILE: &str = "viable.checkFile";
pub const CANCEL_CHECKS: &str = "viable.cancelChecks";
/// The client's own.
pub const SHOW_TRACE: &str = "viable.showTrace";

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

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ContractStatus {
    pub name: String,
    pub state: State,
    pub stale: bool,
    pub running: bool,
    pub traced: Vec<Range>,
}
