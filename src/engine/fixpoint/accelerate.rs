//! Acceleration: proves at once that all the cubes of a progression are lost, by induction on
//! how many periods a cube lies beyond the known ones.

use super::attractor::Attractor;
use super::progression::{Family, families};
use super::{Lost, Stage};
use crate::contract::{Evaluator, Linear, Number, Sort, Term, Terms, Value};
use crate::solver::{Attempt, Prover, Solver, optional};

/// How often failing cubes are dropped from a family before it is given up.
const RETRIES: usize = 3;
/// A timer may count the rounds of another timer, which may count those of a third.
const NESTING: usize = 3;
/// The queries that one attempt may take, for each stage of its period.
const QUERIES_PER_STAGE: u64 = 500;

#[derive(Clone)]
pub struct Ramp {
    /// A variable: the number of periods. At 0 the members were lost before.
    pub rank: Term,
    /// The ranks that the proof covers: from 1, up to a bound if it has one.
    pub range: Term,
    /// The states of a rank.
    pub members: Term,
    /// How the environment forces the members of a rank into those of the rank below, or into
    /// older lost states. These stages speak of members only.
    pub stages: Vec<Stage>,
    /// The states that are members at some rank in the range.
    pub regions: Vec<Lost>,
}

impl Ramp {
    /// The states of the rank below.
    pub fn lower_members(&self, terms: &mut Terms) -> Term {
        let lower = Linear::atom(self.rank)
            .shifted(-1)
            .to_term(terms, Sort::Int);
        terms.replace(self.members, self.rank, lower)
    }
}

impl<'a> Attractor<'a> {
    /// Adds a ramp if the last stages show a progression that can be proved.
    pub fn accelerate(&mut self, p: &mut Prover) -> Attempt<()> {
        let depth = self.stages.len();
        if depth < self.rests_until || self.ranks.len() >= NESTING {
            return Ok(());
        }
        for family in families(&p.terms, &self.stages) {
            let queries = QUERIES_PER_STAGE * family.period as u64;
            let ramp = optional(p.allowing(queries, |p| self.ramp(p, family)))?;
            if let Some(ramp) = ramp.flatten() {
                ramp.regions
                    .iter()
                    .for_each(|region| self.record(&mut p.terms, region));
                self.stages.push(Stage::Ramp(ramp));
                self.rests_until = 0;
                break;
            }
            self.rests_until = depth + depth / 2;
        }
        Ok(())
    }

    fn ramp(&mut self, p: &mut Prover, mut family: Family) -> Attempt<Option<Ramp>> {
        let rank = p.terms.fresh(Sort::Int);
        let one = p.terms.number(1, Sort::Int);
        let positive = p.terms.at_most(one, rank);
        for _ in 0..RETRIES {
            let cubes = family.after(&mut p.terms, &Linear::atom(rank));
            let members = p.terms.any_of(&cubes);
            let mut inner = self.within(&mut p.terms, &family, rank, members);
            inner.restrict(positive);
            inner.exhaust(p, 2 * family.period)?;
            let range = match least(p, &mut inner.alive, rank)? {
                None => positive,
                Some((failing, _)) if failing > Number::from(2) => {
                    (p.terms).within(rank, &(Number::ONE, failing - Number::ONE))
                }
                Some((_, mut state)) => {
                    let mut fails = cubes
                        .iter()
                        .map(|c| c.iter().all(|&l| state.holds(&p.terms, l)));
                    family.drifts.retain(|_| fails.next() == Some(false));
                    continue;
                }
            };
            let regions = self.regions(p, rank, range, members)?;
            return Ok((!regions.is_empty()).then_some(Ramp {
                rank,
                range,
                members,
                stages: inner.stages,
                regions,
            }));
        }
        Ok(None)
    }

    /// An attractor over the members of one rank, for which those of the rank below are lost.
    fn within(
        &self,
        terms: &mut Terms,
        family: &Family,
        rank: Term,
        members: Term,
    ) -> Attractor<'a> {
        let mut inner = Self::new(self.game, self.invariant);
        self.alive
            .assertions()
            .iter()
            .for_each(|&formula| inner.restrict(formula));
        inner.restrict(members);
        inner.focus = terms.and([self.focus, members]);
        inner.ranks = [&self.ranks[..], &[rank]].concat();
        inner.frontier = self.frontier.clone();
        for mut cube in family.after(terms, &Linear::atom(rank).shifted(-1)) {
            cube.push(self.focus);
            let lower = terms.and(cube.iter().copied());
            inner.restrict(terms.not(lower));
            inner.frontier.push(cube);
        }
        inner
    }

    fn exhaust(&mut self, p: &mut Prover, layers: usize) -> Attempt<()> {
        for _ in 0..layers {
            self.begin_layer(&mut p.terms);
            while self.grow_layer(p, &[])? {}
            if !self.end_layer() || !self.alive.is_satisfiable(p, &[])? {
                break;
            }
            self.accelerate(p)?;
        }
        Ok(())
    }

    fn regions(
        &self,
        p: &mut Prover,
        rank: Term,
        range: Term,
        members: Term,
    ) -> Attempt<Vec<Lost>> {
        let mut alive = Solver::with(self.alive.assertions());
        let mut regions = Vec::new();
        while let Some(mut state) = alive.model(p, &[range, members])? {
            let region = Lost::around(
                p,
                &mut state,
                &[range],
                &[members],
                |leaf| leaf == rank,
                &mut alive,
            )?;
            alive.assert(p.terms.not(region.region));
            regions.push(region);
        }
        Ok(regions)
    }
}

/// The least value of `rank`, which `solver` keeps positive, and a model with it.
pub fn least(
    p: &mut Prover,
    solver: &mut Solver,
    rank: Term,
) -> Attempt<Option<(Number, Evaluator)>> {
    let Some(mut best) = solver.model(p, &[])? else {
        return Ok(None);
    };
    let mut impossible = Number::ZERO;
    let mut probe = best.number(&p.terms, rank) - Number::ONE;
    while probe > impossible {
        let limit = p.terms.constant(Value::Number(probe.clone()), Sort::Int);
        let below = p.terms.at_most(rank, limit);
        match solver.scoped(&[below], |solver| solver.model(p, &[]))? {
            Some(better) => best = better,
            None => impossible = probe,
        }
        probe = ((best.number(&p.terms, rank) + &impossible) / Number::from(2))
            .floor()
            .into();
    }
    Ok(Some((best.number(&p.terms, rank), best)))
}
