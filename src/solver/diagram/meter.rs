//! The limits on diagrams: work, time and nodes.

use std::cell::Cell;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Instant;

use crate::outcome::Reason;
use crate::solver::{Prover, Stop};

/// The limits are looked at after this much work.
const STRIDE: u64 = 1 << 12;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Limit {
    Work,
    Time,
    Nodes,
}

impl Limit {
    pub fn stop(self) -> Stop {
        match self {
            Self::Work => Stop::Effort,
            Self::Time => Stop::Unknown(Reason::Time),
            Self::Nodes => Stop::Unknown(Reason::Memory),
        }
    }
}

/// A unit of work is one visit to a node. Unlike time, work is the same in every run.
pub struct Meter {
    pub work: Cell<u64>,
    pub most_work: Cell<u64>,
    pub most_nodes: Cell<usize>,
    next_look: Cell<u64>,
    stopped: Cell<Option<Limit>>,
    deadline: Instant,
    cancelled: Arc<AtomicBool>,
}

impl Meter {
    pub fn new(p: &Prover) -> Self {
        Self {
            work: Cell::new(0),
            most_work: Cell::new(u64::MAX),
            most_nodes: Cell::new(usize::MAX),
            next_look: Cell::new(STRIDE),
            stopped: Cell::new(None),
            deadline: p.deadline,
            cancelled: p.cancelled.clone(),
        }
    }

    /// Counts one unit. Returns whether work may go on.
    #[inline]
    pub fn tick(&self, nodes: impl FnOnce() -> usize) -> bool {
        self.spend(1, nodes)
    }

    #[inline]
    pub fn spend(&self, units: u64, nodes: impl FnOnce() -> usize) -> bool {
        self.work.set(self.work.get() + units);
        self.work.get() < self.next_look.get() || self.stopped().is_none() && self.look(nodes())
    }

    #[cold]
    fn look(&self, nodes: usize) -> bool {
        let is_late = self.cancelled.load(Ordering::SeqCst) || Instant::now() >= self.deadline;
        self.stopped.set(if is_late {
            Some(Limit::Time)
        } else if self.work.get() > self.most_work.get() {
            Some(Limit::Work)
        } else if nodes > self.most_nodes.get() {
            Some(Limit::Nodes)
        } else {
            self.next_look.set(self.work.get() + STRIDE);
            return true;
        });
        false
    }

    #[inline]
    pub fn stopped(&self) -> Option<Limit> {
        self.stopped.get()
    }

    /// What stopped the work, which may now go on.
    pub fn resume(&self) -> Option<Limit> {
        self.stopped.take()
    }
}
