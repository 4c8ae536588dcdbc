//! Minimal sets of guarantees that are unrealizable by themselves.

use std::collections::BTreeSet;

use crate::contract::{Sort, Term, Terms};
use crate::engine::{Decider, Decision, Lowered, Question, Refutation, Rules};
use crate::solver::{Attempt, Prover, Solver, Stop};

/// Above this many untested guarantees, several are dropped at a time.
const FEW: usize = 8;

pub struct Search<'a> {
    pub rules: &'a Rules,
    pub lowered: Option<&'a Lowered>,
    pub decider: &'a mut Decider,
    /// The guarantees that every set has.
    pub background: &'a [usize],
    /// The share of the time left that one hard question may take.
    pub patience: f64,
}

pub struct Found {
    pub clauses: Vec<usize>,
    pub minimal: bool,
    pub refutation: Box<Refutation>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Pace {
    /// Accepts only proofs that come at once and are no deeper.
    Quick,
    Patient,
}

impl Search<'_> {
    /// The proof if `clauses` are unrealizable, and `None` if they are realizable.
    pub fn refute(
        &mut self,
        p: &mut Prover,
        clauses: &[usize],
        share: f64,
    ) -> Attempt<Option<Box<Refutation>>> {
        let question = Question {
            rules: self.rules,
            clauses: &[clauses, self.background].concat(),
            lowered: self.lowered,
        };
        (self.decider.decide_within(p, question, share)).into_refutation()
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
        self.narrow(p, &mut found, &needed);
        // Dropping the wrong guarantee first can turn a short, plain conflict into a deep one.
        self.drop_members(p, &mut found, &mut needed, Pace::Quick);
        self.drop_members(p, &mut found, &mut needed, Pace::Patient);
        found.minimal = found.clauses.iter().all(|clause| needed.contains(clause));
        found
    }

    /// Tries once to drop each member that is not yet known to be `needed`.
    fn drop_members(
        &mut self,
        p: &mut Prover,
        found: &mut Found,
        needed: &mut BTreeSet<usize>,
        pace: Pace,
    ) {
        let mut tried = needed.clone();
        let mut batch = usize::MAX;
        loop {
            let mut untried = found.clauses.clone();
            untried.retain(|clause| !tried.contains(clause));
            untried.reverse();
            if untried.is_empty() || p.in_time().is_err() {
                return;
            }
            batch = if untried.len() > FEW {
                batch.min(untried.len() / 2)
            } else {
                1
            };
            let mut rest = found.clauses.clone();
            rest.retain(|clause| !untried[..batch].contains(clause));
            let answer = self.refute(
                p,
                &rest,
                if pace == Pace::Quick {
                    0.0
                } else {
                    self.patience
                },
            );
            match answer {
                Ok(Some(refutation))
                    if pace == Pace::Patient || refutation.depth <= found.refutation.depth =>
                {
                    (found.clauses, found.refutation) = (rest, refutation);
                    self.narrow(p, found, needed);
                }
                _ if batch > 1 => batch /= 2,
                answer => {
                    needed.extend(matches!(answer, Ok(None)).then_some(untried[0]));
                    tried.insert(untried[0]);
                    batch = 2;
                }
            }
        }
    }

    /// Keeps only the guarantees that the proof seems to use, if a check confirms that.
    fn narrow(&mut self, p: &mut Prover, found: &mut Found, needed: &BTreeSet<usize>) {
        let mut used = found.refutation.suspects.clone();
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
            && let Ok(Some(refutation)) = self.refute(p, &fewer, self.patience)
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
            match search.refute(p, &set, search.patience) {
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
            Self::Realizable(..) => Ok(None),
            Self::Unrealizable(refutation) => Ok(Some(refutation)),
            Self::Unknown { stop, .. } => Err(stop),
        }
    }
}
