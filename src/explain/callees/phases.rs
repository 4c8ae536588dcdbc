//! Lets a callee answer after the component has picked the outputs that its arguments read.
//!
//! Each step becomes several phases, each of which is a step of the new contract. In a phase the
//! environment picks some results and the component some outputs, and registers hold those to the
//! step's end. Any order of the phases is sound, as long as each call follows its arguments.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{declare_like, is_output};
use crate::contract::{ClauseKind, Contract, Op, OpenCall, Sort, Substitution, Term, VariableKind};

const LAST_PHASE: usize = 4;

/// What a call's answer may depend on in its step: its arguments, and its clock.
pub fn leaves_read(contract: &Contract, call: &OpenCall) -> Vec<Term> {
    let promises = call
        .promises
        .iter()
        .map(|&at| contract.assumptions[at].term);
    contract
        .terms
        .leaves(call.arguments.iter().copied().chain(promises))
}

pub fn are_needed(contract: &Contract) -> bool {
    let mut leaves = (contract.open_calls.iter()).flat_map(|call| leaves_read(contract, call));
    leaves.any(|leaf| is_output(contract, leaf))
}

pub fn contract(whole: Contract) -> Contract {
    let (phase_of, last) = schedule(&whole);
    let mut contract = whole.clone();
    let now = count_phases(&mut contract, last);
    let is_phase = |contract: &mut Contract, op: Op, phase: usize| {
        let phase = contract.terms.number(phase, Sort::Int);
        contract.terms.apply(op, &[now, phase])
    };
    let is_last = is_phase(&mut contract, Op::Eq, last);
    let mut meaning = Substitution::from_iter([(Term::FIRST, first_step(&mut contract, is_last))]);
    for variable in &whole.variables {
        let (leaf, given) = (variable.term, phase_of.get(&variable.term).copied());
        let (phase, current) = match (&variable.kind, given) {
            (VariableKind::Register { .. }, _) => continue,
            (VariableKind::Output, None) => continue,
            (VariableKind::Output, Some(phase)) => (phase, leaf),
            (_, None | Some(0)) => (0, leaf),
            (_, Some(phase)) => {
                // Until its callee answers, the component must show that some answer is legal.
                let possible = declare_like(&mut contract, leaf, Some(VariableKind::Output));
                let is_early = is_phase(&mut contract, Op::Lt, phase);
                (phase, contract.terms.ite(is_early, possible, leaf))
            }
        };
        let (held, is_open) = (
            declare_like(&mut contract, leaf, None),
            is_phase(&mut contract, Op::Le, phase),
        );
        let value = contract.terms.ite(is_open, current, held);
        contract.set_next(held, value);
        meaning.insert(leaf, value);
    }
    for variable in &whole.variables {
        if let VariableKind::Register { next } = variable.kind {
            let next = meaning.apply(&mut contract.terms, next);
            let next = contract.terms.ite(is_last, next, variable.term);
            contract.set_next(variable.term, next);
        }
    }
    for clause in &mut contract.assumptions {
        clause.term = meaning.apply(&mut contract.terms, clause.term);
    }
    for clause in &mut contract.guarantees {
        let holds = meaning.apply(&mut contract.terms, clause.term);
        (clause.term, clause.formula) = (contract.terms.implies(is_last, holds), None);
        if let ClauseKind::Mode { .. } = clause.kind {
            clause.kind = ClauseKind::Stated;
        }
    }
    contract
}

/// The number of the current phase.
fn count_phases(contract: &mut Contract, last: usize) -> Term {
    let counter = contract.declare_register(Sort::Int, Some((0.into(), last.into())));
    let terms = &mut contract.terms;
    let [zero, one, last] = [0, 1, last].map(|number| terms.number(number, Sort::Int));
    let now = terms.ite(Term::FIRST, zero, counter);
    let (is_last, following) = (terms.equal(now, last), terms.apply(Op::Add, &[now, one]));
    let next = terms.ite(is_last, zero, following);
    contract.set_next(counter, next);
    now
}

