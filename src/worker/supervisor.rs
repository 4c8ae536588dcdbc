//! Hands checks to workers, for the command line and the server alike.

use std::io;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, Sender};
use std::time::{Duration, Instant};

use rustc_hash::FxHashMap;

use super::check::Check;
use super::process::{Heard, Worker};
use super::protocol::{Message, Request};
use crate::contract::Contract;
use crate::outcome::{Options, Outcome, Reason};

/// How long a worker with nothing to do is kept.
const IDLE_TIME: Duration = Duration::from_secs(30);

/// Checks that run side by side, each under a key. Dropping it kills all its workers.
pub struct Supervisor<K> {
    memory_mb: u64,
    /// Oldest first.
    running: Vec<Assignment<K>>,
    /// Workers that wait for a check, each with the time at which it is let go.
    idle: Vec<(WorkerId, Instant)>,
    workers: FxHashMap<WorkerId, Worker>,
    last_id: WorkerId,
    events: (Sender<Event>, Receiver<Event>),
    wake: Wake,
}

/// All that one check has found so far.
pub struct News<K> {
    pub key: K,
    pub outcome: Outcome,
    /// Set in the last news of a check, which always has a verdict.
    pub elapsed: Option<Duration>,
}

/// Tells a thread that waits that another has something for it.
pub type Wake = Arc<dyn Fn() + Send + Sync>;

type WorkerId = u64;
type Event = (WorkerId, Heard, Instant);

struct Assignment<K> {
    key: K,
    /// `None` if none could be started.
    worker: Option<WorkerId>,
    check: Check,
}

impl<K: Copy> Supervisor<K> {
    /// Another thread calls `wake` whenever [`Self::news`] may have something to tell.
    pub fn new(memory_mb: u64, wake: Wake) -> Self {
        Self {
            memory_mb,
            running: Vec::new(),
            idle: Vec::new(),
            workers: FxHashMap::default(),
            last_id: 0,
            events: mpsc::channel(),
            wake,
        }
    }

    /// The running checks, oldest first, each with its age and latest outcome.
    pub fn running(&self) -> impl ExactSizeIterator<Item = (K, Duration, &Outcome)> {
        (self.running.iter()).map(|one| (one.key, one.check.began.elapsed(), &one.check.outcome))
    }

    /// Gets a worker ready, since a check is likely to come.
    pub fn prepare(&mut self) {
        // If none can be started, the check will say so.
        if let Ok(worker) = self.free_worker() {
            self.idle.push((worker, Instant::now() + IDLE_TIME));
        }
    }

    /// A failure to start becomes an unknown verdict.
    pub fn start(&mut self, key: K, contract: Arc<Contract>, options: Options) {
        let mut check = Check::begin(&contract.name, &options);
        let worker = self.free_worker();
        match &worker {
            Ok(worker) => self.workers[worker].ask(Request {
                contract,
                options,
                memory_mb: self.memory_mb,
            }),
            Err(error) => {
                let why = format!("cannot start a worker: {error}");
                check.hear(Err(why), Instant::now());
                (self.wake)();
            }
        }
        let worker = worker.ok();
        self.running.push(Assignment { key, worker, check });
    }

    /// Kills the workers of these checks, of which there is no more news.
    pub fn cancel(&mut self, chosen: impl Fn(K) -> bool) {
        for cancelled in self.running.extract_if(.., |one| chosen(one.key)) {
            cancelled.worker.map(|worker| self.workers.remove(&worker));
        }
    }

    /// Lets all idle workers go but one.
    pub fn keep_one_idle(&mut self) {
        let spare = self.idle.len().saturating_sub(1);
        for (worker, _) in self.idle.drain(..spare) {
            self.workers.remove(&worker);
        }
    }

    /// When [`Self::news`] must be called even if nothing wakes the caller.
    pub fn next_deadline(&self) -> Option<Instant> {
        let checks = self.running.iter().map(|one| one.check.deadline);
        checks.chain(self.idle.iter().map(|idle| idle.1)).min()
    }

    /// What has changed since the last call. It does not wait.
    pub fn news(&mut self) -> Vec<News<K>> {
        let now = Instant::now();
        while let Ok(event) = self.events.1.try_recv() {
            self.receive(event);
        }
        for (worker, _) in self.idle.extract_if(.., |idle| idle.1 <= now) {
            self.workers.remove(&worker);
        }
        let mut news = Vec::new();
        for Assignment { key, check, .. } in &mut self.running {
            if check.elapsed.is_none() && check.deadline <= now {
                check.end(Reason::Time, now);
            }
            if std::mem::take(&mut check.has_news) {
                news.push(News {
                    key: *key,
                    outcome: Outcome {
                        certificate: check.outcome.certificate.take(),
                        ..check.outcome.clone()
                    },
                    elapsed: check.elapsed,
                });
            }
        }
        for ended in (self.running).extract_if(.., |one| one.check.elapsed.is_some()) {
            match ended.worker {
                Some(id) if ended.check.frees_worker => self.idle.push((id, now + IDLE_TIME)),
                Some(id) => drop(self.workers.remove(&id)),
                None => {}
            }
        }
        news
    }

    fn receive(&mut self, (worker, heard, at): Event) {
        match (self.running.iter_mut()).find(|one| one.worker == Some(worker)) {
            Some(assignment) => assignment.check.hear(heard, at),
            None if matches!(heard, Ok(Message::Log { .. })) => {}
            None => {
                self.idle.retain(|idle| idle.0 != worker);
                if let (Some(_), Err(why)) = (self.workers.remove(&worker), heard) {
                    tracing::warn!("between two checks, {why}");
                }
            }
        }
    }

    fn free_worker(&mut self) -> io::Result<WorkerId> {
        if let Some((worker, _)) = self.idle.pop() {
            return Ok(worker);
        }
        self.last_id += 1;
        let (id, events, wake) = (self.last_id, self.events.0.clone(), self.wake.clone());
        let worker = Worker::start(self.memory_mb, move |heard| {
            if events.send((id, heard, Instant::now())).is_ok() {
                wake();
            }
        })?;
        self.workers.insert(id, worker);
        Ok(id)
    }
}
