//! The results that a file shows, and how they follow its text between two checks.

use std::io::BufWriter;
use std::sync::Arc;
use std::time::Duration;

use rustc_hash::FxHashMap;
use serde::{Deserialize, Serialize};
use sha2::{Digest, Sha256};

use crate::contract::Contract;
use crate::outcome::{Outcome, Verdict};
use crate::report::{self, Finding};
use crate::source::{Diagnostic, FileId, Span};
use crate::workspace::Workspace;

/// A digest of a contract's serialised form, which holds no positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Meaning([u8; 32]);

impl Meaning {
    fn of(contract: &Contract) -> Option<Self> {
        let mut digest = BufWriter::new(Sha256::new());
        serde_json::to_writer(&mut digest, contract).ok()?;
        Some(Self(digest.into_inner().ok()?.finalize().into()))
    }
}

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
    pub current: Option<(Meaning, Arc<Contract>)>,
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
    /// Lowers the file again. Each contract keeps what it showed, as stale, until it is answered.
    pub fn lower(&mut self, workspace: &mut Workspace, file: FileId) {
        let (lowered, text) = (workspace.lower(file), workspace.text(file));
        let mut earlier: FxHashMap<Span, Tracked> =
            (self.contracts.drain(..).map(|old| (old.span, old))).collect();
        let mut places: FxHashMap<String, Span> =
            (earlier.values().map(|old| (old.name.clone(), old.span))).collect();
        let mut contracts: FxHashMap<Span, &Arc<Contract>> =
            (lowered.contracts.iter().map(|new| (new.span, new))).collect();
        for span in workspace.contract_names(file) {
            let contract = contracts.remove(&span);
            let name = contract.map_or(text.slice(span), |new| &new.name);
            let old = earlier.remove(&places.remove(name).unwrap_or(span));
            let (known, shown) = old.map_or((None, None), |old| (old.current, old.shown));
            let current = contract.and_then(|new| match known {
                Some((meaning, old)) if Arc::ptr_eq(&old, new) => Some((meaning, old)),
                _ => Some((Meaning::of(new)?, Arc::clone(new))),
            });
            self.contracts.push(Tracked {
                name: name.to_owned(),
                span,
                current,
                running: false,
                shown,
            });
        }
        self.mark_stale();
        self.lowering.clone_from(&lowered.diagnostics);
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
    pub fn place(&self, span: Span) -> Span {
        match span.file == self.span.file {
            true => span,
            false => self.span,
        }
    }
}

/// `replaced` became `length` bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    pub replaced: Span,
    pub length: u32,
}

impl Change {
    /// Text typed at either end of a span stays outside it. A deleted span becomes empty.
    fn shift(self, span: &mut Span) {
        let Span { file, start, end } = self.replaced;
        if span.file != file {
            return;
        }
        let after = |offset: u32| offset.max(end) - end + start + self.length;
        span.start = match span.start < end {
            true => span.start.min(start),
            false => after(span.start),
        };
        span.end = match span.end <= start {
            true => span.end.max(span.start),
            false => after(span.end),
        };
    }

    /// Its fixes were verified for another text, and go.
    fn shift_diagnostic(self, diagnostic: &mut Diagnostic) {
        self.shift(&mut diagnostic.span);
        (diagnostic.related.iter_mut()).for_each(|(span, _)| self.shift(span));
        diagnostic.fixes.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::Text;

    /// What the bracketed span of `marked` covers once the text has become `new`.
    fn moved(marked: &str, new: &str) -> String {
        let old = marked.replace(['[', ']'], "");
        let span = |start: usize, end: usize| Span {
            file: FileId(0),
            start: start as u32,
            end: end as u32,
        };
        let mut span_of_mark = span(marked.find('[').unwrap(), marked.find(']').unwrap() - 1);
        let (range, inserted) = Text::new(old).difference(new);
        let (replaced, length) = (span(range.start, range.end), inserted.len() as u32);
        Change { replaced, length }.shift(&mut span_of_mark);
        new[span_of_mark.range()].to_owned()
    }

    #[test]
    fn a_span_follows_its_text() {
        assert_eq!(moved("a [bc] d", "é a bc d"), "bc");
        assert_eq!(moved("a [bc] d", "a xbc d"), "bc");
        assert_eq!(moved("a [bc] d", "a bcx d"), "bc");
        assert_eq!(moved("a [bc] d", "a béc d"), "béc");
        assert_eq!(moved("a [bc] d", "ac d"), "c");
        assert_eq!(moved("a [bc] d", "a bd"), "b");
        assert_eq!(moved("a [bc] d", "ad"), "");
        assert_eq!(moved("[é]", "è"), "è");
    }
}
