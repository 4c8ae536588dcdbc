//! From a run to the trace that a person reads.

use rustc_hash::FxHashSet;

use super::Table;
use super::demands::clash;
use super::fold::folds;
use super::relevance::{Relevance, relevance};
use super::reliance;
use super::run::Run;
use crate::contract::{ClauseKind, Contract, Evaluator, Role, Signal, Term, Terms};
use crate::engine::Rules;
use crate::outcome::{Move, Step, Trace};
use crate::solver::{Attempt, Prover, Stop};

/// A trace of up to this many steps has them all.
const COMPLETE: u64 = 200;
/// If the guarantees depend on no more inputs and outputs than this, all are shown.
const FEW_SIGNALS: usize = 8;

/// A trace with more values than this cannot be played again.
const MOST_VALUES: usize = 20_000;

/// The outputs that a reader has picked.
#[derive(Default)]
pub struct Chosen<'a> {
    pub signals: Vec<usize>,
    /// Formulas that fix them, if they belong to the last step.
    pub last_pins: &'a [Term],
}

pub fn present(
    p: &mut Prover,
    contract: &Contract,
    rules: &Rules,
    table: &mut Table,
    run: &Run,
    chosen: &Chosen,
) -> Attempt<Trace> {
    if !run.replays(&p.terms, table) {
        return Err(Stop::solver("a trace did not replay"));
    }
    let mut frames = if run.length() <= COMPLETE {
        run.every_step()
    } else {
        run.outline()
    };
    let last = frames.len() - 1;
    let clash = clash(p, contract, table, &mut frames[last].1, chosen.last_pins)?;
    let mut relevance = relevance(&mut p.terms, table, run, &clash.parts);
    (relevance.terms).extend(
        chosen
            .signals
            .iter()
            .filter_map(|&at| Some(contract.signals.get(at)?.term)),
    );
    let notes = reliance::notes(p, contract, table, run, &relevance, &mut frames[0].1);
    let terms = &mut p.terms;
    let shown = shown_signals(terms, contract, rules, table, &relevance);
    let signals: Vec<&Signal> = shown.iter().map(|&at| &contract.signals[at]).collect();
    let unchosen = terms.readers(signals.iter().map(|s| s.term), |leaf| rules.is_output(leaf));
    let steps: Vec<Step> = (frames.iter_mut().enumerate())
        .map(|(at, (number, values))| {
            let value = |signal: &&Signal| {
                (at < last || !unchosen.contains(&signal.term))
                    .then(|| values.value(terms, signal.term).clone())
            };
            Step {
                number: *number,
                values: signals.iter().map(value).collect(),
            }
        })
        .collect();
    let mut trace = Trace {
        signals: shown,
        folds: folds(run, &signals, &steps),
        steps,
        demands: clash.demands,
        notes,
        moves: moves(terms, rules, table, &mut frames),
    };
    if run.length() > COMPLETE {
        let folded = |step: &Step| {
            trace
                .folds
                .iter()
                .any(|f| (f.from..=f.to).contains(&step.number))
        };
        trace.steps = trace
            .steps
            .iter()
            .filter(|step| !folded(step))
            .cloned()
            .collect();
    }
    for needs in clash.others {
        trace.notes.push(format!(
            "a type or an assumption on the outputs needs `{needs}`"
        ));
    }
    if run.could_delay {
        let note = "other outputs can put the end off for as long as one likes, but never for ever";
        trace.notes.push(note.to_owned());
    }
    Ok(trace)
}

/// Inputs first, then ghosts, then outputs: the order in which a step happens.
fn shown_signals(
    terms: &Terms,
    contract: &Contract,
    rules: &Rules,
    table: &Table,
    relevance: &Relevance,
) -> Vec<usize> {
    let is_stated = |clause: usize| contract.guarantees[clause].kind != ClauseKind::Type;
    let stated = table
        .step
        .guarantees
        .iter()
        .filter(|part| part.clause.is_some_and(is_stated));
    let reach = rules.reach(terms, stated.map(|part| part.term));
    let is_port = |signal: &&Signal| signal.role != Role::Ghost;
    let ports = contract
        .signals
        .iter()
        .filter(is_port)
        .filter(|s| reach.contains(&s.term));
    let shows_all = ports.count() <= FEW_SIGNALS;
    let mut hidden: FxHashSet<Term> = contract
        .signals
        .iter()
        .filter(is_port)
        .map(|s| s.term)
        .collect();
    hidden.extend(table.step.clauses().chain([Term::FIRST]));
    let mut shown: Vec<usize> = (0..contract.signals.len()).collect();
    shown.retain(|&at| match &contract.signals[at] {
        &Signal {
            role: Role::Ghost,
            term,
            ..
        } => {
            relevance.terms.contains(&term)
                && terms.as_constant(term).is_none()
                && hidden.insert(term)
        }
        port => relevance.terms.contains(&port.term) || shows_all && reach.contains(&port.term),
    });
    shown.sort_by_key(|&at| match contract.signals[at].role {
        Role::Input => 0,
        Role::Ghost => 1,
        Role::Output => 2,
    });
    shown
}

/// The values that the players chose, if there are few enough to send along.
fn moves(
    terms: &Terms,
    rules: &Rules,
    table: &Table,
    frames: &mut [(u64, Evaluator)],
) -> Vec<Move> {
    let is_complete = frames
        .last()
        .is_some_and(|last| last.0 + 1 == frames.len() as u64);
    if !is_complete || frames.len() * table.leaves.len() > MOST_VALUES {
        return Vec::new();
    }
    let chosen = |(number, values): &mut (u64, Evaluator)| -> Move {
        let leaves = table
            .leaves
            .iter()
            .filter(|leaf| rules.variables.contains_key(leaf));
        let leaves = leaves.filter(|&&leaf| *number == 0 || rules.next(leaf).is_none());
        leaves
            .map(|&leaf| (leaf, values.value(terms, leaf).clone()))
            .collect()
    };
    frames.iter_mut().map(chosen).collect()
}
