//! Invariants: facts about every state that a game reaches before someone has lost.

mod guess;

use super::logic::without_implied;
use super::{Game, Step};
use crate::contract::{Evaluator, Sort, Term, Terms};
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
    if guesses
        .iter()
        .all(|&guess| successor.apply(&mut p.terms, guess) == Term::TRUE)
    {
        return Ok(guesses);
    }
    let terms = &mut p.terms;
    let mut solver = Solver::with(&Vec::from_iter(step.clauses()));
    // Each guess has a switch, so that the question is sent once and not once per answer.
    let mut live: Vec<(Term, Term)> = guesses
        .iter()
        .map(|&g| (g, terms.fresh(Sort::Bool)))
        .collect();
    let mut failures = Vec::new();
    for &(guess, switch) in &live {
        let after = successor.apply(terms, guess);
        let fails = terms.not(after);
        failures.push(terms.and([switch, fails]));
        if inductive {
            solver.assert(terms.implies(switch, guess));
        }
    }
    solver.assert(terms.or(failures));
    let leaves = terms.leaves(step.roots());
    loop {
        let switches: Vec<Term> = live.iter().map(|&(_, switch)| switch).collect();
        let Some(mut run) = solver.model(p, &switches)? else {
            return Ok(live.into_iter().map(|(guess, _)| guess).collect());
        };
        for _ in 0..REPEATS {
            run = advanced(&p.terms, step, &leaves, &mut run);
            let refuted: Vec<_> = live
                .extract_if(.., |(guess, _)| !run.holds(&p.terms, *guess))
                .collect();
            refuted
                .iter()
                .for_each(|&(_, switch)| solver.assert(p.terms.not(switch)));
            if !inductive || refuted.is_empty() || !step.clauses().all(|c| run.holds(&p.terms, c)) {
                break;
            }
        }
    }
}

/// The next state, with the same inputs and outputs.
fn advanced(terms: &Terms, step: &Step, leaves: &[Term], run: &mut Evaluator) -> Evaluator {
    let kept = leaves.iter().map(|leaf| (leaf, leaf));
    run.assigned(
        terms,
        kept.chain(&step.next).map(|(&leaf, &term)| (leaf, term)),
    )
}
