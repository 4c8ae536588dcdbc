//! Re-checks the stages of a refutation with fresh queries.

use super::{Lost, Ramp, Stage};
use crate::contract::{Sort, Substitution, Term, Terms};
use crate::engine::Game;
use crate::solver::{Attempt, Prover, Solver, Stop};

pub struct Check<'a> {
    game: &'a Game,
    ranks: Vec<Term>,
    successor: Substitution,
    /// The states that no stage so far has.
    alive: Solver,
    /// The legal steps that meet the guarantees and avoid the stages so far.
    escapes: Solver,
}

impl<'a> Check<'a> {
    pub fn new(game: &'a Game, invariant: Term) -> Self {
        let step = &game.later;
        Self {
            game,
            ranks: Vec::new(),
            successor: step.successor(),
            alive: Solver::with(&[invariant]),
            escapes: Solver::with(&Vec::from_iter(step.clauses().chain([invariant]))),
        }
    }

    /// The stages claim only the states in `focus`.
    pub fn stages(&mut self, p: &mut Prover, stages: &[Stage], focus: Term) -> Attempt<()> {
        for stage in stages {
            if !stage
                .cubes()
                .iter()
                .all(|cube| self.respects_roles(&p.terms, cube))
            {
                return Err(Stop::failed_recheck());
            }
            match stage {
                Stage::Layer(cubes) => {
                    for cube in cubes {
                        cube.recheck(p, &self.game.later.assumptions, &mut self.alive)?;
                        self.escapes.refute(p, &[cube.forcing])?;
                    }
                }
                Stage::Ramp(ramp) => self.ramp(p, ramp, focus)?,
            }
            let region = stage.region(&mut p.terms);
            self.forbid(&mut p.terms, region, focus);
        }
        Ok(())
    }

    /// A cube speaks of the state, and its move chooses neither state nor outputs.
    fn respects_roles(&self, terms: &Terms, cube: &Lost) -> bool {
        let is_state = |leaf: Term| self.game.is_register(leaf) || self.ranks.contains(&leaf);
        terms.leaves([cube.region]).into_iter().all(is_state)
            && !cube.inputs.0.iter().any(|&(leaf, _)| is_state(leaf))
            && !terms
                .leaves([cube.forcing])
                .iter()
                .any(|leaf| self.game.outputs.contains(leaf))
    }

    fn forbid(&mut self, terms: &mut Terms, region: Term, focus: Term) {
        let lost = terms.and([region, focus]);
        let entered = self.successor.apply(terms, lost);
        self.escapes.assert(terms.not(entered));
    }

    /// Induction on the rank.
    fn ramp(&mut self, p: &mut Prover, ramp: &Ramp, focus: Term) -> Attempt<()> {
        let zero = p.terms.number(0, Sort::Int);
        let base = p.terms.replace(ramp.members, ramp.rank, zero);
        self.alive.refute(p, &[base])?;
        self.alive.push();
        self.escapes.push();
        let lower = ramp.lower_members(&mut p.terms);
        self.forbid(&mut p.terms, lower, focus);
        self.alive
            .assert_all(&[ramp.range, ramp.members, p.terms.not(lower)]);
        let inner_focus = p.terms.and([focus, ramp.members]);
        self.ranks.push(ramp.rank);
        self.stages(p, &ramp.stages, inner_focus)?;
        self.ranks.pop();
        self.alive.refute(p, &[])?;
        self.alive.pop();
        self.escapes.pop();
        for region in &ramp.regions {
            region.recheck(p, &[ramp.range, ramp.members], &mut self.alive)?;
        }
        Ok(())
    }
}
