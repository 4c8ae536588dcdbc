//! Checks a contract whose [open calls](crate::contract::OpenCall) are more than plain inputs.
//!
//! The true game lies between two plain ones. In the **strict** one the environment can do all that
//! any callee can, so a component that wins there is right for every callee. In the **concrete**
//! one it commits to actual callees, so a win of its own there is real.

mod commitment;
mod concrete;
mod congruence;
mod phases;
mod withheld;

use std::sync::Mutex;
use std::time::{Duration, Instant};

use super::{Publish, check_plain};
use crate::contract::{ClauseKind, Contract, Term, VariableKind};
use crate::outcome::{Conflict, Detail, Options, Outcome, Passage, Reason, Vacuity, Verdict};
use crate::solver::Prover;
use crate::synthesis;
use commitment::Commitment;

/// How many steps back a function's earlier results are remembered, in the attempts in turn.
const MEMORIES: [usize; 3] = [0, 1, 3];

const ABOUT_CALLEES: &str = "\
; The contract calls a function or node that has no body. What follows has the rules for such calls
; written into it, in a way that can only help the side that loses.
";

pub fn need_care(contract: &Contract) -> bool {
    let mut calls = contract.open_calls.iter();
    calls.any(|call| call.function.is_some()) || phases::are_needed(contract)
}

pub fn check(contract: &Contract, options: &Options, publish: Publish) {
    let bounds = Bounds {
        contract,
        options,
        deadline: Instant::now() + options.timeout,
        is_phased: phases::are_needed(contract),
    };
    publish(&bounds.outcome(publish));
}

/// Like [`check`], and then adds an implementation.
pub fn implement(contract: &Contract, options: &Options, publish: Publish) {
    let mut p = Prover::new(contract.terms.clone(), Instant::now() + options.timeout);
    let plain = Options {
        synthesis: None,
        ..options.clone()
    };
    let mut outcome = last_outcome(|keep| check(contract, &plain, keep));
    if let (Some(order), Some(Verdict::Realizable)) = (&options.synthesis, &outcome.verdict) {
        publish(&Outcome {
            complete: false,
            ..outcome.clone()
        });
        let made = synthesis::implement_around_calls(&mut p, contract, options, order);
        outcome.implementation = Some(made);
    }
    publish(&outcome);
}

struct Bounds<'a> {
    contract: &'a Contract,
    options: &'a Options,
    deadline: Instant,
    is_phased: bool,
}

