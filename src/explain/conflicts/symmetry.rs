//! Guarantees that play the same part, as those for the clients of an arbiter do.
//!
//! If a conflict needs one of them, it needs each. That spares a hard question for every other.

use crate::contract::{Substitution, Term};
use crate::engine::Rules;
use crate::explain::channels::Form;
use crate::solver::{Attempt, Prover, Solver};

/// Whether swapping some variables turns each of two guarantees into the other, and leaves the
/// assumptions, the state and the rest of `clauses` as they are.
pub fn are_interchangeable(
    p: &mut Prover,
    rules: &Rules,
    clauses: &[usize],
    pair: [usize; 2],
) -> Attempt<bool> {
    let Some(swapped) = renaming(p, rules, pair.map(|at| rules.guarantees[at])) else {
        return Ok(false);
    };
    let mut swap: Substitution = swapped.iter().copied().collect();
    let rest = clauses.iter().filter(|at| !pair.contains(at));
    let rest = rest.map(|&at| rules.guarantees[at]);
    let kept = (p.terms).and(rest.chain(rules.output_assumptions.iter().copied()));
    let mut unchanged = vec![kept, p.terms.and(rules.assumptions.iter().copied())];
    let mut others = rules.support(&p.terms, unchanged.clone());
    others.retain(|leaf| swapped.iter().all(|pair| pair.0 != *leaf));
    unchanged.extend(others.into_iter().filter_map(|leaf| rules.next(leaf)));
    let images = swap.apply_all(&mut p.terms, &unchanged);
    let same: Vec<Term> = (unchanged.into_iter().zip(images))
        .map(|(term, image)| p.terms.equal(term, image))
        .collect();
    let all_same = p.terms.and(same);
    let differs = p.terms.not(all_same);
    Ok(!Solver::with(&[differs]).is_satisfiable(p, &[])?)
}

/// In both directions, if the two differ only in variables that just one of them reads.
fn renaming(p: &Prover, rules: &Rules, pair: [Term; 2]) -> Option<Vec<(Term, Term)>> {
    let read = pair.map(|term| rules.support(&p.terms, [term]));
    let is_shared = |leaf| read.iter().all(|leaves| leaves.contains(&leaf));
    let [one, other] = pair.map(|term| Form::new(&p.terms, rules, &[(None, term)], is_shared));
    let ((form, own), (other_form, other_own)) = one.zip(other)?;
    let both_ways = |(a, b)| [(a, b), (b, a)];
    (form == other_form).then(|| own.into_iter().zip(other_own).flat_map(both_ways).collect())
}

#[cfg(test)]
mod tests {
    use std::time::{Duration, Instant};

    use super::*;
    use crate::languages::lustre::Lustre;
    use crate::workspace::Workspace;

    fn first_two_swap(second: &str, rest: &str) -> bool {
        let source = format!(
            "node imported N(a, b: bool; c: subrange [0, 1] of int) returns (x, y: bool); con
             guarantee true -> pre a => x; guarantee {second}; {rest} noc"
        );
        let mut workspace = Workspace::default();
        let file = workspace.open(None, &Lustre, source);
        let contract = &workspace.lower(file).contracts[0];
        let deadline = Instant::now() + Duration::from_secs(600);
        let mut p = Prover::new(contract.terms.clone(), deadline);
        let rules = Rules::new(&mut p.terms, contract);
        are_interchangeable(&mut p, &rules, &rules.all_clauses(), [0, 1]).unwrap()
    }

    #[test]
    fn the_swap_must_leave_everything_else_as_it_is() {
        let twin = "true -> pre b => y";
        assert!(first_two_swap(twin, "guarantee x => not y; assume a or b;"));
        for rest in [
            "guarantee x => y;",
            "assume a;",
            "assume true -> pre x => c = 0;",
            "guarantee true -> pre x => c = 0;",
        ] {
            assert!(!first_two_swap(twin, rest), "{rest}");
        }
        for second in ["true -> pre y => b", "true -> pre b => not y"] {
            assert!(!first_two_swap(second, ""), "{second}");
        }
    }
}
