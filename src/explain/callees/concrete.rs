//! Makes the environment commit to callees before it sees what the component does.
//!
//! A function becomes a short table and a default, which the environment picks once and the
//! component knows. For a node it picks a result at each step, before the outputs. Where such a
//! value would break the callee's contract, the component picks among those that keep it. So the
//! environment's win here is a win with any callee that agrees with its table.

use std::collections::BTreeMap;

use rustc_hash::FxHashSet;

use super::commitment::{Commitment, Scope, show};
use super::phases::leaves_read;
use super::{all_equal, declare_like, is_output};
use crate::contract::{
    ClauseKind, Contract, Node, OpenCall, Role, Sort, Substitution, Term, VariableKind,
};

/// Each row is more state, and few conflicts need many.
const MOST_ROWS: usize = 3;

pub fn contract(lowered: &Contract) -> (Contract, Vec<Commitment>) {
    let mut contract = lowered.clone();
    contract.thresholds.clear();
    let mut tables: BTreeMap<(Option<usize>, usize), Vec<Commitment>> = BTreeMap::new();
    let (mut meaning, mut escapes) = (Substitution::default(), Vec::new());
    let (assumed, mut is_late) = (read_by_other_assumptions(lowered), FxHashSet::default());
    for (at, call) in lowered.open_calls.iter().enumerate() {
        let reads = leaves_read(lowered, call);
        let follows_output = reads
            .iter()
            .any(|&leaf| is_output(lowered, leaf) || is_late.contains(&leaf));
        if call.function.is_none() && !follows_output {
            continue;
        }
        // The calls of one function share their table.
        let key = (call.function, if call.function.is_some() { 0 } else { at });
        let rows = tables
            .entry(key)
            .or_insert_with(|| table(&mut contract, lowered, call));
        // A promise that reads a later call cannot be tried on a row before that call is settled.
        let mut later = lowered.open_calls[at + 1..]
            .iter()
            .flat_map(|other| &other.results);
        let rows = if later.any(|result| reads.contains(result)) {
            &[]
        } else {
            &rows[..]
        };
        let (values, is_covered) = look_up(&mut contract, call, rows, &mut meaning);
        for (&result, value) in call.results.iter().zip(values) {
            if let Node::Variable(index, _) = *contract.terms.node(result) {
                contract.variables[index as usize].kind = VariableKind::Output;
            }
            meaning.insert(result, value);
            is_late.insert(result);
        }
        if call.function.is_some() && call.results.iter().any(|result| assumed.contains(result)) {
            escapes.push(contract.terms.not(is_covered));
        }
    }
    rewrite(&mut contract, lowered.variables.len(), &mut meaning);
    release(&mut contract, escapes);
    for &result in lowered
        .open_calls
        .iter()
        .flat_map(|call| &call.results)
        .filter(|leaf| is_late.contains(leaf))
    {
        show(&mut contract, lowered, result, result, Role::Output);
    }
    (contract, tables.into_values().flatten().collect())
}

fn table(contract: &mut Contract, lowered: &Contract, call: &OpenCall) -> Vec<Commitment> {
    let mut picks = |likes: &[Term]| -> Vec<Term> {
        let pick = |&like: &Term| {
            let kind = call.function.is_none().then_some(VariableKind::Input);
            let leaf = declare_like(contract, like, kind);
            show(contract, lowered, leaf, like, Role::Input);
            leaf
        };
        likes.iter().map(pick).collect()
    };
    let is_same = |other: &&OpenCall| other.function.is_some() && other.function == call.function;
    let rows = lowered
        .open_calls
        .iter()
        .filter(is_same)
        .count()
        .min(MOST_ROWS);
    let row = |at: usize| Commitment {
        callee: call.callee.clone(),
        scope: match call.function {
            None => Scope::ThisStep,
            Some(_) if at < rows => Scope::Arguments(picks(&call.arguments)),
            Some(_) => Scope::OtherArguments,
        },
        results: picks(&call.results),
        has_contract: !call.promises.is_empty(),
    };
    (0..=rows).map(row).collect()
}

