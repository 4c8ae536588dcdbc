//! The results that a file shows, and how they follow its text between two checks.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::change::Change;
use super::tracked::{CheckResult, Shown, Tracked};
use crate::source::{Diagnostic, Span, Text};
use crate::workspace::{Contracts, Meaning};

#[derive(Default)]
pub struct Results {
    /// In text order.
    pub contracts: Vec<Tracked>,
    /// What only lowering finds.
    pub(super) lowering: Vec<Diagnostic>,
    /// The text has changed since the contracts were lowered.
    edited: bool,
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
                is_overdue: false,
                selected: old.map_or(0, |at| earlier[at].selected),
                shown: old.and_then(|at| earlier[at].shown.take()),
            });
        }
        self.mark_stale();
        self.lowering.clone_from(&contracts.diagnostics);
        self.edited = false;
    }

    /// Shows each contract's answer, if it has one. Tells whether anything now looks different.
    pub fn update(&mut self, lookup: impl Fn(Meaning) -> (Option<Arc<CheckResult>>, bool)) -> bool {
        let mut changed = false;
        for tracked in &mut self.contracts {
            let Some((meaning, _)) = tracked.current else {
                continue;
            };
            let (answer, running) = lookup(meaning);
            changed |= std::mem::replace(&mut tracked.running, running) != running;
            // After an edit the contract's spans are wrong, and its meaning may be.
            if let Some(answer) = answer.filter(|_| !self.edited) {
                changed |= tracked.show(answer);
            }
        }
        changed
    }

    /// Chooses the conflict whose trace the contract's inlay hints show.
    pub fn select_conflict(&mut self, contract: &str, conflict: usize) {
        for tracked in self.contracts.iter_mut().filter(|one| one.name == contract) {
            tracked.selected = conflict;
        }
    }

    /// Moves everything with an edit to this file or to one that it depends on.
    pub fn follow(&mut self, change: Change) {
        self.edited = true;
        self.mark_stale();
        (self.lowering.iter_mut()).for_each(|found| change.shift_diagnostic(found));
        for tracked in &mut self.contracts {
            tracked.is_overdue = false;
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
