//! A callee that is one particular function, whose definition is not at hand. What holds for every
//! function holds for it, but a function that defeats the component may well be another one.

use rustc_hash::FxHashSet;

use crate::contract::{Contract, Term, VariableKind};

/// The contract without the guarantees that depend on a call. `None` if an assumption does.
pub fn without_calls(contract: &Contract) -> Option<Contract> {
    let results = contract.open_calls.iter().flat_map(|call| &call.results);
    let results: FxHashSet<Term> = results.copied().collect();
    let depends = |term: Term| {
        let (mut seen, mut pending) = (FxHashSet::default(), vec![term]);
        while let Some(root) = pending.pop() {
            for term in contract
                .terms
                .cone_until([root], |term| seen.contains(&term))
            {
                seen.insert(term);
                if let Some(VariableKind::Register { next }) =
                    contract.variable(term).map(|one| &one.kind)
                {
                    pending.push(*next);
                }
            }
        }
        !seen.is_disjoint(&results)
    };
    let mut rest = contract.clone();
    rest.open_calls.clear();
    for clause in rest
        .guarantees
        .iter_mut()
        .filter(|clause| depends(clause.term))
    {
        (clause.term, clause.formula) = (Term::TRUE, None);
    }
    (!contract
        .assumptions
        .iter()
        .any(|clause| depends(clause.term)))
    .then_some(rest)
}
