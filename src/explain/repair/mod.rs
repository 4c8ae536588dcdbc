//! Fixes for conflicts. Each is checked by the engines before it is offered.

mod assumptions;
mod derive;
mod forbidden;
mod guards;
mod initialise;
mod stuck_region;
mod vocabulary;

use super::Inquiry;
use crate::engine::{Question, Rules};
use crate::outcome::Resolves;
use crate::solver::{Attempt, Prover};

impl Inquiry<'_> {
    pub(super) fn suggest_fixes(&mut self, p: &mut Prover) -> Attempt<()> {
        for conflict in 0..self.outcome.conflicts.len() {
            self.suggest_initialisation(p, conflict)?;
        }
        let assumed = p.sharing_time(0.75, |p| self.suggest_assumptions(p));
        self.publish();
        for conflict in 0..self.outcome.conflicts.len() {
            self.suggest_guards(p, conflict)?;
        }
        self.publish();
        assumed
    }

    /// A conflict's guarantees, with the types.
    fn clauses_of(&self, conflict: usize) -> Vec<usize> {
        let mut clauses = self.types_and_others().0;
        clauses.extend(&self.outcome.conflicts[conflict].guarantees);
        clauses.sort_unstable();
        clauses.dedup();
        clauses
    }

    /// Whether that is proved, with a share of the time that is left.
    fn is_realizable(&mut self, p: &mut Prover, rules: &Rules, clauses: &[usize]) -> bool {
        let decision = self
            .decider
            .decide_within(p, Question::new(rules, clauses), 0.2);
        matches!(decision.into_refutation(), Ok(None))
    }

    /// How much is realizable under the changed `rules`, if at least `conflict` is.
    fn resolved_by(&mut self, p: &mut Prover, rules: &Rules, conflict: usize) -> Option<Resolves> {
        if !self.is_realizable(p, rules, &self.clauses_of(conflict)) {
            None
        } else if self.is_realizable(p, rules, &rules.all_clauses()) {
            Some(Resolves::Contract)
        } else {
            Some(Resolves::Conflict)
        }
    }
}
