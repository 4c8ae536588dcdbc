//! Minimal sets of guarantees that are unrealizable by themselves.

mod enumeration;
mod search;
mod symmetry;

use super::channels::restricted;
use super::focus::Focus;
use super::{Inquiry, trace};
use crate::contract::Term;
use crate::engine::{Refutation, Rules};
use crate::outcome::{Conflict, Detail};
use crate::solver::{Attempt, Prover};
use enumeration::Enumeration;
use search::Found;
pub use search::Search;

/// The shares of the time left for one hard question.
const FIRST_PATIENCE: f64 = 0.25;
/// What was too hard in the first round gets a second.
const LATER_PATIENCE: [f64; 2] = [0.05, 0.6];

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

    /// Looks in one channel after another, so that a hard one is asked about as seldom as can be.
    pub(super) fn find_further_conflicts(
        &mut self,
        p: &mut Prover,
        focus: &Focus,
        members: Members,
    ) {
        let is_apart = focus.channels.len() > 1 && focus.channels.iter().all(|one| !one.steers);
        let apart = focus.channels.iter().filter(|_| is_apart);
        let apart: Vec<Rules> = apart
            .map(|one| restricted(&mut p.terms, &focus.rules, [one]))
            .collect();
        let mut open: Vec<Option<&Rules>> = apart
            .iter()
            .map(Some)
            .chain((!is_apart).then_some(None))
            .collect();
        let (deadline, mut ended) = (p.deadline_for(0.6), Ok(false));
        for patience in LATER_PATIENCE {
            ended = Ok(false);
            open.retain(|&channel| {
                if ended == Ok(true) {
                    return false;
                }
                let found = p.until(deadline, |p| {
                    self.enumerate(p, focus, channel, &members, patience)
                });
                let is_open = found.is_err();
                if found != Ok(false) {
                    ended = found;
                }
                is_open
            });
            if ended.is_ok() {
                break;
            }
        }
        if self.note_shortfall(ended, "further conflicts") == Some(true) {
            let note = format!(
                "there are more conflicts than the {} shown",
                self.options.max_conflicts
            );
            self.outcome.notes.push(note);
        }
    }

    /// Adds the conflicts of one `channel`, or of all. Tells whether there are more than may be shown.
    fn enumerate(
        &mut self,
        p: &mut Prover,
        focus: &Focus,
        channel: Option<&Rules>,
        members: &Members,
        patience: f64,
    ) -> Attempt<bool> {
        let (rules, mut candidates) = (channel.unwrap_or(&focus.rules), members.candidates.clone());
        candidates.retain(|&at| rules.guarantees[at] != Term::TRUE);
        let mut enumeration = Enumeration::new(&mut p.terms, candidates);
        for known in &self.outcome.conflicts {
            enumeration.exclude_supersets(&mut p.terms, &known.guarantees);
        }
        loop {
            let lowered = focus.is_whole.then_some(&self.lowered);
            let mut search = Search {
                rules,
                lowered: lowered.filter(|_| channel.is_none()),
                decider: &mut self.decider,
                background: &members.background,
                patience,
            };
            let Some(mut found) = enumeration.next(p, &mut search)? else {
                return Ok(false);
            };
            if channel.is_some() {
                // Some of these guarantees may conflict in another channel already.
                (search.rules, search.lowered) = (&focus.rules, lowered);
                found = search.minimise(p, found.clauses, found.refutation);
            }
            enumeration.exclude_supersets(&mut p.terms, &found.clauses);
            if self.outcome.conflicts.len() >= self.options.max_conflicts {
                return Ok(true);
            }
            self.add_conflict(p, &focus.rules, found, &members.background);
        }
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
