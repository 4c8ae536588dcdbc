//! Acceleration: proves at once that all the cubes of a progression are lost, by induction on
//! how many periods a cube lies beyond the known ones.

use super::progression::Family;
use super::{Fixpoint, Lost, Stage, Turn, outside};
use crate::contract::{Evaluator, Linear, Number, Sort, Term, Terms, Value};
use crate::solver::{Attempt, Prover, Solver};

/// How often failing cubes are dropped from a family before it is given up.
const RETRIES: usize = 3;

#[derive(Clone)]
pub struct Ramp {
    /// A variable: the number of periods. At 0 the cubes were lost before.
    pub rank: Term,
    /// The ranks that the proof covers: from 1, up to a bound if it has one.
    pub range: Term,
    /// Within a rank, the environment moves from later phases to earlier ones.
    pub phases: Vec<Phase>,
    /// The states that are in some phase at some rank in the range.
    pub regions: Vec<Lost>,
}

impl Ramp {
    pub fn members(&self, terms: &mut Terms) -> Term {
        terms.or(self.phases.iter().map(|phase| phase.members))
    }

    /// `formula`, said of the rank below.
    pub fn one_lower(&self, terms: &mut Terms, formula: Term) -> Term {
        let lower = Linear::atom(self.rank)
            .shifted(-1)
            .to_term(terms, Sort::Int);
        terms.replace(formula, self.rank, lower)
    }
}

/// All of it speaks of the state and the rank.
#[derive(Clone)]
pub struct Phase {
    pub members: Term,
    /// The cubes into which the environment forces the members, unless into older lost states.
    pub targets: Vec<Vec<Term>>,
    pub moves: Vec<Lost>,
}

impl Fixpoint<'_> {
    /// Returns whether that found new lost states.
    pub(super) fn accelerate(&mut self, p: &mut Prover, mut family: Family) -> Attempt<bool> {
        let rank = p.terms.fresh(Sort::Int);
        let one = p.terms.number(1, Sort::Int);
        let positive = p.terms.at_most(one, rank);
        for _ in 0..RETRIES {
            let mut phases = phases(&mut p.terms, &family, rank);
            let mut gaps = Vec::new();
            for phase in &mut phases {
                gaps.push(self.find_moves(p, phase, rank, positive)?);
            }
            let gap = p.terms.or(gaps);
            let failure = (self.alive).scoped(&[positive, gap], |alive| least(p, alive, rank))?;
            let range = match failure {
                None => positive,
                Some((failing, _)) if failing > Number::from(2) => {
                    (p.terms).within(rank, &(Number::ONE, failing - Number::ONE))
                }
                Some((_, mut state)) => {
                    for drifts in &mut family {
                        drifts.retain(|drift| {
                            let cube = drift.after(&mut p.terms, &Linear::atom(rank));
                            !cube.iter().all(|&literal| state.holds(&p.terms, literal))
                        });
                    }
                    if family.iter().any(Vec::is_empty) {
                        break;
                    }
                    continue;
                }
            };
            let regions = self.regions(p, &phases, rank, range)?;
            if regions.is_empty() {
                break;
            }
            regions
                .iter()
                .for_each(|region| self.record(&mut p.terms, region));
            self.stages.push(Stage::Ramp(Ramp {
                rank,
                range,
                phases,
                regions,
            }));
            return Ok(true);
        }
        Ok(false)
    }

    /// Fills in the phase's moves, and returns the members that have none.
    fn find_moves(
        &mut self,
        p: &mut Prover,
        phase: &mut Phase,
        rank: Term,
        positive: Term,
    ) -> Attempt<Term> {
        let game = self.game;
        let mut turn = Turn::new(game, &game.later, self.invariant);
        turn.avoid(&mut p.terms, &[&self.frontier[..], &phase.targets].concat());
        let mut open = vec![positive, phase.members];
        open.extend(self.frontier.iter().map(|cube| outside(&mut p.terms, cube)));
        open.iter()
            .for_each(|&formula| turn.query.restrict(formula));
        let mut unmoved = Solver::with(&open);
        unmoved.assert(self.invariant);
        while let Some(mut stuck) = turn.query.find_stuck(p, &[])? {
            let is_input = |leaf| leaf != rank && !game.is_register(leaf);
            let lost = Lost::from_stuck(
                p,
                &game.later,
                is_input,
                &mut turn.query,
                &mut stuck,
                &mut unmoved,
            )?;
            let rest = p.terms.not(lost.region);
            turn.query.restrict(rest);
            unmoved.assert(rest);
            open.push(rest);
            phase.moves.push(lost);
        }
        Ok(p.terms.and(open))
    }

    fn regions(
        &mut self,
        p: &mut Prover,
        phases: &[Phase],
        rank: Term,
        range: Term,
    ) -> Attempt<Vec<Lost>> {
        let members = p.terms.or(phases.iter().map(|phase| phase.members));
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

fn phases(terms: &mut Terms, family: &Family, rank: Term) -> Vec<Phase> {
    let (now, before) = (Linear::atom(rank), Linear::atom(rank).shifted(-1));
    let mut targets: Vec<Vec<Term>> = (family
        .iter()
        .flatten()
        .map(|drift| drift.after(terms, &before)))
    .collect();
    let mut phases = Vec::new();
    for drifts in family {
        let cubes: Vec<Vec<Term>> = drifts
            .iter()
            .map(|drift| drift.after(terms, &now))
            .collect();
        phases.push(Phase {
            members: terms.any_of(&cubes),
            targets: targets.clone(),
            moves: Vec::new(),
        });
        targets.extend(cubes);
    }
    phases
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
