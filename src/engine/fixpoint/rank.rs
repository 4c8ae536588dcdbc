//! Drops a limit from a lost cube, by showing that the environment can always get closer to it.
//!
//! The distance to the limit is the rank. It need not fall by the same amount each time, and the
//! way to a lower rank may need ranks of its own, which makes them lexicographic.

use std::collections::VecDeque;

use rustc_hash::FxHashSet;

use super::Lost;
use super::attractor::Attractor;
use super::distance::{Guess, counters, guesses};
use crate::contract::{Descent, Linear, Relation, Sort, Stage, Substitution, Term, Terms};
use crate::engine::logic::{Witness, subsumes};
use crate::solver::{Attempt, Prover, Solver, optional};

/// The queries that one attempt may take, by how many ranks lie around it.
const QUERIES: [u64; 4] = [900, 450, 200, 80];
/// How many steps may lead to a lower rank, apart from those of inner ranks.
const LAYERS: usize = 4;
/// How many cubes outside the members one of those steps may have.
const DETOURS: usize = 6;
/// How often a distance is tried in vain before it is left alone.
const FAILURES: usize = 2;

enum Finding {
    Descent(Descent, Vec<Lost>),
    /// Not even both players together can lower the rank soon.
    NoWayDown,
    /// Narrower guesses, from the states in which the rank did fall.
    Hints(Vec<Guess>),
}

