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
use crate::contract::{Op, Proof, Sort, Terms};
use crate::outcome::Engine;
use crate::solver::{Attempt, Prover, Stop};
pub use search::Effort;

/// Reals may be compared and stored, but not computed with.
pub fn suits(terms: &Terms, game: &Game) -> bool {
    let mut cone = terms.cone(game.roots()).into_iter();
    cone.all(|term| {
        terms.sort(term) != Sort::Real || matches!(terms.op(term), None | Some(Op::Ite))
    })
}

pub fn solve(p: &mut Prover, game: &Game, effort: Effort, safe: SafeSteps) -> Attempt<Decision> {
    if !suits(&p.terms, game) {
        return Err(Stop::solver(
            "decision diagrams cannot compute with real numbers",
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
