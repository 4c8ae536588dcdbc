//! The way in: finds a proof, carries it back to the rules that were asked about, and has it checked.

use std::collections::BTreeSet;
use std::time::Instant;

use super::portfolio::Portfolio;
use super::{Decision, Game, Rules, SafeSteps, simplify};
use crate::contract::{Assignment, Basis, Term, Terms};
use crate::outcome::{Engine, Options};
use crate::proof::{Checker, Rejection};
use crate::solver::{Prover, Stop};

/// Whether `rules` are realizable with just the guarantees `clauses`.
#[derive(Clone, Copy)]
pub struct Question<'a> {
    pub rules: &'a Rules,
    pub clauses: &'a [usize],
    /// If `rules` were derived from others, the proof must hold for those.
    pub lowered: Option<&'a Lowered>,
}

/// A contract's rules before [`super::derive_registers`], and the aliases that it found.
pub struct Lowered {
    pub rules: Rules,
    pub aliases: Assignment,
}

impl<'a> Question<'a> {
    pub fn new(rules: &'a Rules, clauses: &'a [usize]) -> Self {
        Self {
            rules,
            clauses,
            lowered: None,
        }
    }
}

pub struct Decider {
    portfolio: Portfolio,
    checker: Checker,
    /// What was wrong with the first proof that failed its check.
    pub failure: Option<String>,
}

impl Decider {
    pub fn new(options: &Options) -> Self {
        Self {
            portfolio: Portfolio::new(options),
            checker: Checker::default(),
            failure: None,
        }
    }

    pub fn use_portfolio(&mut self) {
        self.portfolio.options.engine = Engine::Auto;
    }

    /// The guarantees of the groups that the last question left open.
    pub fn undecided(&self) -> &BTreeSet<usize> {
        &self.portfolio.undecided
    }

    pub fn decide(&mut self, p: &mut Prover, question: Question, safe: SafeSteps) -> Decision {
        let decision = self.search(p, question, 1.0, safe);
        self.checked(p, question, decision)
    }

    /// Tries each group briefly, and gives the hard ones this `share` of the time that is left.
    pub fn decide_within(&mut self, p: &mut Prover, question: Question, share: f64) -> Decision {
        let decision = self.search(p, question, share, &|_| {});
        self.checked(p, question, decision)
    }

    /// A decision whose proof is for the question, and is yet to be checked.
    fn search(
        &mut self,
        p: &mut Prover,
        question: Question,
        share: f64,
        safe: SafeSteps,
    ) -> Decision {
        let whole = question.rules.game(&mut p.terms, question.clauses);
        let simplified = simplify(&mut p.terms, whole.clone());
        let decision = self.portfolio.solve(p, &simplified.game, share, safe);
        let mut derived = Basis::default();
        (derived.aliases).extend(question.lowered.map(|lowered| lowered.aliases.clone()));
        let mut decision = decision.after(simplified.basis).after(derived);
        let unread = unread_variables(&mut p.terms, question.rules, &whole);
        let rules = question.rules;
        match &mut decision {
            Decision::Realizable(_, strategy) => {
                for (rounds, mut unread) in strategy.basis.definitions.iter_mut().zip(unread) {
                    unread.retain(|&(leaf, _)| rules.is_output(leaf));
                    rounds.push(unread);
                }
            }
            Decision::Unrealizable(refutation) => {
                let (attack, [first, later]) = (&mut refutation.attack, unread);
                let is_open = |&(leaf, _): &(Term, Term)| {
                    !rules.is_output(leaf) && attack.opening.iter().all(|pick| pick.0 != leaf)
                };
                let first: Assignment = first.into_iter().filter(is_open).collect();
                attack.opening.extend(first);
                (attack.steady).extend(later.into_iter().filter(|pick| rules.is_input(pick.0)));
                refutation.definers = simplified.definers;
            }
            Decision::Unknown { .. } => {}
        }
        decision
    }

    /// The decision if the checker accepts its proof, and otherwise an unknown one.
    pub(super) fn checked(
        &mut self,
        p: &mut Prover,
        question: Question,
        decision: Decision,
    ) -> Decision {
        let Some(proof) = decision.proof() else {
            return decision;
        };
        let rules = question.lowered.map_or(question.rules, |l| &l.rules);
        let began = Instant::now();
        match self.checker.check(p, rules, question.clauses, &proof) {
            Ok(()) => {
                tracing::debug!(took = ?began.elapsed(), "a proof passed its check");
                decision
            }
            Err(Rejection::Undecided(stop)) => {
                tracing::info!(took = ?began.elapsed(), ?stop, "the check of a proof did not end");
                stop.into()
            }
            Err(Rejection::Wrong(claim)) => {
                let message = format!("a proof failed its check: it does not show that {claim}");
                tracing::error!("{message}");
                let stop = Stop::solver(&message);
                self.failure.get_or_insert(message);
                stop.into()
            }
        }
    }
}

/// For each step, a value for each variable that has a domain and that `game` leaves out.
fn unread_variables(terms: &mut Terms, rules: &Rules, game: &Game) -> [Assignment; 2] {
    game.steps().map(|step| {
        let read = terms.leaves(step.roots());
        (rules.variables.values())
            .filter(|variable| read.binary_search(&variable.term).is_err())
            .filter_map(|variable| {
                let (least, _) = variable.domain.clone()?;
                Some((
                    variable.term,
                    terms.number(least, terms.sort(variable.term)),
                ))
            })
            .collect()
    })
}
