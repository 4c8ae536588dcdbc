//! The paper's implemented algorithm: the simplified base check and the extend check.

use super::history::History;
use super::{Decision, Game, OneStep, SafeSteps, Step, fixpoint};
use crate::contract::{Assignment, Evaluator, Strategy, Substitution, Term, Terms};
use crate::outcome::{Engine, Reason};
use crate::solver::{Attempt, Prover, Stop};

pub fn solve(p: &mut Prover, game: &Game, max_depth: u64, safe: SafeSteps) -> Attempt<Decision> {
    let run = match search(p, game, Term::TRUE, max_depth, safe)? {
        Ok(strategy) => return Ok(Decision::Realizable(Engine::KInduction, strategy)),
        Err(run) => run,
    };
    // The run shows that some component gets stuck. The exact base check says whether all do.
    Ok(
        match fixpoint::refute_within(p, game, run.len() as u64, None) {
            Ok(Some(mut refutation)) => {
                refutation.engine = Engine::KInduction;
                Decision::Unrealizable(refutation)
            }
            unconfirmed => Decision::Unknown {
                stop: unconfirmed
                    .err()
                    .unwrap_or(Stop::Unknown(Reason::Unconfirmed)),
                suspicion: Some(run),
            },
        },
    )
}

/// Succeeds if the game is realizable by k-induction with `invariant`. A failure proves nothing.
pub fn prove(
    p: &mut Prover,
    game: &Game,
    invariant: Term,
    max_depth: u64,
    safe: SafeSteps,
) -> Attempt<Decision> {
    match search(p, game, invariant, max_depth, safe)? {
        Ok(strategy) => Ok(Decision::Realizable(Engine::KInduction, strategy)),
        Err(_) => Err(Stop::Unknown(Reason::Unconfirmed)),
    }
}

/// A strategy once both checks hold, or else a run that gets stuck.
fn search(
    p: &mut Prover,
    game: &Game,
    invariant: Term,
    max_depth: u64,
    safe: SafeSteps,
) -> Attempt<Result<Strategy, Vec<Vec<Term>>>> {
    let mut consistency = OneStep::new(&game.outputs, &game.first.assumptions);
    consistency.aim(&mut p.terms, game.first.goals());
    if let Some(mut stuck) = consistency.find_stuck(p, &[])? {
        let frame = Renaming::original(&p.terms, &game.first);
        return Ok(Err(vec![frame.pins(&mut p.terms, &mut stuck.point)]));
    }
    let mut paths = Paths::new(&mut p.terms, game, invariant);
    safe(1);
    for depth in 0..=max_depth {
        if paths.extend_check(p)? {
            let history = History::new(&mut p.terms, game, invariant, depth as usize);
            let options = [consistency.options(), paths.options()];
            return Ok(Ok(history.strategy(&mut p.terms, &[], options)));
        } else if let Some(run) = paths.base_check(p)? {
            return Ok(Err(run));
        }
        safe(depth + 2);
        paths.lengthen(&mut p.terms);
    }
    Err(Stop::Unknown(Reason::Depth))
}

/// Paths that lead up to one more step. They grow backwards, so that the last step keeps its
/// variables and its witnesses serve both checks at every depth.
pub struct Paths<'a> {
    game: &'a Game,
    invariant: Term,
    query: OneStep,
    /// The last step comes first.
    frames: Vec<Renaming>,
}

/// Pairs the leaves of a step with the variables that stand for them in a path.
struct Renaming(Vec<(Term, Term)>);

impl Renaming {
    fn original(terms: &Terms, step: &Step) -> Self {
        let leaves = terms.leaves(step.roots().chain(step.next.keys().copied()));
        Self(leaves.into_iter().map(|leaf| (leaf, leaf)).collect())
    }

    fn substitution(&self) -> Substitution {
        self.0.iter().copied().collect()
    }

    fn pins(&self, terms: &mut Terms, model: &mut Evaluator) -> Vec<Term> {
        let mut pin = |&(leaf, variable): &(Term, Term)| {
            let value = model.constant(terms, variable);
            terms.equal(leaf, value)
        };
        self.0.iter().map(&mut pin).collect()
    }
}

impl<'a> Paths<'a> {
    pub fn new(terms: &mut Terms, game: &'a Game, invariant: Term) -> Self {
        let mut query = OneStep::new(&game.outputs, &game.later.assumptions);
        query.aim(terms, game.later.goals());
        query.restrict(invariant);
        Self {
            game,
            invariant,
            query,
            frames: vec![Renaming::original(terms, &game.later)],
        }
    }

    /// Whether every path of this length, from any state, can take one more step.
    pub fn extend_check(&mut self, p: &mut Prover) -> Attempt<bool> {
        Ok(self.query.find_stuck(p, &[])?.is_none())
    }

    /// The replies that all checks so far have found.
    pub fn options(&self) -> Vec<Assignment> {
        self.query.options()
    }

    /// A stuck run that has a first step and then a path of this length.
    fn base_check(&mut self, p: &mut Prover) -> Attempt<Option<Vec<Vec<Term>>>> {
        let (frame, started) = self.step_before(&mut p.terms, &self.game.first, Term::TRUE);
        let Some(mut stuck) = self.query.find_stuck(p, &[started])? else {
            return Ok(None);
        };
        let frames = std::iter::once(&frame).chain(self.frames.iter().rev());
        Ok(Some(
            frames
                .map(|frame| frame.pins(&mut p.terms, &mut stuck.point))
                .collect(),
        ))
    }

    pub fn lengthen(&mut self, terms: &mut Terms) {
        let (frame, taken) = self.step_before(terms, &self.game.later, self.invariant);
        self.query.restrict(taken);
        self.frames.push(frame);
    }

    /// A copy of `step` that leads to the start of the path.
    fn step_before(&self, terms: &mut Terms, step: &Step, invariant: Term) -> (Renaming, Term) {
        let mut frame = Renaming::original(terms, step);
        for (_, variable) in &mut frame.0 {
            *variable = terms.fresh(terms.sort(*variable));
        }
        let (mut before, mut after) = (
            frame.substitution(),
            self.frames[self.frames.len() - 1].substitution(),
        );
        let taken = step.taken(terms, invariant, &mut before, &mut after);
        (frame, taken)
    }
}
