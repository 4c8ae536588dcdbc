//! The fixpoint: collects the states from which the environment can get the component stuck,
//! one layer of distance at a time. Outside the first `n` layers is the paper's `Viable_n`.

mod accelerate;
mod attractor;
pub mod frugal;
mod lost;
mod progression;
mod recheck;
mod refutation;
mod turn;

use super::invariants::{self, Guesses};
use super::one_step::Stuck;
use super::{Decision, Game, Progress};
use crate::contract::Term;
use crate::outcome::Engine;
use crate::solver::{Attempt, Prover};
pub use accelerate::{Ramp, least};
use attractor::Attractor;
pub use lost::Lost;
pub use refutation::{Refutation, Stage};
pub use turn::Turn;

pub fn solve(
    p: &mut Prover,
    game: &Game,
    guesses: Guesses,
    progress: Progress,
) -> Attempt<Decision> {
    let mut fixpoint = Fixpoint::new(game, Some(guesses));
    if let Some(refutation) = fixpoint.run(p, progress)? {
        return Ok(Decision::Unrealizable(refutation));
    }
    fixpoint.recheck_viable(p)?;
    Ok(Decision::Realizable(Engine::Fixpoint))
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
    opening
        .map(|stuck| fixpoint.refutation(p, stuck))
        .transpose()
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
}

impl<'a> Fixpoint<'a> {
    pub fn new(game: &'a Game, guesses: Option<Guesses>) -> Self {
        Self {
            game,
            first: Turn::new(game, &game.first, Term::TRUE),
            lost: Attractor::new(game, Term::TRUE),
            guesses,
        }
    }

    fn run(&mut self, p: &mut Prover, progress: Progress) -> Attempt<Option<Box<Refutation>>> {
        loop {
            match self.advance(p, progress)? {
                Advance::Lost(refutation) => return Ok(Some(refutation)),
                Advance::Closed => return Ok(None),
                Advance::Deeper => self.lost.accelerate(p)?,
            }
        }
    }

    pub fn advance(&mut self, p: &mut Prover, progress: Progress) -> Attempt<Advance> {
        if let Some(stuck) = self.stuck_opening(p)? {
            return self.refutation(p, stuck).map(Advance::Lost);
        }
        progress(self.lost.stages.len() as u64 + 1);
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
                return self.refutation(p, stuck).map(Advance::Lost);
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

    fn refutation(&mut self, p: &mut Prover, stuck: Stuck) -> Attempt<Box<Refutation>> {
        let stages = std::mem::take(&mut self.lost.stages);
        Refutation::checked(p, self.game, self.lost.invariant, stages, stuck).map(Box::new)
    }

    /// Re-checks that witnesses keep the game outside the lost states, from the first step on.
    pub fn recheck_viable(&self, p: &mut Prover) -> Attempt<()> {
        invariants::recheck(p, self.game, self.lost.invariant)?;
        self.first.query.recheck(p, &[])?;
        self.lost.later.query.recheck(p, &[])
    }
}
