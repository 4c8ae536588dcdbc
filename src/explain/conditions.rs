//! When a guarantee applies, as far as its form shows.

use crate::contract::{Clause, ClauseKind, Linear, Op, Sort, Term, Terms};
use crate::engine::{Rules, conjuncts};

/// The one condition of a guarantee `c => …`, or a mode's requirements.
pub fn condition(terms: &mut Terms, rules: &Rules, clause: &Clause) -> Option<Term> {
    match clause.kind {
        ClauseKind::Mode { requires } => Some(requires),
        ClauseKind::Stated => trigger(terms, rules, clause.stated(), false),
        ClauseKind::Type => None,
    }
}

/// Like [`condition`], and for a conjunction of such guarantees, that any of them applies.
pub fn any_condition(terms: &mut Terms, rules: &Rules, clause: &Clause) -> Option<Term> {
    let is_stated = clause.kind == ClauseKind::Stated;
    condition(terms, rules, clause)
        .or_else(|| trigger(terms, rules, clause.stated(), true).filter(|_| is_stated))
}

/// The condition of each case that `formula` tells apart, and `true` for a part without one.
pub fn cases(terms: &mut Terms, formula: Term) -> Vec<Term> {
    let parts = conjuncts(terms, formula).into_iter();
    let case = |part: Term| match terms.op(part) {
        Some(Op::Implies) => terms.operands(part)[0],
        _ => Term::TRUE,
    };
    let mut cases: Vec<Term> = parts.map(case).collect();
    cases.sort_unstable();
    cases.dedup();
    cases
}

/// The flags and comparisons that `formula` reads, now or later, and that only `inputs` settle.
pub fn questions(terms: &Terms, rules: &Rules, formula: Term, inputs: &[Term]) -> Vec<Term> {
    let is_question = |&term: &Term| {
        let is_atom = terms.is_leaf(term) && terms.sort(term) == Sort::Bool
            || terms.polarity(term).1 && Linear::comparison(terms, term).is_some();
        is_atom && (terms.leaves([term]).iter()).all(|leaf| inputs.binary_search(leaf).is_ok())
    };
    let mut questions = Vec::from_iter(rules.reach(terms, [formula]));
    questions.retain(is_question);
    questions.sort_unstable();
    questions
}

/// The leaves that `formula` says something of, leaving out those that only its conditions read.
pub fn demanded(terms: &mut Terms, formula: Term) -> Vec<Term> {
    let parts = conjuncts(terms, formula).into_iter();
    terms.leaves(parts.map(|part| match terms.op(part) {
        Some(Op::Implies) => terms.operands(part)[1],
        _ => part,
    }))
}

/// The `c` of `c => …`, also under `true ->` and "historically".
fn trigger(terms: &mut Terms, rules: &Rules, guarantee: Term, joins: bool) -> Option<Term> {
    let (start, later) = match (terms.op(guarantee)?, terms.operands(guarantee)) {
        (Op::Implies, &[condition, _]) => return Some(condition),
        (Op::Ite, &[Term::FIRST, start, later]) => (start, later),
        (Op::And, _) if joins => {
            let is_part = |terms: &Terms, term| terms.op(term) != Some(Op::And);
            let inner = terms.cone_until([guarantee], |term| is_part(terms, term));
            let mut parts: Vec<Term> = inner
                .iter()
                .flat_map(|&one| terms.operands(one))
                .copied()
                .collect();
            parts.retain(|&part| is_part(terms, part));
            let triggers = parts
                .into_iter()
                .map(|part| trigger(terms, rules, part, false));
            let triggers = triggers.collect::<Option<Vec<Term>>>()?;
            return Some(terms.or(triggers));
        }
        _ => return None,
    };
    let remembers = |&t: &Term| t == start || rules.next(t) == Some(guarantee);
    if terms.op(later) == Some(Op::And) && terms.operands(later).iter().all(remembers) {
        return trigger(terms, rules, start, joins);
    }
    let [start, later] = [start, later].map(|part| match part {
        Term::TRUE => Some(Term::FALSE),
        _ => trigger(terms, rules, part, joins),
    });
    Some(terms.ite(Term::FIRST, start?, later?))
}
