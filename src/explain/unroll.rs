//! The first steps of a game as one formula.

use crate::contract::{Substitution, Term, Terms};
use crate::engine::Step;

pub struct Unrolling<'a> {
    step: &'a Step,
    leaves: Vec<Term>,
    /// For each step so far, what every leaf stands for.
    frames: Vec<Substitution>,
    /// What [`Term::FIRST`] is at the first of them.
    first: Term,
}

impl<'a> Unrolling<'a> {
    pub fn from_start(terms: &Terms, step: &'a Step) -> Self {
        let mut leaves = terms.leaves(step.roots());
        leaves.retain(|&leaf| leaf != Term::FIRST);
        Self {
            step,
            leaves,
            frames: Vec::new(),
            first: Term::TRUE,
        }
    }

    /// Starts in any state, whether or not a run leads there.
    pub fn from_anywhere(terms: &mut Terms, step: &'a Step) -> Self {
        let first = terms.fresh(terms.sort(Term::FIRST));
        Self {
            first,
            ..Self::from_start(terms, step)
        }
    }

    /// Adds a step. `given` may fix any leaf but a register after the first step.
    pub fn extend(
        &mut self,
        terms: &mut Terms,
        mut given: impl FnMut(&mut Terms, Term) -> Option<Term>,
    ) {
        let first = if self.frames.is_empty() {
            self.first
        } else {
            Term::FALSE
        };
        let mut frame = Substitution::from_iter([(Term::FIRST, first)]);
        for &leaf in &self.leaves {
            let value = match (self.frames.last_mut(), self.step.next.get(&leaf)) {
                (Some(before), Some(&next)) => before.apply(terms, next),
                _ => given(terms, leaf).unwrap_or_else(|| terms.fresh(terms.sort(leaf))),
            };
            frame.insert(leaf, value);
        }
        self.frames.push(frame);
    }

    pub fn at(&mut self, terms: &mut Terms, step: usize, term: Term) -> Term {
        self.frames[step].apply(terms, term)
    }

    /// That `formula` holds at each step so far.
    pub fn always(&mut self, terms: &mut Terms, formula: Term) -> Term {
        let each: Vec<Term> = self
            .frames
            .iter_mut()
            .map(|frame| frame.apply(terms, formula))
            .collect();
        terms.and(each)
    }
}
