//! Runs methods side by side on the games that were not decided at once.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

use super::methods::{self, Lane};
use super::transfer::Transfer;
use super::{Decision, Game, SafeSteps};
use crate::contract::Terms;

use crate::solver::Prover;

/// How often the safe steps are reported.
const TICK: Duration = Duration::from_millis(50);
/// A refuted game waits at least this long for the games before it, so that which one is
/// reported does not depend on scheduling.
const GRACE: Duration = Duration::from_secs(2);

pub struct Race {
    pub lanes: &'static [Lane],
    pub max_depth: u64,
    pub games_at_once: usize,
    pub waits_for_order: bool,
}

/// A decision's terms are in `terms`, which extends the graph that the race started with.
struct Finish {
    decision: Decision,
    terms: Terms,
}

/// The lanes that work on one game.
#[derive(Default)]
struct Heat {
    cancelled: Arc<AtomicBool>,
    safe_steps: Arc<AtomicU64>,
    running: usize,
    /// The first lane's result, until another one decides.
    finish: Option<Finish>,
}

impl Drop for Heat {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::SeqCst);
    }
}

impl Heat {
    fn decision(&self) -> Option<&Decision> {
        self.finish.as_ref().map(|finish| &finish.decision)
    }

    fn is_refuted(&self) -> bool {
        matches!(self.decision(), Some(Decision::Unrealizable(_)))
    }

    /// `None` once the game is known to be safe for ever.
    fn safe_steps(&self) -> Option<u64> {
        let is_proved = matches!(self.decision(), Some(Decision::Realizable(..)));
        (!is_proved).then(|| self.safe_steps.load(Ordering::Relaxed))
    }

    fn settle(&mut self, lane: usize, finish: Finish) {
        if self.running == 0 {
            return;
        }
        self.running -= 1;
        if finish.decision.is_verdict() {
            self.running = 0;
            self.cancelled.store(true, Ordering::SeqCst);
        } else if lane > 0 {
            return;
        }
        self.finish = Some(finish);
    }
}

impl Race {
    /// Ends once a game is refuted. The games that had not ended by then have `None`.
    pub fn run(&self, p: &mut Prover, games: &[&Game], safe: SafeSteps) -> Vec<Option<Decision>> {
        let (sender, finishes) = mpsc::channel();
        let (began, mut deadline) = (Instant::now(), p.deadline);
        let mut heats: Vec<Heat> = Vec::new();
        while Instant::now() < deadline {
            let refuted = heats.iter().position(Heat::is_refuted);
            let contenders = &heats[..refuted.unwrap_or(heats.len())];
            let busy = contenders.iter().filter(|heat| heat.running > 0).count();
            if refuted.is_some() {
                deadline = deadline.min(Instant::now() + GRACE.max(2 * began.elapsed()));
            } else if heats.len() < games.len() && busy < self.games_at_once {
                heats.push(self.start(p, heats.len(), games[heats.len()], &sender));
                continue;
            }
            if busy == 0 || refuted.is_some() && !self.waits_for_order {
                break;
            }
            let wait = TICK.min(deadline.saturating_duration_since(Instant::now()));
            if let Ok((game, lane, finish)) = finishes.recv_timeout(wait) {
                heats[game].settle(lane, finish);
            }
            if heats.len() == games.len()
                && let Some(steps) = heats.iter().filter_map(Heat::safe_steps).min()
            {
                safe(steps);
            }
        }
        heats.resize_with(games.len(), Heat::default);
        let shared = p.terms.size();
        let bring = |(mut heat, game): (Heat, &&Game)| {
            let mut finish = heat.finish.take()?;
            Transfer::new(&finish.terms, &mut p.terms, shared).decision(&mut finish.decision);
            if let Decision::Unrealizable(refutation) = &mut finish.decision
                && self.has_rival_refuters(&p.terms, game)
            {
                refutation.forget_hints();
            }
            Some(finish.decision)
        };
        heats.into_iter().zip(games).map(bring).collect()
    }

    /// If so, which proof is found depends on scheduling, and a conflict must not.
    fn has_rival_refuters(&self, terms: &Terms, game: &Game) -> bool {
        let refutes = |lane: &&Lane| lane.iter().any(|m| m.refutes && (m.suits)(terms, game));
        self.lanes.iter().filter(refutes).count() > 1
    }

    fn start(
        &self,
        p: &Prover,
        index: usize,
        game: &Game,
        sender: &Sender<(usize, usize, Finish)>,
    ) -> Heat {
        let mut heat = Heat::default();
        for (number, &lane) in self.lanes.iter().enumerate() {
            if !lane.iter().any(|method| (method.suits)(&p.terms, game)) {
                continue;
            }
            let max_depth = self.max_depth;
            let (game, sender) = (game.clone(), sender.clone());
            let safe_steps = heat.safe_steps.clone();
            let work = move |mut p: Prover| {
                let safe = |steps| _ = safe_steps.fetch_max(steps, Ordering::Relaxed);
                let finish = Finish {
                    decision: methods::run(lane, &mut p, &game, max_depth, &safe),
                    terms: std::mem::take(&mut p.terms),
                };
                // Nobody listens once the race is over.
                _ = sender.send((index, number, finish));
            };
            match p.spawn(heat.cancelled.clone(), work) {
                Ok(_) => heat.running += 1,
                Err(stop) => {
                    heat.finish = Some(Finish {
                        decision: stop.into(),
                        terms: Terms::default(),
                    });
                }
            }
        }
        heat
    }
}
