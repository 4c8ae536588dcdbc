//! Minimal sets of guarantees that are unrealizable by themselves.

use std::collections::BTreeSet;

use crate::contract::{Sort, Term, Terms};
use crate::engine::{Decider, Decision, Refutation, Rules};
use crate::solver::{Attempt, Prover, Solver, Stop};

/// Above this many untested guarantees, several are dropped at a time.
const FEW: usize = 8;

pub struct Search<'a> {
    pub rules: &'a Rules,
    pub decider: &'a mut Decider,
    /// The guarantees that every set has.
    pub background: &'a [usize],
}

pub struct Found {
    pub clauses: Vec<usize>,
    pub minimal: bool,
    pub refutation: Box<Refutation>,
}

impl Search<'_> {
    /// The proof if `clauses` are unrealizable, and `None` if they are realizable.
    pub fn refute(
        &mut self,
        p: &mut Prover,
        clauses: &[usize],
    ) -> Attempt<Option<Box<Refutation>>> {
        let game = self
            .rules
            .game(&mut p.terms, &[clauses, self.background].concat());
        self.decider.decide(p, game, &|_| {}).into_refutation()
    }

    /// `refutation` proves `clauses` unrealizable.
    pub fn minimise(
        &mut self,
        p: &mut Prover,
        clauses: Vec<usize>,
        refutation: Box<Refutation>,
    ) -> Found {
        let mut found = Found {
            clauses,
            minimal: true,
            refutation,
        };
        let mut needed = BTreeSet::new();
        let mut batch = usize::MAX;
        self.narrow(p, &mut found, &needed);
        loop {
            let untested: Vec<usize> = (found.clauses.iter().rev().copied())
                .filter(|clause| !needed.contains(clause))
                .collect();
            if untested.is_empty() {
                return found;
            }
            batch = if untested.len() > FEW {
                batch.min(untested.len() / 2)
            } else {
                1
            };
            let mut rest = found.clauses.clone();
            rest.retain(|clause| !untested[..batch].contains(clause));
            match p.sharing_time(0.25, |p| self.refute(p, &rest)) {
                Ok(Some(refutation)) => {
                    (found.clauses, found.refutation) = (rest, refutation);
                    self.narrow(p, &mut found, &needed);
                }
                _ if batch > 1 => batch /= 2,
                realizable => {
                    found.minimal &= realizable.is_ok();
                    needed.insert(untested[0]);
                    batch = 2;
                }
            }
        }
    }

    /// Keeps only the guarantees that the proof seems to use, if a check confirms that.
    fn narrow(&mut self, p: &mut Prover, found: &mut Found, needed: &BTreeSet<usize>) {
        let mut used = found.refutation.suspects(&mut p.terms);
        used.extend(needed);
        let mut count = 0;
        while count < used.len() {
            count = used.len();
            let reach =
                (self.rules).reach(&p.terms, used.iter().map(|&c| self.rules.guarantees[c]));
            let definers = found.refutation.definers.iter();
            used.extend(
                definers
                    .filter(|(output, _)| reach.contains(output))
                    .map(|&(_, c)| c),
            );
        }
        let fewer: Vec<usize> = found
            .clauses
            .iter()
            .copied()
            .filter(|c| used.contains(c))
            .collect();
        if fewer.len() < found.clauses.len()
            && let Ok(Some(refutation)) = p.sharing_time(0.25, |p| self.refute(p, &fewer))
        {
            (found.clauses, found.refutation) = (fewer, refutation);
        }
    }
}

/// Tries the largest sets that contain no known conflict and lie in no known realizable set.
pub struct Enumeration {
    /// Each guarantee, with the variable that says whether a set has it.
    members: Vec<(usize, Term)>,
    unexplored: Solver,
    conflicts: Vec<Vec<usize>>,
    /// Why some set could not be decided.
    skipped: Option<Stop>,
}

impl Enumeration {
    pub fn new(terms: &mut Terms, candidates: Vec<usize>, known: &[usize]) -> Self {
        let mut this = Self {
            members: candidates
                .into_iter()
                .map(|c| (c, terms.fresh(Sort::Bool)))
                .collect(),
            unexplored: Solver::default(),
            conflicts: Vec::new(),
            skipped: None,
        };
        this.exclude_supersets(terms, known);
        this
    }

    pub fn next(&mut self, p: &mut Prover, search: &mut Search) -> Attempt<Option<Found>> {
        while let Some(mut model) = self.unexplored.model(p, &[])? {
            let chosen = self
                .members
                .iter()
                .filter(|&&(_, member)| model.holds(&p.terms, member));
            let set = self.grown(chosen.map(|&(clause, _)| clause).collect());
            match p.sharing_time(0.5, |p| search.refute(p, &set)) {
                Ok(Some(refutation)) => {
                    let found = search.minimise(p, set, refutation);
                    self.exclude_supersets(&mut p.terms, &found.clauses);
                    return Ok(Some(found));
                }
                realizable => {
                    self.skipped = self.skipped.take().or(realizable.err());
                    let others = self
                        .members
                        .iter()
                        .filter(|(clause, _)| !set.contains(clause));
                    self.unexplored
                        .assert(p.terms.or(others.map(|&(_, member)| member)));
                }
            }
        }
        self.skipped.take().map_or(Ok(None), Err)
    }

    fn grown(&self, mut set: BTreeSet<usize>) -> Vec<usize> {
        for &(clause, _) in &self.members {
            if set.insert(clause)
                && (self.conflicts.iter()).any(|c| c.iter().all(|m| set.contains(m)))
            {
                set.remove(&clause);
            }
        }
        set.into_iter().collect()
    }

    fn exclude_supersets(&mut self, terms: &mut Terms, conflict: &[usize]) {
        let members = self
            .members
            .iter()
            .filter(|(clause, _)| conflict.contains(clause));
        let all = terms.and(members.map(|&(_, member)| member));
        self.unexplored.assert(terms.not(all));
        self.conflicts.push(conflict.to_vec());
    }
}

impl Decision {
    /// The proof if the game is unrealizable, and `None` if it is realizable.
    pub(super) fn into_refutation(self) -> Attempt<Option<Box<Refutation>>> {
        match self {
            Self::Realizable(_) => Ok(None),
            Self::Unrealizable(refutation) => Ok(Some(refutation)),
            Self::Unknown { stop, .. } => Err(stop),
        }
    }
}
