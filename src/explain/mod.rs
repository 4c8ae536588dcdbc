//! Runs a check from verdict to explanations. Knows nothing of LSP.

use std::time::Instant;

use crate::contract::Contract;
use crate::engine::{Decider, Decision, Rules};
use crate::outcome::{Options, Outcome, Verdict};
use crate::solver::Prover;

/// Checks `contract` in this process, and calls `publish` each time more is known.
/// The last call has the final outcome.
pub fn check(contract: &Contract, options: &Options, publish: &(dyn Fn(&Outcome) + Sync)) {
    let mut p = Prover::new(contract.terms.clone(), Instant::now() + options.timeout);
    let rules = Rules::new(&mut p.terms, contract);
    let game = rules.whole_game(&mut p.terms);
    let (verdict, engine) = match Decider::new(options).decide(&mut p, game, &|_| {}) {
        Decision::Realizable(engine) => (Verdict::Realizable, engine),
        Decision::Unrealizable(refutation) => (Verdict::Unrealizable, refutation.engine),
        Decision::Unknown { stop, .. } => (Verdict::Unknown(stop.into_reason()), options.engine),
    };
    publish(&Outcome {
        verdict: Some(verdict),
        engine,
        complete: true,
        ..Outcome::default()
    });
}
