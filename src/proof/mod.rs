//! Judges a proof against a contract's rules, and knows nothing of how it was found.
//!
//! `form` checks who reads and picks what, `obligations` lists the formulas that must hold, and
//! `discharge` asks the solver. `docs/algorithms.md` says why that is enough.

mod discharge;
mod finite;
mod form;
mod obligations;
mod rules;

use crate::contract::{Attack, Proof, Strategy};
use crate::solver::{Prover, Stop};
use discharge::Discharger;
pub use rules::Rules;

/// Why a proof was not accepted.
#[derive(Debug, PartialEq, Eq)]
pub enum Rejection {
    /// The proof is wrong. This completes the sentence "It does not show that …".
    Wrong(&'static str),
    Undecided(Stop),
}

#[derive(Default)]
pub struct Checker {
    discharger: Discharger,
}

impl Checker {
    /// Succeeds if `proof` holds for `rules` with just the guarantees `clauses`.
    pub fn check(
        &mut self,
        p: &mut Prover,
        rules: &Rules,
        clauses: &[usize],
        proof: &Proof,
    ) -> Result<(), Rejection> {
        form::check(&p.terms, rules, proof).map_err(Rejection::Wrong)?;
        let lines = obligations::list(&mut p.terms, rules, clauses, proof);
        let (Proof::Realizable(Strategy { basis, .. }) | Proof::Unrealizable(Attack { basis, .. })) =
            proof;
        self.discharger.run(p, &lines, &basis.layouts)
    }
}
