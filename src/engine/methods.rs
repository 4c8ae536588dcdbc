//! Which methods each `--engine` runs, and on which thread.

use std::sync::LazyLock;
use std::time::Instant;

use super::diagrams::{self, Effort};
use super::fixpoint::{self, few_states};
use super::invariants::{self, Guesses};
use super::{
    Decision, Game, SafeSteps, delay_lines, forward, k_induction, many_witnesses, simple_component,
    viability,
};
use crate::contract::Terms;
use crate::outcome::{Engine, Reason};
use crate::solver::{Attempt, Prover, Stop};

/// Most groups need far fewer, and so never pay for a thread.
const TRIAL_QUERIES: u64 = 800;
/// Queries times the size of the game.
const TRIAL_WORK: u64 = 120_000;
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

/// The cheapest come first, and some come again with a larger allowance.
const SECOND_LANE: Lane = &[
    DELAY_LINES,
    forward_search::<1200>(),
    SIMPLE_COMPONENT,
    Method {
        suits: has_real_counters,
        ..ranks::<800>()
    },
    MANY_WITNESSES,
    SHALLOW_INDUCTION,
    FEW_STATES,
    Method {
        suits: has_real_counters,
        ..ranks::<5000>()
    },
    forward_search::<5000>(),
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
        suits: |terms, game| diagrams::suits(terms, game) && fixpoint::has_counters(terms, game),
        ..ranks::<5000>()
    },
    Method {
        suits: diagrams::suits,
        ..PAIRS
    },
];

/// Counters in a game without reals are left to the lane of the diagrams.
fn has_real_counters(terms: &Terms, game: &Game) -> bool {
    fixpoint::has_counters(terms, game) && !diagrams::suits(terms, game)
}

const DELAY_LINES: Method = Method {
    name: "delay lines",
    suits: delay_lines::may_have_lines,
    solve: |p, game, _, _| {
        delay_lines::solve(p, game, |p, game| {
            p.allowing(SHORT_QUERIES, |p| {
                fixpoint::solve(p, game, Guesses::Simple, &|_| {})
            })
        })
    },
    refutes: true,
};

/// How much of the time that is left a method gets. In a large game, its allowance lasts too long.
fn share(is_second_try: bool) -> f64 {
    if is_second_try { 0.5 } else { 0.15 }
}

const fn forward_search<const BOXES: usize>() -> Method {
    Method {
        name: "forward search",
        suits: fixpoint::has_counters,
        solve: |p, game, _, _| {
            p.sharing_time(share(BOXES > 2000), |p| forward::solve(p, game, BOXES))
        },
        refutes: true,
    }
}

const fn ranks<const QUERIES: u64>() -> Method {
    Method {
        name: "ranks",
        suits: fixpoint::has_counters,
        solve: |p, game, _, _| {
            p.sharing_time(share(QUERIES > 2000), |p| {
                p.briefly(QUERIES, |p| fixpoint::solve_with_ranks(p, game))
            })
        },
        refutes: true,
    }
}

const SIMPLE_COMPONENT: Method = Method {
    name: "simple component",
    suits: |_, game| !game.outputs.is_empty() && game.registers().next().is_some(),
    solve: |p, game, _, _| p.sharing_time(share(false), |p| simple_component::prove(p, game)),
    refutes: false,
};

const MANY_WITNESSES: Method = Method {
    name: "many witnesses",
    suits: many_witnesses::suits,
    solve: |p, game, _, _| many_witnesses::prove(p, game),
    refutes: false,
};

const SHALLOW_INDUCTION: Method = Method {
    name: "shallow k-induction",
    suits: |_, _| true,
    solve: |p, game, depth, safe| {
        let invariant = invariants::find(p, game, Guesses::Simple)?;
        p.briefly(SHORT_QUERIES, |p| {
            k_induction::prove(p, game, invariant, SHALLOW_DEPTH.min(depth), safe)
        })
    },
    refutes: false,
};

const FEW_STATES: Method = Method {
    name: "few states",
    suits: |_, _| true,
    solve: |p, game, _, _| {
        let invariant = invariants::find(p, game, Guesses::Simple)?;
        p.briefly(SHORT_QUERIES, |p| few_states::prove(p, game, invariant))
    },
    refutes: false,
};

const PAIRS: Method = Method {
    name: "invariants over pairs",
    suits: |_, _| true,
    solve: with_pairs,
    refutes: false,
};

fn with_pairs(p: &mut Prover, game: &Game, depth: u64, safe: SafeSteps) -> Attempt<Decision> {
    // Without state, this would only repeat the fixpoint's one question.
    game.registers().next().ok_or(Stop::Effort)?;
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

/// `VIABLE_METHOD` has one method of the second lane go first, so that tests reach it with games
/// that are small enough to enumerate.
static FAVOURITE: LazyLock<Option<&Method>> = LazyLock::new(|| {
    let name = std::env::var("VIABLE_METHOD").ok()?;
    SECOND_LANE.iter().find(|method| method.name == name)
});

/// The first, brief try at a game.
#[derive(Clone, Copy)]
pub struct Trial {
    pub engine: Engine,
    pub max_depth: u64,
}

impl Trial {
    /// `None` if the game is hard.
    pub fn run(self, p: &mut Prover, game: &Game, safe: SafeSteps) -> Option<Decision> {
        let (method, began) = (&lanes(self.engine)[0][0], Instant::now());
        let briefly = |p: &mut Prover, game: &Game, safe: SafeSteps| {
            p.briefly(TRIAL_QUERIES, |p| {
                (method.solve)(p, game, self.max_depth, safe)
            })
        };
        if let Some(favourite) = *FAVOURITE
            && let Ok(decision) = (favourite.solve)(p, game, self.max_depth, safe)
        {
            tracing::info!(method = favourite.name, "{decision}");
            return Some(decision);
        }
        if self.engine == Engine::Auto
            && delay_lines::may_have_lines(&p.terms, game)
            && let Ok(decision) = delay_lines::solve(p, game, |p, game| briefly(p, game, &|_| {}))
        {
            tracing::debug!(method = "delay lines", took = ?began.elapsed(), "brief trial: {decision}");
            return Some(decision);
        }
        let decision = p.allowing(self.queries(&p.terms, game), |p| briefly(p, game, safe));
        let decision = decision.unwrap_or_else(Decision::from);
        tracing::debug!(method = method.name, took = ?began.elapsed(), "brief trial: {decision}");
        Some(decision).filter(Decision::is_verdict)
    }

    /// Queries about a large game are slow, and must not keep the diagrams waiting.
    fn queries(self, terms: &Terms, game: &Game) -> u64 {
        let affordable = TRIAL_WORK / (terms.cone(game.later.roots()).len() as u64 + 1);
        let has_rival = || self.engine == Engine::Auto && diagrams::suits(terms, game);
        match affordable < TRIAL_QUERIES && has_rival() {
            true => affordable.max(TRIAL_QUERIES / 16),
            false => TRIAL_QUERIES,
        }
    }
}
