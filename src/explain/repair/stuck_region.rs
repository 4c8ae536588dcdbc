//! The moves that an assumption has to forbid.
//!
//! A state is doomed if even a friendly environment cannot keep the game going from it. The
//! weakest repair forbids just the inputs that leave the component no way around those states.

use super::vocabulary::{Vocabulary, Words};
use crate::contract::{Substitution, Term, Terms};
use crate::engine::fixpoint::{Turn, Viable, viable_states};
use crate::engine::logic::{implicant, project};
use crate::engine::{Game, Part, conjuncts};
use crate::solver::{Attempt, Prover, Stop};

/// More cubes than this make no readable assumption.
const MOST_CUBES: usize = 48;

/// `None` if the first step is doomed: then no assumption can help.
pub fn hopeful_states(p: &mut Prover, game: &Game) -> Attempt<Option<Viable>> {
    let friendly = friendly(&mut p.terms, game);
    viable_states(p, &friendly)
}

/// The game in which the component picks the inputs too. The environment only shows that there
/// is a legal one, and picks the start values.
fn friendly(terms: &mut Terms, game: &Game) -> Game {
    let mut friendly = game.clone();
    let mut inputs = terms.leaves(game.roots());
    inputs.retain(|&leaf| !game.is_register(leaf) && !game.outputs.contains(&leaf));
    let mut shown: Substitution = inputs
        .iter()
        .map(|&i| (i, terms.fresh(terms.sort(i))))
        .collect();
    friendly.outputs.extend(inputs);
    for step in friendly.steps_mut() {
        let legal = step
            .assumptions
            .iter()
            .map(|&term| Part { term, clause: None });
        step.guarantees.extend(legal);
        step.assumptions = shown.apply_all(terms, &step.assumptions);
    }
    friendly
}

/// Cubes in `words` that cover those moves. Each says whether it is for the first step.
pub fn losing_moves(
    p: &mut Prover,
    game: &Game,
    hopeful: &Viable,
    vocabulary: &Vocabulary,
    words: Words,
) -> Attempt<Vec<Vec<Term>>> {
    let doomed = p.terms.any_of(&hopeful.lost);
    let alive = [hopeful.invariant, p.terms.not(doomed)];
    let alive = p.terms.and(alive);
    let mut cubes = Vec::new();
    for (step, is_first) in game.steps().into_iter().zip([true, false]) {
        let states = if is_first { Term::TRUE } else { alive };
        let mut turn = Turn::new(game, step, states);
        turn.avoid(&mut p.terms, &hopeful.lost);
        let mut hidden = p.terms.leaves(step.roots().chain([states]));
        hidden.retain(|&leaf| !vocabulary.can_name(&p.terms, words, leaf, is_first));
        while let Some(mut stuck) = turn.query.find_stuck(p, &[])? {
            let mut reasons = turn.query.widen(p, &mut stuck)?;
            let terms = &mut p.terms;
            let context: Vec<Term> = step.assumptions.iter().copied().chain([states]).collect();
            add_bounds_of_hidden(terms, &mut reasons, context, &hidden);
            let costly = terms.readers(reasons.iter().copied(), |leaf| hidden.contains(&leaf));
            let cube = implicant(
                terms,
                &mut stuck.point,
                &reasons,
                |_| true,
                |t| costly.contains(&t),
            );
            let mut cube = project(terms, &mut stuck.point, cube, &hidden).cube;
            cube.retain(|&literal| vocabulary.printer.text(terms, literal, !is_first).is_some());
            let covered = terms.and(cube.iter().copied());
            turn.query.restrict(terms.not(covered));
            cube.push(terms.signed(Term::FIRST, is_first));
            cubes.push(cube);
            if cubes.len() > MOST_CUBES {
                return Err(Stop::Effort);
            }
        }
    }
    Ok(cubes)
}

/// Adds the parts of `context` that say what the hidden leaves of `reasons` can be.
fn add_bounds_of_hidden(
    terms: &mut Terms,
    reasons: &mut Vec<Term>,
    context: Vec<Term>,
    hidden: &[Term],
) {
    let mut rest: Vec<Term> = context
        .into_iter()
        .flat_map(|c| conjuncts(terms, c))
        .collect();
    loop {
        let mut read = terms.leaves(reasons.iter().copied());
        read.retain(|leaf| hidden.contains(leaf));
        let bounding = terms.readers(rest.iter().copied(), |leaf| read.contains(&leaf));
        let count = reasons.len();
        reasons.extend(rest.extract_if(.., |formula| bounding.contains(formula)));
        if reasons.len() == count {
            return;
        }
    }
}
