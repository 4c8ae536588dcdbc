//! Plays a refutation out. The environment heads for the earliest stage, and the component
//! stays in the latest that it can.

use super::Table;
use super::repeat::ENDLESS;
use super::run::Run;
use crate::contract::{
    Assignment, Descent, Evaluator, Number, Op, Sort, Stage, Substitution, Term, Terms, Value,
};
use crate::engine::fixpoint::least;
use crate::engine::{OneStep, Refutation, Stuck};
use crate::solver::{Attempt, Prover, Solver, Stop, optional};

/// An attack from a forward search has a stage for each of its many steps, and they hardly overlap.
const NEAR_STAGES: usize = 48;

/// Where a state lies in the refutation, and the environment's move there.
struct Position {
    stage: usize,
    /// The rank in each descent around the state, from the outermost.
    ranks: Vec<(Term, Value)>,
    /// Why the move applies.
    reasons: Vec<Term>,
    forcing: Term,
}

struct Playout<'a> {
    table: &'a mut Table,
    stages: &'a [Stage],
    /// How many of the stages just before one the component takes care to avoid.
    foresight: usize,
    best_replies: Option<&'a [Assignment; 2]>,
    successor: Substitution,
    run: Run,
}

pub fn play(p: &mut Prover, table: &mut Table, refutation: &Refutation) -> Attempt<Run> {
    table.remember(&mut p.terms, &refutation.attack);
    let mut position = Position {
        stage: refutation.attack.stages.len(),
        ranks: Vec::new(),
        reasons: Vec::new(),
        forcing: opening(p, refutation)?,
    };
    let mut playout = Playout {
        foresight: if refutation.is_shortest {
            usize::MAX
        } else {
            NEAR_STAGES
        },
        best_replies: refutation.best_replies.as_ref(),
        successor: table.step.successor(),
        table,
        stages: &refutation.attack.stages,
        run: Run::default(),
    };
    let mut state = vec![Term::FIRST];
    while let Some(mut played) = playout.take_step(p, state, position)? {
        state = playout.table.next_state(&mut p.terms, &mut played);
        let reached = playout.table.step.next_state(&p.terms, &mut played);
        position = locate(p, playout.stages, reached, &state)?;
    }
    Ok(playout.run)
}

/// The first move, as wide as it can be made, so that there are simple values to choose.
fn opening(p: &mut Prover, refutation: &Refutation) -> Attempt<Term> {
    let mut query = OneStep::new(&refutation.game.outputs, &refutation.game.first.assumptions);
    let goals = refutation.opening_causes.clone();
    query.aim(&mut p.terms, goals.iter().copied());
    let mut stuck = Stuck {
        point: refutation.opening(&p.terms),
        core: goals,
    };
    let wide = optional(p.briefly(200, |p| query.widen(p, &mut stuck)))?;
    let cube = wide.unwrap_or_else(|| {
        let picks = refutation.game.opening(&mut p.terms, &mut stuck.point);
        picks
            .into_iter()
            .map(|(a, b)| p.terms.equal(a, b))
            .collect()
    });
    Ok(p.terms.and(cube))
}

