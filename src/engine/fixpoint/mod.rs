//! The fixpoint: collects the states from which the environment can get the component stuck,
//! one layer of distance at a time. Outside the first `n` layers is the paper's `Viable_n`.

mod accelerate;
mod attractor;
mod distance;
pub mod few_states;
mod lost;
mod progression;
mod rank;
mod turn;

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::invariants::{self, Guesses};
use super::one_step::Stuck;
use super::{Decision, Game, Refutation, SafeSteps, Step};
use crate::contract::{Assignment, Attack, Strategy, Term, Terms};
use crate::outcome::Engine;
use crate::solver::{Attempt, Prover};
pub use accelerate::least;
use attractor::Attractor;
use lost::Lost;
pub use turn::Turn;

pub fn solve(p: &mut Prover, game: &Game, guesses: Guesses, safe: SafeSteps) -> Attempt<Decision> {
    Fixpoint::new(game, Some(guesses)).decide(p, safe)
}

/// Like [`solve`], but tries to drop the limits of each new cube by a rank.
pub fn solve_with_ranks(p: &mut Prover, game: &Game) -> Attempt<Decision> {
    let mut fixpoint = Fixpoint::new(game, Some(Guesses::Simple));
    fixpoint.guesses_ranks = true;
    fixpoint.decide(p, &|_| {})
}

pub fn has_counters(terms: &Terms, game: &Game) -> bool {
    !distance::counters(terms, game).is_empty()
}

/// The states in which a component can stay for ever: those that satisfy `invariant` and lie in
/// none of the `lost` cubes.
pub struct Viable {
    pub invariant: Term,
    pub lost: Vec<Vec<Term>>,
}

/// `None` if the game is unrealizable.
pub fn viable_states(p: &mut Prover, game: &Game) -> Attempt<Option<Viable>> {
    let mut fixpoint = Fixpoint::new(game, None);
    fixpoint.lost = Attractor::new(game, invariants::find(p, game, Guesses::Simple)?);
    Ok(fixpoint.run(p, &|_| {})?.is_none().then_some(Viable {
        invariant: fixpoint.lost.invariant,
        lost: fixpoint.lost.frontier,
    }))
}

/// The refutation with exact layers, if the environment wins within `steps` steps.
pub fn refute_within(
    p: &mut Prover,
    game: &Game,
    steps: u64,
    guesses: Option<Guesses>,
) -> Attempt<Option<Box<Refutation>>> {
    let mut fixpoint = Fixpoint::new(game, guesses);
    for _ in 1..steps {
        match fixpoint.advance(p, &|_| {})? {
            Advance::Lost(refutation) => return Ok(Some(refutation)),
            Advance::Closed => return Ok(None),
            Advance::Deeper => {}
        }
    }
    let opening = fixpoint.stuck_opening(p)?;
    Ok(opening.map(|stuck| fixpoint.refutation(&mut p.terms, stuck)))
}

pub enum Advance {
    /// The first step is lost.
    Lost(Box<Refutation>),
    /// The first step avoids all earlier layers, and there is a new layer.
    Deeper,
    /// The first step avoids all layers, and there are no more.
    Closed,
}

pub struct Fixpoint<'a> {
    game: &'a Game,
    first: Turn<'a>,
    lost: Attractor<'a>,
    /// Where to look for invariants, once some state turns out to be stuck.
    guesses: Option<Guesses>,
    guesses_ranks: bool,
}

impl<'a> Fixpoint<'a> {
    pub fn new(game: &'a Game, guesses: Option<Guesses>) -> Self {
        Self {
            game,
            first: Turn::new(game, &game.first, Term::TRUE),
            lost: Attractor::new(game, Term::TRUE),
            guesses,
            guesses_ranks: false,
        }
    }

    fn decide(mut self, p: &mut Prover, safe: SafeSteps) -> Attempt<Decision> {
        Ok(match self.run(p, safe)? {
            Some(refutation) => Decision::Unrealizable(refutation),
            None => Decision::Realizable(Engine::Fixpoint, self.strategy(&mut p.terms)),
        })
    }

