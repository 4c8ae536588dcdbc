//! Stuck traces: played out against a good component, replayed, then cut down for reading.

mod cause;
mod closest;
mod demands;
mod fold;
mod plainer;
mod play;
mod present;
mod relevance;
mod reliance;
mod repeat;
mod run;
mod table;
mod what_if;

use crate::contract::{Contract, Term};
use crate::engine::fixpoint::refute_within;
use crate::engine::{Guesses, Refutation, Rules, simplify};
use crate::outcome::Trace;
use crate::solver::{Attempt, Prover, Stop};
pub use play::play;
use present::Chosen;
pub use table::Table;
pub use what_if::answer;

/// A proof that skips ahead, or that is about one group, may miss a shorter way. Exact layers of
/// the whole conflict look for one, within these limits.
const EXACT_STEPS: u64 = 32;
const EXACT_QUERIES: u64 = 800;
/// Queries times the size of the game.
const EXACT_WORK: u64 = 150_000;
const CLOSEST_QUERIES: u64 = 32;

pub fn of_refutation(
    p: &mut Prover,
    contract: &Contract,
    rules: &Rules,
    clauses: &[usize],
    refutation: Box<Refutation>,
) -> Attempt<Trace> {
    let refutation = shortest(p, rules, clauses, refutation);
    let mut table = Table::new(&mut p.terms, rules, clauses);
    let mut run = play(p, &mut table, &refutation)?;
    let closest = p.briefly(CLOSEST_QUERIES, |p| {
        closest::outputs(p, contract, rules, clauses, &run)
    });
    if let Ok(Some(outputs)) = closest {
        let mut again = Table::new(&mut p.terms, rules, clauses);
        again.wished_outputs = outputs.into();
        if let Some(closer) = play(p, &mut again, &refutation)
            .ok()
            .filter(|one| one.length() == run.length())
        {
            (table, run) = (again, closer);
        }
    }
    present::present(p, contract, rules, &mut table, &run, &Chosen::default())
}

fn shortest(
    p: &mut Prover,
    rules: &Rules,
    clauses: &[usize],
    mut refutation: Box<Refutation>,
) -> Box<Refutation> {
    let skips = !refutation.is_shortest;
    if skips || !refutation.is_whole && !refutation.attack.stages.is_empty() {
        let game = rules.game(&mut p.terms, clauses);
        let game = simplify(&mut p.terms, game).game;
        let steps = if skips {
            EXACT_STEPS
        } else {
            refutation.attack.stages.len() as u64 + 1
        };
        let size = p.terms.cone(game.roots()).len() as u64;
        let exact = p.briefly(EXACT_QUERIES.min(EXACT_WORK / (size + 1)), |p| {
            p.sharing_time(0.3, |p| {
                refute_within(p, &game, steps, Some(Guesses::Simple))
            })
        });
        refutation = exact.ok().flatten().unwrap_or(refutation);
    }
    refutation
}

/// Completes a stuck run of one group, in which each step's `pins` fix some of the variables.
pub fn of_suspicion(
    p: &mut Prover,
    contract: &Contract,
    rules: &Rules,
    pins: &[Vec<Term>],
) -> Attempt<Trace> {
    let mut table = Table::new(&mut p.terms, rules, &rules.all_clauses());
    let mut run = run::Run::default();
    let mut state = vec![Term::FIRST];
    for pins in pins {
        let on_outputs = p
            .terms
            .readers(pins.iter().copied(), |leaf| rules.is_output(leaf));
        let (outputs, inputs): (Vec<Term>, Vec<Term>) =
            pins.iter().partition(|pin| on_outputs.contains(pin));
        let mut inputs = table.choose_inputs(p, &[state, inputs].concat())?;
        let seen = table.seen(&mut p.terms, &mut inputs);
        let Some(mut played) = table.choose_outputs(p, &[seen, outputs].concat())? else {
            run.push(&p.terms, &table.leaves, &mut inputs, Term::TRUE);
            return present::present(p, contract, rules, &mut table, &run, &Chosen::default());
        };
        run.push(&p.terms, &table.leaves, &mut played, Term::TRUE);
        state = table.next_state(&mut p.terms, &mut played);
    }
    Err(Stop::solver("a suspicious run did not get stuck"))
}
