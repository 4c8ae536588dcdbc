//! Writes a contract and its proof as an SMT-LIB script that another solver can check.
//!
//! The obligations are stated anew here, and share no code with `proof`, so a certificate is a
//! second opinion on the checker too. `docs/certificates.md` says why they are enough.

mod attack;
mod basis;
mod expression;
mod game;
mod script;
mod strategy;
mod symbols;

use crate::contract::{Contract, Proof, Terms};
use crate::outcome::Certificate;
use crate::proof::Rules;
use script::Script;

/// `rules` are those of `contract`, and the checker has accepted `proof` for them.
pub fn write(terms: &mut Terms, contract: &Contract, rules: &Rules, proof: &Proof) -> Certificate {
    let mut script = Script::new(terms);
    script.heading("1. The contract");
    game::state(&mut script, contract, rules);
    script.heading("2. The proof");
    match proof {
        Proof::Realizable(strategy) => strategy::write(&mut script, rules, strategy),
        Proof::Unrealizable(attack) => attack::write(&mut script, attack),
    }
    script.finish()
}

const OBLIGATIONS: &str = "3. The obligations";
