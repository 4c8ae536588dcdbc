//! Runs checks and remembers their answers.
//!
//! Both go by a contract's meaning and not by its place. So a contract that has only moved is not
//! checked again, and a late answer cannot land on a newer text.

use std::sync::Arc;
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::contract::Contract;
use crate::ide::CheckResult;
use crate::outcome::{Options, Outcome, Verdict};
use crate::worker::{self, Supervisor, Wake};
use crate::workspace::{Identified, Meaning};

/// Answers that no open contract needs are kept for undo, up to this many.
const SPARE_ANSWERS: usize = 64;
/// More than the cores of a small machine, so that a few hard contracts leave room for easy ones.
const LEAST_WORKERS: usize = 4;
/// For the first contract of each request, which does not queue behind the others.
const EXTRA_WORKERS: usize = 2;
/// How long a bare verdict waits for its explanation, so that the squiggle does not jump.
const PATIENCE: Duration = Duration::from_millis(250);

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Trigger {
    /// Checks what has no answer.
    Pause,
    /// Also tries again what a crash or a shorter time limit cut short.
    Save,
    /// Checks whatever is known.
    Command,
}

pub struct Checks {
    supervisor: Supervisor<Meaning>,
    workers: usize,
    /// Oldest first.
    answers: IndexMap<Meaning, Kept>,
    /// The last is the next to start.
    queue: IndexMap<Meaning, Job>,
    running: FxHashMap<Meaning, Running>,
    runs: u64,
}

struct Kept {
    answer: Arc<CheckResult>,
    run: u64,
}

struct Job {
    contract: Arc<Contract>,
    options: Options,
    urgent: bool,
    by: Trigger,
}

struct Running {
    name: String,
    run: u64,
    limit: Duration,
    by: Trigger,
    /// A bare verdict, and when it is shown even without its explanation.
    held: Option<(Outcome, Instant)>,
}

impl Checks {
    pub fn new(wake: Wake) -> Self {
        let cores = std::thread::available_parallelism().map_or(1, usize::from);
        Self {
            supervisor: Supervisor::new(worker::DEFAULT_MEMORY_MB, wake),
            workers: LEAST_WORKERS.max(cores / Options::default().threads),
            answers: IndexMap::new(),
            queue: IndexMap::new(),
            running: FxHashMap::default(),
            runs: 0,
        }
    }

    /// Queues the contracts that need a check, in this order and ahead of earlier requests.
    pub fn request(&mut self, contracts: &[Identified], options: &Options, by: Trigger) {
        let needed: Vec<_> = (contracts.iter())
            .filter(|(meaning, _)| self.needs_check(*meaning, options.timeout, by))
            .collect();
        let meanings: FxHashSet<Meaning> = needed.iter().map(|(meaning, _)| *meaning).collect();
        self.stop(|meaning| meanings.contains(meaning));
        for (rank, (meaning, contract)) in needed.into_iter().enumerate().rev() {
            let job = Job {
                contract: Arc::clone(contract),
                options: options.clone(),
                urgent: rank == 0,
                by,
            };
            self.queue.insert(*meaning, job);
        }
    }

    fn needs_check(&self, meaning: Meaning, limit: Duration, by: Trigger) -> bool {
        let queued = self.queue.get(&meaning).map(|job| job.options.timeout);
        let under_way = queued.or(self.running.get(&meaning).map(|running| running.limit));
        match (under_way, self.answers.get(&meaning)) {
            (Some(allowed), _) => allowed < limit,
            (None, Some(kept)) if by == Trigger::Save => {
                let ran_out = (kept.answer.elapsed)
                    .is_some_and(|took| took >= kept.answer.limit.mul_f32(0.9));
                let is_decided = !matches!(kept.answer.outcome.verdict, Some(Verdict::Unknown(_)));
                match ran_out {
                    _ if kept.answer.outcome.complete && is_decided => false,
                    true => kept.answer.limit < limit,
                    false => kept.answer.limit < limit || !kept.answer.outcome.complete,
                }
            }
            (None, kept) => kept.is_none() || by == Trigger::Command,
        }
    }

    /// Stops the checks of all other contracts, and forgets the oldest of their answers.
    pub fn keep_only(&mut self, wanted: &FxHashSet<Meaning>) {
        self.stop(|meaning| !wanted.contains(meaning));
        let unwanted = self.answers.keys().filter(|m| !wanted.contains(m)).count();
        let mut excess = unwanted.saturating_sub(SPARE_ANSWERS);
        self.answers.retain(|meaning, _| {
            let goes = excess > 0 && !wanted.contains(meaning);
            excess -= usize::from(goes);
            !goes
        });
    }

