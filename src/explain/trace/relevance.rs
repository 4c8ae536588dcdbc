//! Which terms a stuck run really depends on.

use rustc_hash::FxHashSet;

use super::Table;
use super::run::Run;
use crate::contract::{Evaluator, Op, Substitution, Term, Terms};
use crate::engine::conjuncts;

#[derive(Default)]
pub struct Relevance {
    pub terms: FxHashSet<Term>,
    /// The registers whose start value is among the reasons.
    pub start_values: Vec<Term>,
}

/// Walks back from the last step through the reasons why each value is what it is.
/// `clashing` are the guarantees that no output can meet at the last step.
pub fn relevance(terms: &mut Terms, table: &Table, run: &Run, clashing: &[Term]) -> Relevance {
    let mut found = Relevance::default();
    found.terms.extend(terms.leaves(run.aims.iter().copied()));
    let unknown = terms.readers(table.step.roots(), |leaf| table.outputs.contains(&leaf));
    let parts: Vec<Term> = table
        .step
        .goals()
        .flat_map(|goal| conjuncts(terms, goal))
        .collect();
    let mut roots = clashing.to_vec();
    for (age, (number, mut values)) in run.outline().into_iter().rev().enumerate() {
        let open = |term| age == 0 && unknown.contains(&term);
        let mut reasons = reasons(terms, &mut values, roots.clone(), open);
        if age > 0 {
            // A guarantee that constrains a relevant output explains why it has its value.
            let steers = |&part: &Term| {
                let leaves = terms.leaves([part]);
                leaves
                    .iter()
                    .any(|leaf| reasons.contains(leaf) && table.outputs.contains(leaf))
            };
            roots.extend(parts.iter().copied().filter(steers));
            reasons = self::reasons(terms, &mut values, roots.clone(), open);
        }
        if number == 0 {
            // With `->` resolved, a guarded `pre` cannot pass for a reason.
            let resolved =
                Substitution::from_iter([(Term::FIRST, Term::TRUE)]).apply_all(terms, &roots);
            let unknown = terms.readers(resolved.iter().copied(), |leaf| {
                age == 0 && table.outputs.contains(&leaf)
            });
            let read = self::reasons(terms, &mut values, resolved, |term| unknown.contains(&term));
            found.start_values = table
                .step
                .next
                .keys()
                .copied()
                .filter(|r| read.contains(r))
                .collect();
        }
        let read = table
            .step
            .next
            .iter()
            .filter(|(register, _)| reasons.contains(register));
        roots = read.map(|(_, &next)| next).collect();
        found.terms.extend(reasons);
    }
    found
}

/// The terms that settle `roots`. Those that are `open` have no value, and so settle nothing.
pub fn reasons(
    terms: &Terms,
    values: &mut Evaluator,
    mut pending: Vec<Term>,
    open: impl Fn(Term) -> bool,
) -> FxHashSet<Term> {
    let mut found = FxHashSet::default();
    while let Some(term) = pending.pop() {
        if !found.insert(term) {
            continue;
        }
        let operands = terms.operands(term);
        let mut is =
            |at: usize, value| !open(operands[at]) && values.holds(terms, operands[at]) == value;
        let decisive = match terms.op(term) {
            Some(op @ (Op::And | Op::Or)) => (0..operands.len()).find(|&at| is(at, op == Op::Or)),
            Some(Op::Implies) => (0..2).find(|&at| is(at, at == 1)),
            Some(Op::Ite) => {
                pending.push(operands[0]);
                (1..3).find(|&at| is(0, at == 1))
            }
            _ => None,
        };
        pending.extend(decisive.map_or(operands, |at| &operands[at..=at]));
    }
    found
}
