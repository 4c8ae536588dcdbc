//! Minimal sets of guarantees that are unrealizable by themselves.

mod enumeration;
mod search;

use super::focus::Focus;
use super::{Inquiry, trace};
use crate::contract::Term;
use crate::engine::{Refutation, Rules};
use crate::outcome::{Conflict, Detail};
use crate::solver::Prover;
use enumeration::Enumeration;
use search::Found;
pub use search::Search;

/// The shares of the time left for one hard question.
const FIRST_PATIENCE: f64 = 0.25;
const LATER_PATIENCE: f64 = 0.1;

/// The guarantees that a conflict may have, and those that stand behind every one.
pub struct Members {
    candidates: Vec<usize>,
    background: Vec<usize>,
}

impl Inquiry<'_> {
    pub(super) fn find_first_conflict(
        &mut self,
        p: &mut Prover,
        mut refutation: Box<Refutation>,
    ) -> Members {
        let (mut background, mut candidates) = self.types_and_others();
        let found = loop {
            let mut search = Search {
                rules: &self.rules,
                lowered: Some(&self.lowered),
                decider: &mut self.decider,
                background: &background,
                patience: FIRST_PATIENCE,
            };
            let found = search.minimise(p, candidates.clone(), refutation);
            if !found.clauses.is_empty() || background.is_empty() {
                break found;
            }
            // The types conflict by themselves.
            (candidates, refutation) = (std::mem::take(&mut background), found.refutation);
        };
        self.add_conflict(p, &self.rules.clone(), found, &background);
        Members {
            candidates,
            background,
        }
    }

    pub(super) fn find_further_conflicts(
        &mut self,
        p: &mut Prover,
        focus: &Focus,
        members: Members,
    ) {
        let Members {
            mut candidates,
            background,
        } = members;
        candidates.retain(|&at| focus.rules.guarantees[at] != Term::TRUE);
        let known = &self.outcome.conflicts[0].guarantees;
        let mut enumeration = Enumeration::new(&mut p.terms, candidates, known);
        let (deadline, limit) = (p.deadline_for(0.5), self.options.max_conflicts);
        let ended = loop {
            let mut search = Search {
                rules: &focus.rules,
                lowered: focus.is_whole.then_some(&self.lowered),
                decider: &mut self.decider,
                background: &background,
                patience: LATER_PATIENCE,
            };
            match p.until(deadline, |p| enumeration.next(p, &mut search)) {
                Ok(Some(found)) if self.outcome.conflicts.len() < limit => {
                    self.add_conflict(p, &focus.rules, found, &background)
                }
                Ok(Some(_)) => {
                    let note = format!("there are more conflicts than the {limit} shown");
                    self.outcome.notes.push(note);
                    break Ok(());
                }
                ended => break ended.map(drop),
            }
        };
        self.note_shortfall(ended, "further conflicts");
    }

    fn add_conflict(&mut self, p: &mut Prover, rules: &Rules, found: Found, background: &[usize]) {
        let clauses = [&found.clauses[..], background].concat();
        let trace = trace::of_refutation(p, self.contract, rules, &clauses, found.refutation);
        self.cut_short |= !found.minimal;
        let trace = self.note_shortfall(trace, "a stuck trace");
        let mut on_inputs = found.clauses.clone();
        on_inputs.retain(|&at| {
            let mut read = self
                .rules
                .support(&p.terms, [self.rules.guarantees[at]])
                .into_iter();
            read.len() > 0 && !read.any(|leaf| self.rules.is_output(leaf))
        });
        self.outcome.conflicts.push(Conflict {
            guarantees: found.clauses,
            minimal: found.minimal,
            on_inputs,
            trace,
        });
        if self.options.detail == Detail::All {
            self.publish();
        }
    }
}
