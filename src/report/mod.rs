//! Text, Markdown, JSON, SARIF and diagnostics, all from one result type. Knows nothing of Z3.

pub mod certificate;
mod escape;
mod findings;
mod fixes;
pub mod json;
pub mod markdown;
mod parts;
pub mod sarif;
mod snippet;
mod sources;
mod table;
pub mod text;
mod value;
mod words;

use std::sync::Arc;
use std::time::Duration;

use crate::contract::Contract;
use crate::outcome::Outcome;
use crate::source::{Diagnostic, Span};
pub use escape::{code_block, inert_json, neutralise, sentence, without_markup};
pub use findings::{About, Finding, findings};
pub use sources::Sources;
pub use table::describe_fold;
pub use value::{read_value, show_briefly, show_value};
pub use words::{engine_name, names, reason, show_duration, verdict_summary};

/// All that is known about one path of the command line.
pub struct FileReport {
    pub path: String,
    /// Why the file could not be read. Everything else is then empty.
    pub unreadable: Option<String>,
    pub sources: Sources,
    /// The front end's.
    pub diagnostics: Vec<Diagnostic>,
    pub contracts: Vec<ContractReport>,
    /// The names of the contracts that an error stops.
    pub stopped: Vec<Span>,
}

/// A contract with the latest snapshot of its check.
pub struct ContractReport {
    pub contract: Arc<Contract>,
    pub outcome: Outcome,
    /// The file that holds its certificate.
    pub certificate: Option<String>,
    /// Set once the check has ended.
    pub elapsed: Option<Duration>,
}

impl FileReport {
    /// The front end's diagnostics, then those of each check.
    pub fn all_diagnostics(&self) -> impl Iterator<Item = Diagnostic> {
        let found = (self.contracts.iter())
            .flat_map(|checked| findings(&checked.contract, &checked.outcome))
            .map(|finding| finding.diagnostic);
        self.diagnostics.iter().cloned().chain(found)
    }
}
