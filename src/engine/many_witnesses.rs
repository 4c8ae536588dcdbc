//! For a game without state whose one step needs hundreds of witnesses, such as sorting.
//!
//! Witnesses without cases keep each query small. A point at which no two numbers are equal gives
//! a witness that relies on no coincidence, so those points come first.

use super::{Decision, Game, OneStep, Step};
use crate::contract::{Assignment, Sort, Term, Terms};
use crate::outcome::Engine;
use crate::solver::{Attempt, Prover, Stop};

/// Pairs grow with the square of this.
const DISTINCT_NUMBERS: usize = 12;

pub fn suits(terms: &Terms, game: &Game) -> bool {
    let numbers = game
        .outputs
        .iter()
        .filter(|&&o| terms.sort(o) != Sort::Bool);
    game.registers().next().is_none() && numbers.count() > 1
}

/// Succeeds if the game is realizable. A failure proves nothing.
pub fn prove(p: &mut Prover, game: &Game) -> Attempt<Decision> {
    let later = options(p, game, &game.later)?;
    let first = match game.first == game.later {
        true => later.clone(),
        false => options(p, game, &game.first)?,
    };
    let strategy = game.strategy(&mut p.terms, Term::TRUE, &[], [first, later]);
    Ok(Decision::Realizable(Engine::Fixpoint, strategy))
}

fn options(p: &mut Prover, game: &Game, step: &Step) -> Attempt<Vec<Assignment>> {
    let terms = &mut p.terms;
    let mut numbers = terms.leaves(step.goals());
    numbers.retain(|&leaf| terms.sort(leaf) != Sort::Bool && !game.outputs.contains(&leaf));
    numbers.truncate(DISTINCT_NUMBERS);
    let mut coincidences = Vec::new();
    for (at, &a) in numbers.iter().enumerate() {
        for &b in &numbers[..at] {
            if terms.sort(a) == terms.sort(b) {
                let sides = [terms.at_most(a, b), terms.at_most(b, a)];
                coincidences.push(terms.and(sides));
            }
        }
    }
    let coincides = terms.or(coincidences);
    let general = terms.not(coincides);
    let mut query = OneStep::without_cases(&game.outputs, &step.assumptions);
    query.aim(terms, step.goals());
    if query.find_stuck(p, &[general])?.is_some() || query.find_stuck(p, &[])?.is_some() {
        return Err(Stop::Effort);
    }
    Ok(query.options())
}
