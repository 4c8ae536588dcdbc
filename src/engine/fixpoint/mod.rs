//! The fixpoint: collects the states from which the environment can get the component stuck,
//! one layer of distance at a time. Outside the first `n` layers is the paper's `Viable_n`.

mod accelerate;
mod lost;
mod progression;
mod refutation;

use super::invariants::{self, Guesses};
use super::logic::subsumes;
use super::one_step::Stuck;
use super::{Decision, Game, OneStep, Progress, Step};
use crate::contract::{Substitution, Term, Terms};
use crate::outcome::Engine;
use crate::solver::{Attempt, Prover, Solver, optional};
pub use accelerate::{Ramp, least};
pub use lost::Lost;
pub use refutation::{Refutation, Stage};

/// The queries that one attempt at acceleration may take.
const ACCELERATION_QUERIES: u64 = 600;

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
    fixpoint.strengthen(p, Guesses::Simple)?;
    Ok(fixpoint.run(p, &|_| {})?.is_none().then_some(Viable {
        invariant: fixpoint.invariant,
        lost: fixpoint.frontier,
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
        match fixpoint.advance(p)? {
            Advance::Lost(refutation) => return Ok(Some(refutation)),
            Advance::Closed => return Ok(None),
            Advance::Deeper => {}
        }
    }
    fixpoint.opening(p)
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
    later: Turn<'a>,
    /// Where to look for invariants, once some state turns out to be stuck.
    guesses: Option<Guesses>,
    invariant: Term,
    stages: Vec<Stage>,
    /// The lost cubes that no later one contains.
    frontier: Vec<Vec<Term>>,
    /// Holds in the states that satisfy the invariant and are not known to be lost.
    alive: Solver,
}

/// One of a game's two steps, with the question whether it can avoid some states.
pub struct Turn<'a> {
    step: &'a Step,
    successor: Substitution,
    pub query: OneStep,
}

impl<'a> Turn<'a> {
    pub fn new(game: &Game, step: &'a Step, invariant: Term) -> Self {
        let context = [&step.assumptions[..], &[invariant]].concat();
        Self {
            step,
            successor: step.successor(),
            query: OneStep::new(&game.outputs, &context),
        }
    }

    /// Asks for outputs that meet the guarantees and lead into none of `cubes`.
    pub fn avoid(&mut self, terms: &mut Terms, cubes: &[Vec<Term>]) {
        let mut goals: Vec<Term> = self.step.goals().collect();
        for cube in cubes {
            let outside = outside(terms, cube);
            goals.push(self.successor.apply(terms, outside));
        }
        self.query.aim(terms, goals);
    }
}

fn outside(terms: &mut Terms, cube: &[Term]) -> Term {
    let inside = terms.and(cube.iter().copied());
    terms.not(inside)
}

impl<'a> Fixpoint<'a> {
    pub fn new(game: &'a Game, guesses: Option<Guesses>) -> Self {
        Self {
            game,
            first: Turn::new(game, &game.first, Term::TRUE),
            later: Turn::new(game, &game.later, Term::TRUE),
            guesses,
            invariant: Term::TRUE,
            stages: Vec::new(),
            frontier: Vec::new(),
            alive: Solver::default(),
        }
    }

    fn run(&mut self, p: &mut Prover, progress: Progress) -> Attempt<Option<Box<Refutation>>> {
        let mut next_acceleration = 0;
        loop {
            match self.advance(p)? {
                Advance::Lost(refutation) => return Ok(Some(refutation)),
                Advance::Closed => return Ok(None),
                Advance::Deeper => progress(self.stages.len() as u64),
            }
            let depth = self.stages.len();
            if depth < next_acceleration {
                continue;
            }
            for family in progression::families(&p.terms, &self.stages) {
                let attempt = p.allowing(ACCELERATION_QUERIES, |p| self.accelerate(p, family));
                if optional(attempt)? == Some(true) {
                    next_acceleration = 0;
                    break;
                }
                next_acceleration = depth + depth / 2;
            }
        }
    }

    pub fn advance(&mut self, p: &mut Prover) -> Attempt<Advance> {
        if let Some(refutation) = self.opening(p)? {
            return Ok(Advance::Lost(refutation));
        }
        self.aim_later(&mut p.terms);
        let mut layer = Vec::new();
        while let Some(mut stuck) = self.next_stuck(p)? {
            let is_input = |leaf| !self.game.is_register(leaf);
            let lost = Lost::from_stuck(
                p,
                self.later.step,
                is_input,
                &mut self.later.query,
                &mut stuck,
                &mut self.alive,
            )?;
            self.later.query.restrict(p.terms.not(lost.region));
            self.record(&mut p.terms, &lost);
            layer.push(lost);
            // A layer can be huge while a few of its cubes already lose the game.
            if layer.len() >= 4
                && layer.len().is_power_of_two()
                && let Some(stuck) = self.stuck_opening(p)?
            {
                self.stages.push(Stage::Layer(layer));
                return self.refutation(p, stuck).map(Advance::Lost);
            }
        }
        if layer.is_empty() {
            return Ok(Advance::Closed);
        }
        self.stages.push(Stage::Layer(layer));
        Ok(Advance::Deeper)
    }

    fn opening(&mut self, p: &mut Prover) -> Attempt<Option<Box<Refutation>>> {
        let stuck = self.stuck_opening(p)?;
        stuck.map(|stuck| self.refutation(p, stuck)).transpose()
    }

    fn stuck_opening(&mut self, p: &mut Prover) -> Attempt<Option<Stuck>> {
        self.first.avoid(&mut p.terms, &self.frontier);
        self.first.query.find_stuck(p, &[])
    }

    fn aim_later(&mut self, terms: &mut Terms) {
        self.later.avoid(terms, &self.frontier);
        for cube in &self.frontier {
            self.later.query.restrict(outside(terms, cube));
        }
    }

    fn next_stuck(&mut self, p: &mut Prover) -> Attempt<Option<Stuck>> {
        let stuck = self.later.query.find_stuck(p, &[])?;
        let Some(guesses) = self.guesses.take_if(|_| stuck.is_some()) else {
            return Ok(stuck);
        };
        self.strengthen(p, guesses)?;
        if self.invariant == Term::TRUE {
            return Ok(stuck);
        }
        self.aim_later(&mut p.terms);
        self.later.query.find_stuck(p, &[])
    }

    fn strengthen(&mut self, p: &mut Prover, guesses: Guesses) -> Attempt<()> {
        self.invariant = invariants::find(p, self.game, guesses)?;
        if self.invariant != Term::TRUE {
            self.alive.assert(self.invariant);
            self.later = Turn::new(self.game, &self.game.later, self.invariant);
        }
        Ok(())
    }

    fn record(&mut self, terms: &mut Terms, lost: &Lost) {
        self.alive.assert(terms.not(lost.region));
        (self.frontier).retain(|cube| !subsumes(terms, &lost.literals, cube));
        self.frontier.push(lost.literals.clone());
    }

    fn refutation(&mut self, p: &mut Prover, stuck: Stuck) -> Attempt<Box<Refutation>> {
        let stages = std::mem::take(&mut self.stages);
        Refutation::checked(p, self.game, self.invariant, stages, stuck).map(Box::new)
    }

    /// Re-checks that witnesses keep the game outside the lost states, from the first step on.
    pub fn recheck_viable(&self, p: &mut Prover) -> Attempt<()> {
        invariants::recheck(p, self.game, self.invariant)?;
        self.first.query.recheck(p, &[])?;
        self.later.query.recheck(p, &[])
    }
}
