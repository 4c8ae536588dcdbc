//! The proof that a game is unrealizable.

use std::collections::BTreeSet;

use rustc_hash::FxHashSet;

use super::recheck::Check;
use super::{Lost, Ramp};
use crate::contract::{Evaluator, Term, Terms};
use crate::engine::one_step::Stuck;
use crate::engine::{Game, Step, invariants};
use crate::outcome::Engine;
use crate::solver::{Attempt, Prover, Solver};

/// From each stage, the environment gets the component stuck or forces it into an earlier stage.
#[derive(Clone)]
pub enum Stage {
    Layer(Vec<Lost>),
    Ramp(Ramp),
}

impl Stage {
    pub fn cubes(&self) -> &[Lost] {
        match self {
            Self::Layer(cubes) => cubes,
            Self::Ramp(ramp) => &ramp.regions,
        }
    }

    fn all_causes(&self) -> Vec<Term> {
        match self {
            Self::Layer(cubes) => cubes.iter().flat_map(|cube| cube.causes.clone()).collect(),
            Self::Ramp(ramp) => ramp.stages.iter().flat_map(Self::all_causes).collect(),
        }
    }

    pub fn region(&self, terms: &mut Terms) -> Term {
        terms.or(self.cubes().iter().map(|cube| cube.region))
    }
}

#[derive(Clone)]
pub struct Refutation {
    pub engine: Engine,
    pub game: Game,
    /// Whether `game` is all of the game that was asked about, and not just one group.
    pub is_whole: bool,
    /// The outputs that were substituted away, with the guarantees that defined them.
    pub definers: Vec<(Term, usize)>,
    pub stages: Vec<Stage>,
    /// First inputs that get the component stuck or force it into some stage.
    pub opening: Evaluator,
    pub opening_causes: Vec<Term>,
}

impl Refutation {
    pub(super) fn checked(
        p: &mut Prover,
        game: &Game,
        invariant: Term,
        stages: Vec<Stage>,
        opening: Stuck,
    ) -> Attempt<Self> {
        let mut refutation = Self {
            engine: Engine::Fixpoint,
            game: game.clone(),
            is_whole: true,
            definers: Vec::new(),
            stages,
            opening: opening.point,
            opening_causes: opening.core,
        };
        invariants::recheck(p, game, invariant)?;
        Check::new(game, invariant).stages(p, &refutation.stages, Term::TRUE)?;
        refutation.recheck_opening(p)?;
        Ok(refutation)
    }

    /// Formulas that fix every input of the first step.
    pub fn opening_pins(&mut self, terms: &mut Terms) -> Vec<Term> {
        let mut inputs = terms.leaves(self.game.first.roots());
        inputs.retain(|leaf| !self.game.outputs.contains(leaf));
        self.opening.pins(terms, &inputs)
    }

    /// What the first outputs must satisfy to escape, as none does after the opening.
    pub fn opening_goals(&self, terms: &mut Terms) -> Vec<Term> {
        let mut successor = self.game.first.successor();
        let escapes = (self.stages.iter().flat_map(Stage::cubes)).map(|cube| {
            let entered = successor.apply(terms, cube.region);
            terms.not(entered)
        });
        self.game.first.goals().chain(escapes).collect()
    }

    fn recheck_opening(&mut self, p: &mut Prover) -> Attempt<()> {
        let mut solver = Solver::with(&self.opening_pins(&mut p.terms));
        let legal = p.terms.and(self.game.first.assumptions.iter().copied());
        let goals = self.opening_goals(&mut p.terms);
        let escape = p.terms.and(goals);
        let illegal_or_escapes = p.terms.implies(legal, escape);
        solver.refute(p, &[illegal_or_escapes])
    }

    /// The guarantees that the proof seems to rest on. Only a new check can confirm that.
    pub fn suspects(&self, terms: &mut Terms) -> BTreeSet<usize> {
        let mut needed: FxHashSet<Term> = self.opening_causes.iter().copied().collect();
        let mut successors = self.game.steps().map(Step::successor);
        for stage in self.stages.iter().rev() {
            for cube in stage.cubes() {
                let escape = terms.not(cube.region);
                if successors
                    .iter_mut()
                    .any(|s| needed.contains(&s.apply(terms, escape)))
                {
                    needed.extend(&cube.causes);
                }
            }
            if let Stage::Ramp(ramp) = stage {
                needed.extend(ramp.stages.iter().flat_map(Stage::all_causes));
            }
        }
        let parts = self
            .game
            .steps()
            .into_iter()
            .flat_map(|step| &step.guarantees);
        parts
            .filter(|part| needed.contains(&part.term))
            .filter_map(|part| part.clause)
            .collect()
    }
}
