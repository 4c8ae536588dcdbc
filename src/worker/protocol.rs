//! The messages between a worker and its supervisor, one JSON value a line.
//!
//! Requests go to the worker's standard input, and it ends when that closes.

use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::outcome::{Options, Outcome, Reason};

/// The environment variable that makes a process a worker. It holds the level of the log.
pub const WORKER_VARIABLE: &str = "VIABLE_WORKER";
/// The line before a worker's messages. A program that embeds Viable may print others first.
pub const GREETING: &str = "viable worker";

/// The time past the limit in which a check may still hand in its last results.
const GRACE: Duration = Duration::from_millis(200);

/// How long a check may take.
pub fn lifetime(options: &Options) -> Duration {
    // Bounded, so that adding it to the clock cannot overflow.
    options.timeout.min(Duration::from_secs(u32::MAX.into())) + GRACE
}

#[derive(Serialize, Deserialize)]
pub struct Request<C> {
    pub contract: C,
    pub options: Options,
    pub memory_mb: u64,
}

#[derive(Serialize, Deserialize)]
pub enum Message<O = Outcome> {
    /// All that is known so far.
    Found(O),
    /// The check is complete. A worker that `stays` takes another request.
    Complete {
        outcome: O,
        stays: bool,
    },
    /// The worker is ending. The reason applies if there is no verdict yet.
    Ended(Reason),
    Log {
        level: String,
        text: String,
    },
}
