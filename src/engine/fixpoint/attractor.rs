//! The lost states that are known so far, and the search for the next layer of them.

use super::{Lost, Turn};
use crate::contract::{Stage, Term, Terms};
use crate::engine::Game;
use crate::engine::logic::subsumes;
use crate::solver::{Attempt, Prover, Solver};

pub struct Attractor<'a> {
    pub game: &'a Game,
    pub later: Turn<'a>,
    pub invariant: Term,
    pub stages: Vec<Stage>,
    /// The cubes of each stage.
    pub cubes: Vec<Vec<Lost>>,
    /// The lost cubes that no later one contains.
    pub frontier: Vec<Vec<Term>>,
    /// Holds in the states that are of interest and not known to be lost.
    pub alive: Solver,
    /// Inside an acceleration: the ranks so far, and the states that the stages speak of.
    pub ranks: Vec<Term>,
    pub focus: Term,
    /// After a failed acceleration, the next waits for this many stages.
    pub rests_until: usize,
    layer: Vec<Lost>,
}

impl<'a> Attractor<'a> {
    pub fn new(game: &'a Game, invariant: Term) -> Self {
        Self {
            game,
            later: Turn::new(game, &game.later, invariant),
            invariant,
            stages: Vec::new(),
            cubes: Vec::new(),
            frontier: Vec::new(),
            alive: Solver::with(&[invariant]),
            ranks: Vec::new(),
            focus: Term::TRUE,
            rests_until: 0,
            layer: Vec::new(),
        }
    }

    pub fn begin_layer(&mut self, terms: &mut Terms) {
        self.later.avoid(terms, &self.frontier);
    }

    /// Adds a cube to the layer, unless it has all the stuck points at which `among` holds.
    pub fn grow_layer(&mut self, p: &mut Prover, among: &[Term]) -> Attempt<bool> {
        let Some(mut stuck) = self.later.query.find_stuck(p, among)? else {
            return Ok(false);
        };
        let forcing = self.later.query.widen(p, &mut stuck)?;
        let is_input = |leaf| !self.game.is_register(leaf) && !self.ranks.contains(&leaf);
        let legal = &self.later.step.assumptions;
        let mut lost = Lost::around(
            p,
            &mut stuck.point,
            legal,
            &forcing,
            is_input,
            &mut self.alive,
        )?;
        lost.causes = stuck.core;
        self.record(&mut p.terms, &lost);
        self.layer.push(lost);
        Ok(true)
    }

    /// Returns whether the layer has any cubes.
    pub fn end_layer(&mut self) -> bool {
        let layer = std::mem::take(&mut self.layer);
        let grew = !layer.is_empty();
        if grew {
            (self.stages).push(Stage::Layer(layer.iter().map(Lost::to_move).collect()));
            self.cubes.push(layer);
        }
        grew
    }

    /// Formulas that hold in the states that are not known to be lost.
    pub fn outside(&self, terms: &mut Terms) -> Vec<Term> {
        let outside = |cube: &Vec<Term>| {
            let inside = terms.and(cube.iter().copied());
            terms.not(inside)
        };
        self.frontier.iter().map(outside).collect()
    }

    pub fn record(&mut self, terms: &mut Terms, lost: &Lost) {
        self.restrict(terms.not(lost.region));
        let mut cube = lost.literals.clone();
        cube.extend((self.focus != Term::TRUE).then_some(self.focus));
        self.frontier.retain(|known| !subsumes(terms, &cube, known));
        self.frontier.push(cube);
    }

    /// Looks no more at the states in which `formula` is false.
    pub fn restrict(&mut self, formula: Term) {
        self.alive.assert(formula);
        self.later.query.restrict(formula);
    }
}
