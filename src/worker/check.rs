//! What the supervisor knows of one check.

use std::time::{Duration, Instant};

use super::process::Heard;
use super::protocol::{Message, lifetime};
use crate::log;
use crate::outcome::{Options, Outcome, Reason, Verdict};
use crate::report::{self, show_duration, verdict_summary};

pub struct Check {
    name: String,
    pub outcome: Outcome,
    pub began: Instant,
    pub deadline: Instant,
    /// Set once it has ended. `outcome` then has a verdict, and no longer changes.
    pub elapsed: Option<Duration>,
    /// Whether `outcome` has changed since this was last cleared.
    pub has_news: bool,
    /// Whether it has left its worker fit for another check.
    pub frees_worker: bool,
}

impl Check {
    pub fn begin(name: &str, options: &Options) -> Self {
        tracing::debug!("`{name}`: checking for up to {:?}", options.timeout);
        let began = Instant::now();
        Self {
            name: name.to_owned(),
            outcome: Outcome::default(),
            began,
            deadline: began + lifetime(options),
            elapsed: None,
            has_news: false,
            frees_worker: false,
        }
    }

    /// Takes in what its worker said `at` that time.
    pub fn hear(&mut self, heard: Heard, at: Instant) {
        match heard {
            _ if self.elapsed.is_some() => {
                self.frees_worker &= matches!(heard, Ok(Message::Log { .. }));
            }
            Ok(Message::Found(outcome)) => self.learn(outcome),
            Ok(Message::Complete { outcome, stays }) => {
                self.frees_worker = stays;
                self.learn(outcome);
                self.finish(at);
            }
            Ok(Message::Ended(reason)) => self.end(reason, at),
            Ok(Message::Log { level, text }) => {
                let level = level.parse().unwrap_or(tracing::Level::INFO);
                log::event(level, &format!("`{}`: {text}", self.name));
            }
            Err(why) => {
                tracing::warn!("`{}`: {why}", self.name);
                self.end(Reason::Solver(why), at);
            }
        }
    }

    fn learn(&mut self, mut outcome: Outcome) {
        // The worker sends it once, and nobody may have asked for news since.
        outcome.certificate = outcome.certificate.or(self.outcome.certificate.take());
        (self.outcome, self.has_news) = (outcome, true);
    }

    /// Keeps what was found. Only a missing verdict becomes unknown.
    pub fn end(&mut self, reason: Reason, at: Instant) {
        if self.outcome.verdict.is_some() && !matches!(reason, Reason::Solver(_)) {
            tracing::info!("`{}`: {}", self.name, report::reason(&reason));
        }
        self.outcome.verdict.get_or_insert(Verdict::Unknown(reason));
        self.finish(at);
    }

    fn finish(&mut self, at: Instant) {
        let elapsed = at.saturating_duration_since(self.began);
        (self.elapsed, self.has_news) = (Some(elapsed), true);
        let how = match &self.outcome.verdict {
            Some(Verdict::Unknown(reason)) => format!(": {}", report::reason(reason)),
            _ => format!(", by {}", report::engine_name(self.outcome.engine)),
        };
        let (verdict, time) = (verdict_summary(&self.outcome), show_duration(elapsed));
        tracing::info!("`{}` is {verdict} after {time}{how}", self.name);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(verdict: Option<Verdict>, last: Heard) -> Check {
        let outcome = Outcome {
            verdict,
            safe_steps: 7,
            ..Outcome::default()
        };
        let mut check = Check::begin("C", &Options::default());
        check.hear(Ok(Message::Found(outcome)), Instant::now());
        assert!(check.has_news && check.elapsed.is_none());
        check.hear(last, Instant::now());
        assert!(check.elapsed.is_some());
        check
    }

    #[test]
    fn a_limit_keeps_the_safe_steps_and_gives_its_reason() {
        let outcome = after(None, Ok(Message::Ended(Reason::Time))).outcome;
        assert_eq!(outcome.verdict, Some(Verdict::Unknown(Reason::Time)));
        assert_eq!(outcome.safe_steps, 7);
    }

    #[test]
    fn a_crash_after_the_verdict_keeps_it() {
        let outcome = after(Some(Verdict::Unrealizable), Err("it crashed".into())).outcome;
        assert_eq!(outcome.verdict, Some(Verdict::Unrealizable));
        assert!(!outcome.complete);
    }

    #[test]
    fn a_worker_that_dies_after_its_answer_is_not_kept() {
        let outcome = Outcome {
            verdict: Some(Verdict::Realizable),
            ..Outcome::default()
        };
        let stays = true;
        let mut check = after(None, Ok(Message::Complete { outcome, stays }));
        assert!(check.frees_worker);
        check.hear(Err("it crashed".into()), Instant::now());
        assert!(!check.frees_worker);
        assert_eq!(check.outcome.verdict, Some(Verdict::Realizable));
    }
}
