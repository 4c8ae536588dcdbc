//! The results that a file shows, and how they follow its text between two checks.

use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};

use super::change::Change;
use crate::contract::Contract;
use crate::outcome::{Outcome, Verdict};
use crate::report::{self, Finding};
use crate::source::{Diagnostic, Span, Text};
use crate::workspace::{Contracts, Identified, Meaning};

/// What a check has found so far.
#[derive(Debug)]
pub struct Answer {
    pub outcome: Outcome,
    /// Set once the check has ended.
    pub elapsed: Option<Duration>,
}

#[derive(Default)]
pub struct Results {
    /// In text order.
    pub contracts: Vec<Tracked>,
    /// What only lowering finds.
    pub(super) lowering: Vec<Diagnostic>,
    /// The text has changed since the contracts were lowered.
    edited: bool,
}

pub struct Tracked {
    pub name: String,
    pub span: Span,
    /// `None` if an error stops the contract.
    pub current: Option<Identified>,
    pub running: bool,
    pub(super) shown: Option<Shown>,
}

/// An answer with its places in today's text.
pub(super) struct Shown {
    /// As it was checked. Its own spans do not move.
    pub contract: Arc<Contract>,
    pub answer: Arc<Answer>,
    pub findings: Vec<Finding>,
    pub guarantees: Vec<Span>,
    pub stale: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum State {
    Unchecked,
    Checking,
    Blocked,
    Realizable,
    Unrealizable,
    Unknown,
}

impl Results {
    /// Takes the contracts of the file's present `text`. Each keeps what it showed, as stale, until
    /// it is answered.
    pub fn renew(&mut self, contracts: &Contracts, text: &Text) {
        let mut earlier = std::mem::take(&mut self.contracts);
        let numbered = || earlier.iter().enumerate();
        let mut by_name: FxHashMap<_, _> = numbered().map(|(at, t)| (t.name.clone(), at)).collect();
        let by_span: FxHashMap<_, _> = numbered().map(|(at, old)| (old.span, at)).collect();
        for (span, current) in &contracts.declared {
            let name = current
                .as_ref()
                .map_or(text.slice(*span), |new| &new.1.name);
            let old = by_name.remove(name).or(by_span.get(span).copied());
            self.contracts.push(Tracked {
                name: name.to_owned(),
                span: *span,
                current: current.clone(),
                running: false,
                shown: old.and_then(|at| earlier[at].shown.take()),
            });
        }
        self.mark_stale();
        self.lowering.clone_from(&contracts.diagnostics);
        self.edited = false;
    }

    /// Shows each contract's answer, if it has one. Tells whether anything now looks different.
    pub fn update(&mut self, lookup: impl Fn(Meaning) -> (Option<Arc<Answer>>, bool)) -> bool {
        let mut changed = false;
        for tracked in &mut self.contracts {
            let Some((meaning, contract)) = &tracked.current else {
                continue;
            };
            let (answer, running) = lookup(*meaning);
            changed |= std::mem::replace(&mut tracked.running, running) != running;
            // After an edit the contract's spans are wrong, and its meaning may be.
            let Some(answer) = answer.filter(|_| !self.edited) else {
                continue;
            };
            let is_shown = |shown: &Shown| !shown.stale && Arc::ptr_eq(&shown.answer, &answer);
            if !tracked.shown.as_ref().is_some_and(is_shown) {
                tracked.shown = Some(Shown {
                    findings: report::findings(contract, &answer.outcome),
                    guarantees: contract.guarantees.iter().map(|g| g.span).collect(),
                    contract: Arc::clone(contract),
                    answer,
                    stale: false,
                });
                changed = true;
            }
        }
        changed
    }

    /// Moves everything with an edit to this file or to one that it depends on.
    pub fn follow(&mut self, change: Change) {
        self.edited = true;
        self.mark_stale();
        (self.lowering.iter_mut()).for_each(|found| change.shift_diagnostic(found));
        for tracked in &mut self.contracts {
            change.shift(&mut tracked.span);
            if let Some(shown) = &mut tracked.shown {
                (shown.guarantees.iter_mut()).for_each(|span| change.shift(span));
                for finding in &mut shown.findings {
                    change.shift_diagnostic(&mut finding.diagnostic);
                }
            }
        }
    }

    /// Whether something on `span` has moved with an edit, and not been lowered since.
    pub fn is_stale_at(&self, span: Span) -> bool {
        let findings = self.shown().flat_map(|(_, shown)| &shown.findings);
        let mut all = findings
            .map(|found| &found.diagnostic)
            .chain(&self.lowering);
        self.edited && all.any(|found| found.span.start <= span.end && span.start <= found.span.end)
    }

    fn mark_stale(&mut self) {
        for shown in self.contracts.iter_mut().filter_map(|t| t.shown.as_mut()) {
            shown.stale = true;
        }
    }

    pub(super) fn shown(&self) -> impl Iterator<Item = (&Tracked, &Shown)> {
        (self.contracts.iter()).filter_map(|tracked| Some((tracked, tracked.shown.as_ref()?)))
    }
}

impl Tracked {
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
