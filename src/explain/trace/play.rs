//! Plays a refutation out. The environment heads for the earliest stage, and the component
//! stays in the latest that it can.

use super::Table;
use super::run::{Frame, Run, Stretch};
use crate::contract::{Evaluator, Number, Sort, Substitution, Term, Value};
use crate::engine::fixpoint::{Ramp, Stage, least};
use crate::engine::{OneStep, Refutation, Stuck};
use crate::solver::{Attempt, Prover, Solver, Stop, optional};

const LONGEST_PERIOD: usize = 12;
/// A component that can wait this many periods is taken to be able to wait any time.
const ENDLESS: u64 = 1 << 56;

/// Where a state lies in the refutation, and the environment's move there.
struct Position {
    stage: usize,
    /// In a ramp: its variable with that variable's value, and why the move applies.
    rank: Option<(Term, Number, Term)>,
    forcing: Term,
}

struct Game<'a> {
    table: &'a mut Table,
    stages: &'a [Stage],
    /// For each stage, that the next state avoids it.
    escapes: Vec<Term>,
    successor: Substitution,
    run: Run,
    /// The latest steps within one ramp, each with what made its move right.
    recent: Vec<(Frame, Term)>,
}

pub fn play(p: &mut Prover, table: &mut Table, refutation: &mut Refutation) -> Attempt<Run> {
    let mut position = Position {
        stage: refutation.stages.len(),
        rank: None,
        forcing: opening(p, refutation)?,
    };
    let mut successor = table.step.successor();
    let escapes = (refutation.stages.iter())
        .map(|stage| {
            let region = stage.region(&mut p.terms);
            let entered = successor.apply(&mut p.terms, region);
            p.terms.not(entered)
        })
        .collect();
    let mut game = Game {
        table,
        stages: &refutation.stages,
        escapes,
        successor,
        run: Run::default(),
        recent: Vec::new(),
    };
    let mut state = vec![Term::FIRST];
    while let Some(mut played) = game.take_step(p, state, &position)? {
        state = game.table.next_state(&mut p.terms, &mut played);
        let reached = game.table.successor(&p.terms, &mut played);
        let next = game.locate(p, reached, &state)?;
        if next.stage != position.stage {
            game.recent.clear();
        }
        position = next;
    }
    Ok(game.run)
}

/// The first move, as wide as it can be made, so that there are simple values to choose.
fn opening(p: &mut Prover, refutation: &mut Refutation) -> Attempt<Term> {
    let mut query = OneStep::new(&refutation.game.outputs, &refutation.game.first.assumptions);
    let goals = refutation.opening_causes.clone();
    query.aim(&mut p.terms, goals.iter().copied());
    let mut stuck = Stuck {
        point: refutation.opening.clone(),
        core: goals,
    };
    let wide = optional(p.briefly(200, |p| query.widen(p, &mut stuck)))?;
    let cube = wide.unwrap_or_else(|| refutation.opening_pins(&mut p.terms));
    Ok(p.terms.and(cube))
}