impl Bounds<'_> {
    fn outcome(&self, publish: Publish) -> Outcome {
        let has_functions = (self.contract.open_calls.iter()).any(|call| call.function.is_some());
        let mut outcomes = Vec::new();
        for memory in MEMORIES.into_iter().filter(|&m| m == 0 || has_functions) {
            let strict = self.strict(self.contract, memory);
            let outcome = self.run(&strict, Detail::Verdict, 0.4);
            if outcome.verdict == Some(Verdict::Realizable) {
                return self.with_vacuities(outcome, &strict, publish);
            }
            outcomes.push(outcome);
            if memory == 0 && self.contract.open_calls.iter().any(|call| call.is_withheld) {
                if let Some(outcome) = self.refuted_without_calls() {
                    return outcome;
                }
            } else if memory == 0 {
                let (concrete, commitments) = concrete::contract(self.contract);
                let outcome = self.run(&concrete, Detail::Verdict, 0.5);
                if outcome.verdict == Some(Verdict::Unrealizable) {
                    return self.explained(outcome, &concrete, &commitments, publish);
                }
                outcomes.push(outcome);
            }
        }
        let mut verdicts = outcomes.iter().filter_map(|one| one.verdict.as_ref());
        let failure = verdicts.find(|verdict| matches!(verdict, Verdict::Unknown(_)));
        let gap = Verdict::Unknown(Reason::Callee);
        Outcome {
            verdict: Some(failure.cloned().unwrap_or(gap)),
            engine: self.options.engine,
            // A phase is less than a step.
            safe_steps: if self.is_phased {
                0
            } else {
                outcomes[0].safe_steps
            },
            complete: outcomes.iter().all(|one| one.complete),
            ..Outcome::default()
        }
    }

    /// No fix is given, since none is verified together with the guarantees that were left out.
    fn refuted_without_calls(&self) -> Option<Outcome> {
        let rest = withheld::without_calls(self.contract)?;
        let verdict = self.run(&rest, Detail::Verdict, 0.5);
        (verdict.verdict == Some(Verdict::Unrealizable)).then(|| {
            let found = (self.options.detail > Detail::Verdict)
                .then(|| self.run(&rest, Detail::Conflict, 1.0));
            Outcome {
                safe_steps: 0,
                complete: found.as_ref().is_none_or(|found| found.complete),
                conflicts: found.map(|found| found.conflicts).unwrap_or_default(),
                ..verdict
            }
        })
    }

    fn strict(&self, contract: &Contract, memory: usize) -> Contract {
        let congruent = congruence::contract(contract, memory);
        match self.is_phased {
            true => phases::contract(congruent),
            false => congruent,
        }
    }

    /// Checks a plain contract, in a share of the time that is left.
    fn run(&self, plain: &Contract, detail: Detail, share: f64) -> Outcome {
        let left: Duration = self.deadline.saturating_duration_since(Instant::now());
        let options = Options {
            detail,
            timeout: left.mul_f64(share),
            certificate: self.options.certificate && detail == Detail::Verdict,
            ..self.options.clone()
        };
        let mut outcome = last_outcome(|publish| check_plain(plain, &options, publish));
        if let Some(certificate) = &mut outcome.certificate {
            (certificate.passages).insert(0, Passage::Text(ABOUT_CALLEES.to_owned()));
        }
        outcome
    }

    fn with_vacuities(&self, mut outcome: Outcome, strict: &Contract, publish: Publish) -> Outcome {
        outcome.safe_steps = 0;
        if self.options.detail < Detail::All {
            return outcome;
        }
        publish(&Outcome {
            complete: false,
            ..outcome.clone()
        });
        let full = self.run(strict, Detail::All, 1.0);
        let own = self.contract.assumptions.len();
        for mut vacuity in full.vacuities {
            if let Vacuity::Contradictory { assumptions, .. }
            | Vacuity::ComponentBlocks { assumptions } = &mut vacuity
            {
                assumptions.retain(|&at| at < own);
            }
            outcome.vacuities.push(match vacuity {
                // Its step would count phases.
                Vacuity::Contradictory {
                    assumptions,
                    step: 1..,
                } if self.is_phased => Vacuity::ComponentBlocks { assumptions },
                Vacuity::UncoveredModes { .. } if self.is_phased => continue,
                other => other,
            });
        }
        Outcome {
            complete: full.complete,
            notes: full.notes,
            ..outcome
        }
    }

    /// Conflicts and traces come from the concrete game, where each run is one of real callees.
    /// Whatever claims that something is realizable comes from the strict one.
    fn explained(
        &self,
        verdict: Outcome,
        concrete: &Contract,
        commitments: &[Commitment],
        publish: Publish,
    ) -> Outcome {
        let detail = self.options.detail;
        let mut outcome = Outcome {
            safe_steps: 0,
            ..verdict
        };
        if detail == Detail::Verdict {
            return outcome;
        }
        publish(&Outcome {
            complete: false,
            ..outcome.clone()
        });
        let found = self.run(concrete, detail, 0.5);
        (outcome.conflicts, outcome.complete) = (found.conflicts, found.complete);
        for conflict in &mut outcome.conflicts {
            conflict.on_inputs.clear();
            conflict.minimal = conflict.minimal && self.is_minimal(conflict);
            if let Some(trace) = &mut conflict.trace {
                commitment::describe(trace, concrete, commitments, self.contract.signals.len());
            }
        }
        if detail < Detail::All {
            return outcome;
        }
        publish(&Outcome {
            complete: false,
            ..outcome.clone()
        });
        let fixed =
            (!self.is_phased).then(|| self.run(&self.strict(self.contract, 0), detail, 1.0));
        match fixed.and_then(|fixed| with_conflicts(fixed, &outcome.conflicts)) {
            Some(fixed) => Outcome {
                complete: fixed.complete && outcome.complete,
                vacuities: Vec::new(),
                ..fixed
            },
            None => {
                let note = "no fix was verified for every callee that the contract allows";
                outcome.notes.push(note.into());
                outcome
            }
        }
    }

    fn is_minimal(&self, conflict: &Conflict) -> bool {
        conflict.guarantees.iter().all(|&dropped| {
            let mut rest = self.contract.clone();
            let are_types = rest.guarantees[dropped].kind == ClauseKind::Type;
            for (at, clause) in rest.guarantees.iter_mut().enumerate() {
                let is_background = clause.kind == ClauseKind::Type && !are_types;
                if at == dropped || !is_background && !conflict.guarantees.contains(&at) {
                    (clause.term, clause.formula) = (Term::TRUE, None);
                }
            }
            MEMORIES.into_iter().any(|memory| {
                let outcome = self.run(&self.strict(&rest, memory), Detail::Verdict, 0.2);
                outcome.verdict == Some(Verdict::Realizable)
            })
        })
    }
}

/// `strict` with these conflicts in place of its own, if both name the same guarantees.
fn with_conflicts(mut strict: Outcome, real: &[Conflict]) -> Option<Outcome> {
    for own in &mut strict.conflicts {
        *own = real
            .iter()
            .find(|one| one.guarantees == own.guarantees)?
            .clone();
    }
    (!real.is_empty() && strict.conflicts.len() == real.len()).then_some(Outcome {
        safe_steps: 0,
        ..strict
    })
}

pub fn last_outcome(check: impl FnOnce(Publish)) -> Outcome {
    let last = Mutex::new(Outcome::default());
    check(&|outcome| {
        if let Ok(mut last) = last.lock() {
            last.clone_from(outcome);
        }
    });
    last.into_inner().unwrap_or_default()
}

fn is_output(contract: &Contract, leaf: Term) -> bool {
    (contract.variable(leaf)).is_some_and(|variable| variable.kind == VariableKind::Output)
}

/// A new variable with the sort and the domain of `leaf`. With no kind it is a constant.
fn declare_like(contract: &mut Contract, leaf: Term, kind: Option<VariableKind>) -> Term {
    let sort = contract.terms.sort(leaf);
    let domain = contract.variable(leaf).and_then(|one| one.domain.clone());
    match kind {
        Some(kind) => contract.declare(kind, sort, domain),
        None => contract.declare_register(sort, domain),
    }
}

fn all_equal(contract: &mut Contract, these: &[Term], those: &[Term]) -> Term {
    let pairs = these.iter().zip(those);
    let equalities: Vec<Term> = pairs.map(|(&a, &b)| contract.terms.equal(a, b)).collect();
    contract.terms.and(equalities)
}
