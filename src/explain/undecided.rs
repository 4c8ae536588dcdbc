//! What can still be said when the verdict is unknown: which guarantees are the trouble.

use std::time::{Duration, Instant};

use super::Inquiry;
use crate::engine::{Decision, Question};
use crate::solver::Prover;

/// How long past the deadline the proof for the other guarantees may take. Its parts are known.
const OVERTIME: Duration = Duration::from_millis(100);
const NAMES_SHOWN: usize = 12;

impl Inquiry<'_> {
    pub(super) fn note_undecided(&mut self, p: &mut Prover) {
        let is_undecided = |clause: &usize| self.decider.undecided().contains(clause);
        let (undecided, others): (Vec<usize>, Vec<usize>) =
            self.rules.all_clauses().into_iter().partition(is_undecided);
        if undecided.is_empty() {
            return;
        }
        let note = format!("undecided: {}", self.names(&undecided));
        self.outcome.notes.push(note);
        if others.is_empty() {
            return;
        }
        let question = Question {
            rules: &self.rules,
            clauses: &others,
            lowered: Some(&self.lowered),
        };
        let deadline = p.deadline;
        p.deadline = deadline.max(Instant::now() + OVERTIME);
        let decision = self.decider.decide_within(p, question, 0.0);
        p.deadline = deadline;
        if let Decision::Realizable(..) = decision {
            let note = format!("proved realizable without those: {}", self.names(&others));
            self.outcome.notes.push(note);
        }
    }

    fn names(&self, clauses: &[usize]) -> String {
        let shown = clauses.iter().take(NAMES_SHOWN);
        let mut names: Vec<String> = shown
            .map(|&at| format!("`{}`", self.contract.guarantees[at].name))
            .collect();
        if clauses.len() > NAMES_SHOWN {
            names.push(format!("and {} more", clauses.len() - NAMES_SHOWN));
        }
        names.join(", ")
    }
}
