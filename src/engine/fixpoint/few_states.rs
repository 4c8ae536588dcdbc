//! Looks for a component that gets by with few states of its own.
//!
//! Where outputs are very free, the lost states are many and a good component meets none of
//! them. So this explores forwards, adds a state only when no known one will do, and works out
//! lost states only where it runs into them.

use super::Turn;
use super::attractor::Attractor;
use crate::contract::{Evaluator, Term};
use crate::engine::graph::Graph;
use crate::engine::{Decision, Game, Stuck};
use crate::outcome::Engine;
use crate::solver::{Attempt, Prover, Solver, Stop};

const MOST_STATES: usize = 48;

/// Succeeds if the game is realizable that way. A failure proves nothing.
pub fn prove(p: &mut Prover, game: &Game, invariant: Term) -> Attempt<Decision> {
    let graph = Graph::new(&p.terms, game, game.registers());
    let steered = graph.dependents(game.outputs.iter().copied());
    let own: Vec<Term> = game
        .registers()
        .filter(|register| steered.contains(register))
        .collect();
    let mut turns = [(&game.first, Term::TRUE), (&game.later, invariant)]
        .map(|(step, states)| Turn::new(game, step, states));
    let mut lost = Attractor::new(game, invariant);
    let mut states: Vec<Vec<Term>> = Vec::new();
    'explore: while states.len() <= MOST_STATES {
        let [known, doomed] = [&states, &lost.frontier].map(|cubes| p.terms.any_of(cubes));
        let alive = [known, p.terms.not(doomed)];
        let avoided = [&lost.frontier[..], &[vec![p.terms.not(known)]]].concat();
        for (turn, among) in turns.iter_mut().zip([&[][..], &alive]) {
            turn.avoid(&mut p.terms, &avoided);
            let Some(stuck) = turn.query.find_stuck(p, among)? else {
                continue;
            };
            let (pins, next) = way_out(p, game, turn, stuck, &own, doomed)?;
            if let Some(mut next) = next {
                states.push(next.pins(&mut p.terms, &own));
            } else {
                lost.begin_layer(&mut p.terms);
                if among.is_empty() || !lost.grow_layer(p, &pins)? {
                    break 'explore;
                }
            }
            continue 'explore;
        }
        let region = [lost.outside(&mut p.terms), vec![known]].concat();
        let options = turns.each_ref().map(|turn| turn.query.options());
        let strategy = game.strategy(&mut p.terms, invariant, &region, options);
        return Ok(Decision::Realizable(Engine::Fixpoint, strategy));
    }
    Err(Stop::Effort)
}

/// Formulas that fix the stuck point, and a successor that changes little and is not `doomed`.
fn way_out(
    p: &mut Prover,
    game: &Game,
    turn: &Turn,
    mut stuck: Stuck,
    own: &[Term],
    doomed: Term,
) -> Attempt<(Vec<Term>, Option<Evaluator>)> {
    let (terms, step) = (&mut p.terms, turn.step);
    let mut seen = terms.leaves(step.roots());
    seen.retain(|leaf| !game.outputs.contains(leaf));
    let pins = stuck.point.pins(terms, &seen);
    let entered = step.successor().apply(terms, doomed);
    let mut replies = Solver::with(&Vec::from_iter(step.goals().chain([terms.not(entered)])));
    replies.assert_all(&pins);
    let unchanged = own.iter().map(|&register| {
        let value = stuck.point.constant(terms, register);
        terms.equal(step.next[&register], value)
    });
    let unchanged = unchanged.collect();
    let reply = replies.prefer(p, unchanged)?;
    Ok((
        pins,
        reply.map(|(mut reply, _)| step.next_state(&p.terms, &mut reply)),
    ))
}
