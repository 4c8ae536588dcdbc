//! Binds the component to a simple strategy, which often leaves a much easier game.

use super::logic::extremes;
use super::{Decision, Game, Guesses, Part, Step, fixpoint, simplify};
use crate::contract::{Assignment, Term, Terms};
use crate::solver::{Attempt, Prover, Stop, optional};

/// What each strategy may take.
const QUERIES: u64 = 300;

/// Succeeds if the game is realizable that way. A failure proves nothing.
pub fn prove(p: &mut Prover, game: &Game) -> Attempt<Decision> {
    for greatest in [false, true] {
        let mut bound = game.clone();
        let picks = extreme_outputs(&mut p.terms, game, &game.later, greatest);
        let equations = picks.into_iter().map(|(output, pick)| Part {
            term: p.terms.equal(output, pick),
            clause: None,
        });
        bound.later.guarantees.splice(..0, equations);
        let simplified = simplify(&mut p.terms, bound);
        let decision = p.briefly(QUERIES, |p| {
            fixpoint::solve(p, &simplified.game, Guesses::Simple, &|_| {})
        });
        if let Some(proved @ Decision::Realizable(..)) = optional(decision)? {
            return Ok(proved.after(simplified.basis));
        }
    }
    Err(Stop::Effort)
}

/// The least or the greatest outputs that meet the guarantees of `step`.
pub fn extreme_outputs(terms: &mut Terms, game: &Game, step: &Step, greatest: bool) -> Assignment {
    let (goals, stored): (Vec<Term>, Vec<Term>) = (
        step.goals().collect(),
        step.next.values().copied().collect(),
    );
    let is_output = |leaf| game.outputs.contains(&leaf);
    extremes(terms, &goals, &stored, is_output, |_| greatest)
}
