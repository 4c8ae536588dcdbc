//! Recognises chains of Boolean registers that hand a pulse on.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::contract::{Op, Sort, Term, Terms};
use crate::engine::Game;

/// Shorter chains cost less as they are.
const SHORTEST: usize = 8;
/// How deep in what a register stores its predecessor may lie, and among how many operands.
const DEPTH: usize = 3;
const WIDTH: usize = 4;

pub struct Line {
    /// The first takes new pulses, and each other one those of the register before.
    pub registers: Vec<Term>,
    pub link: Link,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Link {
    /// The value of a register that holds a pulse.
    pub pulse: bool,
    /// Unless this holds, a step clears the line.
    pub keeps: Term,
    /// Whether the first step fills the line with pulses.
    pub fills: Term,
}

/// Whether enough Boolean registers follow another one.
pub fn may_have_lines(terms: &Terms, game: &Game) -> bool {
    let follows =
        |&r: &Term| terms.sort(r) == Sort::Bool && !nearby_registers(terms, game, r).is_empty();
    game.registers().filter(follows).nth(SHORTEST - 2).is_some()
}

/// No register is in two of the lines.
pub fn lines(terms: &mut Terms, game: &Game) -> Vec<Line> {
    let flags: Vec<Term> = (game.registers().filter(|&r| terms.sort(r) == Sort::Bool)).collect();
    let mut links = Vec::new();
    for &register in &flags {
        for before in nearby_registers(terms, game, register) {
            links.extend(link(terms, game, before, register).map(|link| (before, link, register)));
        }
    }
    let after: FxHashMap<(Term, Link), Term> = links.iter().map(|&(a, l, b)| ((a, l), b)).collect();
    let fed: FxHashSet<(Term, Link)> = links.iter().map(|&(_, link, b)| (b, link)).collect();
    let (mut lines, mut used) = (Vec::new(), FxHashSet::default());
    for &(head, link, _) in links.iter().filter(|&&(a, l, _)| !fed.contains(&(a, l))) {
        let mut own = FxHashSet::default();
        let registers: Vec<Term> =
            std::iter::successors(Some(head), |&r| after.get(&(r, link)).copied())
                .take_while(|register| !used.contains(register) && own.insert(*register))
                .collect();
        if registers.len() >= SHORTEST {
            used.extend(own);
            lines.push(Line { registers, link });
        }
    }
    lines
}

fn nearby_registers(terms: &Terms, game: &Game, register: Term) -> Vec<Term> {
    let (mut level, mut found) = (vec![game.later.next[&register]], Vec::new());
    for _ in 0..=DEPTH {
        found.extend(
            level
                .iter()
                .filter(|&&t| t != register && game.is_register(t)),
        );
        level.retain(|&t| is_connective(terms, t));
        level = level
            .iter()
            .flat_map(|&t| terms.operands(t))
            .copied()
            .collect();
    }
    found
}

fn link(terms: &mut Terms, game: &Game, before: Term, register: Term) -> Option<Link> {
    let [start, next] = game.steps().map(|step| step.next[&register]);
    let polarities = [start != Term::TRUE, start == Term::TRUE];
    polarities.into_iter().find_map(|pulse| {
        let [with, without] = [pulse, !pulse].map(|value| {
            let next = cofactor(terms, next, (before, value), DEPTH);
            terms.signed(next, pulse)
        });
        (without == Term::FALSE).then(|| Link {
            pulse,
            keeps: with,
            fills: terms.signed(start, pulse),
        })
    })
}

fn is_connective(terms: &Terms, term: Term) -> bool {
    let is_small = terms.operands(term).len() <= WIDTH;
    is_small
        && matches!(
            terms.op(term),
            Some(Op::Not | Op::And | Op::Or | Op::Implies)
        )
}

/// What `formula` is when a leaf has a value, as far as its top shows.
fn cofactor(terms: &mut Terms, formula: Term, (leaf, value): (Term, bool), depth: usize) -> Term {
    match terms.op(formula) {
        _ if formula == leaf => Terms::truth(value),
        Some(op) if depth > 0 && is_connective(terms, formula) => {
            let mut operands = terms.operands(formula).to_vec();
            for operand in &mut operands {
                *operand = cofactor(terms, *operand, (leaf, value), depth - 1);
            }
            terms.apply(op, &operands)
        }
        _ => formula,
    }
}
