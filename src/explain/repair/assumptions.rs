//! Verifies and ranks the assumptions that would remove conflicts.

use super::copies::Spread;
use super::derive::{Derivation, as_written};
use super::forbidden::{Forbidden, LONGEST, READABLE, SHORT};
use super::vocabulary::{Words, with_chosen_constants};
use crate::contract::{Substitution, Term, VariableKind};
use crate::explain::Inquiry;
use crate::outcome::{Repair, Resolves};
use crate::solver::{Attempt, Prover, Stop};

/// For the whole contract. A single conflict gets its best one.
const OFFERED: usize = 3;

struct Candidate {
    /// For one channel of those that are copies.
    forbidden: Forbidden,
    /// The assumption, in the contract's own terms.
    term: Term,
    words: Words,
    /// How many literals a reader has to take in.
    size: usize,
    repair: Repair,
}

impl Inquiry<'_> {
    /// Adds repairs that are derived for one conflict, or with `None` for the whole contract.
    pub(super) fn suggest_assumptions(
        &mut self,
        p: &mut Prover,
        derivation: &mut Derivation,
        conflict: Option<usize>,
    ) -> Attempt<()> {
        let clauses = conflict.map_or(self.rules.all_clauses(), |at| self.clauses_of(at));
        let (mut candidates, mut ended, mut too_long) = (Vec::<Candidate>::new(), Ok(()), false);
        for words in [
            Words::History,
            Words::Inputs,
            Words::OwnHistory,
            Words::Ghosts,
        ] {
            let is_sound = |one: &Candidate| one.repair.disables.is_empty();
            if conflict.is_some() && candidates.iter().any(is_sound)
                || too_long && words != Words::Inputs
            {
                break;
            }
            let tried = p.sharing_time(0.4, |p| {
                for forbidden in self.versions(p, derivation, &clauses, words)? {
                    candidates.extend(self.verified(p, derivation, forbidden, words, conflict));
                }
                Ok(())
            });
            too_long |= words == Words::History && tried == Err(Stop::Effort);
            ended = ended.and(tried);
        }
        let offered = if conflict.is_some() { 1 } else { OFFERED };
        let ranked = self.ranked(p, candidates).into_iter().take(offered);
        self.outcome.repairs.extend(ranked);
        ended
    }

    /// The weakest assumption in these words, and shorter ones if that is long.
    fn versions(
        &mut self,
        p: &mut Prover,
        derivation: &mut Derivation,
        clauses: &[usize],
        words: Words,
    ) -> Attempt<Vec<Forbidden>> {
        let Some(exact) = self.derive(p, derivation, clauses, words)? else {
            return Ok(Vec::new());
        };
        let vocabulary = &derivation.vocabulary;
        let exact = self.weakened(p, vocabulary, exact, clauses);
        let mut versions = vec![exact.clone()];
        let is_among = |&at: &usize| {
            let members = &self.outcome.conflicts[at].guarantees;
            members.iter().all(|member| clauses.contains(member))
        };
        let has_one_conflict = (0..self.outcome.conflicts.len()).filter(is_among).count() == 1;
        if exact.literals() > SHORT {
            let mut coarse = self.coarsened(p, vocabulary, exact)?;
            let legal = vocabulary.rules.step(&mut p.terms, clauses).assumptions;
            coarse.simplify(p, &legal, &vocabulary.printer)?;
            versions.push(coarse);
            // Of several conflicts, it would mostly remove only some.
            if has_one_conflict {
                versions.extend(as_written(&mut p.terms, vocabulary, clauses, words));
            }
        }
        versions.retain(|forbidden| forbidden.literals() <= LONGEST);
        Ok(versions)
    }

    fn verified(
        &mut self,
        p: &mut Prover,
        derivation: &mut Derivation,
        forbidden: Forbidden,
        words: Words,
        conflict: Option<usize>,
    ) -> Option<Candidate> {
        let Spread { term, text, size } = derivation.spread(&mut p.terms, &forbidden)?;
        if !derivation.tried.insert(term) || !self.leaves_inputs(p, term) {
            return None;
        }
        let mut rules = self.stated_rules();
        rules.assumptions.push(term);
        let count = self.outcome.conflicts.len();
        let mut is_whole =
            conflict.is_none() && self.is_realizable(p, &rules, &rules.all_clauses());
        let read = self.rules.support(&p.terms, [term]);
        let mut conflicts: Vec<usize> = (0..count).collect();
        conflicts.retain(|&at| {
            let clauses = self.clauses_of(at);
            // Only the likely ones are worth a question.
            let own = rules.support(&p.terms, clauses.iter().map(|&at| rules.guarantees[at]));
            let is_near = conflict == Some(at)
                || read.iter().all(|leaf| own.binary_search(leaf).is_ok())
                || conflict.is_none();
            is_whole || is_near && self.is_realizable(p, &rules, &clauses)
        });
        if conflict.is_some() && conflicts.len() == count {
            is_whole = self.is_realizable(p, &rules, &rules.all_clauses());
        }
        conflicts.first()?;
        let mut kept: Vec<usize> = conflicts
            .iter()
            .flat_map(|&at| self.clauses_of(at))
            .collect();
        kept.extend(rules.all_clauses().into_iter().filter(|_| is_whole));
        let mut rules_out = forbidden.sentence(&mut p.terms, &derivation.vocabulary.printer)?;
        if term != derivation.vocabulary.expanded(&mut p.terms, &forbidden) {
            rules_out += " The same goes for each channel like it.";
        }
        let repair = Repair {
            assumption: text.0,
            rules_out,
            resolves: if is_whole {
                Resolves::Contract
            } else {
                Resolves::Conflict
            },
            conflict: conflict.unwrap_or(*conflicts.first()?),
            conflicts,
            disables: self.disabled_by(p, term, &kept),
        };
        Some(Candidate {
            forbidden,
            term,
            words,
            size,
            repair,
        })
    }

    /// Whether some input satisfies `assumption` wherever there was a legal one, after any outputs.
    pub(super) fn leaves_inputs(&mut self, p: &mut Prover, assumption: Term) -> bool {
        let terms = &mut p.terms;
        let mut rules = with_chosen_constants(terms, self.contract, self.rules.without_outputs());
        let legal = terms.and(rules.assumptions.iter().copied().chain([assumption]));
        let mut chosen = Substitution::default();
        for leaf in terms.leaves([legal]) {
            if (rules.variables.get(&leaf)).is_some_and(|v| v.kind == VariableKind::Input) {
                chosen.insert(leaf, rules.twin(terms, leaf, VariableKind::Output));
            }
        }
        rules.guarantees.push(chosen.apply(terms, legal));
        let held = rules.delay(terms, assumption);
        rules
            .assumptions
            .push(terms.ite(Term::FIRST, Term::TRUE, held));
        self.is_realizable(p, &rules, &[0])
    }

    /// Those that forbid nothing that the contract is about come first. Then come those for the whole
    /// contract, then readable ones, then weak ones. A stronger one is kept only if it is plainer.
    fn ranked(&self, p: &mut Prover, mut candidates: Vec<Candidate>) -> Vec<Repair> {
        candidates.sort_by_key(|one| {
            let Repair {
                disables, resolves, ..
            } = &one.repair;
            let absurdity = (
                !disables.is_empty(),
                *resolves,
                disables.iter().any(|each| each.wholly),
            );
            let bans = one.forbidden.outright_bans(&p.terms);
            (
                absurdity,
                one.size > READABLE,
                bans,
                one.size > SHORT,
                one.words,
            )
        });
        let legal = self.rules.step(&mut p.terms, &[]).assumptions;
        let mut implies = |strong: Term, weak: Term| {
            let stricter = [&legal[..], &[strong, p.terms.not(weak)]].concat();
            matches!(p.satisfy(&stricter), Ok(None))
        };
        let mut kept: Vec<Candidate> = Vec::new();
        for candidate in candidates {
            let outshines = |better: &Candidate| {
                let plainer = candidate.words == Words::Inputs || 2 * candidate.size <= better.size;
                implies(candidate.term, better.term)
                    && (!plainer || implies(better.term, candidate.term))
            };
            if !kept.iter().any(outshines) {
                kept.push(candidate);
            }
        }
        kept.into_iter().map(|candidate| candidate.repair).collect()
    }
}
