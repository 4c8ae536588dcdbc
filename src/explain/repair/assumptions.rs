//! Derives, verifies and ranks the assumptions that would remove conflicts.

use rustc_hash::FxHashMap;

use super::forbidden::{Forbidden, is_timing};
use super::stuck_region::{hopeful_states, losing_moves};
use super::vocabulary::{Vocabulary, Words};
use crate::contract::{Substitution, Term, VariableKind};
use crate::engine::fixpoint::Viable;
use crate::engine::{Decision, Game, Rules};
use crate::explain::Check;
use crate::outcome::{Repair, Resolves};
use crate::solver::{Attempt, Prover, Stop};

const OFFERED: usize = 3;
/// How many literals are read at a glance, with care, and at all.
const SHORT: usize = 8;
const READABLE: usize = 24;
const LONGEST: usize = 40;
/// How many groups of guarantees one assumption may repair.
const ROUNDS: usize = 24;
const REGION_QUERIES: u64 = 20_000;

struct Candidate {
    forbidden: Forbidden,
    /// The assumption, in the contract's own terms.
    term: Term,
    words: Words,
    resolves: Resolves,
    conflicts: Vec<usize>,
}

pub(super) struct Derivation<'a> {
    pub vocabulary: Vocabulary<'a>,
    hopeful: FxHashMap<Game, Attempt<Option<Viable>>>,
    /// Whether some guarantees fail even with a friendly environment.
    hopeless: bool,
}

impl<'a> Check<'a> {
    pub(super) fn derivation(&self, p: &mut Prover) -> Derivation<'a> {
        Derivation {
            vocabulary: Vocabulary::new(&mut p.terms, self.contract, &self.rules),
            hopeful: FxHashMap::default(),
            hopeless: false,
        }
    }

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
            for words in [
                Words::History,
                Words::Inputs,
                Words::OwnHistory,
                Words::Ghosts,
            ] {
                let share = if at == 0 { 0.4 } else { 0.3 };
                let tried = p.sharing_time(share, |p| {
                    self.try_words(p, &mut derivation, clauses, words, &mut candidates)
                });
                ended = ended.and(tried);
                // For a single conflict, the best repair is enough.
                if at > 0
                    && candidates.iter().any(|c| {
                        c.resolves == Resolves::Conflict && c.conflicts.contains(&(at - 1))
                    })
                {
                    break;
                }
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

    /// Forbids the losing moves of one unrealizable group after another.
    pub(super) fn derive(
        &mut self,
        p: &mut Prover,
        derivation: &mut Derivation,
        clauses: &[usize],
        words: Words,
    ) -> Attempt<Option<Forbidden>> {
        let vocabulary = &derivation.vocabulary;
        let legal = vocabulary.rules.step(&mut p.terms, clauses).assumptions;
        let mut forbidden = Forbidden::default();
        for _ in 0..ROUNDS {
            let mut rules = vocabulary.rules.clone();
            rules.assumptions.push(forbidden.assumption(&mut p.terms));
            let game = rules.game(&mut p.terms, clauses);
            let Some(refutation) = self.decider.decide_within(p, game, 0.3).into_refutation()?
            else {
                return Ok(Some(forbidden));
            };
            let game = refutation.game;
            let hopeful = (derivation.hopeful.entry(game.clone()))
                .or_insert_with(|| p.allowing(REGION_QUERIES, |p| hopeful_states(p, &game)));
            let Some(hopeful) = hopeful.as_ref().map_err(Stop::clone)? else {
                // An assumption could speak of an unguarded `pre`, though a repair never does.
                let leaves = p.terms.leaves(game.first.roots());
                let reads_start = leaves.iter().any(|&leaf| rules.next(leaf).is_some());
                derivation.hopeless |= forbidden.0.is_empty() && !reads_start;
                return Ok(None);
            };
            let mut moves = p.allowing(REGION_QUERIES, |p| {
                losing_moves(p, &game, hopeful, vocabulary, words)
            })?;
            if words == Words::Inputs {
                moves
                    .iter_mut()
                    .for_each(|cube| cube.retain(|&literal| !is_timing(&p.terms, literal)));
            }
            forbidden.0.extend(moves);
            forbidden.simplify(p, &legal, &vocabulary.printer)?;
            if forbidden
                .0
                .iter()
                .any(|cube| cube.iter().all(|&l| is_timing(&p.terms, l)))
            {
                return Ok(None);
            } else if forbidden.literals() > 2 * LONGEST {
                break;
            }
        }
        Err(Stop::Effort)
    }

    /// Drops the situations that a careful component never gets into, the longest first.
    fn weakened(
        &mut self,
        p: &mut Prover,
        vocabulary: &Vocabulary,
        mut forbidden: Forbidden,
        clauses: &[usize],
    ) -> Forbidden {
        let mut cubes = forbidden.0.clone();
        cubes.sort_by_key(|cube| std::cmp::Reverse(cube.len()));
        for cube in cubes.iter().take(SHORT) {
            let mut weaker = forbidden.clone();
            weaker.0.retain(|other| other != cube);
            if weaker.0.is_empty() {
                break;
            }
            let mut rules = vocabulary.rules.clone();
            rules.assumptions.push(weaker.assumption(&mut p.terms));
            let game = rules.game(&mut p.terms, clauses);
            if let Decision::Realizable(_) = self.decider.decide_within(p, game, 0.0) {
                forbidden = weaker;
            }
        }
        forbidden
    }

    /// A shorter and stronger version: where several situations share literals, only those stay.
    fn coarsened(
        &mut self,
        p: &mut Prover,
        vocabulary: &Vocabulary,
        mut forbidden: Forbidden,
    ) -> Attempt<Forbidden> {
        'shorter: while forbidden.literals() > SHORT {
            for shared in shared_parts(p, &forbidden).into_iter().take(8) {
                let mut coarser = forbidden.clone();
                coarser
                    .0
                    .retain(|cube| !shared.iter().all(|literal| cube.contains(literal)));
                coarser.0.push(shared);
                let term = coarser.assumption(&mut p.terms);
                let term = vocabulary.expand(&mut p.terms, term);
                if coarser.text(&mut p.terms, &vocabulary.printer).is_some()
                    && self.leaves_inputs(p, term)
                {
                    forbidden = coarser;
                    continue 'shorter;
                }
                p.in_time()?;
            }
            break;
        }
        Ok(forbidden)
    }

    /// Whether some input satisfies `assumption` wherever there was a legal one, after any outputs.
    fn leaves_inputs(&mut self, p: &mut Prover, assumption: Term) -> bool {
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

/// What pairs of situations have in common, the longest first.
fn shared_parts(p: &Prover, forbidden: &Forbidden) -> Vec<Vec<Term>> {
    let mut parts = Vec::new();
    for (at, a) in forbidden.0.iter().enumerate() {
        for b in &forbidden.0[..at] {
            let shared: Vec<Term> = a
                .iter()
                .copied()
                .filter(|literal| b.contains(literal))
                .collect();
            if shared.iter().any(|&literal| !is_timing(&p.terms, literal))
                && !parts.contains(&shared)
            {
                parts.push(shared);
            }
        }
    }
    parts.sort_by_key(|shared| std::cmp::Reverse(shared.len()));
    parts
}
