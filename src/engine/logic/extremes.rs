//! Simple strategies: each variable takes the least or the greatest value that works.

use std::collections::BTreeSet;

use super::Chooser;
use crate::contract::{Assignment, Evaluator, Op, Sort, Substitution, Term, Terms};

/// How many of the constants that a variable is compared with are tried.
const CONSTANTS: usize = 3;

/// Terms for the `chosen` leaves of `goals` and `stored`. They may fail to meet the goals.
pub fn extremes(
    terms: &mut Terms,
    goals: &[Term],
    stored: &[Term],
    chosen: impl Fn(Term) -> bool,
    is_greatest: impl Fn(Term) -> bool,
) -> Assignment {
    let mut slots = Chooser::new(terms, goals, &chosen).into_slots();
    let cone = terms.cone(stored.iter().copied());
    for &leaf in cone.iter().filter(|&&t| terms.is_leaf(t) && chosen(t)) {
        if slots.iter().all(|slot| slot.0 != leaf) {
            slots.push((leaf, Term::TRUE, Vec::new()));
        }
    }
    let (mut earlier, mut picks) = (Substitution::default(), Assignment::new());
    for (variable, goal, mut candidates) in slots {
        let greatest = is_greatest(variable);
        let pick = if terms.sort(variable) == Sort::Bool {
            let works = terms.replace(goal, variable, Terms::truth(greatest));
            terms.signed(works, greatest)
        } else {
            candidates.extend(compared_constants(terms, &cone, variable, greatest));
            best(terms, variable, goal, &candidates, greatest)
        };
        let pick = earlier.apply(terms, pick);
        earlier.insert(variable, pick);
        picks.push((variable, pick));
    }
    picks
}

fn compared_constants(terms: &Terms, cone: &[Term], variable: Term, greatest: bool) -> Vec<Term> {
    let comparisons = cone.iter().filter(|&&term| {
        matches!(terms.op(term), Some(Op::Eq | Op::Le | Op::Lt))
            && terms.operands(term).contains(&variable)
    });
    let constants: BTreeSet<_> = (comparisons.flat_map(|&term| terms.operands(term)))
        .filter_map(|&side| Some((terms.as_number(side)?, side)))
        .collect();
    let skipped = if greatest {
        constants.len().saturating_sub(CONSTANTS)
    } else {
        0
    };
    let kept = constants.into_iter().skip(skipped).take(CONSTANTS);
    kept.map(|(_, constant)| constant).collect()
}

fn best(
    terms: &mut Terms,
    variable: Term,
    goal: Term,
    candidates: &[Term],
    greatest: bool,
) -> Term {
    let (mut best, mut found) = (Evaluator::default().constant(terms, variable), Term::FALSE);
    for (at, &candidate) in candidates.iter().enumerate() {
        let works = terms.replace(goal, variable, candidate);
        let order = if greatest {
            [best, candidate]
        } else {
            [candidate, best]
        };
        let beats = terms.apply(Op::Lt, &order);
        let improves = terms.implies(found, beats);
        let wins = terms.and([works, improves]);
        best = if at == 0 {
            candidate
        } else {
            terms.ite(wins, candidate, best)
        };
        found = terms.or([found, works]);
    }
    best
}
