//! Finds the declared types that have no value.

use std::time::Instant;

use super::callees::last_outcome;
use super::check;
use crate::contract::Contract;
use crate::outcome::{Detail, Options, Outcome, Vacuity, Verdict};

/// Adds each of the contract's [types](Contract::types) that is proved empty before `deadline`.
pub fn find(contract: &Contract, options: &Options, deadline: Instant, outcome: &mut Outcome) {
    for (index, ty) in contract.types.iter().enumerate() {
        let left = deadline.saturating_duration_since(Instant::now());
        let options = Options {
            detail: Detail::Verdict,
            // One hard type must leave time for the others.
            timeout: left / (contract.types.len() - index).min(4) as u32,
            threads: options.threads,
            ..Options::default()
        };
        match last_outcome(|publish| check(ty, &options, publish)).verdict {
            Some(Verdict::Realizable) => {}
            Some(Verdict::Unrealizable) => outcome.vacuities.push(Vacuity::EmptyType { index }),
            _ => {
                let note = format!("it is not known whether the type `{}` has a value", ty.name);
                outcome.notes.push(note);
            }
        }
    }
}
