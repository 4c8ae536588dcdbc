//! A contract as a game between the environment and the component.

use std::collections::{BTreeMap, BTreeSet};

use rustc_hash::FxHashSet;

use crate::contract::{Assignment, Evaluator, Substitution, Term, Terms};

/// No term of a game reads [`Term::FIRST`] and no assumption reads a current output.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Game {
    pub outputs: BTreeSet<Term>,
    /// Has no state. A register's leaf stands here for its start value, which is an input.
    pub first: Step,
    pub later: Step,
}

#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Step {
    pub assumptions: Vec<Term>,
    pub guarantees: Vec<Part>,
    /// The value that each register takes. Both steps of a game have the same registers.
    pub next: BTreeMap<Term, Term>,
}

/// A conjunct of a guarantee.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Part {
    pub term: Term,
    /// The guarantee that it comes from, if any.
    pub clause: Option<usize>,
}

impl Game {
    pub fn steps(&self) -> [&Step; 2] {
        [&self.first, &self.later]
    }

    pub fn steps_mut(&mut self) -> [&mut Step; 2] {
        [&mut self.first, &mut self.later]
    }

    pub fn is_register(&self, leaf: Term) -> bool {
        self.later.next.contains_key(&leaf)
    }

    pub fn registers(&self) -> impl Iterator<Item = Term> {
        self.later.next.keys().copied()
    }

    pub fn roots(&self) -> impl Iterator<Item = Term> {
        self.first.roots().chain(self.later.roots())
    }

    /// The numbers of the guarantees that this game has parts of.
    pub fn clauses(&self) -> impl Iterator<Item = usize> {
        let parts = self.first.guarantees.iter().chain(&self.later.guarantees);
        parts.filter_map(|part| part.clause)
    }

    /// The first inputs and the start values at `point`.
    pub fn opening(&self, terms: &mut Terms, point: &mut Evaluator) -> Assignment {
        let leaves = terms.leaves(self.first.roots()).into_iter();
        (leaves.filter(|leaf| !self.outputs.contains(leaf)))
            .map(|leaf| (leaf, point.constant(terms, leaf)))
            .collect()
    }

    /// The game with these steps' assumptions and guarantees, and only what they depend on.
    pub fn restricted(&self, terms: &Terms, first: Step, later: Step) -> Self {
        let mut game = Self {
            outputs: BTreeSet::new(),
            first,
            later,
        };
        let mut pending: Vec<Term> = game.later.clauses().collect();
        let mut seen = FxHashSet::default();
        while let Some(term) = pending.pop() {
            if !seen.insert(term) {
                continue;
            }
            pending.extend(terms.operands(term));
            if let Some(&next) = self.later.next.get(&term) {
                game.first.next.insert(term, self.first.next[&term]);
                game.later.next.insert(term, next);
                pending.push(next);
            }
        }
        let leaves = terms.leaves(game.first.roots()).into_iter().chain(seen);
        game.outputs = leaves.filter(|leaf| self.outputs.contains(leaf)).collect();
        game
    }

    /// Drops the registers and outputs that no assumption or guarantee depends on.
    pub fn pruned(mut self, terms: &Terms) -> Self {
        let [first, later] = self.steps_mut().map(|step| Step {
            assumptions: std::mem::take(&mut step.assumptions),
            guarantees: std::mem::take(&mut step.guarantees),
            next: BTreeMap::new(),
        });
        self.restricted(terms, first, later)
    }
}

impl Step {
    pub fn goals(&self) -> impl Iterator<Item = Term> {
        self.guarantees.iter().map(|part| part.term)
    }

    /// The assumptions and the guarantees.
    pub fn clauses(&self) -> impl Iterator<Item = Term> {
        self.assumptions.iter().copied().chain(self.goals())
    }

    pub fn roots(&self) -> impl Iterator<Item = Term> {
        self.clauses().chain(self.next.values().copied())
    }

    /// Turns a formula about a state into one about the state that this step leads to.
    pub fn successor(&self) -> Substitution {
        self.next
            .iter()
            .map(|(&register, &next)| (register, next))
            .collect()
    }

    /// The registers after this step is `played`.
    pub fn next_state(&self, terms: &Terms, played: &mut Evaluator) -> Evaluator {
        played.assigned(
            terms,
            self.next.iter().map(|(&register, &next)| (register, next)),
        )
    }

    pub fn rewrite(&mut self, terms: &mut Terms, substitution: &mut Substitution) {
        let guarantees = self.guarantees.iter_mut().map(|part| &mut part.term);
        for term in (self.assumptions.iter_mut().chain(guarantees)).chain(self.next.values_mut()) {
            *term = substitution.apply(terms, *term);
        }
    }
}