impl Game<'_> {
    /// The last step that was played, or `None` once the component is stuck.
    fn take_step(
        &mut self,
        p: &mut Prover,
        mut required: Vec<Term>,
        at: &Position,
    ) -> Attempt<Option<Evaluator>> {
        required.push(match &at.rank {
            Some((rank, value, _)) => {
                let value = p.terms.number(value.clone(), Sort::Int);
                p.terms.replace(at.forcing, *rank, value)
            }
            None => at.forcing,
        });
        self.run.aims.push(at.forcing);
        let mut inputs = self.table.choose_inputs(p, &required)?;
        let seen = self.table.seen(&mut p.terms, &mut inputs);
        let Some(mut played) = self.best_reply(p, &seen, at)? else {
            self.run.push(&p.terms, self.table, &mut inputs);
            return Ok(None);
        };
        self.run.push(&p.terms, self.table, &mut played);
        let Some((rank, value, reasons)) = &at.rank else {
            return Ok(Some(played));
        };
        let mut frame = Frame::still(&p.terms, &self.table.leaves, &mut played);
        frame
            .0
            .push((*rank, Value::Number(value.clone()), Number::ZERO));
        self.recent.push((frame, *reasons));
        Ok(Some(self.skip_ahead(p)?.unwrap_or(played)))
    }

    fn best_reply(
        &mut self,
        p: &mut Prover,
        seen: &[Term],
        at: &Position,
    ) -> Attempt<Option<Evaluator>> {
        for stage in (0..at.stage + usize::from(at.rank.is_some())).rev() {
            let mut required = [seen, &self.escapes[..stage]].concat();
            if let Stage::Ramp(ramp) = &self.stages[stage] {
                let current = at.rank.as_ref().filter(|_| stage == at.stage);
                match self.highest_rank(p, ramp, &required, current.map(|rank| &rank.1))? {
                    Some(placed) => required.push(placed),
                    None => continue,
                }
            }
            if let Some(played) = self.table.choose_outputs(p, &required)? {
                return Ok(Some(played));
            }
        }
        self.table.choose_outputs(p, seen)
    }

    /// A formula that puts the next state as far up the ramp as the component can get.
    fn highest_rank(
        &mut self,
        p: &mut Prover,
        ramp: &Ramp,
        required: &[Term],
        current: Option<&Number>,
    ) -> Attempt<Option<Term>> {
        let terms = &mut p.terms;
        let members = ramp.members(terms);
        let below = ramp.one_lower(terms, members);
        let not_below = terms.not(below);
        let placed = terms.and([ramp.range, members, not_below]);
        let placed = self.successor.apply(terms, placed);
        let top = current.cloned().unwrap_or(ENDLESS.into());
        let above = terms.number(&top + Number::ONE, Sort::Int);
        let distance = terms.subtract(above, ramp.rank);
        let top = terms.number(top, Sort::Int);
        let required = [required, &[placed, terms.at_most(ramp.rank, top)]].concat();
        let best =
            self.table
                .component
                .scoped(&required, |solver| match least(p, solver, distance)? {
                    Some((distance, _))
                        if current.is_none() && distance < Number::from(ENDLESS / 2) =>
                    {
                        self.run.could_delay = true;
                        least(p, solver, ramp.rank)
                    }
                    best => Ok(best),
                })?;
        Ok(best.map(|(_, mut model)| {
            let rank = model.constant(&mut p.terms, ramp.rank);
            p.terms.replace(placed, ramp.rank, rank)
        }))
    }

    fn locate(&self, p: &mut Prover, mut state: Evaluator, pins: &[Term]) -> Attempt<Position> {
        let lost = Stop::solver("a trace left the lost states");
        let (stage, cube) = (self.stages.iter().enumerate())
            .find_map(|(at, s)| {
                Some((
                    at,
                    s.cubes().iter().find(|c| state.holds(&p.terms, c.region))?,
                ))
            })
            .ok_or(lost.clone())?;
        let Stage::Ramp(ramp) = &self.stages[stage] else {
            return Ok(Position {
                stage,
                rank: None,
                forcing: cube.forcing,
            });
        };
        let mut ranks = Solver::with(&[pins, &[ramp.range, ramp.members(&mut p.terms)]].concat());
        let (rank, mut state) = least(p, &mut ranks, ramp.rank)?.ok_or(lost.clone())?;
        let mut holds = |formula| state.holds(&p.terms, formula);
        let phase = ramp
            .phases
            .iter()
            .find(|phase| holds(phase.members))
            .ok_or(lost.clone())?;
        let next_move = phase
            .moves
            .iter()
            .find(|cube| holds(cube.region))
            .ok_or(lost)?;
        let earlier: Vec<Term> = self.stages[..stage]
            .iter()
            .map(|s| s.region(&mut p.terms))
            .collect();
        let earlier = p.terms.or(earlier);
        let reasons = [
            ramp.range,
            phase.members,
            next_move.region,
            next_move.forcing,
            p.terms.not(earlier),
        ];
        Ok(Position {
            stage,
            rank: Some((ramp.rank, rank, p.terms.and(reasons))),
            forcing: next_move.forcing,
        })
    }

    /// If the latest steps repeat with a fixed change, plays them for as long as that works.
    /// Returns the last step of that.
    fn skip_ahead(&mut self, p: &Prover) -> Attempt<Option<Evaluator>> {
        for period in 1..=LONGEST_PERIOD.min(self.recent.len() / 2) {
            let (older, newer) = self.recent[self.recent.len() - 2 * period..].split_at(period);
            let frames = older
                .iter()
                .zip(newer)
                .map(|(old, new)| continuation(&old.0, &new.0));
            let Some(frames) = frames.collect::<Option<Vec<Frame>>>() else {
                continue;
            };
            let reasons: Vec<Term> = newer.iter().map(|&(_, reasons)| reasons).collect();
            let mut stretch = Stretch { frames, rounds: 0 };
            let valid = stretch
                .valid_rounds(&p.terms, self.table, &reasons)
                .unwrap_or_default();
            // The first of these rounds has been played.
            if valid > Number::from(2) {
                stretch.rounds = (u64::try_from(valid.numerator()).ok())
                    .filter(|&rounds| rounds < ENDLESS && self.run.length() < ENDLESS)
                    .ok_or(Stop::solver("the trace has too many steps to count"))?;
                let last = stretch.frames[period - 1]
                    .after(stretch.rounds - 1)
                    .values();
                self.run
                    .stretches
                    .truncate(self.run.stretches.len() - period);
                self.run.stretches.push(stretch);
                self.recent.clear();
                return Ok(Some(last));
            }
        }
        Ok(None)
    }
}

/// `new`, moving on as it moved from `old`, unless a Boolean differs.
fn continuation(old: &Frame, new: &Frame) -> Option<Frame> {
    let lines = old
        .0
        .iter()
        .zip(&new.0)
        .map(|((leaf, old, _), (_, new, _))| {
            let moves = matches!(new, Value::Number(_)) || old == new;
            moves.then(|| (*leaf, new.clone(), new.number() - old.number()))
        });
    lines.collect::<Option<_>>().map(Frame)
}
