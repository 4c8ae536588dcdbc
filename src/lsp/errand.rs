//! A check that one request waits for, on a thread and a worker of its own.

use std::sync::Arc;
use std::thread;
use std::time::Duration;

use crate::contract::Contract;
use crate::outcome::{Options, Outcome};
use crate::worker::{DEFAULT_MEMORY_MB, Supervisor};

/// How soon a cancelled request or an overdue worker is noticed.
const LOOK_INTERVAL: Duration = Duration::from_millis(50);

pub struct Errands(Supervisor<()>);

impl Errands {
    /// For the thread that calls this.
    pub fn new() -> Self {
        let this_thread = thread::current();
        let wake = Arc::new(move || this_thread.unpark());
        Self(Supervisor::new(DEFAULT_MEMORY_MB, wake))
    }

    pub fn run(
        &mut self,
        contract: &Arc<Contract>,
        options: Options,
        is_cancelled: impl Fn() -> bool,
    ) -> Result<Outcome, String> {
        self.0.start((), Arc::clone(contract), options);
        loop {
            thread::park_timeout(LOOK_INTERVAL);
            match self.0.news().pop() {
                Some(news) if news.elapsed.is_some() => return Ok(news.outcome),
                _ if is_cancelled() => return Err("It was cancelled.".into()),
                _ => {}
            }
        }
    }
}
