//! Writes `pre (x - 1)` as `pre x - 1` where `pre x` is there too. As two registers, they would
//! add many states that cannot be reached, and make explanations harder to read.

use rustc_hash::FxHashMap;

use crate::contract::{Assignment, ClauseKind, Contract, Substitution, Term, Terms, VariableKind};
use crate::engine::Rules;

/// How deep an expression may be to be recomputed from other registers.
const DEPTH: u32 = 3;

/// Rewrites `contract` and its `rules`. Returns what each replaced register equals at later steps.
pub fn derive_registers(contract: &mut Contract, rules: &mut Rules) -> Assignment {
    let terms = &mut contract.terms;
    let stored: Vec<(Term, Term)> = (contract.variables.iter())
        .filter_map(|variable| match variable.kind {
            VariableKind::Register { next } => Some((next, variable.term)),
            _ => None,
        })
        .collect();
    let holders: FxHashMap<Term, Term> = stored.iter().rev().copied().collect();
    let aliases: Assignment = (stored.into_iter())
        .filter_map(|(next, register)| {
            Some((register, from_holders(terms, &holders, next, DEPTH)?))
        })
        .collect();
    if aliases.is_empty() {
        return aliases;
    }
    let mut derived: Substitution = (aliases.iter())
        .map(|&(register, value)| (register, terms.ite(Term::FIRST, register, value)))
        .collect();
    rules.rewrite(terms, &mut derived);
    let mut rewrite = |term: &mut Term| *term = derived.apply(terms, *term);
    for variable in &mut contract.variables {
        if let VariableKind::Register { next } = &mut variable.kind {
            rewrite(next);
        }
    }
    for clause in contract
        .assumptions
        .iter_mut()
        .chain(&mut contract.guarantees)
    {
        rewrite(&mut clause.term);
        if let ClauseKind::Mode { requires } = &mut clause.kind {
            rewrite(requires);
        }
    }
    contract
        .signals
        .iter_mut()
        .for_each(|signal| rewrite(&mut signal.term));
    aliases
}

/// What `term` was one step ago, from the registers that hold its operands.
fn from_holders(
    terms: &mut Terms,
    holders: &FxHashMap<Term, Term>,
    term: Term,
    depth: u32,
) -> Option<Term> {
    let op = terms.op(term).filter(|_| depth > 0)?;
    let mut operands = terms.operands(term).to_vec();
    for operand in &mut operands {
        if terms.as_constant(*operand).is_none() {
            *operand = from_holders(terms, holders, *operand, depth - 1)
                .or(holders.get(operand).copied())?;
        }
    }
    Some(terms.apply(op, &operands))
}
