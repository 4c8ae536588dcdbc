//! Formulas that might be invariants.

use std::collections::BTreeSet;

use dashu_base::{Gcd, UnsignedAbs};
use dashu_int::UBig;
use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::contract::{Linear, Number, Op, Relation, Sort, Substitution, Term, Terms};
use crate::engine::Game;

const LIMITS_PER_REGISTER: usize = 12;
const COMMON_LIMITS: usize = 5;
/// Pairs grow with the square of these.
const PAIRED_NUMBERS: usize = 24;
const PAIRED_CONDITIONS: usize = 64;

pub fn simple(terms: &mut Terms, game: &Game) -> Vec<Term> {
    let mut guesses = IndexSet::new();
    let thresholds = thresholds(terms, game);
    let mut common: BTreeSet<Number> = thresholds.values().flatten().cloned().collect();
    if common.len() > COMMON_LIMITS {
        common.clear();
    }
    for register in game.registers() {
        if terms.sort(register) == Sort::Bool {
            guesses.extend([register, terms.not(register)]);
            continue;
        }
        let stored = game.steps().map(|step| step.next[&register]);
        let (values, steps) = spine_constants(terms, stored);
        let compared = (stored
            .iter()
            .chain([&register])
            .filter_map(|t| thresholds.get(t)))
        .flatten();
        let mut limits = IndexSet::from([Number::ZERO]);
        limits.extend(values.iter().chain(compared).cloned());
        // Values often pass from one register to another, and their bounds with them.
        limits.extend(
            common
                .iter()
                .filter(|limit| limit.is_int() || terms.sort(register) == Sort::Real)
                .cloned(),
        );
        for limit in limits.into_iter().take(LIMITS_PER_REGISTER) {
            let excess = Linear::atom(register).shifted(-limit);
            for relation in [Relation::AtMost, Relation::Below] {
                guesses.insert(excess.compare(terms, relation));
                guesses.insert(excess.negated().compare(terms, relation));
            }
        }
        guesses.extend(congruence(terms, register, &values, &steps));
    }
    guesses.extend(last_clauses(terms, game));
    guesses.into_iter().collect()
}

/// The constants that each term is compared with.
fn thresholds(terms: &Terms, game: &Game) -> FxHashMap<Term, BTreeSet<Number>> {
    let mut found: FxHashMap<Term, BTreeSet<Number>> = FxHashMap::default();
    for term in terms.cone(game.roots()) {
        if let (Some(Op::Eq | Op::Le | Op::Lt), &[a, b]) = (terms.op(term), terms.operands(term)) {
            for (side, other) in [(a, b), (b, a)] {
                if let Some(limit) = terms.as_number(other) {
                    found.entry(side).or_default().insert(limit.clone());
                }
            }
        }
    }
    found
}

/// The constants that `stored` terms can be, and the constants that they add or multiply by.
fn spine_constants(terms: &Terms, stored: [Term; 2]) -> (BTreeSet<Number>, BTreeSet<Number>) {
    let (mut values, mut steps) = (BTreeSet::new(), BTreeSet::new());
    let mut pending = stored.map(|term| (term, false)).to_vec();
    let mut seen = BTreeSet::new();
    while let Some((term, is_operand)) = pending.pop() {
        if !seen.insert((term, is_operand)) {
            continue;
        }
        let operands = terms.operands(term).iter();
        match (terms.as_number(term), terms.op(term)) {
            (Some(number), _) => {
                if is_operand { &mut steps } else { &mut values }.insert(number.clone());
            }
            (_, Some(Op::Ite)) => pending.extend(operands.skip(1).map(|&t| (t, is_operand))),
            (_, Some(Op::Add | Op::Mul)) => pending.extend(operands.map(|&t| (t, true))),
            _ => {}
        }
    }
    steps.remove(&Number::NEG_ONE);
    (values, steps)
}

