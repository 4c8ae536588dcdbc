//! Works out what an assumption has to forbid, and weaker and shorter versions of that.

use rustc_hash::{FxHashMap, FxHashSet};

use super::forbidden::{Forbidden, LONGEST, SHORT, is_timing};
use super::stuck_region::{hopeful_states, losing_moves};
use super::vocabulary::{Vocabulary, Words};
use crate::contract::{Contract, Term, Terms};
use crate::engine::fixpoint::Viable;
use crate::engine::{Decision, Game, Question, conjuncts};
use crate::explain::Inquiry;
use crate::explain::focus::Focus;
use crate::solver::{Attempt, Prover, Stop};

/// How many groups of guarantees one assumption may repair.
const ROUNDS: usize = 24;
const REGION_QUERIES: u64 = 20_000;

/// What the search for one fix has learnt, for the next.
pub(super) struct Derivation<'a> {
    pub contract: &'a Contract,
    pub focus: &'a Focus,
    pub vocabulary: Vocabulary<'a>,
    hopeful: FxHashMap<Game, Attempt<Option<Viable>>>,
    losing: FxHashMap<(Game, Words), Attempt<Vec<Vec<Term>>>>,
    derived: FxHashMap<(Vec<usize>, Words), Attempt<Option<Forbidden>>>,
    /// The assumptions that have been put to the test.
    pub tried: FxHashSet<Term>,
    /// Whether some guarantees fail even with a friendly environment.
    pub hopeless: bool,
}

impl<'a> Derivation<'a> {
    pub fn new(terms: &mut Terms, contract: &'a Contract, focus: &'a Focus) -> Self {
        Self {
            contract,
            focus,
            vocabulary: Vocabulary::new(terms, contract, &focus.rules),
            hopeful: FxHashMap::default(),
            losing: FxHashMap::default(),
            derived: FxHashMap::default(),
            tried: FxHashSet::default(),
            hopeless: false,
        }
    }
}

impl Inquiry<'_> {
    /// What an assumption in `words` must forbid, for `clauses` to be realizable.
    pub(super) fn derive(
        &mut self,
        p: &mut Prover,
        derivation: &mut Derivation,
        clauses: &[usize],
        words: Words,
    ) -> Attempt<Option<Forbidden>> {
        let mut clauses = clauses.to_vec();
        clauses.retain(|&at| derivation.focus.rules.guarantees[at] != Term::TRUE);
        let key = (clauses, words);
        if let Some(known) = derivation.derived.get(&key) {
            return known.clone();
        }
        let derived = self.forbid_losing_moves(p, derivation, &key.0, words);
        derivation.derived.insert(key, derived.clone());
        derived
    }

    /// Forbids the losing moves of one unrealizable group after another.
    fn forbid_losing_moves(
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
            let question = Question::new(&rules, clauses);
            let Some(refutation) = self
                .decider
                .decide_within(p, question, 0.3)
                .into_refutation()?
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
            let mut moves = (derivation.losing.entry((game.clone(), words)))
                .or_insert_with(|| {
                    p.allowing(REGION_QUERIES, |p| {
                        losing_moves(p, &game, hopeful, vocabulary, words)
                    })
                })
                .clone()?;
            for cube in &mut moves {
                // What is said of constants alone holds at every step, if at any.
                if words == Words::Inputs || vocabulary.are_constants(&p.terms, cube) {
                    cube.retain(|&literal| !is_timing(&p.terms, literal));
                }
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
    pub(super) fn weakened(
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
            let question = Question::new(&rules, clauses);
            if let Decision::Realizable(..) = self.decider.decide_within(p, question, 0.0) {
                forbidden = weaker;
            }
        }
        forbidden
    }

    /// A shorter and stronger version: where several situations share literals, only those stay.
    pub(super) fn coarsened(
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
                let term = vocabulary.expanded(&mut p.terms, &coarser);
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
}

/// Forbids that a part of `clauses` is false which reads no output, in the guarantee's own form.
pub(super) fn as_written(
    terms: &mut Terms,
    vocabulary: &Vocabulary,
    clauses: &[usize],
    words: Words,
) -> Option<Forbidden> {
    let mut forbidden = Forbidden::default();
    for &clause in clauses {
        for part in conjuncts(terms, vocabulary.rules.guarantees[clause]) {
            let broken = terms.not(part);
            let cube = conjuncts(terms, broken);
            let is_first = !cube.contains(&terms.not(Term::FIRST));
            let is_named = |&leaf: &Term| {
                leaf == Term::FIRST
                    || !vocabulary.rules.is_output(leaf)
                        && vocabulary.can_name(terms, words, leaf, is_first)
            };
            if terms.leaves([part]).iter().all(is_named) {
                forbidden.0.push(cube);
            }
        }
    }
    (!forbidden.0.is_empty()).then_some(forbidden)
}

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
