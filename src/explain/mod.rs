//! Runs a check from verdict to explanations. Knows nothing of LSP.

mod callees;
mod channels;
mod conditions;
mod conflicts;
mod empty_types;
mod focus;
mod print;
mod repair;
mod simplest;
mod trace;
mod undecided;
mod unroll;
mod vacuity;

use std::time::Instant;

use crate::certificate;
use crate::contract::{ClauseKind, Contract};
use crate::engine::{Decider, Decision, Lowered, Question, Refutation, Rules, derive_registers};
use crate::outcome::{Detail, Options, Outcome, Reason, Verdict, WhatIf};
use crate::solver::{Attempt, Prover, Stop};
use crate::synthesis;

type Publish<'a> = &'a (dyn Fn(&Outcome) + Sync);

/// Checks `contract` in this process, and calls `publish` each time more is known.
/// The last call has the final outcome.
pub fn check(contract: &Contract, options: &Options, publish: Publish) {
    let deadline = Instant::now() + options.timeout;
    let check_own = match callees::need_care(contract) {
        true if options.synthesis.is_some() => callees::implement,
        true => callees::check,
        false => check_plain,
    };
    if options.what_if.is_some() {
        return check_plain(contract, options, publish);
    }
    if contract.types.is_empty() || options.detail < Detail::All {
        return check_own(contract, options, publish);
    }
    let mut outcome = callees::last_outcome(|keep| {
        check_own(contract, options, &|outcome| {
            keep(outcome);
            publish(&Outcome {
                complete: false,
                ..outcome.clone()
            });
        });
    });
    empty_types::find(contract, options, deadline, &mut outcome);
    publish(&outcome);
}

/// Takes each input for a plain one.
fn check_plain(contract: &Contract, options: &Options, publish: Publish) {
    let (as_lowered, mut contract) = (contract, contract.clone());
    let mut terms = contract.terms.clone();
    let lowered = Rules::new(&mut terms, &contract);
    contract.terms = terms;
    let mut rules = lowered.clone();
    let aliases = derive_registers(&mut contract, &mut rules);
    let contract = &contract;
    let mut p = Prover::new(contract.terms.clone(), Instant::now() + options.timeout);
    let _span = tracing::info_span!("check", contract = contract.name).entered();
    let mut inquiry = Inquiry {
        contract,
        as_lowered,
        options,
        rules,
        lowered: Lowered {
            rules: lowered,
            aliases,
        },
        decider: Decider::new(options),
        outcome: Outcome::default(),
        cut_short: false,
        publish,
    };
    match &options.what_if {
        Some(asked) => inquiry.answer(&mut p, asked),
        None => inquiry.run(&mut p),
    }
    inquiry.outcome.complete = !inquiry.cut_short;
    inquiry.outcome.notes.extend(inquiry.decider.failure.take());
    inquiry.publish();
}

struct Inquiry<'a> {
    contract: &'a Contract,
    /// Before any register was derived from another.
    as_lowered: &'a Contract,
    options: &'a Options,
    rules: Rules,
    lowered: Lowered,
    decider: Decider,
    outcome: Outcome,
    cut_short: bool,
    publish: &'a (dyn Fn(&Outcome) + Sync),
}

