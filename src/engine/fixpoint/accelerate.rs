//! Acceleration: proves at once that all the cubes of a progression are lost, by induction on
//! how many periods a cube lies beyond the known ones.

use super::Lost;
use super::attractor::Attractor;
use super::progression::{Family, families};
use crate::contract::{Descent, Evaluator, Linear, Number, Sort, Stage, Term, Value};
use crate::solver::{Attempt, Prover, Solver, optional};

/// How often failing cubes are dropped from a family before it is given up.
const RETRIES: usize = 3;
/// A timer may count the rounds of another timer, which may count those of a third.
const NESTING: usize = 3;
/// The queries that one attempt may take, for each stage of its period.
const QUERIES_PER_STAGE: u64 = 500;

impl Attractor<'_> {
    /// Adds a descent if the last stages show a progression that can be proved.
    pub fn accelerate(&mut self, p: &mut Prover) -> Attempt<()> {
        let depth = self.stages.len();
        if depth < self.rests_until || self.ranks.len() >= NESTING {
            return Ok(());
        }
        for family in families(&p.terms, &self.cubes) {
            let queries = QUERIES_PER_STAGE * family.period as u64;
            let found = optional(p.allowing(queries, |p| self.descent(p, family)))?;
            if let Some((descent, cubes)) = found.flatten() {
                (cubes.iter()).for_each(|cube| self.record(&mut p.terms, cube));
                self.stages.push(Stage::Descent(descent));
                self.cubes.push(cubes);
                self.rests_until = 0;
                break;
            }
            self.rests_until = depth + depth / 2;
        }
        Ok(())
    }

    /// The rank counts periods, and at 0 the members were lost before. Also returns the entries' cubes.
    fn descent(
        &mut self,
        p: &mut Prover,
        mut family: Family,
    ) -> Attempt<Option<(Descent, Vec<Lost>)>> {
        let rank = p.terms.fresh(Sort::Int);
        let one = p.terms.number(1, Sort::Int);
        let positive = p.terms.at_most(one, rank);
        for _ in 0..RETRIES {
            let cubes = family.after(&mut p.terms, &Linear::atom(rank));
            let members = p.terms.any_of(&cubes);
            let lower = family.after(&mut p.terms, &Linear::atom(rank).shifted(-1));
            let mut inner = self.within(&mut p.terms, rank, members, lower);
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
            let open = Solver::with(self.alive.assertions());
            let regions = inner.entries(p, open, [range, members])?;
            let zero = p.terms.number(0, Sort::Int);
            let is_base = p.terms.equal(rank, zero);
            let covered = p.terms.or([is_base, range]);
            let descent = Descent {
                rank,
                members: p.terms.and([covered, members]),
                stages: inner.stages,
                entries: regions.iter().map(Lost::to_move).collect(),
            };
            return Ok((!regions.is_empty()).then_some((descent, regions)));
        }
        Ok(None)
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
