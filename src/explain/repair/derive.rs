//! Works out what an assumption has to forbid, and weaker and shorter versions of that.

use rustc_hash::FxHashMap;

use super::forbidden::{Forbidden, LONGEST, SHORT, is_timing};
use super::stuck_region::{hopeful_states, losing_moves};
use super::vocabulary::{Vocabulary, Words};
use crate::contract::Term;
use crate::engine::fixpoint::Viable;
use crate::engine::{Decision, Game, Question};
use crate::explain::Inquiry;
use crate::solver::{Attempt, Prover, Stop};

/// How many groups of guarantees one assumption may repair.
const ROUNDS: usize = 24;
const REGION_QUERIES: u64 = 20_000;

pub(super) struct Derivation<'a> {
    pub vocabulary: Vocabulary<'a>,
    hopeful: FxHashMap<Game, Attempt<Option<Viable>>>,
    /// Whether some guarantees fail even with a friendly environment.
    pub hopeless: bool,
}

impl<'a> Inquiry<'a> {
    pub(super) fn derivation(&self, p: &mut Prover) -> Derivation<'a> {
        Derivation {
            vocabulary: Vocabulary::new(&mut p.terms, self.contract, &self.rules),
            hopeful: FxHashMap::default(),
            hopeless: false,
        }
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
