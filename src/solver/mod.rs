//! The only folder that names Z3 and OxiDD: terms go in, and models, unsatisfiable cores and
//! decision diagrams come out.

pub mod bits;
pub mod diagram;
mod finite;
mod heap;
#[cfg(z3_on_demand)]
mod library;
mod query;
mod translate;

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, LazyLock};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use crate::contract::{Evaluator, Term, Terms};
use crate::outcome::Reason;
pub use finite::FiniteSolver;
pub use query::{Answer, Solver};
use translate::Translation;

/// The build has put Z3 into the program.
#[cfg(not(z3_on_demand))]
mod library {
    pub fn load() -> Result<(), &'static str> {
        Ok(())
    }
}

/// Z3 and the walks over numeric terms recurse as deep as a term is nested. Only the pages that
/// are touched count as memory.
pub const STACK_BYTES: usize = 256 << 20;

/// Z3's resource units for one query: about a tenth of a second, and some seconds.
const BRIEF_UNITS: u32 = 300_000;
const ORDINARY_UNITS: u32 = 20_000_000;
const BRIEF_NONLINEAR_TIME: Duration = Duration::from_millis(300);

/// Why work ended without an answer.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// The allowance is spent. Unlike time, that happens at the same point in every run.
    Effort,
    Unknown(Reason),
}

pub type Attempt<T> = Result<T, Stop>;

impl Stop {
    pub fn solver(message: &str) -> Self {
        Self::Unknown(Reason::Solver(message.to_owned()))
    }

    pub fn into_reason(self) -> Reason {
        match self {
            Self::Effort => Reason::Time,
            Self::Unknown(reason) => reason,
        }
    }
}

/// One thread's terms, their images in Z3, and its limits.
pub struct Prover {
    pub terms: Terms,
    pub deadline: Instant,
    translation: Translation,
    cancelled: Arc<AtomicBool>,
    queries_left: u64,
    /// Z3's resource units for one query. Zero is no limit.
    query_units: u32,
    /// Whether every query gets a timer.
    is_timed: bool,
}

impl Prover {
    /// Nothing interrupts this prover, so each query has a bound of some seconds' work.
    pub fn new(terms: Terms, deadline: Instant) -> Self {
        heap::prepare();
        Self {
            terms,
            deadline,
            translation: Translation::default(),
            cancelled: Arc::default(),
            queries_left: u64::MAX,
            query_units: ORDINARY_UNITS,
            is_timed: false,
        }
    }

    /// Runs `work` on a thread of its own, with a copy of the terms and with unbounded queries.
    /// It is interrupted once `cancelled` is set.
    pub fn spawn<T: Send + 'static>(
        &self,
        cancelled: Arc<AtomicBool>,
        work: impl FnOnce(Self) -> T + Send + 'static,
    ) -> Attempt<JoinHandle<T>> {
        library::load().map_err(Stop::solver)?;
        let (terms, deadline) = (self.terms.clone(), self.deadline);
        let span = tracing::Span::current();
        let share = Arc::clone(&SPAWNED);
        thread::Builder::new()
            .stack_size(STACK_BYTES)
            .spawn(move || {
                let _share = share;
                let prover = Self {
                    cancelled: cancelled.clone(),
                    query_units: 0,
                    ..Self::new(terms, deadline)
                };
                let context = z3::Context::thread_local();
                let handle = context.handle();
                thread::scope(|scope| {
                    let (_running, ended) = mpsc::channel::<()>();
                    scope.spawn(move || {
                        let pause = Duration::from_millis(10);
                        while ended.recv_timeout(pause) == Err(RecvTimeoutError::Timeout) {
                            if cancelled.load(Ordering::SeqCst) {
                                handle.interrupt();
                            }
                        }
                    });
                    span.in_scope(|| work(prover))
                })
            })
            .map_err(|_| Stop::Unknown(Reason::Memory))
    }

    /// Runs `work` with at most `queries` small queries.
    pub fn briefly<T>(&mut self, queries: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let units = std::mem::replace(&mut self.query_units, BRIEF_UNITS);
        let result = self.allowing(queries, work);
        self.query_units = units;
        result
    }

    /// Runs `work` with queries that only the deadline limits.
    pub fn patiently<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = (self.query_units, self.is_timed);
        (self.query_units, self.is_timed) = (0, true);
        let result = work(self);
        (self.query_units, self.is_timed) = outer;
        result
    }

    /// Runs `work` with at most `queries` queries.
    pub fn allowing<T>(&mut self, queries: u64, work: impl FnOnce(&mut Self) -> T) -> T {
        let granted = queries.min(self.queries_left);
        let kept = self.queries_left - granted;
        self.queries_left = granted;
        let result = work(self);
        self.queries_left += kept;
        result
    }

    /// Runs `work` with this `share` of the time that is left.
    pub fn sharing_time<T>(&mut self, share: f64, work: impl FnOnce(&mut Self) -> T) -> T {
        self.until(self.deadline_for(share), work)
    }

    /// When this `share` of the time that is left will be over.
    pub fn deadline_for(&self, share: f64) -> Instant {
        let now = Instant::now();
        now + self.deadline.saturating_duration_since(now).mul_f64(share)
    }

    pub fn until<T>(&mut self, deadline: Instant, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.deadline;
        self.deadline = deadline.min(outer);
        let result = work(self);
        self.deadline = outer;
        result
    }

    fn query_milliseconds(&self) -> u32 {
        let mut left = self.deadline.saturating_duration_since(Instant::now());
        if self.query_units == BRIEF_UNITS {
            left = left.min(BRIEF_NONLINEAR_TIME);
        }
        u32::try_from(left.as_millis() + 1).unwrap_or(u32::MAX)
    }

    pub fn in_time(&self) -> Attempt<()> {
        if self.cancelled.load(Ordering::SeqCst) || Instant::now() >= self.deadline {
            return Err(Stop::Unknown(Reason::Time));
        }
        Ok(())
    }

    /// A model of all `formulas`, from a query that shares nothing with earlier ones.
    pub fn satisfy(&mut self, formulas: &[Term]) -> Attempt<Option<Evaluator>> {
        Solver::with(formulas).model(self, &[])
    }
}

/// Each thread of [`Prover::spawn`] holds a share of this while it works.
static SPAWNED: LazyLock<Arc<()>> = LazyLock::new(Arc::default);

/// Whether any thread of [`Prover::spawn`] is still at work.
pub fn has_spawned_work() -> bool {
    Arc::strong_count(&SPAWNED) > 1
}

/// Makes this thread's Z3 context, which takes much of the time of an easy check.
pub fn warm_up() {
    heap::prepare();
    if library::load().is_ok() {
        z3::Context::thread_local();
    }
}

/// Turns a spent allowance into `None`, for work that is only an optimisation.
pub fn optional<T>(attempt: Attempt<T>) -> Attempt<Option<T>> {
    match attempt {
        Ok(value) => Ok(Some(value)),
        Err(stop @ Stop::Unknown(Reason::Time)) => Err(stop),
        Err(_) => Ok(None),
    }
}
