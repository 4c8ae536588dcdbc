//! What a channel says, whatever its own variables are called.

use std::hash::BuildHasher;
use std::mem::{Discriminant, discriminant};

use rustc_hash::{FxBuildHasher, FxHashMap};

use super::Piece;
use crate::contract::{Number, Op, Sort, Term, Terms, VariableKind};
use crate::engine::Rules;

/// A larger channel is taken to have no copy.
const MOST_TERMS: usize = 50_000;

/// Two channels with equal forms differ only in their own variables.
#[derive(PartialEq, Eq, Hash)]
pub struct Form(Vec<Symbol>);

/// A walk from the pieces down, through registers too.
#[derive(PartialEq, Eq, Hash)]
enum Symbol {
    Piece(Option<usize>),
    /// The term that was met as this one in order.
    Again(usize),
    /// A constant or a shared variable.
    Itself(Term),
    Own(Discriminant<VariableKind>, Sort, Option<(Number, Number)>),
    Apply(Op, usize),
}

impl Form {
    /// Also returns the own variables, in the order of the walk.
    pub fn new(
        terms: &Terms,
        rules: &Rules,
        pieces: &[Piece],
        is_shared: impl Fn(Term) -> bool,
    ) -> Option<(Self, Vec<Term>)> {
        let shapes = shapes(terms, rules, pieces, &is_shared);
        let mut pieces = pieces.to_vec();
        pieces.sort_by_key(|(clause, term)| (*clause, shapes[term]));
        let (mut symbols, mut own, mut met) = (Vec::new(), Vec::new(), FxHashMap::default());
        for (clause, root) in pieces {
            symbols.push(Symbol::Piece(clause));
            let mut pending = vec![root];
            while let Some(term) = pending.pop() {
                let (count, mut operands) = (met.len(), terms.operands(term).to_vec());
                let number = *met.entry(term).or_insert(count);
                symbols.push(match (terms.op(term), rules.variables.get(&term)) {
                    _ if number < count => Symbol::Again(number),
                    (Some(op), _) => {
                        if matches!(op, Op::And | Op::Or) {
                            operands.sort_by_key(|operand| shapes[operand]);
                        }
                        pending.extend(&operands);
                        Symbol::Apply(op, operands.len())
                    }
                    (None, Some(variable)) if !is_shared(term) => {
                        own.push(term);
                        pending.extend(rules.next(term));
                        Symbol::Own(
                            discriminant(&variable.kind),
                            terms.sort(term),
                            variable.domain.clone(),
                        )
                    }
                    _ => Symbol::Itself(term),
                });
            }
        }
        (met.len() <= MOST_TERMS).then_some((Self(symbols), own))
    }
}

/// A hash that copies share, even before it is known which variables are their own.
pub fn shape(terms: &Terms, rules: &Rules, pieces: &[Piece]) -> u64 {
    let shapes = shapes(terms, rules, pieces, &|_| false);
    let mut each: Vec<(Option<usize>, u64)> = pieces
        .iter()
        .map(|(clause, term)| (*clause, shapes[term]))
        .collect();
    each.sort_unstable();
    FxBuildHasher.hash_one(each)
}

/// Hashes that put the operands of `and` and `or` into an order that copies share.
fn shapes(
    terms: &Terms,
    rules: &Rules,
    pieces: &[Piece],
    is_shared: &impl Fn(Term) -> bool,
) -> FxHashMap<Term, u64> {
    let mut reach = Vec::from_iter(rules.reach(terms, pieces.iter().map(|piece| piece.1)));
    reach.sort_unstable();
    let mut shapes: FxHashMap<Term, u64> = FxHashMap::default();
    for term in reach {
        let mut operands: Vec<u64> = terms.operands(term).iter().map(|one| shapes[one]).collect();
        if matches!(terms.op(term), Some(Op::And | Op::Or)) {
            operands.sort_unstable();
        }
        let shape = match (terms.op(term), rules.variables.get(&term)) {
            (Some(op), _) => FxBuildHasher.hash_one((op, operands)),
            (None, Some(own)) if !is_shared(term) => {
                FxBuildHasher.hash_one((discriminant(&own.kind), terms.sort(term), 1))
            }
            _ => FxBuildHasher.hash_one(term),
        };
        shapes.insert(term, shape);
    }
    shapes
}
