//! One contract of an open file, with what is shown of its check.

use std::sync::Arc;
use std::time::Duration;

use serde::{Deserialize, Serialize};

use crate::contract::Contract;
use crate::outcome::{Outcome, Reason, Verdict};
use crate::report::{self, About, Finding};
use crate::source::Span;
use crate::workspace::Identified;

/// What a check has found so far.
#[derive(Debug)]
pub struct CheckResult {
    pub outcome: Outcome,
    /// Set once the check has ended.
    pub elapsed: Option<Duration>,
    pub limit: Duration,
    /// Whether a pause in typing started it, with the short limit.
    pub is_hurried: bool,
}

pub struct Tracked {
    pub name: String,
    pub span: Span,
    /// `None` if an error stops the contract.
    pub current: Option<Identified>,
    pub running: bool,
    pub(super) shown: Option<Shown>,
    /// A check while typing has run out of time, and so an earlier text's conflicts are shown.
    pub(super) is_overdue: bool,
    pub(super) selected: usize,
}

/// An answer with its places in today's text.
pub(super) struct Shown {
    /// As it was checked. Its own spans do not move.
    pub contract: Arc<Contract>,
    pub answer: Arc<CheckResult>,
    pub findings: Vec<Finding>,
    pub guarantees: Vec<Span>,
    pub stale: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    #[default]
    Unchecked,
    Checking,
    Blocked,
    Realizable,
    Unrealizable,
    Unknown,
}

impl Tracked {
    /// Takes an answer for the present contract. Tells whether anything now looks different.
    pub(super) fn show(&mut self, answer: Arc<CheckResult>) -> bool {
        let is_shown = |shown: &Shown| !shown.stale && Arc::ptr_eq(&shown.answer, &answer);
        let Some((_, contract)) =
            (self.current.as_ref()).filter(|_| !self.shown.iter().any(is_shown))
        else {
            return false;
        };
        let outcome = &answer.outcome;
        let is_unfinished = matches!(
            outcome.verdict,
            Some(Verdict::Unrealizable | Verdict::Unknown(Reason::Time))
        ) && outcome.conflicts.is_empty();
        if answer.is_hurried && is_unfinished && self.is_stale() && self.conflicts() > 0 {
            let is_overdue = !self.running;
            return std::mem::replace(&mut self.is_overdue, is_overdue) != is_overdue;
        }
        self.is_overdue = false;
        self.shown = Some(Shown {
            findings: report::findings(contract, outcome),
            guarantees: contract.guarantees.iter().map(|g| g.span).collect(),
            contract: Arc::clone(contract),
            answer,
            stale: false,
        });
        true
    }

    pub fn conflicts(&self) -> usize {
        (self.shown.as_ref()).map_or(0, |shown| shown.answer.outcome.conflicts.len())
    }

    /// The number of the conflict whose trace the inlay hints show.
    pub fn selected_conflict(&self) -> usize {
        if self.selected < self.conflicts() {
            self.selected
        } else {
            0
        }
    }

    /// Whether the last check of the present text needed more time for an answer.
    pub fn is_short_of_time(&self) -> bool {
        let ran_out = |shown: &Shown| {
            !shown.stale && shown.answer.outcome.verdict == Some(Verdict::Unknown(Reason::Time))
        };
        !self.running && (self.is_overdue || self.shown.iter().any(ran_out))
    }

    /// Why it is not realizable, with a sentence for each conflict.
    pub fn problems(&self) -> Vec<String> {
        let findings = self.shown.iter().flat_map(|shown| &shown.findings);
        let mut problems: Vec<_> = (findings.filter(|found| found.about != About::Warning))
            .map(|found| report::neutralise(&found.diagnostic.message))
            .collect();
        problems.dedup();
        problems
    }

    pub fn is_stale(&self) -> bool {
        self.shown.as_ref().is_some_and(|shown| shown.stale)
    }

    pub fn state(&self) -> State {
        match (self.shown.as_ref()).and_then(|shown| shown.answer.outcome.verdict.as_ref()) {
            Some(Verdict::Realizable) => State::Realizable,
            Some(Verdict::Unrealizable) => State::Unrealizable,
            Some(Verdict::Unknown(_)) => State::Unknown,
            None if self.current.is_none() => State::Blocked,
            None if self.running => State::Checking,
            None => State::Unchecked,
        }
    }

    /// The text of the code lens.
    pub fn summary(&self) -> String {
        let opening = match self.state() {
            State::Unchecked => return "not checked".into(),
            State::Checking => return "checking…".into(),
            State::Blocked => return "not checked: an error stops this contract".into(),
            State::Realizable => "✓",
            State::Unrealizable => "✗",
            State::Unknown => "?",
        };
        let mut parts = Vec::new();
        if let Some(Shown { answer, stale, .. }) = &self.shown {
            parts.push(report::verdict_summary(&answer.outcome));
            parts.extend(answer.elapsed.map(report::show_duration));
            parts.extend(stale.then(|| "stale".into()));
        }
        parts.extend(self.running.then(|| "checking…".into()));
        let is_blocked = self.current.is_none();
        parts.extend(is_blocked.then(|| "an error stops this contract".into()));
        parts.extend((self.is_short_of_time()).then(|| "check with more time".into()));
        format!("{opening} {}", parts.join(" · "))
    }

    /// Where a finding's span shows: what lies in another file shows on the contract's name.
    pub fn anchor(&self, span: Span) -> Span {
        match span.file == self.span.file {
            true => span,
            false => self.span,
        }
    }
}
