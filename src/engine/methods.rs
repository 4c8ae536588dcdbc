//! Which methods each `--engine` runs, and on which thread.

use std::time::Instant;

use super::diagrams::{self, Effort};
use super::fixpoint::{self, few_states};
use super::invariants::{self, Guesses};
use super::{Decision, Game, SafeSteps, k_induction, viability};
use crate::contract::Terms;
use crate::outcome::{Engine, Reason};
use crate::solver::{Attempt, Prover, Stop};

/// Most groups need far fewer, and so never pay for a thread.
const TRIAL_QUERIES: u64 = 800;
/// What the portfolio's short attempts may take.
const SHALLOW_DEPTH: u64 = 4;
const SHORT_QUERIES: u64 = 3000;

/// A way to find a proof for one simplified group.
pub struct Method {
    pub name: &'static str,
    /// Whether the game has a shape that is worth a try.
    pub suits: fn(&Terms, &Game) -> bool,
    /// Takes the depth limit too. It must end early if other methods are to run after it.
    pub solve: fn(&mut Prover, &Game, u64, SafeSteps) -> Attempt<Decision>,
    /// Whether it can find a game unrealizable.
    pub refutes: bool,
}

/// Methods that one thread tries in turn.
pub type Lane = &'static [Method];

/// The lanes that run side by side. The first method of all also makes the brief trial.
pub fn lanes(engine: Engine) -> &'static [Lane] {
    match engine {
        Engine::Auto => &[&[FIXPOINT], SECOND_LANE, DIAGRAM_LANE],
        Engine::Fixpoint => &[&[FIXPOINT]],
        Engine::KInduction => &[&[K_INDUCTION]],
        Engine::Viability => &[&[VIABILITY]],
        Engine::Diagrams => &[&[DIAGRAMS]],
    }
}

const FIXPOINT: Method = Method {
    name: "fixpoint",
    suits: |_, _| true,
    solve: |p, game, _, safe| fixpoint::solve(p, game, Guesses::Simple, safe),
    refutes: true,
};

const DIAGRAMS: Method = Method {
    name: "diagrams",
    solve: |p, game, _, safe| diagrams::solve(p, game, Effort::Unlimited, safe),
    ..FIXPOINT
};

const K_INDUCTION: Method = Method {
    name: "k-induction",
    solve: k_induction::solve,
    ..FIXPOINT
};

const VIABILITY: Method = Method {
    name: "viability",
    solve: viability::solve,
    ..FIXPOINT
};

/// The cheapest come first.
const SECOND_LANE: Lane = &[
    Method {
        name: "shallow k-induction",
        suits: |_, _| true,
        solve: |p, game, depth, safe| {
            let invariant = invariants::find(p, game, Guesses::Simple)?;
            p.briefly(SHORT_QUERIES, |p| {
                k_induction::prove(p, game, invariant, SHALLOW_DEPTH.min(depth), safe)
            })
        },
        refutes: false,
    },
    Method {
        name: "few states",
        suits: |_, _| true,
        solve: |p, game, _, _| {
            let invariant = invariants::find(p, game, Guesses::Simple)?;
            p.briefly(SHORT_QUERIES, |p| few_states::prove(p, game, invariant))
        },
        refutes: false,
    },
    Method {
        suits: |terms, game| !diagrams::suits(terms, game),
        ..PAIRS
    },
];

/// Where this lane runs, the second has only short methods. So no more than two run for long.
const DIAGRAM_LANE: Lane = &[
    Method {
        suits: diagrams::suits,
        solve: |p, game, _, safe| {
            p.sharing_time(0.9, |p| diagrams::solve(p, game, Effort::Fitting, safe))
        },
        ..DIAGRAMS
    },
    Method {
        suits: diagrams::suits,
        ..PAIRS
    },
];

const PAIRS: Method = Method {
    name: "invariants over pairs",
    suits: |_, _| true,
    solve: with_pairs,
    refutes: false,
};

fn with_pairs(p: &mut Prover, game: &Game, depth: u64, safe: SafeSteps) -> Attempt<Decision> {
    let strong = invariants::find(p, game, Guesses::Pairs)?;
    let inductive = p.sharing_time(0.4, |p| k_induction::prove(p, game, strong, depth, safe));
    if inductive.is_ok() || strong == invariants::find(p, game, Guesses::Simple)? {
        return inductive;
    }
    match fixpoint::solve(p, game, Guesses::Pairs, safe)? {
        proved @ Decision::Realizable(..) => Ok(proved),
        _ => Err(Stop::Unknown(Reason::Unconfirmed)),
    }
}

/// The first verdict of these methods, or else what the last of them said.
pub fn run(lane: Lane, p: &mut Prover, game: &Game, depth: u64, safe: SafeSteps) -> Decision {
    let mut decision = Decision::from(Stop::Effort);
    for method in lane {
        if !(method.suits)(&p.terms, game) {
            continue;
        }
        let began = Instant::now();
        decision = (method.solve)(p, game, depth, safe).unwrap_or_else(Decision::from);
        tracing::info!(method = method.name, took = ?began.elapsed(), "{decision}");
        if decision.is_verdict() || p.in_time().is_err() {
            break;
        }
    }
    decision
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
        let (method, began) = (&lanes(self.engine)[0][0], Instant::now());
        let decision = p.briefly(TRIAL_QUERIES, |p| {
            (method.solve)(p, game, self.max_depth, &|_| {})
        });
        let decision = decision.unwrap_or_else(Decision::from);
        tracing::debug!(method = method.name, took = ?began.elapsed(), "brief trial: {decision}");
        Some(decision).filter(Decision::is_verdict)
    }
}
