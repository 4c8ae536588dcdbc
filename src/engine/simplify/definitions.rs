//! Substitutes the outputs that a guarantee defines.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::contract::{Linear, Op, Relation, Sort, Substitution, Term, Terms};
use crate::engine::{Game, Step};

/// Returns whether anything changed. A definition that reads a defined output waits for the
/// next call, so that none is circular.
pub fn substitute(terms: &mut Terms, game: &mut Game, definers: &mut Vec<(Term, usize)>) -> bool {
    let in_first = substitute_in(terms, &mut game.first, &game.outputs, definers);
    substitute_in(terms, &mut game.later, &game.outputs, definers) || in_first
}

fn substitute_in(
    terms: &mut Terms,
    step: &mut Step,
    outputs: &BTreeSet<Term>,
    definers: &mut Vec<(Term, usize)>,
) -> bool {
    let mut substitution = Substitution::default();
    let (mut defined, mut read) = (FxHashSet::default(), FxHashSet::default());
    step.guarantees.retain(|part| {
        let is_free =
            |leaf| outputs.contains(&leaf) && !defined.contains(&leaf) && !read.contains(&leaf);
        let Some((output, value)) = definition(terms, part.term, is_free) else {
            return true;
        };
        let reads = terms.leaves([value]);
        if reads.iter().any(|t| *t == output || defined.contains(t)) {
            return true;
        }
        read.extend(reads);
        defined.insert(output);
        definers.extend(part.clause.map(|clause| (output, clause)));
        substitution.insert(output, value);
        false
    });
    if !defined.is_empty() {
        step.rewrite(terms, &mut substitution);
    }
    !defined.is_empty()
}

/// Reads `formula` as `output = value`.
fn definition(
    terms: &mut Terms,
    formula: Term,
    is_free: impl Fn(Term) -> bool,
) -> Option<(Term, Term)> {
    let (atom, positive) = terms.polarity(formula);
    if is_free(atom) {
        return Some((atom, Terms::truth(positive)));
    }
    let (Op::Eq, &[a, b]) = (terms.op(atom)?, terms.operands(atom)) else {
        return None;
    };
    if terms.sort(a) == Sort::Bool {
        return [(a, b), (b, a)].into_iter().find_map(|(side, value)| {
            let (output, same) = terms.polarity(side);
            is_free(output).then(|| (output, terms.signed(value, same == positive)))
        });
    }
    if let Some(plain) = [(a, b), (b, a)]
        .into_iter()
        .find(|&(side, _)| is_free(side))
    {
        return positive.then_some(plain);
    }
    let (difference, Relation::Equal) = Linear::comparison(terms, formula)? else {
        return None;
    };
    (difference
        .coefficients
        .keys()
        .filter(|&&atom| is_free(atom)))
    .find_map(|&output| {
        let (value, sort) = (difference.solved_for(output)?, terms.sort(output));
        (sort == Sort::Real || value.is_integer(terms))
            .then(|| (output, value.to_term(terms, sort)))
    })
}
