//! The fixpoint on decision diagrams, for games that are finite once their bounds are known.

mod attractor;
mod board;
mod encoding;
mod evidence;
mod order;
mod picks;
mod pressure;
mod ranges;
mod search;
#[cfg(test)]
mod tests;

use super::{Decision, Game, Refutation, SafeSteps};
use crate::contract::{Op, Proof, Sort, Term, Terms};
use crate::outcome::Engine;
use crate::solver::{Attempt, Prover, Stop};
pub use search::Effort;

/// Reals may be compared and stored. They may be computed with if all of them are inputs.
pub fn suits(terms: &Terms, game: &Game) -> bool {
    let mut reals = terms.cone(game.roots());
    reals.retain(|&term| terms.sort(term) == Sort::Real);
    let is_computed = |&term: &Term| terms.op(term).is_some_and(|op| op != Op::Ite);
    let is_no_input = |&term: &Term| game.is_register(term) || game.outputs.contains(&term);
    !reals.iter().any(is_computed) || !reals.iter().any(is_no_input)
}

pub fn solve(p: &mut Prover, game: &Game, effort: Effort, safe: SafeSteps) -> Attempt<Decision> {
    if !suits(&p.terms, game) {
        return Err(Stop::solver(
            "decision diagrams cannot compute with real outputs or state",
        ));
    }
    Ok(match search::run(p, game, effort, safe)? {
        Proof::Realizable(strategy) => Decision::Realizable(Engine::Diagrams, strategy),
        Proof::Unrealizable(attack) => {
            let refutation = Refutation::new(&mut p.terms, Engine::Diagrams, game, attack);
            Decision::Unrealizable(Box::new(refutation))
        }
    })
}