impl Attractor<'_> {
    /// Adds a descent for each limit of the last stage's cubes that can be dropped.
    pub fn drop_limits(&mut self, p: &mut Prover) -> Attempt<()> {
        let Some(last) = self
            .cubes
            .last()
            .filter(|_| self.ranks.len() < QUERIES.len())
        else {
            return Ok(());
        };
        let counters = counters(&p.terms, self.game);
        let mut pending: Vec<Vec<Term>> = last.iter().rev().map(|c| c.literals.clone()).collect();
        while let Some(cube) = pending.pop() {
            pending.extend(self.drop_limit(p, &cube, &counters)?);
        }
        Ok(())
    }

    /// Returns what is left of `cube`.
    fn drop_limit(
        &mut self,
        p: &mut Prover,
        cube: &[Term],
        counters: &FxHashSet<Term>,
    ) -> Attempt<Option<Vec<Term>>> {
        let guesses = guesses(&mut p.terms, cube, counters, &self.ranks).into_iter();
        let mut guesses = VecDeque::from_iter(guesses.map(|guess| (guess, false)));
        while let Some((guess, is_hint)) = guesses.pop_front() {
            let failures = self.failed_ranks.iter();
            let failures = failures.filter(|d| d.coefficients == guess.distance.coefficients);
            let is_spent = !is_hint && failures.count() >= FAILURES;
            if is_spent || self.measured.contains(&guess.atoms()) || !self.would_gain(p, &guess)? {
                continue;
            }
            let queries = QUERIES[self.ranks.len()];
            match optional(p.allowing(queries, |p| self.descend(p, &guess, counters)))? {
                Some(Finding::Descent(descent, cubes)) => {
                    (cubes.iter()).for_each(|cube| self.record(&mut p.terms, cube));
                    self.stages.push(Stage::Descent(descent));
                    self.cubes.push(cubes);
                    self.failed_ranks.clear();
                    return Ok(Some(guess.rest));
                }
                Some(Finding::NoWayDown) => continue,
                Some(Finding::Hints(hints)) if !is_hint => {
                    guesses.extend(hints.into_iter().map(|hint| (hint, true)));
                }
                _ => {}
            }
            self.failed_ranks.push(guess.distance);
        }
        Ok(None)
    }

    /// Whether states some way beyond the limit are still open.
    fn would_gain(&mut self, p: &mut Prover, guess: &Guess) -> Attempt<bool> {
        if (self.frontier.iter()).any(|known| subsumes(&p.terms, known, &guess.rest)) {
            return Ok(false);
        }
        let near = (guess.distance.clone().shifted(-3)).compare(&mut p.terms, Relation::AtMost);
        let far = [&guess.rest[..], &[p.terms.not(near)]].concat();
        self.alive
            .scoped(&far, |alive| alive.is_satisfiable(p, &[]))
    }

    fn descend(
        &mut self,
        p: &mut Prover,
        guess: &Guess,
        counters: &FxHashSet<Term>,
    ) -> Attempt<Finding> {
        let terms = &mut p.terms;
        let rank = terms.fresh(Sort::Int);
        let excess = guess.distance.clone().minus(&Linear::atom(rank));
        let [near, nearer] =
            [0, 1].map(|by| excess.clone().shifted(by).compare(terms, guess.relation));
        let [natural, positive] = [0, 1].map(|least| {
            (Linear::atom(rank).negated().shifted(least)).compare(terms, Relation::AtMost)
        });
        let own = [&guess.rest[..], &[near]].concat();
        let lower = [&guess.rest[..], &[nearer]].concat();
        let focus = terms.and([positive, near]);
        let start = [
            &own[..],
            self.alive.assertions(),
            &[positive, terms.not(nearer)],
        ]
        .concat();
        let ahead = self.ahead(terms, &start);
        let returns = [&lower[..], &[terms.or(ahead.iter().copied())]].concat();
        if p.satisfy(&returns)?.is_none() {
            return Ok(Finding::NoWayDown);
        }
        let mut inner = self.within(&mut p.terms, rank, focus, vec![lower]);
        inner.measured = [&self.measured[..], &[guess.atoms()]].concat();
        if !inner.covers(p, &own, &ahead)? {
            let found = inner.cubes.iter().flatten();
            let hints = found.filter_map(|cube| guess.narrowed(&mut p.terms, cube, rank, counters));
            return Ok(Finding::Hints(hints.take(2).collect()));
        }

        let terms = &mut p.terms;
        let ways: Vec<Term> = inner
            .stages
            .iter()
            .map(|stage| stage.region(terms))
            .collect();
        let (ways, rest) = (terms.or(ways), terms.and(guess.rest.iter().copied()));
        let on_the_way = terms.and([positive, ways]);
        let is_member = terms.or([rest, on_the_way]);
        let members = terms.and([natural, near, is_member]);
        let enough = match guess.relation {
            Relation::Below => guess.distance.floor(terms).shifted(1),
            _ => guess.distance.ceiling(terms),
        };
        let mut cubes = vec![Lost {
            literals: guess.rest.clone(),
            region: rest,
            forcing: members,
            inputs: Witness(vec![(rank, enough.to_term(terms, Sort::Int))]),
            causes: inner.causes(),
        }];
        let mut others = Solver::with(self.alive.assertions());
        others.assert(terms.not(rest));
        cubes.extend(inner.entries(p, others, [natural, members])?);
        let descent = Descent {
            rank,
            members,
            stages: inner.stages,
            entries: cubes.iter().map(Lost::to_move).collect(),
        };
        Ok(Finding::Descent(descent, cubes))
    }

    /// Formulas that hold one step after a state in `start`, two steps after, and so on.
    fn ahead(&self, terms: &mut Terms, start: &[Term]) -> Vec<Term> {
        let step = &self.game.later;
        let leaves = terms.leaves(step.roots().chain(self.game.registers()));
        let (mut after, mut path) = (Substitution::default(), Term::TRUE);
        let mut found = Vec::new();
        for _ in 0..LAYERS {
            let copies = leaves
                .iter()
                .map(|&leaf| (leaf, terms.fresh(terms.sort(leaf))));
            let mut before: Substitution = copies.collect();
            let taken = step.taken(terms, Term::TRUE, &mut before, &mut after);
            path = terms.and([path, taken]);
            let started = before.apply_all(terms, start);
            found.push(terms.and(started.into_iter().chain([path])));
            after = before;
        }
        found
    }

    /// Adds stages until all states of the cube `own` are lost, or gives up. Of other states, only
    /// those that lie `ahead` of it matter.
    fn covers(&mut self, p: &mut Prover, own: &[Term], ahead: &[Term]) -> Attempt<bool> {
        for _ in 0..LAYERS {
            self.begin_layer(&mut p.terms);
            while self.grow_layer(p, own)? {}
            if !self.alive.is_satisfiable(p, own)? {
                self.end_layer();
                return Ok(true);
            }
            for &among in &ahead[..LAYERS - 1] {
                let mut detours = 0;
                while detours < DETOURS && self.grow_layer(p, &[among])? {
                    detours += 1;
                }
                if detours > 0 {
                    break;
                }
            }
            if !self.end_layer() {
                break;
            }
            self.drop_limits(p)?;
            if !self.alive.is_satisfiable(p, own)? {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
