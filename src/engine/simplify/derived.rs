//! Writes `pre (x - 1)` as `pre x - 1` where `pre x` is there too. As two registers, they would
//! add many states that cannot be reached, and make explanations harder to read.

use rustc_hash::FxHashMap;

use crate::contract::{ClauseKind, Contract, Substitution, Term, Terms, VariableKind};

/// How deep an expression may be to be recomputed from other registers.
const DEPTH: u32 = 3;

pub fn derive_registers(contract: &mut Contract) {
    let terms = &mut contract.terms;
    let stored: Vec<(Term, Term)> = (contract.variables.iter())
        .filter_map(|variable| match variable.kind {
            VariableKind::Register { next } => Some((next, variable.term)),
            _ => None,
        })
        .collect();
    let holders: FxHashMap<Term, Term> = stored.iter().rev().copied().collect();
    let derived: Vec<(Term, Term)> = (stored.into_iter())
        .filter_map(|(next, register)| {
            let value = from_holders(terms, &holders, next, DEPTH)?;
            Some((register, terms.ite(Term::FIRST, register, value)))
        })
        .collect();
    if derived.is_empty() {
        return;
    }
    let mut derived = Substitution::from_iter(derived);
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
