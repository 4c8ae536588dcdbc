//! Finds registers that are constant or equal to another.

use std::hash::BuildHasher;

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::conjuncts;
use crate::contract::{Assignment, Op, Sort, Substitution, Term, Terms};
use crate::engine::{Game, Step};

/// How many terms the search for equal registers may visit.
const REFINEMENT_WORK: usize = 400_000;

/// A register that stores something assumed or guaranteed is true for as long as the game goes
/// on. That turns a guarantee `H(p)` into `p`.
pub fn constants(terms: &mut Terms, game: &Game) -> Assignment {
    let facts = game
        .steps()
        .map(|step| step.clauses().collect::<FxHashSet<Term>>());
    let mut constants = Vec::new();
    for register in game.registers() {
        let [start, next] = game.steps().map(|step| step.next[&register]);
        let value = |terms: &mut Terms, next: Term, facts: &FxHashSet<Term>| {
            let known = |terms: &mut Terms, formula| {
                (conjuncts(terms, formula).iter()).all(|conjunct| facts.contains(conjunct))
            };
            if terms.sort(next) != Sort::Bool {
                return terms.as_constant(next).map(|_| next);
            }
            let negation = terms.not(next);
            (known(terms, next).then_some(Term::TRUE))
                .or_else(|| known(terms, negation).then_some(Term::FALSE))
        };
        let Some(constant) = value(terms, start, &facts[0]) else {
            continue;
        };
        let settled = terms.replace(next, register, constant);
        if [next, settled]
            .into_iter()
            .any(|next| value(terms, next, &facts[1]) == Some(constant))
        {
            constants.push((register, constant));
        }
    }
    constants
}

/// Finds the coarsest classes of registers that start equal and stay equal. Hashes guide the
/// search, and the terms themselves confirm its result.
pub fn equals(terms: &mut Terms, game: &Game) -> Assignment {
    let mut classes: FxHashMap<Term, u64> = (game.first.next.iter())
        .map(|(&register, start)| (register, FxBuildHasher.hash_one(start)))
        .collect();
    let cone = terms.cone(game.later.next.values().copied());
    let mut count = 0;
    for _ in 0..=REFINEMENT_WORK / (cone.len() + 1) {
        let refined = classes.values().collect::<FxHashSet<_>>().len();
        if refined == classes.len() {
            break;
        } else if refined == count {
            return followers(terms, game, &classes);
        }
        count = refined;
        refine(terms, &game.later, &cone, &mut classes);
    }
    Assignment::new()
}

fn refine(terms: &Terms, later: &Step, cone: &[Term], classes: &mut FxHashMap<Term, u64>) {
    let mut hashes = classes.clone();
    for &term in cone {
        let mut operands: Vec<u64> = terms.operands(term).iter().map(|t| hashes[t]).collect();
        let op = terms.op(term);
        if matches!(op, Some(Op::And | Op::Or)) {
            operands.sort_unstable();
        }
        hashes.entry(term).or_insert_with(|| match op {
            Some(op) => FxBuildHasher.hash_one((op, operands)),
            None => FxBuildHasher.hash_one((term, "leaf")),
        });
    }
    for (register, class) in classes {
        *class = FxBuildHasher.hash_one((*class, hashes[&later.next[register]]));
    }
}

fn followers(terms: &mut Terms, game: &Game, classes: &FxHashMap<Term, u64>) -> Assignment {
    let mut leaders = FxHashMap::default();
    let followers: Vec<(Term, Term)> = (game.registers())
        .map(|register| {
            (
                register,
                *leaders.entry(classes[&register]).or_insert(register),
            )
        })
        .filter(|(register, leader)| register != leader)
        .collect();
    let mut merged = Substitution::from_iter(followers.iter().copied());
    let confirmed = followers.iter().all(|(a, b)| {
        let [next_a, next_b] = [a, b].map(|r| merged.apply(terms, game.later.next[r]));
        game.first.next[a] == game.first.next[b] && next_a == next_b
    });
    if confirmed {
        followers
    } else {
        Assignment::new()
    }
}
