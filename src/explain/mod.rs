//! Runs a check from verdict to explanations. Knows nothing of LSP.

mod callees;
mod conflicts;
mod empty_types;
mod print;
mod repair;
mod simplest;
mod trace;
mod undecided;
mod vacuity;

use std::time::Instant;

use crate::contract::{ClauseKind, Contract, Op, Term, Terms};
use crate::engine::{Decider, Decision, Lowered, Question, Refutation, Rules, derive_registers};
use crate::outcome::{Conflict, Detail, Options, Outcome, Reason, Verdict};
use crate::solver::{Attempt, Prover, Stop};
use conflicts::{Enumeration, Search};

type Publish<'a> = &'a (dyn Fn(&Outcome) + Sync);

/// Checks `contract` in this process, and calls `publish` each time more is known.
/// The last call has the final outcome.
pub fn check(contract: &Contract, options: &Options, publish: Publish) {
    let deadline = Instant::now() + options.timeout;
    let check_own = match callees::need_care(contract) {
        true => callees::check,
        false => check_plain,
    };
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
    let mut contract = contract.clone();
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
    inquiry.run(&mut p);
    inquiry.outcome.complete = !inquiry.cut_short;
    inquiry.outcome.notes.extend(inquiry.decider.failure.take());
    inquiry.publish();
}

struct Inquiry<'a> {
    contract: &'a Contract,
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
        // From here on the engines only serve explanations, so the strongest choice is right.
        self.decider.use_portfolio();
        if let Some(refutation) = refutation {
            self.explain_conflicts(p, refutation);
        }
        if self.options.detail == Detail::All {
            if !self.outcome.conflicts.is_empty() {
                let repaired = p.sharing_time(0.8, |p| self.suggest_fixes(p));
                self.note_shortfall(repaired, "repairs");
            }
            let checked = self.find_vacuities(p);
            self.note_shortfall(checked, "vacuous clauses");
        }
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
        let (verdict, engine, refutation) = match decision {
            Decision::Realizable(engine, _) => (Verdict::Realizable, engine, None),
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
        refutation
    }

    fn explain_conflicts(&mut self, p: &mut Prover, refutation: Box<Refutation>) {
        let (mut background, mut candidates) = self.types_and_others();
        let mut first = self
            .search(&background)
            .minimise(p, candidates.clone(), refutation);
        if first.clauses.is_empty() {
            // The types conflict by themselves.
            candidates = std::mem::take(&mut background);
            first = self
                .search(&[])
                .minimise(p, candidates.clone(), first.refutation);
        }
        let mut enumeration = Enumeration::new(&mut p.terms, candidates, &first.clauses);
        self.add_conflict(p, first, &background);
        if self.options.detail < Detail::All {
            return;
        }
        let deadline = p.deadline_for(0.35);
        let found = loop {
            let limit = self.options.max_conflicts;
            match p.until(deadline, |p| {
                enumeration.next(p, &mut self.search(&background))
            }) {
                Ok(Some(conflict)) if self.outcome.conflicts.len() < limit => {
                    self.add_conflict(p, conflict, &background)
                }
                Ok(Some(_)) => {
                    let note = format!("there are more conflicts than the {limit} shown");
                    self.outcome.notes.push(note);
                    break Ok(());
                }
                ended => break ended.map(drop),
            }
        };
        self.note_shortfall(found, "further conflicts");
    }

    fn add_conflict(&mut self, p: &mut Prover, found: conflicts::Found, background: &[usize]) {
        let clauses = [&found.clauses[..], background].concat();
        let trace = trace::of_refutation(p, self.contract, &self.rules, &clauses, found.refutation);
        self.cut_short |= !found.minimal;
        let trace = self.note_shortfall(trace, "a stuck trace");
        self.outcome.conflicts.push(Conflict {
            guarantees: found.clauses,
            minimal: found.minimal,
            trace,
        });
        if self.options.detail == Detail::All {
            self.publish();
        }
    }

    fn search<'s>(&'s mut self, background: &'s [usize]) -> Search<'s> {
        Search {
            rules: &self.rules,
            lowered: Some(&self.lowered),
            decider: &mut self.decider,
            background,
            patience: if self.outcome.conflicts.is_empty() {
                0.25
            } else {
                0.1
            },
        }
    }

    /// The guarantees that come from types, and the others.
    fn types_and_others(&self) -> (Vec<usize>, Vec<usize>) {
        let is_type = |&clause: &usize| self.contract.guarantees[clause].kind == ClauseKind::Type;
        self.rules.all_clauses().into_iter().partition(is_type)
    }

    /// When a guarantee or mode applies, if its form shows that.
    fn condition_of(&self, p: &mut Prover, guarantee: usize) -> Option<Term> {
        let clause = &self.contract.guarantees[guarantee];
        match clause.kind {
            ClauseKind::Mode { requires } => Some(requires),
            ClauseKind::Stated => trigger(&mut p.terms, &self.rules, clause.term),
            ClauseKind::Type => None,
        }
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

/// When a guarantee applies: the `c` of `c => …`, also under `true ->` and "historically".
fn trigger(terms: &mut Terms, rules: &Rules, guarantee: Term) -> Option<Term> {
    let (start, later) = match (terms.op(guarantee)?, terms.operands(guarantee)) {
        (Op::Implies, &[condition, _]) => return Some(condition),
        (Op::Ite, &[Term::FIRST, start, later]) => (start, later),
        _ => return None,
    };
    let remembers = |&t: &Term| t == start || rules.next(t) == Some(guarantee);
    if terms.op(later) == Some(Op::And) && terms.operands(later).iter().all(remembers) {
        return trigger(terms, rules, start);
    }
    let [start, later] = [start, later].map(|part| match part {
        Term::TRUE => Some(Term::FALSE),
        _ => trigger(terms, rules, part),
    });
    Some(terms.ite(Term::FIRST, start?, later?))
}