/// True in all phases of the first step.
fn first_step(contract: &mut Contract, is_last: Term) -> Term {
    let lasts = contract.declare_register(Sort::Bool, None);
    let (is_first, goes_on) = (
        contract.terms.or([Term::FIRST, lasts]),
        contract.terms.not(is_last),
    );
    let next = contract.terms.and([is_first, goes_on]);
    contract.set_next(lasts, next);
    is_first
}

/// The phase of each result, and of each output that is not picked in the last; and the last.
fn schedule(contract: &Contract) -> (FxHashMap<Term, usize>, usize) {
    let calls = &contract.open_calls;
    let reads: Vec<Vec<Term>> = calls
        .iter()
        .map(|call| leaves_read(contract, call))
        .collect();
    let outputs = |at: usize| {
        reads[at]
            .iter()
            .copied()
            .filter(|&leaf| is_output(contract, leaf))
    };
    let call_of: FxHashMap<Term, usize> = (calls.iter().enumerate())
        .flat_map(|(at, call)| call.results.iter().map(move |&result| (result, at)))
        .collect();
    let mut phases: Vec<usize> = (0..calls.len())
        .map(|at| outputs(at).take(1).count())
        .collect();
    let ties = ties(contract, &call_of);
    for _ in 0..LAST_PHASE {
        for at in 0..calls.len() {
            // An output that a guarantee ties to another call's result is best picked after that.
            let tied = outputs(at).flat_map(|output| ties.get(&output)).flatten();
            let awaited =
                tied.filter(|(others, _)| !others.contains(&at))
                    .flat_map(|(others, output)| {
                        others
                            .iter()
                            .filter(|&&other| !reads[other].contains(output))
                    });
            let awaited = awaited.map(|&other| (phases[other] + 1).min(LAST_PHASE));
            let inner = reads[at]
                .iter()
                .filter_map(|leaf| Some(phases[*call_of.get(leaf)?]));
            phases[at] = awaited.chain(inner).fold(phases[at], usize::max);
        }
    }
    // An argument reads only earlier calls, so one more pass puts each call after all of those.
    let mut phase_of: FxHashMap<Term, usize> = FxHashMap::default();
    for (at, call) in calls.iter().enumerate() {
        let inner = reads[at].iter().filter(|leaf| call_of.contains_key(leaf));
        let phase = inner
            .filter_map(|leaf| phase_of.get(leaf).copied())
            .fold(phases[at], usize::max);
        phase_of.extend(call.results.iter().map(|&result| (result, phase)));
        for output in outputs(at) {
            let own = phase_of.entry(output).or_insert(phase - 1);
            *own = (*own).min(phase - 1);
        }
        phases[at] = phase;
    }
    (phase_of, phases.into_iter().max().unwrap_or(0))
}

type Ties = FxHashMap<Term, Vec<(FxHashSet<usize>, Term)>>;

/// For each output, the calls whose results stand in one conjunct of a guarantee with it.
fn ties(contract: &Contract, call_of: &FxHashMap<Term, usize>) -> Ties {
    let terms = &contract.terms;
    let is_conjunction = |term: Term| terms.op(term) == Some(Op::And);
    let roots = || contract.guarantees.iter().map(|clause| clause.term);
    let conjunctions = terms.cone_until(roots(), |term| !is_conjunction(term));
    let parts = conjunctions
        .iter()
        .flat_map(|&term| terms.operands(term))
        .copied();
    let mut ties = Ties::default();
    for conjunct in parts.chain(roots()).filter(|&term| !is_conjunction(term)) {
        let leaves = terms.leaves([conjunct]);
        let calls: FxHashSet<usize> = leaves
            .iter()
            .filter_map(|leaf| call_of.get(leaf))
            .copied()
            .collect();
        for &output in leaves
            .iter()
            .filter(|&&leaf| is_output(contract, leaf) && !calls.is_empty())
        {
            ties.entry(output)
                .or_default()
                .push((calls.clone(), output));
        }
    }
    ties
}
