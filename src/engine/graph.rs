//! Which terms of a game depend on which, across steps too.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Game;
use crate::contract::{Term, Terms};

/// Constants are left out, because sharing one ties nothing together.
pub struct Graph {
    needs: FxHashMap<Term, Vec<Term>>,
    users: FxHashMap<Term, Vec<Term>>,
}

impl Graph {
    pub fn new(terms: &Terms, game: &Game, roots: impl IntoIterator<Item = Term>) -> Self {
        let mut needs = FxHashMap::default();
        let mut users: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
        let mut pending: Vec<Term> = roots.into_iter().collect();
        while let Some(term) = pending.pop() {
            needs.entry(term).or_insert_with(|| {
                let stored = game.steps().map(|step| step.next.get(&term));
                let needed: Vec<Term> = (terms.operands(term).iter())
                    .chain(stored.into_iter().flatten())
                    .copied()
                    .filter(|&t| terms.as_constant(t).is_none())
                    .collect();
                for &need in &needed {
                    users.entry(need).or_default().push(term);
                }
                pending.extend(&needed);
                needed
            });
        }
        Self { needs, users }
    }

    pub fn terms(&self) -> impl Iterator<Item = Term> {
        self.needs.keys().copied()
    }

    /// The terms that depend on one of `sources`, with those sources.
    pub fn dependents(&self, sources: impl IntoIterator<Item = Term>) -> FxHashSet<Term> {
        let mut pending: Vec<Term> = sources.into_iter().collect();
        let mut found = FxHashSet::default();
        while let Some(term) = pending.pop() {
            if found.insert(term) {
                pending.extend(self.users.get(&term).into_iter().flatten());
            }
        }
        found
    }

    /// Maps each `member` to a term that stands for all the members that it is connected to.
    pub fn components(&self, member: impl Fn(Term) -> bool) -> FxHashMap<Term, Term> {
        let mut labels = FxHashMap::default();
        for seed in self.terms() {
            let mut pending = vec![seed];
            while let Some(term) = pending.pop() {
                if member(term) && !labels.contains_key(&term) {
                    labels.insert(term, seed);
                    pending.extend(&self.needs[&term]);
                    pending.extend(self.users.get(&term).into_iter().flatten());
                }
            }
        }
        labels
    }
}
