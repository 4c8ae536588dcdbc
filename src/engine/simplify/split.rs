//! Splits conjunctions, under conditions too.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use crate::contract::{Op, Sort, Term, Terms};
use crate::engine::{Part, Step};

/// Splitting under conditions copies them, which could multiply the size of a formula.
const CONDITIONAL_SPLITS: usize = 64;

pub fn split_clauses(terms: &mut Terms, step: &mut Step) {
    let mut seen = FxHashSet::default();
    let mut new_conjuncts = |terms: &mut Terms, formula| {
        let mut found = conjuncts(terms, formula);
        found.retain(|&conjunct| seen.insert(conjunct));
        found
    };
    step.assumptions = (step.assumptions.iter())
        .flat_map(|&assumption| new_conjuncts(terms, assumption))
        .collect();
    // A guarantee that repeats an assumption holds by itself, so `seen` carries over.
    step.guarantees = (step.guarantees.iter())
        .flat_map(|&Part { term, clause }| {
            (new_conjuncts(terms, term).into_iter()).map(move |term| Part { term, clause })
        })
        .collect();
}

/// Formulas whose conjunction is `formula`.
pub fn conjuncts(terms: &mut Terms, formula: Term) -> Vec<Term> {
    let mut found = IndexSet::<Term, FxBuildHasher>::default();
    let mut seen = FxHashSet::default();
    let mut pending = vec![formula];
    while let Some(formula) = pending.pop() {
        if formula == Term::TRUE || !seen.insert(formula) {
            continue;
        }
        match factors(terms, formula) {
            Some(factors) => pending.extend(factors.into_iter().rev()),
            None => found.extend(distributed(terms, formula)),
        }
    }
    found.into_iter().collect()
}

fn factors(terms: &mut Terms, formula: Term) -> Option<Vec<Term>> {
    let (atom, positive) = terms.polarity(formula);
    let operands = terms.operands(atom).to_vec();
    match (terms.op(atom)?, positive) {
        (Op::And, true) => Some(operands),
        (Op::Or, false) => Some(operands.into_iter().map(|t| terms.not(t)).collect()),
        (Op::Implies, false) => Some(vec![operands[0], terms.not(operands[1])]),
        _ => None,
    }
}

/// Turns `c => a and b` and `if c then a else b` into implications with one consequence each.
fn distributed(terms: &mut Terms, formula: Term) -> Vec<Term> {
    let mut found = Vec::new();
    let mut pending = vec![(Term::TRUE, formula)];
    for _ in 0..CONDITIONAL_SPLITS {
        let Some((condition, formula)) = pending.pop() else {
            break;
        };
        match (terms.op(formula), terms.operands(formula)) {
            (Some(Op::Implies), &[c, then]) => pending.push((terms.and([condition, c]), then)),
            (Some(Op::Ite), &[c, then, otherwise]) if terms.sort(then) == Sort::Bool => {
                let not_c = terms.not(c);
                pending.push((terms.and([condition, not_c]), otherwise));
                pending.push((terms.and([condition, c]), then));
            }
            _ => match factors(terms, formula) {
                Some(factors) => pending.extend(factors.into_iter().rev().map(|f| (condition, f))),
                None => found.push((condition, formula)),
            },
        }
    }
    (found.into_iter().chain(pending))
        .map(|(condition, formula)| terms.implies(condition, formula))
        .filter(|&implication| implication != Term::TRUE)
        .collect()
}
