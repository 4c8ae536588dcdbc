//! The simple strategies that the forward search tries.

use crate::contract::{Assignment, Evaluator, Term, Terms};
use crate::engine::logic::extremes;
use crate::engine::simple_component::extreme_outputs;
use crate::engine::{Game, Step};

/// Up to this many inputs, every mix of least and greatest is tried.
const FEW_INPUTS: usize = 4;
const MOST_STRATEGIES: usize = 16;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Player {
    Component,
    Environment,
}

pub fn strategies(terms: &mut Terms, game: &Game) -> Vec<(Player, [Assignment; 2])> {
    let mut found = Vec::new();
    for greatest in [false, true] {
        let picks = (game.steps()).map(|step| extreme_outputs(terms, game, step, greatest));
        found.push((Player::Component, picks));
    }
    let is_input = |leaf: Term| !game.outputs.contains(&leaf) && !game.is_register(leaf);
    let mut inputs = terms.leaves(game.later.roots());
    inputs.retain(|&leaf| is_input(leaf));
    let mut exceptions = vec![Vec::new()];
    exceptions.extend(
        inputs
            .iter()
            .filter(|_| inputs.len() > 1)
            .map(|&input| vec![input]),
    );
    if inputs.len() == FEW_INPUTS {
        exceptions.extend(inputs[1..].iter().map(|&other| vec![inputs[0], other]));
    }
    let wishes = exceptions
        .iter()
        .flat_map(|some| [(true, some), (false, some)]);
    for (greatest, exceptions) in wishes.take(MOST_STRATEGIES) {
        let is_greatest = |leaf| greatest != exceptions.contains(&leaf);
        let mut pick = |step: &Step, chosen: &dyn Fn(Term) -> bool| {
            let read: Vec<Term> = step.roots().collect();
            extremes(terms, &step.assumptions, &read, chosen, is_greatest)
        };
        let first = pick(&game.first, &|leaf| !game.outputs.contains(&leaf));
        let strategy = (Player::Environment, [first, pick(&game.later, &is_input)]);
        if !found.contains(&strategy) {
            found.push(strategy);
        }
    }
    found
}

/// The component's simple strategy that lasts longest against `inputs`, if that is nearly `steps`.
pub fn lasting_replies(
    terms: &mut Terms,
    game: &Game,
    inputs: &[Assignment; 2],
    steps: usize,
) -> Option<[Assignment; 2]> {
    let tried = [false, true].map(|greatest| {
        let outputs = (game.steps()).map(|step| extreme_outputs(terms, game, step, greatest));
        let mut state = Evaluator::default();
        let lasted = (0..steps).take_while(|&number| {
            let at = number.min(1);
            let mut known: Vec<(Term, Term)> = game.registers().map(|r| (r, r)).collect();
            for picks in [&inputs[at], &outputs[at]] {
                state = state.assigned(terms, known.iter().chain(picks).copied());
                known.extend(picks.iter().map(|&(leaf, _)| (leaf, leaf)));
            }
            let is_kept = game.steps()[at]
                .goals()
                .all(|goal| state.holds(terms, goal));
            state = game.steps()[at].next_state(terms, &mut state);
            is_kept
        });
        (lasted.count(), outputs)
    });
    let (lasted, outputs) = tried.into_iter().max_by_key(|&(lasted, _)| lasted)?;
    (10 * lasted >= 9 * steps).then_some(outputs)
}
