//! Fixes for conflicts. Each is checked by the engines before it is offered.

mod absurdity;
mod assumptions;
mod changes;
mod copies;
mod derive;
mod forbidden;
mod guards;
mod initialise;
mod stuck_region;
mod vocabulary;

use super::focus::Focus;
use super::{Inquiry, channels};
use crate::engine::{Question, Rules};
use crate::outcome::Resolves;
use crate::solver::{Attempt, Prover};
use derive::Derivation;

const HOPELESS: &str = "no assumption on the inputs can make the contract realizable: \
    the guarantees themselves must change";
const NONE_FOUND: &str = "no assumption over the contract's names was found that always \
    leaves a legal input: change a guarantee, or name the history that matters in a variable";

impl Inquiry<'_> {
    /// Fails if a limit left some conflict without a fix.
    pub(super) fn suggest_fixes(&mut self, p: &mut Prover, focus: &Focus) -> Attempt<()> {
        let mut derivation = Derivation::new(&mut p.terms, self.contract, focus);
        let count = self.outcome.conflicts.len();
        let share = if count == 1 { 0.5 } else { 0.2 };
        // Where this fails, each conflict gets an attempt of its own.
        let _ = p.sharing_time(share, |p| {
            self.suggest_assumptions(p, &mut derivation, None)
        });
        let mut ended = Ok(());
        for conflict in 0..count {
            let share = (2.0 / (count - conflict) as f64).min(1.0);
            let tried = p.sharing_time(share, |p| self.fix(p, &mut derivation, conflict));
            let mut repairs = self.outcome.repairs.iter();
            let has_fix = self.has_sound_fix(conflict)
                || repairs.any(|one| one.conflicts.contains(&conflict));
            ended = ended.and(if has_fix { Ok(()) } else { tried });
            self.outcome.fixed_conflicts = conflict + 1;
            self.publish();
        }
        let outcome = &mut self.outcome;
        (outcome.repairs).sort_by_key(|one| (!one.disables.is_empty(), one.resolves));
        if derivation.hopeless {
            outcome.notes.push(HOPELESS.to_owned());
        } else if outcome.repairs.is_empty()
            && outcome.initialisations.is_empty()
            && outcome.changes.is_empty()
            && ended.is_ok()
        {
            outcome.notes.push(NONE_FOUND.to_owned());
        }
        ended
    }

    fn fix(&mut self, p: &mut Prover, derivation: &mut Derivation, conflict: usize) -> Attempt<()> {
        let initialised = self.suggest_initialisation(p, conflict);
        self.suggest_assuming(p, conflict);
        let is_settled = self.outcome.conflicts.len() == 1 && self.has_sound_repair(conflict);
        let assumed = match is_settled {
            true => Ok(()),
            false => p.sharing_time(0.5, |p| {
                self.suggest_assumptions(p, derivation, Some(conflict))
            }),
        };
        let guarded = p.sharing_time(0.5, |p| self.suggest_guards(p, derivation, conflict));
        let is_initialised =
            (self.outcome.initialisations.iter()).any(|one| one.conflict == conflict);
        let moved = match self.has_sound_repair(conflict) || is_initialised {
            true => Ok(()),
            false => self.suggest_thresholds(p, conflict),
        };
        let assumed = assumed.or_else(|stop| {
            if derivation.hopeless {
                Ok(())
            } else {
                Err(stop)
            }
        });
        initialised.and(assumed).and(guarded).and(moved)
    }

    fn has_sound_repair(&self, conflict: usize) -> bool {
        let mut repairs = self.outcome.repairs.iter();
        repairs.any(|one| one.conflicts.contains(&conflict) && one.disables.is_empty())
    }

    fn has_sound_fix(&self, conflict: usize) -> bool {
        let outcome = &self.outcome;
        self.has_sound_repair(conflict)
            || outcome.guards.iter().any(|one| one.conflict == conflict)
            || outcome.changes.iter().any(|one| one.conflict == conflict)
            || (outcome.initialisations.iter()).any(|one| one.conflict == conflict)
    }

    /// A conflict's guarantees, with the types.
    fn clauses_of(&self, conflict: usize) -> Vec<usize> {
        let mut clauses = self.types_and_others().0;
        clauses.extend(&self.outcome.conflicts[conflict].guarantees);
        clauses.sort_unstable();
        clauses.dedup();
        clauses
    }

    /// Whether that is proved, with a share of the time that is left. One copy speaks for all.
    fn is_realizable(&mut self, p: &mut Prover, rules: &Rules, clauses: &[usize]) -> bool {
        let channels = channels::split(&mut p.terms, rules, clauses);
        let has_copies = channels.iter().any(|channel| !channel.copies.is_empty());
        let fewer = has_copies.then(|| channels::restricted(&mut p.terms, rules, &channels));
        let question = Question::new(fewer.as_ref().unwrap_or(rules), clauses);
        matches!(
            self.decider
                .decide_within(p, question, 0.2)
                .into_refutation(),
            Ok(None)
        )
    }

    /// How much is realizable under the changed `rules`, if at least `conflict` is.
    fn resolved_by(&mut self, p: &mut Prover, rules: &Rules, conflict: usize) -> Option<Resolves> {
        let others = (0..self.outcome.conflicts.len()).filter(|&other| other != conflict);
        // The other conflicts are quicker to ask about than the whole, and one of them mostly stays.
        let mut rest = others
            .map(|other| self.clauses_of(other))
            .collect::<Vec<_>>();
        rest.push(rules.all_clauses());
        let is_untouched = |clauses: &Vec<usize>| {
            rules.assumptions == self.rules.assumptions
                && (clauses.iter()).all(|&at| {
                    [
                        self.rules.guarantees[at],
                        self.contract.guarantees[at].stated(),
                    ]
                    .contains(&rules.guarantees[at])
                })
                && (rules.variables.keys()).all(|&leaf| rules.next(leaf) == self.rules.next(leaf))
        };
        let one_stays = rest.iter().any(is_untouched);
        if !self.is_realizable(p, rules, &self.clauses_of(conflict)) {
            None
        } else if !one_stays
            && rest
                .iter()
                .all(|clauses| self.is_realizable(p, rules, clauses))
        {
            Some(Resolves::Contract)
        } else {
            Some(Resolves::Conflict)
        }
    }
}
