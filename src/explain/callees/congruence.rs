//! Assumes what every function does: equal arguments give equal results.

use super::{all_equal, declare_like};
use crate::contract::{Clause, ClauseKind, Contract, OpenCall, Term};

/// Past this many pairs of calls the rest are left unrelated, which only helps the environment.
const MOST_PAIRS: usize = 2_000;

/// Relates the calls of one step with each other, and with those of the `memory` steps before.
pub fn contract(lowered: &Contract, memory: usize) -> Contract {
    let mut contract = lowered.clone();
    let calls = lowered
        .open_calls
        .iter()
        .filter(|call| call.function.is_some());
    let now: Vec<OpenCall> = calls.cloned().collect();
    let (mut then, mut has_happened, mut pairs) = (now.clone(), Term::TRUE, 0..MOST_PAIRS);
    for age in 0..=memory {
        if age > 0 {
            let before = delayed(&mut contract, has_happened);
            has_happened = contract.terms.ite(Term::FIRST, Term::FALSE, before);
            for call in &mut then {
                for term in call.arguments.iter_mut().chain(&mut call.results) {
                    *term = delayed(&mut contract, *term);
                }
            }
        }
        for (at, call) in now.iter().enumerate() {
            let others = if age == 0 { &then[..at] } else { &then[..] };
            for (other, _) in others
                .iter()
                .filter(|other| other.function == call.function)
                .zip(&mut pairs)
            {
                assume_congruent(&mut contract, has_happened, call, other);
            }
        }
    }
    contract
}

fn delayed(contract: &mut Contract, term: Term) -> Term {
    if contract.terms.as_constant(term).is_some() {
        return term;
    }
    let register = declare_like(contract, term, None);
    contract.set_next(register, term);
    register
}

fn assume_congruent(contract: &mut Contract, when: Term, call: &OpenCall, other: &OpenCall) {
    let same_arguments = all_equal(contract, &call.arguments, &other.arguments);
    let same_results = all_equal(contract, &call.results, &other.results);
    let applies = contract.terms.and([when, same_arguments]);
    let (name, term) = (
        format!("{} is a function", call.callee),
        contract.terms.implies(applies, same_results),
    );
    let clause = Clause::new(name, term, ClauseKind::Type, contract.span);
    contract.assumptions.push(clause);
}
