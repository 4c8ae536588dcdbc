//! Plays a stuck trace again with a reader's own outputs.
//!
//! The environment's answer is a new refutation of the game that is left, so it needs nothing of
//! the proof behind the first trace.

use rustc_hash::FxHashSet;

use super::run::Run;
use super::{Table, play, present};
use crate::contract::{Contract, Evaluator, Substitution, Term, Terms, Value};
use crate::engine::{Decider, Question, Rules, conjuncts};
use crate::outcome::{Answer, Move, WhatIf};
use crate::solver::{Attempt, Prover, Stop};

const MOST_STEPS: u64 = 2000;

/// `clauses` are the conflict's guarantees and the types.
pub fn answer(
    p: &mut Prover,
    decider: &mut Decider,
    contract: &Contract,
    mut rules: Rules,
    clauses: &[usize],
    asked: &WhatIf,
) -> Attempt<Answer> {
    let (changed, earlier) = asked
        .moves
        .split_last()
        .ok_or(Stop::solver("there is no step to change"))?;
    keep_played_parts(&mut p.terms, &mut rules, &asked.moves[0]);
    let mut replay = Replay {
        table: Table::new(&mut p.terms, &rules, clauses),
        run: Run::default(),
        state: vec![Term::FIRST],
    };
    for each in earlier {
        replay.repeat(p, &mut Evaluator::new(each.iter().cloned()))?;
    }
    let choices = asked
        .choices
        .iter()
        .filter_map(|(at, value)| Some((contract.signals.get(*at)?.term, value)));
    let choices: Vec<_> = choices.filter(|&(leaf, _)| rules.is_output(leaf)).collect();
    let pin = |&(leaf, value): &(Term, &Value)| {
        Evaluator::new([(leaf, value.clone())]).pinned(&mut p.terms, leaf)
    };
    let pins: Vec<Term> = choices.iter().map(pin).collect();
    let is_kept = replay.step(p, &mut Evaluator::new(changed.iter().cloned()), &pins)?;
    if is_kept {
        let rest = rest_of_game(&mut p.terms, &rules, &replay.state);
        let refutation = decider
            .decide(p, Question::new(&rest, clauses), &|_| {})
            .into_refutation()?;
        let refutation = refutation.ok_or(Stop::solver(
            "the environment has no answer to these outputs",
        ))?;
        let onward = super::shortest(p, &rest, clauses, refutation);
        let mut table = Table::new(&mut p.terms, &rest, clauses);
        let onward = play(p, &mut table, &onward)?;
        if onward.length() > MOST_STEPS {
            return Err(Stop::solver(
                "the run that follows is too long to play again",
            ));
        }
        let mut steps = onward.every_step();
        let (_, mut stuck) = steps.pop().unwrap_or_default();
        steps
            .iter_mut()
            .try_for_each(|(_, values)| replay.repeat(p, values))?;
        replay.step(p, &mut stuck, &[Term::FALSE])?;
    }
    let Replay { mut table, run, .. } = replay;
    let chosen = present::Chosen {
        signals: asked.choices.iter().map(|choice| choice.0).collect(),
        last_pins: if is_kept { &[] } else { &pins },
    };
    let mut trace = present::present(p, contract, &rules, &mut table, &run, &chosen)?;
    if let Some(last) = trace.steps.last_mut().filter(|_| !is_kept) {
        for (signal, value) in &asked.choices {
            let row = trace.signals.iter().position(|shown| shown == signal);
            row.into_iter()
                .for_each(|row| last.values[row] = Some(value.clone()));
        }
    }
    let broken = (!is_kept).then(|| trace.demands.iter().map(|one| one.guarantee).collect());
    Ok(Answer { trace, broken })
}

struct Replay {
    table: Table,
    run: Run,
    /// Formulas that fix the registers.
    state: Vec<Term>,
}

impl Replay {
    fn repeat(&mut self, p: &mut Prover, values: &mut Evaluator) -> Attempt<()> {
        match self.step(p, values, &[])? {
            true => Ok(()),
            false => Err(Stop::solver("the trace is not one of this contract")),
        }
    }

    /// Keeps to `values` where it can. Tells whether some outputs meet `pins` and the guarantees.
    fn step(&mut self, p: &mut Prover, values: &mut Evaluator, pins: &[Term]) -> Attempt<bool> {
        self.table.wish(values.clone());
        let mut inputs = self.table.choose_inputs(p, &self.state)?;
        let required = [&self.table.seen(&mut p.terms, &mut inputs), pins].concat();
        let played = self.table.choose_outputs(p, &required)?;
        let is_kept = played.is_some();
        let mut played = played.unwrap_or(inputs);
        self.run
            .push(&p.terms, &self.table.leaves, &mut played, Term::TRUE);
        self.state = self.table.next_state(&mut p.terms, &mut played);
        Ok(is_kept)
    }
}

/// A trace may be about one channel, and then says nothing of the variables of the others.
fn keep_played_parts(terms: &mut Terms, rules: &mut Rules, first: &Move) {
    let played: FxHashSet<Term> = first.iter().map(|&(leaf, _)| leaf).collect();
    for at in rules.all_clauses() {
        let mut parts = conjuncts(terms, rules.guarantees[at]);
        let is_played = |leaf: &Term| played.contains(leaf) || rules.next(*leaf).is_some();
        parts.retain(|&part| rules.support(terms, [part]).iter().all(is_played));
        rules.guarantees[at] = terms.and(parts);
    }
}

/// The game that starts where `state` fixes the registers.
fn rest_of_game(terms: &mut Terms, rules: &Rules, state: &[Term]) -> Rules {
    let mut rest = rules.clone();
    let mut later = Substitution::from_iter([(Term::FIRST, Term::FALSE)]);
    rest.rewrite(terms, &mut later);
    for variable in rest
        .variables
        .values_mut()
        .filter(|one| rules.next(one.term).is_some())
    {
        variable.domain = None;
    }
    for pin in later.apply_all(terms, state) {
        rest.assumptions.push(terms.implies(Term::FIRST, pin));
    }
    rest
}
