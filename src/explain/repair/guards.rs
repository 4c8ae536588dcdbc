//! Lets one guarantee of a conflict yield to the others.

use super::vocabulary::Words;
use crate::contract::Term;
use crate::engine::conjuncts;
use crate::explain::Inquiry;
use crate::explain::print::{Binding, Text};
use crate::outcome::Guard;
use crate::solver::{Attempt, Prover, optional};

const PER_CONFLICT: usize = 2;
const LONGEST_CONDITION: usize = 120;

impl Inquiry<'_> {
    pub(super) fn suggest_guards(&mut self, p: &mut Prover, conflict: usize) -> Attempt<()> {
        let members = self.outcome.conflicts[conflict].guarantees.clone();
        let mut guardable = members.clone();
        guardable.retain(|&at| !self.contract.guarantees[at].guard_sites.is_empty());
        if members.len() < 2 || guardable.is_empty() {
            return Ok(());
        }
        let mut derivation = self.derivation(p);
        let clauses = self.clauses_of(conflict);
        let stuck = p.sharing_time(0.2, |p| {
            self.derive(p, &mut derivation, &clauses, Words::History)
        });
        let stuck = optional(stuck).unwrap_or_default().flatten();
        let vocabulary = &derivation.vocabulary;
        let mut offered = 0;
        for guarantee in guardable {
            let own = self.condition_of(p, guarantee).unwrap_or(Term::TRUE);
            let others: Vec<usize> = members
                .iter()
                .copied()
                .filter(|&m| m != guarantee)
                .collect();
            let mut options: Vec<(Term, Option<Text>, Vec<usize>)> = Vec::new();
            if let Some(mut stuck) = stuck.clone() {
                // The guarantee says nothing unless its own condition holds.
                let applies = conjuncts(&mut p.terms, own);
                let mut context = vocabulary.rules.step(&mut p.terms, &clauses).assumptions;
                context.extend(applies);
                stuck.simplify(p, &context, &vocabulary.printer)?;
                let term = stuck.assumption(&mut p.terms);
                let text = stuck.text(&mut p.terms, &vocabulary.printer);
                options.push((vocabulary.expand(&mut p.terms, term), text, others.clone()));
            }
            for &other in &others {
                if let Some(condition) = self.condition_of(p, other) {
                    let term = p.terms.not(condition);
                    options.push((
                        term,
                        vocabulary.printer.text(&p.terms, term, false),
                        vec![other],
                    ));
                }
            }
            for (term, text, yields_to) in options {
                let Some(text) = text.filter(|text| text.0.len() <= LONGEST_CONDITION) else {
                    continue;
                };
                let condition = text.within(Binding::Junction);
                let is_same =
                    |guard: &Guard| guard.guarantee == guarantee && guard.condition == condition;
                if self.outcome.guards.iter().any(is_same) {
                    break;
                }
                let mut rules = self.rules.clone();
                rules.guarantees[guarantee] = p.terms.implies(term, rules.guarantees[guarantee]);
                let still_applies = [&rules.assumptions[..], &[term, own]].concat();
                if optional(p.satisfy(&still_applies))?.flatten().is_some()
                    && let Some(resolves) = self.resolved_by(p, &rules, conflict)
                {
                    self.outcome.guards.push(Guard {
                        conflict,
                        guarantee,
                        yields_to,
                        condition,
                        resolves,
                    });
                    offered += 1;
                    break;
                }
            }
            if offered == PER_CONFLICT {
                break;
            }
        }
        Ok(())
    }
}