impl Inquiry<'_> {
    fn run(&mut self, p: &mut Prover) {
        let refutation = self.decide(p);
        if self.options.detail == Detail::Verdict {
            return;
        }
        self.publish();
        self.outcome.certificate = None;
        // From here on the engines only serve explanations, so the strongest choice is right.
        self.decider.use_portfolio();
        let members = refutation.map(|refutation| self.find_first_conflict(p, refutation));
        if self.options.detail < Detail::All {
            return;
        }
        if let Some(members) = members {
            let focus = p.sharing_time(0.25, |p| self.focus(p));
            self.find_further_conflicts(p, &focus, members);
            tracing::debug!("looking for fixes");
            let repaired = p.sharing_time(0.8, |p| self.suggest_fixes(p, &focus));
            self.note_shortfall(repaired, "fixes");
        }
        tracing::debug!("looking for vacuous clauses");
        let checked = self.find_vacuities(p);
        self.note_shortfall(checked, "vacuous clauses");
    }

    fn answer(&mut self, p: &mut Prover, asked: &WhatIf) {
        let (mut clauses, rules) = (self.types_and_others().0, self.stated_rules());
        clauses.extend(
            asked
                .guarantees
                .iter()
                .filter(|&&at| at < rules.guarantees.len()),
        );
        clauses.sort_unstable();
        clauses.dedup();
        let answer = trace::answer(p, &mut self.decider, self.contract, rules, &clauses, asked);
        self.outcome.answer = self.note_shortfall(answer, "the environment's answer");
        self.outcome.verdict = Some(Verdict::Unrealizable);
    }

    fn decide(&mut self, p: &mut Prover) -> Option<Box<Refutation>> {
        let began = Instant::now();
        let question = Question {
            rules: &self.rules,
            clauses: &self.rules.all_clauses(),
            lowered: Some(&self.lowered),
        };
        let safe_steps = std::cell::Cell::new(0);
        let safe = |steps: u64| {
            if steps > safe_steps.get() {
                safe_steps.set(steps);
                (self.publish)(&Outcome {
                    safe_steps: steps,
                    ..Outcome::default()
                });
            }
        };
        let decision = self.decider.decide(p, question, &safe);
        // An unknown verdict gives a failed proof as its reason.
        self.decider.failure = None;
        self.outcome.safe_steps = safe_steps.get();
        let certified = self.options.certificate.then(|| decision.proof()).flatten();
        let mut strategy = None;
        let (verdict, engine, refutation) = match decision {
            Decision::Realizable(engine, found) => {
                strategy = Some(found);
                (Verdict::Realizable, engine, None)
            }
            Decision::Unrealizable(proof) => (Verdict::Unrealizable, proof.engine, Some(proof)),
            Decision::Unknown { stop, suspicion } => {
                self.cut_short = stop == Stop::Unknown(Reason::Time);
                self.outcome.suspicion = suspicion
                    .and_then(|run| trace::of_suspicion(p, self.contract, &self.rules, &run).ok());
                (
                    Verdict::Unknown(stop.into_reason()),
                    self.options.engine,
                    None,
                )
            }
        };
        tracing::info!(?verdict, ?engine, took = ?began.elapsed(), "decided");
        let is_unknown = matches!(verdict, Verdict::Unknown(_));
        (self.outcome.verdict, self.outcome.engine) = (Some(verdict), engine);
        if is_unknown {
            self.note_undecided(p);
        }
        if let Some(proof) = certified {
            // The verdict stands even if writing takes the last of the time or the memory.
            self.publish();
            let (contract, rules) = (self.as_lowered, &self.lowered.rules);
            // On a copy, since new terms could change which conflict is found first.
            let written = certificate::write(&mut p.terms.clone(), contract, rules, &proof);
            self.outcome.certificate = Some(written);
        }
        if let Some((order, strategy)) = self.options.synthesis.as_ref().zip(strategy) {
            self.publish();
            let stated = (self.as_lowered, &self.lowered.rules);
            let made = synthesis::implement(p, stated, &strategy, self.options, order);
            self.outcome.implementation = Some(made);
        }
        refutation
    }

    /// The guarantees that come from types, and the others.
    fn types_and_others(&self) -> (Vec<usize>, Vec<usize>) {
        let is_type = |&clause: &usize| self.contract.guarantees[clause].kind == ClauseKind::Type;
        self.rules.all_clauses().into_iter().partition(is_type)
    }

    fn note_shortfall<T>(&mut self, attempt: Attempt<T>, sought: &str) -> Option<T> {
        let why = match attempt.map_err(Stop::into_reason) {
            Ok(found) => return Some(found),
            Err(Reason::Nonlinear) => "a nonlinear term ended".to_owned(),
            Err(Reason::Solver(why)) => format!("the solver ({why}) ended"),
            Err(_) => "a limit on time or effort ended".to_owned(),
        };
        // An unknown verdict has said so already.
        if !matches!(self.outcome.verdict, Some(Verdict::Unknown(_))) {
            self.outcome
                .notes
                .push(format!("{why} the search for {sought}"));
        }
        self.cut_short = true;
        None
    }

    fn publish(&self) {
        (self.publish)(&self.outcome);
    }
}
