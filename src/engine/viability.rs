//! The paper's first algorithm: the exact base check and the extend check.

use super::fixpoint::{Advance, Fixpoint};
use super::history::History;
use super::k_induction::Paths;
use super::{Decision, Game, SafeSteps};
use crate::contract::Term;
use crate::outcome::{Engine, Reason};
use crate::solver::{Attempt, Prover, Stop};

/// The fixpoint's layers answer the base check without its nested quantifiers. The component
/// follows them until it has a past that is long enough for the extend check.
pub fn solve(p: &mut Prover, game: &Game, max_depth: u64, safe: SafeSteps) -> Attempt<Decision> {
    let mut layers = Fixpoint::new(game, None);
    let mut paths = Paths::new(&mut p.terms, game, Term::TRUE);
    let mut closed = false;
    // The states outside the first layer, outside the first two, and so on.
    let (mut outside, mut replies) = (Vec::new(), Vec::new());
    for depth in 0..=max_depth {
        if !closed {
            match layers.advance(p, safe)? {
                Advance::Lost(mut refutation) => {
                    refutation.engine = Engine::Viability;
                    return Ok(Decision::Unrealizable(refutation));
                }
                Advance::Closed => closed = true,
                Advance::Deeper => {}
            }
        }
        safe(depth + 1);
        let [first, later] = layers.options();
        if paths.extend_check(p)? {
            let strategy = if closed {
                layers.strategy(&mut p.terms)
            } else {
                let history = History::new(&mut p.terms, game, Term::TRUE, outside.len());
                let region: Vec<Term> = (history.started.iter().zip(outside.into_iter().rev()))
                    .map(|(&started, outside)| p.terms.implies(started, outside))
                    .collect();
                replies.extend(paths.options());
                history.strategy(&mut p.terms, &region, [first, replies])
            };
            return Ok(Decision::Realizable(Engine::Viability, strategy));
        }
        if !closed {
            let region = layers.region(&mut p.terms);
            outside.push(p.terms.and(region));
            replies.extend(later);
        }
        paths.lengthen(&mut p.terms);
    }
    Err(Stop::Unknown(Reason::Depth))
}