impl Playout<'_> {
    /// The last step that was played, or `None` once the component is stuck.
    fn take_step(
        &mut self,
        p: &mut Prover,
        mut required: Vec<Term>,
        at: Position,
    ) -> Attempt<Option<Evaluator>> {
        let constant =
            |(rank, value): &(Term, Value)| (*rank, p.terms.constant(value.clone(), Sort::Int));
        let mut ranks: Substitution = at.ranks.iter().map(constant).collect();
        required.push(ranks.apply(&mut p.terms, at.forcing));
        self.run.aims.push(at.forcing);
        let mut inputs = self.table.choose_inputs(p, &required)?;
        let seen = self.table.seen(&mut p.terms, &mut inputs);
        let reachable = &self.stages[..at.stage + usize::from(!at.ranks.is_empty())];
        let Some(mut played) = self.reply(p, reachable, seen)? else {
            self.run
                .push(&p.terms, &self.table.leaves, &mut inputs, Term::TRUE);
            return Ok(None);
        };
        let mut leaves = self.table.leaves.clone();
        let mut played = played.assigned(&p.terms, leaves.iter().map(|&leaf| (leaf, leaf)));
        for (rank, value) in &at.ranks {
            leaves.push(*rank);
            played.set(*rank, value.clone());
        }
        let reasons = p.terms.and(at.reasons);
        self.run.push(&p.terms, &leaves, &mut played, reasons);
        if !at.ranks.is_empty()
            && let Some(last) = self.run.skip_ahead(&p.terms, self.table)?
        {
            played = last;
        }
        Ok(Some(played))
    }

    /// The outputs that put the end off longest. `seen` fixes all that the component sees.
    fn reply(
        &mut self,
        p: &mut Prover,
        stages: &[Stage],
        seen: Vec<Term>,
    ) -> Attempt<Option<Evaluator>> {
        if let Some(replies) = self.best_replies {
            let picks = &replies[usize::from(!seen.contains(&Term::FIRST))];
            let picks = picks
                .iter()
                .map(|&(output, pick)| p.terms.equal(output, pick));
            let required: Vec<Term> = seen.iter().copied().chain(picks).collect();
            if let Some(played) = self.table.choose_outputs(p, &required)? {
                return Ok(Some(played));
            }
        }
        let required = self.best_place(p, stages, seen, Term::TRUE)?;
        self.table.choose_outputs(p, &required)
    }

    /// Adds to `required` that the next state lies as late in `stages` as the component can get.
    fn best_place(
        &mut self,
        p: &mut Prover,
        stages: &[Stage],
        required: Vec<Term>,
        focus: Term,
    ) -> Attempt<Vec<Term>> {
        for (at, stage) in stages.iter().enumerate().rev() {
            let [earlier, region] = [
                union(&mut p.terms, &stages[at.saturating_sub(self.foresight)..at]),
                stage.region(&mut p.terms),
            ];
            let not_earlier = p.terms.not(earlier);
            let placed = p.terms.and([not_earlier, region, focus]);
            let mut required =
                [&required[..], &[self.successor.apply(&mut p.terms, placed)]].concat();
            let Stage::Descent(descent) = stage else {
                if (self.table.component).scoped(&required, |s| s.is_satisfiable(p, &[]))? {
                    return Ok(required);
                }
                continue;
            };
            if let Some(placed) = self.highest_rank(p, descent, &required)? {
                required.extend(placed);
                return self.best_place(p, &descent.stages, required, descent.members);
            }
        }
        Ok(required)
    }

    /// Formulas that put the next state as far up the descent as the component can get.
    fn highest_rank(
        &mut self,
        p: &mut Prover,
        descent: &Descent,
        required: &[Term],
    ) -> Attempt<Option<[Term; 2]>> {
        let terms = &mut p.terms;
        let lower = descent.lower_members(terms);
        let not_lower = terms.not(lower);
        let placed = terms.and([descent.members, not_lower]);
        let placed = self.successor.apply(terms, placed);
        let top = terms.number(ENDLESS, Sort::Int);
        let distance = terms.subtract(top, descent.rank);
        let required = [
            required,
            &[placed, terms.apply(Op::Lt, &[descent.rank, top])],
        ]
        .concat();
        let best =
            self.table
                .component
                .scoped(&required, |solver| match least(p, solver, distance)? {
                    Some((distance, _)) if distance < Number::from(ENDLESS / 2) => {
                        self.run.could_delay = true;
                        least(p, solver, descent.rank)
                    }
                    best => Ok(best),
                })?;
        Ok(best.map(|(_, mut model)| [placed, model.pinned(&mut p.terms, descent.rank)]))
    }
}

fn union(terms: &mut Terms, stages: &[Stage]) -> Term {
    terms.or(stages.iter().flat_map(Stage::moves).map(|cube| cube.region))
}

/// `pins` are formulas that fix `state`.
fn locate(
    p: &mut Prover,
    mut stages: &[Stage],
    mut state: Evaluator,
    pins: &[Term],
) -> Attempt<Position> {
    let astray = Stop::solver("a trace left the lost states");
    let mut pins = pins.to_vec();
    let (mut outermost, mut ranks, mut reasons) = (None, Vec::new(), Vec::new());
    loop {
        let (at, cube) = (stages.iter().enumerate())
            .find_map(|(at, s)| {
                Some((
                    at,
                    s.moves().iter().find(|c| state.holds(&p.terms, c.region))?,
                ))
            })
            .ok_or(astray.clone())?;
        let stage = *outermost.get_or_insert(at);
        let earlier = union(&mut p.terms, &stages[..at]);
        reasons.push(p.terms.not(earlier));
        let Stage::Descent(descent) = &stages[at] else {
            reasons.extend([cube.region, cube.forcing]);
            return Ok(Position {
                stage,
                ranks,
                reasons,
                forcing: cube.forcing,
            });
        };
        reasons.extend([descent.members]);
        let mut solver = Solver::with(&[&pins[..], &[descent.members]].concat());
        let (rank, _) = least(p, &mut solver, descent.rank)?.ok_or(astray.clone())?;
        state.set(descent.rank, Value::Number(rank.clone()));
        pins.push(state.pinned(&mut p.terms, descent.rank));
        ranks.push((descent.rank, Value::Number(rank)));
        stages = &descent.stages;
    }
}
