//! Lets one guarantee of a conflict yield to the others.

use super::derive::Derivation;
use super::vocabulary::Words;
use crate::contract::{Term, Terms};
use crate::engine::conjuncts;
use crate::explain::print::{Binding, Text};
use crate::explain::{Inquiry, conditions};
use crate::outcome::Guard;
use crate::solver::{Attempt, Prover, optional};

const PER_CONFLICT: usize = 2;
/// A longer condition is offered only where nothing better is.
const SHORT_CONDITION: usize = 120;
/// In a large conflict most guarantees are the rules of the game, and the goal stands last.
const MOST_GUARANTEES: usize = 5;

/// A guard that is yet to be verified.
struct Proposal {
    guarantee: usize,
    condition: Term,
    text: Text,
    yields_to: Vec<usize>,
}

impl Inquiry<'_> {
    pub(super) fn suggest_guards(
        &mut self,
        p: &mut Prover,
        derivation: &mut Derivation,
        conflict: usize,
    ) -> Attempt<()> {
        let mut proposals = self.proposals(p, derivation, conflict)?;
        let is_direct = |terms: &mut Terms, one: &Proposal| {
            let [own, other] = [one.guarantee, one.yields_to[0]]
                .map(|at| conditions::demanded(terms, self.contract.guarantees[at].stated()));
            one.yields_to.len() > 1
                || own
                    .iter()
                    .any(|&leaf| self.rules.is_output(leaf) && other.contains(&leaf))
        };
        // Yielding to a guarantee about other outputs switches off far more than the conflict needs.
        proposals.sort_by_cached_key(|one| {
            (
                !is_direct(&mut p.terms, one),
                one.text.0.len() > SHORT_CONDITION,
            )
        });
        let has_direct = proposals
            .first()
            .is_some_and(|one| is_direct(&mut p.terms, one));
        let mut guarded = Vec::new();
        for Proposal {
            guarantee,
            condition,
            text,
            yields_to,
        } in proposals
        {
            let is_needless = text.0.len() > SHORT_CONDITION
                && self.has_sound_fix(conflict)
                && !(has_direct && guarded.is_empty() && yields_to.len() == 1);
            if guarded.len() == PER_CONFLICT || is_needless && !guarded.is_empty() {
                break;
            }
            let clause = &self.contract.guarantees[guarantee];
            let own =
                conditions::any_condition(&mut p.terms, &self.rules, clause).unwrap_or(Term::TRUE);
            let mut rules = self.stated_rules();
            rules.guarantees[guarantee] = p.terms.implies(condition, clause.stated());
            let still_applies = [&rules.assumptions[..], &[condition, own]].concat();
            if !is_needless
                && !guarded.contains(&guarantee)
                && optional(p.satisfy(&still_applies))?.flatten().is_some()
                && let Some(resolves) = self.resolved_by(p, &rules, conflict)
            {
                let condition = text.within(Binding::Junction);
                self.outcome.guards.push(Guard {
                    conflict,
                    guarantee,
                    yields_to,
                    condition,
                    resolves,
                });
                guarded.push(guarantee);
            }
        }
        Ok(())
    }

    /// For each guarantee: that the game is not about to be stuck, then that another does not apply.
    fn proposals(
        &mut self,
        p: &mut Prover,
        derivation: &mut Derivation,
        conflict: usize,
    ) -> Attempt<Vec<Proposal>> {
        let members = self.outcome.conflicts[conflict].guarantees.clone();
        let mut guardable = members.clone();
        guardable.retain(|&at| !self.contract.guarantees[at].guard_sites.is_empty());
        if members.len() < 2 || guardable.is_empty() {
            return Ok(Vec::new());
        }
        guardable.drain(..guardable.len().saturating_sub(MOST_GUARANTEES));
        let clauses = self.clauses_of(conflict);
        let stuck = p.sharing_time(0.3, |p| {
            self.derive(p, derivation, &clauses, Words::History)
        });
        let (stuck, vocabulary) = (stuck.unwrap_or_default(), &derivation.vocabulary);
        let mut proposals = Vec::new();
        for guarantee in guardable {
            let others: Vec<usize> = members
                .iter()
                .copied()
                .filter(|&other| other != guarantee)
                .collect();
            if let Some(mut stuck) = stuck.clone() {
                // The guarantee says nothing unless its own condition holds.
                let own = conditions::condition(
                    &mut p.terms,
                    &self.rules,
                    &self.contract.guarantees[guarantee],
                );
                let mut context = vocabulary.rules.step(&mut p.terms, &clauses).assumptions;
                context.extend(conjuncts(&mut p.terms, own.unwrap_or(Term::TRUE)));
                stuck.simplify(p, &context, &vocabulary.printer)?;
                proposals.extend(
                    derivation
                        .spread(&mut p.terms, &stuck)
                        .map(|spread| Proposal {
                            guarantee,
                            condition: spread.term,
                            text: spread.text,
                            yields_to: others.clone(),
                        }),
                );
            }
            for other in others {
                let applies = conditions::any_condition(
                    &mut p.terms,
                    &self.rules,
                    &self.contract.guarantees[other],
                );
                let condition = applies.map(|applies| p.terms.not(applies));
                proposals.extend(condition.and_then(|condition| {
                    let text = vocabulary.printer.text(&p.terms, condition, false)?;
                    Some(Proposal {
                        guarantee,
                        condition,
                        text,
                        yields_to: vec![other],
                    })
                }));
            }
        }
        Ok(proposals)
    }
}
