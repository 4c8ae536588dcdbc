//! Substitutes the outputs that a guarantee defines.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use crate::contract::{Assignment, Basis, Linear, Op, Relation, Sort, Term, Terms};
use crate::engine::{Game, Step};

/// Returns whether anything changed. A definition that reads a defined output waits for the
/// next call, so that none is circular.
pub fn substitute(
    terms: &mut Terms,
    game: &mut Game,
    basis: &mut Basis,
    definers: &mut Vec<(Term, usize)>,
) -> bool {
    let mut changed = false;
    for (step, rounds) in [&mut game.first, &mut game.later]
        .into_iter()
        .zip(&mut basis.definitions)
    {
        let round = take_definitions(terms, step, &game.outputs, definers);
        if !round.is_empty() {
            step.rewrite(terms, &mut round.iter().copied().collect());
            rounds.push(round);
            changed = true;
        }
    }
    changed
}

fn take_definitions(
    terms: &mut Terms,
    step: &mut Step,
    outputs: &BTreeSet<Term>,
    definers: &mut Vec<(Term, usize)>,
) -> Assignment {
    let mut round = Assignment::new();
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
        round.push((output, value));
        false
    });
    round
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