    pub fn cancel_all(&mut self) {
        self.stop(|_| true);
    }

    pub fn forget_all(&mut self) {
        self.cancel_all();
        self.answers.clear();
    }

    fn stop(&mut self, stops: impl Fn(&Meaning) -> bool) {
        self.queue.retain(|meaning, _| !stops(meaning));
        self.running.retain(|meaning, _| !stops(meaning));
        self.supervisor.cancel(|meaning| stops(&meaning));
    }

    /// Gets a worker ready for the check that an edit is likely to need.
    pub fn prepare(&mut self) {
        self.supervisor.prepare();
    }

    /// When [`Self::advance`] must be called even if no worker has spoken.
    pub fn next_deadline(&self) -> Option<Instant> {
        let held = self.running.values().filter_map(|one| one.held.as_ref());
        (held
            .map(|(_, until)| *until)
            .chain(self.supervisor.next_deadline()))
        .min()
    }

    /// Takes in what the workers have found, and starts what is queued.
    pub fn advance(&mut self) {
        for news in self.supervisor.news() {
            self.receive(news.key, news.outcome, news.elapsed);
        }
        let now = Instant::now();
        let overdue: Vec<_> = (self.running.iter_mut())
            .filter_map(|(meaning, one)| Some((*meaning, one.held.take_if(|h| h.1 <= now)?.0)))
            .collect();
        for (meaning, outcome) in overdue {
            self.keep(meaning, outcome, None);
        }
        self.start_queued();
        self.supervisor.keep_one_idle();
    }

    fn start_queued(&mut self) {
        while let Some((_, next)) = self.queue.last()
            && self.running.len() < self.workers + EXTRA_WORKERS * usize::from(next.urgent)
            && let Some((meaning, job)) = self.queue.pop()
        {
            self.runs += 1;
            let running = Running {
                name: job.contract.name.clone(),
                run: self.runs,
                limit: job.options.timeout,
                by: job.by,
                held: None,
            };
            self.running.insert(meaning, running);
            self.supervisor.start(meaning, job.contract, job.options);
        }
    }

    fn receive(&mut self, meaning: Meaning, outcome: Outcome, elapsed: Option<Duration>) {
        let Some(running) = self.running.get_mut(&meaning) else {
            return;
        };
        let is_explained = (outcome.conflicts.first()).is_some_and(|first| first.trace.is_some());
        let is_bare = outcome.verdict == Some(Verdict::Unrealizable) && !is_explained;
        let until = (running.held.take()).map_or(Instant::now() + PATIENCE, |(_, until)| until);
        if is_bare && elapsed.is_none() {
            running.held = Some((outcome, until));
        } else if outcome.verdict.is_some() {
            self.keep(meaning, outcome, elapsed);
        }
    }

    fn keep(&mut self, meaning: Meaning, outcome: Outcome, elapsed: Option<Duration>) {
        let Some(&Running { run, limit, by, .. }) = self.running.get(&meaning) else {
            return;
        };
        let answer = CheckResult {
            outcome,
            elapsed,
            limit,
            is_hurried: by == Trigger::Pause,
        };
        let has_ended = answer.elapsed.is_some();
        if has_ended {
            self.running.remove(&meaning);
        }
        // An earlier run's answer stays until this one has caught up with it.
        let is_behind = (self.answers.get(&meaning)).is_some_and(|kept| {
            kept.run != run && extent(&answer.outcome) < extent(&kept.answer.outcome)
        });
        if has_ended || !is_behind {
            let answer = Arc::new(answer);
            self.answers.insert(meaning, Kept { answer, run });
        }
    }

    /// The latest answer, and whether a check is queued or running.
    pub fn lookup(&self, meaning: Meaning) -> (Option<Arc<CheckResult>>, bool) {
        let answer = self.answers.get(&meaning).map(|kept| kept.answer.clone());
        let is_busy = self.running.contains_key(&meaning) || self.queue.contains_key(&meaning);
        (answer, is_busy)
    }

    /// Such as "Osas and 3 more".
    pub fn activity(&self) -> Option<String> {
        let oldest = self.running.values().min_by_key(|running| running.run)?;
        Some(match self.running.len() + self.queue.len() - 1 {
            0 => oldest.name.clone(),
            more => format!("{} and {more} more", oldest.name),
        })
    }
}

fn extent(outcome: &Outcome) -> (usize, usize) {
    (
        outcome.conflicts.len(),
        outcome.repairs.len() + outcome.fixed_conflicts,
    )
}
