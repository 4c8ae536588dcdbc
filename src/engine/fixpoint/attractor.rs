//! The lost states that are known so far, and the search for the next layer of them.

use std::collections::BTreeSet;

use super::{Lost, Turn};
use crate::contract::{Linear, Stage, Term, Terms};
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
    /// The distances that turned out to be no ranks.
    pub failed_ranks: Vec<Linear>,
    /// The terms that the ranks around these stages measure.
    pub measured: Vec<Vec<Term>>,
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
            failed_ranks: Vec::new(),
            measured: Vec::new(),
            layer: Vec::new(),
        }
    }

    /// An attractor for one value of a new `rank`, over the states in `focus`. The cubes `lower`
    /// count as lost.
    pub fn within(
        &self,
        terms: &mut Terms,
        rank: Term,
        focus: Term,
        lower: Vec<Vec<Term>>,
    ) -> Self {
        let mut inner = Self::new(self.game, self.invariant);
        (self.alive.assertions().iter()).for_each(|&formula| inner.restrict(formula));
        inner.restrict(focus);
        inner.focus = terms.and([self.focus, focus]);
        inner.ranks = [&self.ranks[..], &[rank]].concat();
        inner.frontier = self.frontier.clone();
        for mut cube in lower {
            cube.push(self.focus);
            let inside = terms.and(cube.iter().copied());
            inner.restrict(terms.not(inside));
            inner.frontier.push(cube);
        }
        inner
    }

    /// Cubes that cover the states of `open` at which some value of this attractor's own rank is in
    /// `range` and satisfies `members`.
    pub fn entries(
        &self,
        p: &mut Prover,
        mut open: Solver,
        [range, members]: [Term; 2],
    ) -> Attempt<Vec<Lost>> {
        let is_rank = |leaf| self.ranks.last() == Some(&leaf);
        let mut cubes = Vec::new();
        while let Some(mut state) = open.model(p, &[range, members])? {
            let mut cube = Lost::around(p, &mut state, &[range], &[members], is_rank, &mut open)?;
            open.assert(p.terms.not(cube.region));
            cube.causes = self.causes();
            cubes.push(cube);
        }
        Ok(cubes)
    }

    /// The goals that the moves of all stages defeat.
    pub fn causes(&self) -> Vec<Term> {
        let causes = self.cubes.iter().flatten().flat_map(|cube| &cube.causes);
        Vec::from_iter(BTreeSet::from_iter(causes.copied()))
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
