//! Runs a check from verdict to explanations. Knows nothing of LSP.

use crate::contract::Contract;
use crate::outcome::{Options, Outcome, Reason, Verdict};

/// Checks `contract` in this process, and calls `publish` each time more is known.
/// The last call has the final outcome.
pub fn check(_contract: &Contract, _options: &Options, publish: &(dyn Fn(&Outcome) + Sync)) {
    publish(&Outcome {
        verdict: Some(Verdict::Unknown(Reason::Solver(
            "no engine is built in".into(),
        ))),
        ..Outcome::default()
    });
}
