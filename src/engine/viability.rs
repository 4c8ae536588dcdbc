//! The paper's first algorithm: the exact base check and the extend check.

use super::fixpoint::{Advance, Fixpoint};
use super::k_induction::Paths;
use super::{Decision, Game, Progress};
use crate::contract::Term;
use crate::outcome::{Engine, Reason};
use crate::solver::{Attempt, Prover, Stop};

/// The fixpoint's layers answer the base check without its nested quantifiers.
pub fn solve(p: &mut Prover, game: &Game, max_depth: u64, progress: Progress) -> Attempt<Decision> {
    let mut layers = Fixpoint::new(game, None);
    let mut paths = Paths::new(&mut p.terms, game, Term::TRUE);
    let mut closed = false;
    for depth in 0..=max_depth {
        if !closed {
            match layers.advance(p, progress)? {
                Advance::Lost(mut refutation) => {
                    refutation.engine = Engine::Viability;
                    return Ok(Decision::Unrealizable(refutation));
                }
                Advance::Closed => closed = true,
                Advance::Deeper => {}
            }
            layers.recheck_viable(p)?;
        }
        progress(depth + 1);
        if paths.extend_check(p)? {
            return Ok(Decision::Realizable(Engine::Viability));
        }
        paths.lengthen(&mut p.terms);
    }
    Err(Stop::Unknown(Reason::Depth))
}
