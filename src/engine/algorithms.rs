//! Which algorithms each `--engine` runs side by side.

use super::fixpoint::{self, frugal};
use super::invariants::{self, Guesses};
use super::{Decision, Game, Progress, k_induction, viability};
use crate::outcome::{Engine, Reason};
use crate::solver::{Attempt, Prover, Stop};

/// Most groups need far fewer, and so never pay for a thread.
const TRIAL_QUERIES: u64 = 800;
/// What the portfolio's short attempts may take.
const SHALLOW_DEPTH: u64 = 4;
const SHORT_QUERIES: u64 = 3000;

/// Takes a game and the depth limit.
pub type Algorithm = fn(&mut Prover, &Game, u64, Progress) -> Attempt<Decision>;

/// Only the first may find a game unrealizable, so that its proof is the same in every run.
pub fn algorithms(engine: Engine) -> &'static [Algorithm] {
    match engine {
        Engine::Auto => &[plain_fixpoint, second_opinion],
        Engine::Fixpoint => &[plain_fixpoint],
        Engine::KInduction => &[k_induction::solve],
        Engine::Viability => &[viability::solve],
    }
}

/// The first, brief try at a game.
#[derive(Clone, Copy)]
pub struct Trial {
    pub engine: Engine,
    pub max_depth: u64,
}

impl Trial {
    /// `None` if the game is hard.
    pub fn run(self, p: &mut Prover, game: &Game) -> Option<Decision> {
        let first = algorithms(self.engine)[0];
        let decision = p.briefly(TRIAL_QUERIES, |p| first(p, game, self.max_depth, &|_| {}));
        decision
            .ok()
            .filter(|decision| !matches!(decision, Decision::Unknown { .. }))
    }
}

fn plain_fixpoint(p: &mut Prover, game: &Game, _: u64, progress: Progress) -> Attempt<Decision> {
    fixpoint::solve(p, game, Guesses::Simple, progress)
}

/// Other ways to prove a game realizable, the cheapest first.
fn second_opinion(
    p: &mut Prover,
    game: &Game,
    depth: u64,
    progress: Progress,
) -> Attempt<Decision> {
    let simple = invariants::find(p, game, Guesses::Simple)?;
    let shallow =
        |p: &mut Prover| k_induction::prove(p, game, simple, SHALLOW_DEPTH.min(depth), progress);
    if p.briefly(SHORT_QUERIES, shallow).is_ok() {
        return Ok(Decision::Realizable(Engine::KInduction));
    } else if p
        .briefly(SHORT_QUERIES, |p| frugal::prove(p, game, simple))
        .is_ok()
    {
        return Ok(Decision::Realizable(Engine::Fixpoint));
    }
    let strong = invariants::find(p, game, Guesses::Pairs)?;
    if p.sharing_time(0.4, |p| {
        k_induction::prove(p, game, strong, depth, progress)
    })
    .is_ok()
    {
        return Ok(Decision::Realizable(Engine::KInduction));
    } else if strong != simple
        && let proof @ Decision::Realizable(_) = fixpoint::solve(p, game, Guesses::Pairs, progress)?
    {
        return Ok(proof);
    }
    Err(Stop::Unknown(Reason::Unconfirmed))
}
