//! Builds the proof that a game is realizable.

use super::Game;
use crate::contract::{Assignment, Basis, Choice, Strategy, Term, Terms};

impl Game {
    /// Every step that meets the clauses keeps `invariant`. The `options` of each step meet the
    /// guarantees and keep `region` too.
    pub fn strategy(
        &self,
        terms: &mut Terms,
        invariant: Term,
        region: &[Term],
        options: [Vec<Assignment>; 2],
    ) -> Strategy {
        let mut strategy = Strategy::default();
        strategy.basis.invariant = [&[invariant], region].concat();
        let before = [(Term::TRUE, &[][..]), (invariant, region)];
        for (at, (step, options)) in self.steps().into_iter().zip(options).enumerate() {
            let mut successor = step.successor();
            let (known, within) = before[at];
            let stays = successor.apply_all(terms, region);
            strategy.choices[at].push(Choice {
                given: terms.and([&step.assumptions, within, &[known]].concat()),
                promise: terms.and(step.goals().chain(stays)),
                options,
            });
            if invariant != Term::TRUE {
                strategy.choices[at].push(Choice {
                    given: terms.and(step.clauses().chain([known])),
                    promise: successor.apply(terms, invariant),
                    options: vec![Assignment::new()],
                });
            }
        }
        strategy
    }

    /// Adds a register that stores `next` at either step.
    pub fn remember(&mut self, register: Term, next: [Term; 2]) {
        for (step, next) in self.steps_mut().into_iter().zip(next) {
            step.next.insert(register, next);
        }
    }

    /// The registers that this game has and `original` lacks, as a proof's memory.
    pub fn memory_beyond(&self, original: &Self) -> Vec<(Term, [Term; 2])> {
        (self.registers().filter(|&leaf| !original.is_register(leaf)))
            .map(|leaf| (leaf, self.steps().map(|step| step.next[&leaf])))
            .collect()
    }
}

impl Basis {
    /// Adds what is known of a game that these rounds led to, or of one beside it.
    pub fn extend(&mut self, other: Self) {
        self.memory.extend(other.memory);
        self.invariant.extend(other.invariant);
        self.aliases.extend(other.aliases);
        self.layouts.extend(other.layouts);
        for (own, other) in self.definitions.iter_mut().zip(other.definitions) {
            own.extend(other);
        }
    }
}

impl Strategy {
    /// Also plays `other`, which is for other outputs.
    pub fn extend(&mut self, other: Self) {
        self.basis.extend(other.basis);
        for (own, other) in self.choices.iter_mut().zip(other.choices) {
            own.extend(other);
        }
    }
}
