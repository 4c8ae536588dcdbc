//! Spreads many easy games over threads.
//!
//! Who gets which game depends on neither timing nor the number of cores, so that runs agree.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::JoinHandle;

use super::methods::Trial;
use super::transfer::Transfer;
use super::{Decision, Game};
use crate::contract::Terms;
use crate::solver::Prover;

/// A thread with a Z3 context of its own costs as much as some dozens of easy games.
const GAMES_PER_SHARD: usize = 100;
const MOST_SHARDS: usize = 4;

type Proved = Vec<(Game, Decision)>;

/// The games of all shards but the first, which the caller tries itself.
#[derive(Default)]
pub struct Shards {
    /// How many games the caller tries before it waits for the others.
    pub own: usize,
    threads: Vec<JoinHandle<(Proved, Terms)>>,
    /// The size of the graph of terms that the threads started with.
    shared: usize,
    cancelled: Arc<AtomicBool>,
}

impl Shards {
    pub fn start(p: &Prover, games: &[&Game], trial: Trial) -> Self {
        let count = (games.len() / GAMES_PER_SHARD).clamp(1, MOST_SHARDS);
        let mut shards = Self::default();
        shards.shared = p.terms.size();
        shards.own = games.len().div_ceil(count).max(1);
        for games in games.chunks(shards.own).skip(1) {
            let games: Vec<Game> = games.iter().map(|&game| game.clone()).collect();
            let work = move |mut p: Prover| {
                let realizable =
                    games
                        .into_iter()
                        .filter_map(|game| match trial.run(&mut p, &game, &|_| {}) {
                            Some(proved @ Decision::Realizable(..)) => Some((game, proved)),
                            _ => None,
                        });
                (realizable.collect(), p.terms)
            };
            // Without a thread, the caller gets to these games itself.
            shards
                .threads
                .extend(p.spawn(shards.cancelled.clone(), work).ok());
        }
        shards
    }

    /// Waits for the games that turn out to be realizable.
    pub fn finish(&mut self, terms: &mut Terms) -> Proved {
        let mut all = Proved::new();
        for thread in self.threads.drain(..) {
            let (mut proved, from) = thread.join().unwrap_or_default();
            let mut transfer = Transfer::new(&from, terms, self.shared);
            (proved.iter_mut()).for_each(|(_, decision)| transfer.decision(decision));
            all.extend(proved);
        }
        all
    }
}

impl Drop for Shards {
    fn drop(&mut self) {
        self.cancelled.store(true, Ordering::SeqCst);
    }
}
