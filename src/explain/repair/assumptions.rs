//! Verifies and ranks the assumptions that would remove conflicts.

use super::derive::Derivation;
use super::forbidden::{Forbidden, LONGEST, READABLE, SHORT};
use super::vocabulary::{Vocabulary, Words};
use crate::contract::{Substitution, Term, VariableKind};
use crate::engine::Rules;
use crate::explain::Inquiry;
use crate::outcome::{Repair, Resolves};
use crate::solver::{Attempt, Prover, Stop};

const OFFERED: usize = 3;

struct Candidate {
    forbidden: Forbidden,
    /// The assumption, in the contract's own terms.
    term: Term,
    words: Words,
    resolves: Resolves,
    conflicts: Vec<usize>,
}

impl Inquiry<'_> {
    pub(super) fn suggest_assumptions(&mut self, p: &mut Prover) -> Attempt<()> {
        let mut derivation = self.derivation(p);
        let mut candidates = Vec::new();
        let mut ended = Ok(());
        let mut targets: Vec<Vec<usize>> = (0..self.outcome.conflicts.len())
            .map(|c| self.clauses_of(c))
            .collect();
        targets.insert(0, self.rules.all_clauses());
        for (at, clauses) in targets.iter().enumerate() {
            let is_settled = |c: &Candidate| c.resolves == Resolves::Contract && targets.len() == 2;
            if candidates.len() >= OFFERED || candidates.iter().any(is_settled) {
                break;
            }
            let conflict = at.checked_sub(1);
            let mut too_long = false;
            for words in [
                Words::History,
                Words::Inputs,
                Words::OwnHistory,
                Words::Ghosts,
            ] {
                // For a single conflict, the best repair is enough.
                let is_repaired = |c: &Candidate| {
                    c.resolves == Resolves::Conflict
                        && conflict.is_some_and(|at| c.conflicts.contains(&at))
                };
                if candidates.iter().any(is_repaired) || too_long && words != Words::Inputs {
                    break;
                }
                let tried = p.sharing_time(0.4, |p| {
                    self.try_words(p, &mut derivation, clauses, words, &mut candidates)
                });
                too_long |= words == Words::History && tried == Err(Stop::Effort);
                ended = ended.and(tried);
            }
        }
        self.outcome.repairs = self.ranked(p, &derivation.vocabulary, candidates);
        if derivation.hopeless {
            self.outcome.notes.push(HOPELESS.to_owned());
        } else if self.outcome.repairs.is_empty()
            && ended.is_ok()
            && self.outcome.initialisations.is_empty()
        {
            self.outcome.notes.push(NONE_FOUND.to_owned());
        }
        if self.outcome.repairs.is_empty() && !derivation.hopeless {
            ended
        } else {
            Ok(())
        }
    }

    fn try_words(
        &mut self,
        p: &mut Prover,
        derivation: &mut Derivation,
        clauses: &[usize],
        words: Words,
        candidates: &mut Vec<Candidate>,
    ) -> Attempt<()> {
        let Some(exact) = self.derive(p, derivation, clauses, words)? else {
            return Ok(());
        };
        let vocabulary = &derivation.vocabulary;
        let exact = self.weakened(p, vocabulary, exact, clauses);
        let mut versions = vec![exact.clone()];
        if exact.literals() > SHORT {
            let mut coarse = self.coarsened(p, vocabulary, exact)?;
            let legal = vocabulary.rules.step(&mut p.terms, clauses).assumptions;
            coarse.simplify(p, &legal, &vocabulary.printer)?;
            versions.push(coarse);
        }
        for forbidden in versions {
            let term = forbidden.assumption(&mut p.terms);
            let term = vocabulary.expand(&mut p.terms, term);
            let is_new = candidates.iter().all(|known| known.term != term);
            if is_new && forbidden.literals() <= LONGEST && self.leaves_inputs(p, term) {
                let mut rules = self.rules.clone();
                rules.assumptions.push(term);
                let whole = self.is_realizable(p, &rules, &rules.all_clauses());
                let mut conflicts: Vec<usize> = (0..self.outcome.conflicts.len()).collect();
                conflicts.retain(|&c| whole || self.is_realizable(p, &rules, &self.clauses_of(c)));
                candidates.extend((!conflicts.is_empty()).then_some(Candidate {
                    forbidden,
                    term,
                    words,
                    resolves: if whole {
                        Resolves::Contract
                    } else {
                        Resolves::Conflict
                    },
                    conflicts,
                }));
            }
        }
        Ok(())
    }

    /// Whether some input satisfies `assumption` wherever there was a legal one, after any outputs.
    pub(super) fn leaves_inputs(&mut self, p: &mut Prover, assumption: Term) -> bool {
        let terms = &mut p.terms;
        let mut rules: Rules = self.rules.without_outputs();
        let legal = terms.and(rules.assumptions.iter().copied().chain([assumption]));
        let mut chosen = Substitution::default();
        for leaf in terms.leaves([legal]) {
            if rules
                .variables
                .get(&leaf)
                .is_some_and(|v| v.kind == VariableKind::Input)
            {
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

    /// Repairs of the whole contract come first, then readable ones, then weak ones. A stronger
    /// repair is kept only if it is plainer.
    fn ranked(
        &self,
        p: &mut Prover,
        vocabulary: &Vocabulary,
        mut candidates: Vec<Candidate>,
    ) -> Vec<Repair> {
        candidates.sort_by_key(|c| {
            let (size, bans) = (c.forbidden.literals(), c.forbidden.outright_bans(&p.terms));
            (c.resolves, size > READABLE, bans, size > SHORT, c.words)
        });
        let legal = self.rules.step(&mut p.terms, &[]).assumptions;
        let mut implies = |strong: Term, weak: Term| {
            let stricter = [&legal[..], &[strong, p.terms.not(weak)]].concat();
            matches!(p.satisfy(&stricter), Ok(None))
        };

        let mut kept: Vec<Candidate> = Vec::new();
        for candidate in candidates {
            let outshines = |better: &Candidate| {
                let (size, better_size) =
                    (candidate.forbidden.literals(), better.forbidden.literals());
                let plainer = candidate.words == Words::Inputs || 2 * size <= better_size;
                implies(candidate.term, better.term)
                    && (!plainer || implies(better.term, candidate.term))
            };
            if !kept.iter().any(outshines) {
                kept.push(candidate);
            }
        }
        let repair = |c: Candidate| {
            Some(Repair {
                assumption: c.forbidden.text(&mut p.terms, &vocabulary.printer)?.0,
                rules_out: c.forbidden.sentence(&mut p.terms, &vocabulary.printer)?,
                resolves: c.resolves,
                conflicts: c.conflicts,
            })
        };
        kept.into_iter().filter_map(repair).take(OFFERED).collect()
    }
}

const HOPELESS: &str = "no assumption on the inputs can make the contract realizable: \
    the guarantees themselves must change";
const NONE_FOUND: &str = "no assumption over the contract's names was found that always \
    leaves a legal input: change a guarantee, or name the history that matters in a variable";
