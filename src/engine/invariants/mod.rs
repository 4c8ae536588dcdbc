//! Invariants: facts about every state that a game reaches before someone has lost.

mod guess;

use super::logic::without_implied;
use super::{Game, Step};
use crate::contract::{Evaluator, Term, Terms};
use crate::solver::{Attempt, Prover, Solver, optional};

/// How far one counterexample's inputs are repeated, to refute more guesses for free.
const REPEATS: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Guesses {
    /// Facts about one register, and last step's clauses.
    Simple,
    /// Also facts about pairs of registers.
    Pairs,
}

/// The conjunction of the largest inductive set of guesses.
pub fn find(p: &mut Prover, game: &Game, guesses: Guesses) -> Attempt<Term> {
    let mut guessed = guess::simple(&mut p.terms, game);
    if guesses == Guesses::Pairs {
        guessed.extend(guess::pairs(&mut p.terms, game));
    }
    let queries = if guesses == Guesses::Pairs { 2000 } else { 100 };
    let kept = p.allowing(queries, |p| {
        let initial = keep_true(p, &game.first, guessed, false)?;
        keep_true(p, &game.later, initial, true)
    });
    let kept = without_implied(&p.terms, optional(kept)?.unwrap_or_default());
    Ok(p.terms.and(kept))
}

/// Drops guesses until the rest hold after `step`, if `inductive` given that they held before.
fn keep_true(
    p: &mut Prover,
    step: &Step,
    mut guesses: Vec<Term>,
    inductive: bool,
) -> Attempt<Vec<Term>> {
    let mut successor = step.successor();
    guesses.retain(|&guess| successor.apply(&mut p.terms, guess) != Term::FALSE);
    let mut solver = Solver::with(&Vec::from_iter(step.clauses()));
    let leaves = p.terms.leaves(step.roots());
    loop {
        let before = p.terms.and(without_implied(&p.terms, guesses.clone()));
        let after = successor.apply(&mut p.terms, before);
        let question = [
            if inductive { before } else { Term::TRUE },
            p.terms.not(after),
        ];
        let Some(mut run) = solver.scoped(&question, |solver| solver.model(p, &[]))? else {
            return Ok(guesses);
        };
        for _ in 0..REPEATS {
            run = advanced(&p.terms, step, &leaves, &mut run);
            let count = guesses.len();
            guesses.retain(|&guess| run.holds(&p.terms, guess));
            if !inductive
                || guesses.len() == count
                || !step.clauses().all(|c| run.holds(&p.terms, c))
            {
                break;
            }
        }
    }
}

/// The next state, with the same inputs and outputs.
fn advanced(terms: &Terms, step: &Step, leaves: &[Term], run: &mut Evaluator) -> Evaluator {
    let kept = leaves.iter().map(|leaf| (leaf, leaf));
    Evaluator::new(
        (kept.chain(&step.next)).map(|(&leaf, &term)| (leaf, run.value(terms, term).clone())),
    )
}

pub fn recheck(p: &mut Prover, game: &Game, invariant: Term) -> Attempt<()> {
    for (step, before) in game.steps().into_iter().zip([Term::TRUE, invariant]) {
        let after = step.successor().apply(&mut p.terms, invariant);
        let broken = p.terms.not(after);
        Solver::with(&Vec::from_iter(step.clauses())).refute(p, &[before, broken])?;
    }
    Ok(())
}