    fn run(&mut self, p: &mut Prover, safe: SafeSteps) -> Attempt<Option<Box<Refutation>>> {
        loop {
            match self.advance(p, safe)? {
                Advance::Lost(refutation) => return Ok(Some(refutation)),
                Advance::Closed => return Ok(None),
                Advance::Deeper if self.guesses_ranks => {
                    self.lost.drop_limits(p)?;
                    self.lost.accelerate(p)?;
                }
                Advance::Deeper => self.lost.accelerate(p)?,
            }
        }
    }

    pub fn advance(&mut self, p: &mut Prover, safe: SafeSteps) -> Attempt<Advance> {
        if let Some(stuck) = self.stuck_opening(p)? {
            return Ok(Advance::Lost(self.refutation(&mut p.terms, stuck)));
        }
        safe(self.lost.stages.len() as u64 + 1);
        self.lost.begin_layer(&mut p.terms);
        if let Some(guesses) = self.guesses.take() {
            if self.lost.later.query.find_stuck(p, &[])?.is_none() {
                return Ok(Advance::Closed);
            }
            self.lost = Attractor::new(self.game, invariants::find(p, self.game, guesses)?);
            self.lost.begin_layer(&mut p.terms);
        }
        let mut cubes = 0usize;
        while self.lost.grow_layer(p, &[])? {
            cubes += 1;
            // A layer can be huge while a few of its cubes already lose the game.
            if cubes >= 4
                && cubes.is_power_of_two()
                && let Some(stuck) = self.stuck_opening(p)?
            {
                self.lost.end_layer();
                return Ok(Advance::Lost(self.refutation(&mut p.terms, stuck)));
            }
        }
        Ok(if self.lost.end_layer() {
            Advance::Deeper
        } else {
            Advance::Closed
        })
    }

    fn stuck_opening(&mut self, p: &mut Prover) -> Attempt<Option<Stuck>> {
        self.first.avoid(&mut p.terms, &self.lost.frontier);
        self.first.query.find_stuck(p, &[])
    }

    fn refutation(&mut self, terms: &mut Terms, mut stuck: Stuck) -> Box<Refutation> {
        let opening = self.game.opening(terms, &mut stuck.point);
        let stages = std::mem::take(&mut self.lost.stages);
        let attack = Attack::new(self.lost.invariant, opening, stages);
        Box::new(Refutation {
            suspects: self.suspects(terms, &stuck.core),
            opening_causes: stuck.core,
            ..Refutation::new(terms, Engine::Fixpoint, self.game, attack)
        })
    }

    /// The guarantees that the opening defeats, at once or through the cubes that it leads to.
    fn suspects(&self, terms: &mut Terms, opening_causes: &[Term]) -> BTreeSet<usize> {
        let mut needed: FxHashSet<Term> = opening_causes.iter().copied().collect();
        let mut successors = self.game.steps().map(Step::successor);
        for cube in self.lost.cubes.iter().rev().flatten() {
            let escape = terms.not(cube.region);
            if (successors.iter_mut()).any(|s| needed.contains(&s.apply(terms, escape))) {
                needed.extend(&cube.causes);
            }
        }
        let parts = self.game.steps().into_iter().flat_map(|s| &s.guarantees);
        parts
            .filter(|part| needed.contains(&part.term))
            .filter_map(|part| part.clause)
            .collect()
    }

    /// Formulas that hold outside the layers so far.
    pub fn region(&self, terms: &mut Terms) -> Vec<Term> {
        self.lost.outside(terms)
    }

    /// The replies that avoid all layers but the last, at the first step and outside the layers.
    pub fn options(&self) -> [Vec<Assignment>; 2] {
        [&self.first, &self.lost.later].map(|turn| turn.query.options())
    }

    /// The proof, once there are no more layers.
    pub fn strategy(&self, terms: &mut Terms) -> Strategy {
        let region = self.region(terms);
        (self.game).strategy(terms, self.lost.invariant, &region, self.options())
    }
}
