//! The messages between a worker and its supervisor, one JSON value a line.

use std::os::unix::process::ExitStatusExt;
use std::process::ExitStatus;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::outcome::{Options, Outcome, Reason, Verdict};

/// The time past the limit in which a check may still hand in its last results.
const GRACE: Duration = Duration::from_millis(200);

/// How long a worker may live.
pub fn lifetime(options: &Options) -> Duration {
    // Bounded, so that adding it to the clock cannot overflow.
    options.timeout.min(Duration::from_secs(u32::MAX.into())) + GRACE
}

#[derive(Serialize, Deserialize)]
pub struct Request<C> {
    pub contract: C,
    pub options: Options,
    pub memory_mb: u64,
    pub parent: u32,
}

#[derive(Serialize, Deserialize)]
pub enum Message<O> {
    Found(O),
    /// Nothing more will come. The reason applies if there is no verdict yet.
    Ended(Reason),
}

/// What the supervisor knows of one check.
#[derive(Default)]
pub struct Progress {
    pub outcome: Outcome,
    /// Once this is set, `outcome` has a verdict and no longer changes.
    pub finished: bool,
    partial_line: Vec<u8>,
}

impl Progress {
    /// Takes in the worker's next bytes, and tells whether they completed a message.
    pub fn receive(&mut self, bytes: &[u8]) -> bool {
        let mut news = false;
        for piece in bytes.split_inclusive(|&byte| byte == b'\n') {
            self.partial_line.extend_from_slice(piece);
            if self.finished || !piece.ends_with(b"\n") {
                break;
            }
            news = true;
            match serde_json::from_slice(&std::mem::take(&mut self.partial_line)) {
                Ok(Message::<Outcome>::Found(outcome)) => {
                    self.finished = outcome.complete && outcome.verdict.is_some();
                    self.outcome = outcome;
                }
                Ok(Message::Ended(reason)) => self.end(reason),
                Err(error) => self.fail(format!("the worker sent a bad message: {error}")),
            }
        }
        news
    }

    /// Keeps what was found. Only a missing verdict becomes unknown.
    pub fn end(&mut self, reason: Reason) {
        self.finished = true;
        self.outcome.verdict.get_or_insert(Verdict::Unknown(reason));
    }

    pub fn fail(&mut self, why: String) {
        self.end(Reason::Solver(why));
    }

    /// The worker's stream closed in the middle of a check.
    pub fn died(&mut self, status: Option<ExitStatus>) {
        self.fail(match status {
            Some(status) if status.signal() == Some(libc::SIGKILL) => {
                "the worker was killed".to_owned()
            }
            Some(status) => format!("the worker crashed with {status}"),
            None => "the worker crashed".to_owned(),
        });
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn line(verdict: Option<Verdict>) -> Vec<u8> {
        let outcome = Outcome {
            verdict,
            safe_steps: 7,
            ..Outcome::default()
        };
        let mut line = serde_json::to_vec(&Message::Found(outcome)).unwrap();
        line.push(b'\n');
        line
    }

    #[test]
    fn a_message_counts_once_it_is_whole() {
        let mut progress = Progress::default();
        let line = line(None);
        assert!(!progress.receive(&line[..9]));
        assert!(progress.receive(&line[9..]));
        assert_eq!((progress.outcome.safe_steps, progress.finished), (7, false));
    }

    #[test]
    fn a_limit_keeps_the_safe_steps_and_gives_its_reason() {
        let mut progress = Progress::default();
        progress.receive(&line(None));
        progress.end(Reason::Time);
        let outcome = progress.outcome;
        assert_eq!(outcome.verdict, Some(Verdict::Unknown(Reason::Time)));
        assert_eq!(outcome.safe_steps, 7);
    }

    #[test]
    fn a_crash_after_the_verdict_keeps_it() {
        let mut progress = Progress::default();
        progress.receive(&line(Some(Verdict::Unrealizable)));
        progress.receive(b"{\"Found\":");
        progress.died(None);
        assert_eq!(progress.outcome.verdict, Some(Verdict::Unrealizable));
        assert!(progress.finished && !progress.outcome.complete);
    }
}
