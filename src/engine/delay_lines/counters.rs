//! The counters that stand for a line.

use rustc_hash::{FxHashMap, FxHashSet};

use super::find::Line;
use crate::contract::{Op, Sort, Substitution, Term, Terms};
use crate::engine::Game;

/// A pulse in the first register has the age 1. The line is empty if `newest` is past its end.
pub struct Counters {
    length: usize,
    newest: Term,
    oldest: Term,
    /// Whether every register between the two has a pulse.
    solid: Term,
}

fn at_most(terms: &mut Terms, counter: Term, limit: usize) -> Term {
    let limit = terms.number(limit, Sort::Int);
    terms.at_most(counter, limit)
}

fn at_least(terms: &mut Terms, counter: Term, limit: usize) -> Term {
    let below = at_most(terms, counter, limit - 1);
    terms.not(below)
}

impl Counters {
    pub fn new(terms: &mut Terms, game: &mut Game, line: &Line) -> Self {
        let (length, link) = (line.registers.len(), line.link);
        let [newest, oldest, solid] = [Sort::Int, Sort::Int, Sort::Bool].map(|s| terms.fresh(s));
        let [one, two, end, none] = [1, 2, length, length + 1].map(|n| terms.number(n, Sort::Int));
        let [starts, enters] =
            (game.steps()).map(|step| terms.signed(step.next[&line.registers[0]], link.pulse));
        let [newer, older] = [newest, oldest].map(|age| terms.apply(Op::Add, &[age, one]));
        let has_room = at_most(terms, newest, length - 1);
        let survives = terms.and([link.keeps, has_room]);

        let (filled, kept) = (
            terms.ite(link.fills, two, none),
            terms.ite(link.keeps, newer, none),
        );
        game.remember(
            newest,
            [terms.ite(starts, one, filled), terms.ite(enters, one, kept)],
        );
        game.remember(
            oldest,
            [
                terms.ite(link.fills, end, one),
                terms.ite(survives, older, one),
            ],
        );
        let is_adjacent = at_most(terms, newest, 1);
        let leaves_no_gap = terms.implies(enters, is_adjacent);
        let stays_solid = terms.and([solid, leaves_no_gap]);
        game.remember(solid, [Term::TRUE, terms.implies(survives, stays_solid)]);
        Self {
            length,
            newest,
            oldest,
            solid,
        }
    }

    pub fn invariant(&self, terms: &mut Terms) -> Term {
        let has_pulses = at_most(terms, self.newest, self.length);
        let is_ordered = terms.at_most(self.newest, self.oldest);
        let facts = [
            at_least(terms, self.newest, 1),
            terms.implies(has_pulses, is_ordered),
        ];
        terms.and(facts)
    }

    pub fn has_pulse(&self, terms: &mut Terms, age: usize, unknown: Term) -> Term {
        let is_end = [
            at_least(terms, self.newest, age),
            at_most(terms, self.oldest, age),
        ];
        let is_set = terms.or(is_end.into_iter().chain([self.solid, unknown]));
        let is_inside = [
            at_most(terms, self.newest, age),
            at_least(terms, self.oldest, age),
        ];
        terms.and(is_inside.into_iter().chain([is_set]))
    }

    /// Writes "one of the first n registers has a pulse" as a limit on the newest.
    pub fn replace_windows(&self, terms: &mut Terms, game: &mut Game, line: &Line) {
        let ages: FxHashMap<Term, usize> = line.registers.iter().copied().zip(1..).collect();
        let (mut windows, mut inner) = (Vec::new(), FxHashSet::default());
        for term in terms.cone(game.later.roots()).into_iter().rev() {
            let Some(op @ (Op::And | Op::Or)) = terms.op(term).filter(|_| !inner.contains(&term))
            else {
                continue;
            };
            let nest = terms.cone_until([term], |t| terms.op(t) != Some(op));
            let mut parts: Vec<Term> = nest
                .iter()
                .flat_map(|&t| terms.operands(t))
                .copied()
                .collect();
            parts.retain(|&part| terms.op(part) != Some(op));
            inner.extend(nest);
            let age = |terms: &Terms, part: Term| {
                let (atom, positive) = terms.polarity(part);
                let decides = (positive == line.link.pulse) == (op == Op::Or);
                ages.get(&atom).copied().filter(|_| decides)
            };
            let read: FxHashSet<usize> = parts.iter().filter_map(|&t| age(terms, t)).collect();
            let width = (1..).take_while(|age| read.contains(age)).count();
            if width > 1 {
                parts.retain(|&part| age(terms, part).is_none_or(|age| age > width));
                let is_recent = at_most(terms, self.newest, width);
                parts.push(terms.signed(is_recent, op == Op::Or));
                windows.push((term, op, parts));
            }
        }
        let mut substitution = Substitution::default();
        for (term, op, parts) in windows.into_iter().rev() {
            let parts = substitution.apply_all(terms, &parts);
            substitution.insert(term, terms.apply(op, &parts));
        }
        game.later.rewrite(terms, &mut substitution);
    }
}