/// The results of the first row that applies and keeps the promises, or else the leaves of the
/// results themselves; and whether there is such a row.
fn look_up(
    contract: &mut Contract,
    call: &OpenCall,
    rows: &[Commitment],
    meaning: &mut Substitution,
) -> (Vec<Term>, Term) {
    let promises: Vec<Term> = call
        .promises
        .iter()
        .map(|&at| contract.assumptions[at].term)
        .collect();
    let promised = contract.terms.and(promises);
    let arguments = meaning.apply_all(&mut contract.terms, &call.arguments);
    let (mut values, mut cases) = (call.results.clone(), Vec::new());
    for Commitment { scope, results, .. } in rows.iter().rev() {
        let mut with_row: Substitution = call
            .results
            .iter()
            .copied()
            .zip(results.iter().copied())
            .collect();
        let keeps = with_row.apply(&mut contract.terms, promised);
        let keeps = meaning.apply(&mut contract.terms, keeps);
        let matches = match scope {
            Scope::Arguments(key) => all_equal(contract, key, &arguments),
            Scope::OtherArguments | Scope::ThisStep => Term::TRUE,
        };
        let applies = contract.terms.and([matches, keeps]);
        for (value, &result) in values.iter_mut().zip(results) {
            *value = contract.terms.ite(applies, result, *value);
        }
        cases.push(applies);
    }
    (values, contract.terms.or(cases))
}

/// The leaves that any assumption but a callee's promise depends on, now or through registers.
fn read_by_other_assumptions(contract: &Contract) -> FxHashSet<Term> {
    let promises: FxHashSet<&usize> = contract
        .open_calls
        .iter()
        .flat_map(|call| &call.promises)
        .collect();
    let others = contract
        .assumptions
        .iter()
        .enumerate()
        .filter(|(at, _)| !promises.contains(at));
    let mut pending: Vec<Term> = others.map(|(_, clause)| clause.term).collect();
    let mut seen = FxHashSet::default();
    while let Some(term) = pending.pop() {
        if !seen.insert(term) {
            continue;
        }
        pending.extend(contract.terms.operands(term));
        match contract.variable(term).map(|variable| &variable.kind) {
            Some(VariableKind::Register { next }) => pending.push(*next),
            Some(VariableKind::Input) => {
                let call = contract
                    .open_calls
                    .iter()
                    .find(|call| call.results.contains(&term));
                pending.extend(
                    call.into_iter()
                        .flat_map(|call| leaves_read(contract, call)),
                );
            }
            _ => {}
        }
    }
    seen
}

fn rewrite(contract: &mut Contract, old_variables: usize, meaning: &mut Substitution) {
    let nexts = contract.variables[..old_variables]
        .iter_mut()
        .filter_map(|variable| match &mut variable.kind {
            VariableKind::Register { next } => Some(next),
            _ => None,
        });
    let mut all: Vec<&mut Term> = nexts
        .chain(contract.signals.iter_mut().map(|s| &mut s.term))
        .collect();
    for clause in contract
        .assumptions
        .iter_mut()
        .chain(&mut contract.guarantees)
    {
        clause.formula = None;
        all.push(&mut clause.term);
        if let ClauseKind::Mode { requires } = &mut clause.kind {
            all.push(requires);
        }
    }
    for term in all {
        *term = meaning.apply(&mut contract.terms, *term);
    }
}

/// Off its table a function may break an assumption, so from then on the component has won.
fn release(contract: &mut Contract, escapes: Vec<Term>) {
    let escapes = contract.terms.or(escapes);
    if escapes == Term::FALSE {
        return;
    }
    let earlier = contract.declare_register(Sort::Bool, None);
    let had_escaped = contract.terms.ite(Term::FIRST, Term::FALSE, earlier);
    let has_escaped = contract.terms.or([had_escaped, escapes]);
    contract.set_next(earlier, has_escaped);
    for clause in contract
        .assumptions
        .iter_mut()
        .chain(&mut contract.guarantees)
    {
        clause.term = contract.terms.or([has_escaped, clause.term]);
    }
}
