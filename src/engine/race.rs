//! Runs algorithms side by side on the games that were not decided at once.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering};
use std::sync::mpsc::{self, Sender};
use std::time::{Duration, Instant};

use super::algorithms::Algorithm;
use super::{Decision, Game, Progress};
use crate::contract::Terms;
use crate::outcome::Reason;
use crate::solver::{Prover, Stop};

/// How often progress is reported.
const TICK: Duration = Duration::from_millis(50);
/// A refuted game waits at least this long for the games before it, so that which one is
/// reported does not depend on scheduling.
const GRACE: Duration = Duration::from_secs(2);

pub struct Race<'a> {
    pub algorithms: &'a [Algorithm],
    pub max_depth: u64,
    pub games_at_once: usize,
    pub waits_for_order: bool,
}

/// A decision's terms are in `terms`, which extends the graph that the race started with.
pub struct Finish {
    pub decision: Decision,
    pub terms: Option<Terms>,
}

#[derive(Default)]
struct Lane {
    cancelled: Arc<AtomicBool>,
    safe_steps: Arc<AtomicU64>,
    running: usize,
    /// The first algorithm's result, until another one decides.
    finish: Option<Finish>,
}

impl Drop for Lane {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::SeqCst);
    }
}

impl Lane {
    fn is_refuted(&self) -> bool {
        matches!(
            self.finish,
            Some(Finish {
                decision: Decision::Unrealizable(_),
                ..
            })
        )
    }

    /// `None` once the game is known to be safe for ever.
    fn safe_steps(&self) -> Option<u64> {
        match self.finish {
            Some(Finish {
                decision: Decision::Realizable(_),
                ..
            }) => None,
            _ => Some(self.safe_steps.load(Ordering::Relaxed)),
        }
    }
}

impl Race<'_> {
    /// Ends once a game is refuted. The games that had not ended by then have `None`.
    pub fn run(&self, p: &Prover, games: &[&Game], progress: Progress) -> Vec<Option<Finish>> {
        let (sender, finishes) = mpsc::channel();
        let (began, mut deadline) = (Instant::now(), p.deadline);
        let mut lanes: Vec<Lane> = Vec::new();
        while Instant::now() < deadline {
            let refuted = lanes.iter().position(Lane::is_refuted);
            let contenders = &lanes[..refuted.unwrap_or(lanes.len())];
            let busy = contenders.iter().filter(|lane| lane.running > 0).count();
            if refuted.is_some() {
                deadline = deadline.min(Instant::now() + GRACE.max(2 * began.elapsed()));
            } else if lanes.len() < games.len() && busy < self.games_at_once {
                lanes.push(self.start(p, lanes.len(), games[lanes.len()], &sender));
                continue;
            }
            if busy == 0 || refuted.is_some() && !self.waits_for_order {
                break;
            }
            let wait = TICK.min(deadline.saturating_duration_since(Instant::now()));
            if let Ok((game, algorithm, finish)) = finishes.recv_timeout(wait) {
                settle(&mut lanes[game], algorithm, finish);
            }
            if lanes.len() == games.len()
                && let Some(steps) = lanes.iter().filter_map(Lane::safe_steps).min()
            {
                progress(steps);
            }
        }
        lanes.resize_with(games.len(), Lane::default);
        lanes.iter_mut().map(|lane| lane.finish.take()).collect()
    }

    fn start(
        &self,
        p: &Prover,
        index: usize,
        game: &Game,
        sender: &Sender<(usize, usize, Finish)>,
    ) -> Lane {
        let mut lane = Lane::default();
        for (number, &algorithm) in self.algorithms.iter().enumerate() {
            let max_depth = self.max_depth;
            let (game, sender) = (game.clone(), sender.clone());
            let safe_steps = lane.safe_steps.clone();
            let work = move |mut p: Prover| {
                let progress = |steps| _ = safe_steps.fetch_max(steps, Ordering::Relaxed);
                let decision = algorithm(&mut p, &game, max_depth, &progress);
                let finish = Finish {
                    decision: decision.unwrap_or_else(Decision::from),
                    terms: Some(std::mem::take(&mut p.terms)),
                };
                // Nobody listens once the race is over.
                _ = sender.send((index, number, finish));
            };
            match p.spawn(lane.cancelled.clone(), work) {
                Ok(_) => lane.running += 1,
                Err(_) => {
                    lane.finish = Some(Finish {
                        decision: Stop::Unknown(Reason::Memory).into(),
                        terms: None,
                    });
                }
            }
        }
        lane
    }
}

fn settle(lane: &mut Lane, algorithm: usize, finish: Finish) {
    if lane.running == 0 {
        return;
    }
    lane.running -= 1;
    if !matches!(finish.decision, Decision::Unknown { .. }) {
        lane.running = 0;
        lane.cancelled.store(true, Ordering::SeqCst);
    } else if algorithm > 0 {
        return;
    }
    lane.finish = Some(finish);
}
