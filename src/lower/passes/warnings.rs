//! Warnings that only the whole flat contract shows.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::contract::{Role, Term, VariableKind};
use crate::lower::{Lowerer, Lowering};
use crate::typing::error::Error;

pub fn assumptions_on_outputs(lowerer: &mut Lowerer) -> Lowering<()> {
    let contract = &lowerer.contract;
    // Operands come first in a cone, so one pass finds an output under each term.
    let mut outputs: Vec<Option<Term>> = vec![None; contract.terms.size()];
    for term in (contract.terms).cone(contract.assumptions.iter().map(|clause| clause.term)) {
        let is_output = (contract.variable(term)).is_some_and(|v| v.kind == VariableKind::Output);
        let mut operands = contract.terms.operands(term).iter();
        outputs[term.index()] =
            (is_output.then_some(term)).or_else(|| operands.find_map(|t| outputs[t.index()]));
    }
    let signals = contract.signals.iter().filter(|s| s.role == Role::Output);
    let names: FxHashMap<Term, &str> = signals.map(|signal| (signal.term, &*signal.name)).collect();
    // A callee answers after it has seen its arguments, so its promises may read outputs.
    let promises: FxHashSet<&usize> = contract
        .open_calls
        .iter()
        .flat_map(|call| &call.promises)
        .collect();
    let mut seen = FxHashSet::default();
    for (at, clause) in contract.assumptions.iter().enumerate() {
        if let Some(&name) = outputs[clause.term.index()].and_then(|output| names.get(&output))
            && !promises.contains(&at)
            && seen.insert(clause.span)
        {
            (lowerer.warnings).push((clause.span, Error::AssumptionOnOutput(name.into())));
        }
    }
    Ok(())
}
