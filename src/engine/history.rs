//! Memory of the last steps, with which a proof by k-induction becomes one by plain induction.

use super::{Game, Step};
use crate::contract::{Assignment, Sort, Strategy, Substitution, Term, Terms};

pub struct History<'a> {
    original: &'a Game,
    /// With a register for each variable at each of the last steps.
    game: Game,
    /// Says that the remembered steps met the clauses and led to this state.
    invariant: Term,
    /// Whether the first step was one step ago, two steps ago, and so on.
    pub started: Vec<Term>,
}

impl<'a> History<'a> {
    pub fn new(terms: &mut Terms, original: &'a Game, invariant: Term, depth: usize) -> Self {
        let mut game = original.clone();
        let leaves = terms.leaves(original.roots().chain(original.registers()));
        let (mut newer, mut started, mut taken) = (leaves.clone(), Vec::new(), Vec::new());
        for age in 0..depth {
            let older: Vec<Term> = leaves.iter().map(|&l| terms.fresh(terms.sort(l))).collect();
            for (&old, &new) in older.iter().zip(&newer) {
                game.remember(old, [new, new]);
            }
            let flag = terms.fresh(Sort::Bool);
            let before = started.last().copied().unwrap_or(Term::FALSE);
            game.remember(flag, [Terms::truth(age == 0), before]);
            started.push(flag);
            let [mut then, mut after] = [&older, &newer]
                .map(|frame| leaves.iter().copied().zip(frame.iter().copied()).collect());
            taken.push(
                [(&original.first, Term::TRUE), (&original.later, invariant)]
                    .map(|(step, known)| step.taken(terms, known, &mut then, &mut after)),
            );
            newer = older;
        }
        let mut path = Term::TRUE;
        for (&flag, [first, later]) in started.iter().zip(taken).rev() {
            let longer = terms.and([later, path]);
            path = terms.ite(flag, first, longer);
        }
        Self {
            original,
            game,
            invariant: terms.and([invariant, path]),
            started,
        }
    }

    pub fn strategy(
        &self,
        terms: &mut Terms,
        region: &[Term],
        options: [Vec<Assignment>; 2],
    ) -> Strategy {
        let mut strategy = self.game.strategy(terms, self.invariant, region, options);
        strategy.basis.memory = self.game.memory_beyond(self.original);
        strategy
    }
}

impl Step {
    /// Says that a copy of this step, renamed by `before`, starts where `known` holds, meets its
    /// clauses, and leads to the state that is renamed by `after`.
    pub fn taken(
        &self,
        terms: &mut Terms,
        known: Term,
        before: &mut Substitution,
        after: &mut Substitution,
    ) -> Term {
        let mut taken = before.apply_all(terms, &Vec::from_iter(self.clauses().chain([known])));
        for (&register, &next) in &self.next {
            let (stored, value) = (after.apply(terms, register), before.apply(terms, next));
            taken.push(terms.equal(stored, value));
        }
        terms.and(taken)
    }
}
