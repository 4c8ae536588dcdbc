//! Stuck traces with the places that they speak of, for an editor that draws them.

use std::sync::Arc;

use super::names::{self, Scopes, is_name_character};
use super::tracked::{Shown, Tracked};
use crate::contract::Contract;
use crate::outcome::Trace;
use crate::report::About;
use crate::source::{Fix, Span};
use crate::workspace::Snapshot;

pub struct Stuck<'a> {
    pub tracked: &'a Tracked,
    pub contract: &'a Arc<Contract>,
    pub trace: &'a Trace,
    /// Its conflict's number. `None` for the suspicion that comes with an unknown verdict.
    pub conflict: Option<usize>,
    /// Each guarantee's index, with its place in today's text.
    pub guarantees: Vec<(usize, Span)>,
    pub fixes: &'a [Fix],
}

pub fn stuck_traces(tracked: &Tracked) -> Vec<Stuck<'_>> {
    let Some(shown) = &tracked.shown else {
        return Vec::new();
    };
    let outcome = &shown.answer.outcome;
    let stuck = |trace, guarantees: &[usize], about| Stuck {
        tracked,
        contract: &shown.contract,
        trace,
        conflict: match about {
            About::Conflict(number) => Some(number),
            _ => None,
        },
        guarantees: (guarantees.iter().map(|&at| (at, shown.guarantees[at]))).collect(),
        fixes: fixes(shown, about),
    };
    let conflicts = outcome
        .conflicts
        .iter()
        .enumerate()
        .filter_map(|(at, conflict)| {
            let trace = conflict.trace.as_ref()?;
            Some(stuck(trace, &conflict.guarantees, About::Conflict(at)))
        });
    let suspicion = outcome.suspicion.iter().map(|trace| {
        let guarantees: Vec<usize> = trace.demands.iter().map(|d| d.guarantee).collect();
        stuck(trace, &guarantees, About::Unknown)
    });
    conflicts.chain(suspicion).collect()
}

fn fixes(shown: &Shown, about: About) -> &[Fix] {
    let finding = shown.findings.iter().find(|found| found.about == about);
    (finding.filter(|_| !shown.stale)).map_or(&[], |found| &found.diagnostic.fixes)
}

impl Stuck<'_> {
    /// Where each of the trace's signals is declared, or the record or array that it is part of.
    pub fn declarations(&self, snapshot: &Snapshot) -> Vec<Option<Span>> {
        let own = self.tracked.span;
        let scopes = Scopes::of(snapshot, own.file);
        let contract = snapshot.definition(own).into_iter();
        let children: Vec<_> = contract
            .flat_map(|d| names::children(snapshot, d))
            .collect();
        let declaration = |&at: &usize| {
            let name = &self.contract.signals[at].name;
            let root = name.split(|c| !is_name_character(c)).next()?;
            let child = children.iter().copied().find(|child| *child.name == *root);
            let found = child.or_else(|| scopes.resolve(root, own.start));
            found.map(|found| found.name_span)
        };
        self.trace.signals.iter().map(declaration).collect()
    }

    /// On this trace, then on the whole contract.
    pub fn notes(&self) -> impl Iterator<Item = &String> {
        let general = self
            .tracked
            .shown
            .iter()
            .flat_map(|s| &s.answer.outcome.notes);
        self.trace.notes.iter().chain(general)
    }
}
