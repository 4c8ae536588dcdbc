use crate::contract::{Substitution, Term, Terms};
use crate::engine::{Game, OneStep, Step};

/// One of a game's two steps, with the question whether it can avoid some states.
pub struct Turn<'a> {
    pub step: &'a Step,
    pub query: OneStep,
    successor: Substitution,
}

impl<'a> Turn<'a> {
    pub fn new(game: &Game, step: &'a Step, invariant: Term) -> Self {
        let context = [&step.assumptions[..], &[invariant]].concat();
        Self {
            step,
            query: OneStep::new(&game.outputs, &context),
            successor: step.successor(),
        }
    }

    /// Asks for outputs that meet the guarantees and lead into none of `cubes`.
    pub fn avoid(&mut self, terms: &mut Terms, cubes: &[Vec<Term>]) {
        let mut goals: Vec<Term> = self.step.goals().collect();
        for cube in cubes {
            let inside = terms.and(cube.iter().copied());
            let entered = self.successor.apply(terms, inside);
            goals.push(terms.not(entered));
        }
        self.query.aim(terms, goals);
    }
}