fn congruence(
    terms: &mut Terms,
    register: Term,
    values: &BTreeSet<Number>,
    steps: &BTreeSet<Number>,
) -> Option<Term> {
    let start = values
        .first()
        .filter(|_| terms.sort(register) == Sort::Int)?;
    let gaps = values
        .iter()
        .map(|value| value - start)
        .chain(steps.iter().cloned());
    let modulus = (gaps.filter(|gap| !gap.is_zero())).fold(UBig::ZERO, |modulus, gap| {
        modulus.gcd(gap.numerator().unsigned_abs())
    });
    (modulus > UBig::ONE && !steps.is_empty()).then(|| {
        let remainder = Linear::atom(register)
            .shifted(-start)
            .modulo(terms, &modulus.into());
        remainder.compare(terms, Relation::Equal)
    })
}

/// The clauses that speak only of what registers store, said of those registers.
fn last_clauses(terms: &mut Terms, game: &Game) -> Vec<Term> {
    let holders = holders(terms, game);
    let unstored = terms.cone(game.later.clauses()).into_iter().fold(
        FxHashSet::default(),
        |mut unstored, term| {
            let reads =
                terms.is_leaf(term) || terms.operands(term).iter().any(|t| unstored.contains(t));
            if reads && !holders.contains_key(&term) {
                unstored.insert(term);
            }
            unstored
        },
    );
    let stored: Vec<Term> = game
        .later
        .clauses()
        .filter(|c| !unstored.contains(c))
        .collect();
    Substitution::from_iter(holders).apply_all(terms, &stored)
}

/// For each term that a register stores, that register.
fn holders(terms: &Terms, game: &Game) -> FxHashMap<Term, Term> {
    (game.later.next.iter())
        .filter(|&(_, &next)| terms.as_constant(next).is_none())
        .map(|(&register, &next)| (next, register))
        .collect()
}

pub fn pairs(terms: &mut Terms, game: &Game) -> Vec<Term> {
    let (mut conditions, numbers): (Vec<Term>, Vec<Term>) =
        game.registers().partition(|&r| terms.sort(r) == Sort::Bool);
    let mut guesses = Vec::new();
    let numbers = &numbers[..numbers.len().min(PAIRED_NUMBERS)];
    for &a in numbers {
        for &b in numbers.iter().filter(|&&b| b != a) {
            let difference = Linear::atom(a).minus(&Linear::atom(b));
            guesses.push(difference.compare(terms, Relation::AtMost));
            let [start_a, start_b] = [a, b].map(|r| terms.as_number(game.first.next[&r]).cloned());
            if let (Some(start_a), Some(start_b)) = (start_a, start_b) {
                let sum = Linear::atom(a).plus(&Number::ONE, &Linear::atom(b));
                let sum = sum.shifted(-(&start_a + &start_b));
                for moved in [difference.shifted(start_b - start_a), sum.negated(), sum] {
                    guesses.push(moved.compare(terms, Relation::AtMost));
                }
            }
        }
    }
    conditions.extend(state_comparisons(terms, game));
    conditions.truncate(PAIRED_CONDITIONS);
    let negations: Vec<Term> = conditions.iter().map(|&c| terms.not(c)).collect();
    conditions.extend(negations);
    for (at, &a) in conditions.iter().enumerate() {
        guesses.extend(conditions[..=at].iter().map(|&b| terms.or([a, b])));
    }
    guesses
}

/// The game's comparisons of registers, or of what they store, with constants.
fn state_comparisons(terms: &mut Terms, game: &Game) -> IndexSet<Term> {
    let mut holders = holders(terms, game);
    holders.extend(game.registers().map(|register| (register, register)));
    let mut found = IndexSet::new();
    for term in terms.cone(game.later.roots()) {
        if let (Some(op @ (Op::Eq | Op::Le | Op::Lt)), &[a, b]) =
            (terms.op(term), terms.operands(term))
        {
            let held = |t: Term| (terms.as_number(t).map(|_| t)).or(holders.get(&t).copied());
            if let (Some(a), Some(b)) = (held(a), held(b)) {
                found.insert(terms.apply(op, &[a, b]));
            }
        }
    }
    found
}
