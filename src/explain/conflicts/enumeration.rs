//! Finds one conflict after another.

use std::collections::BTreeSet;

use super::search::{Found, Search};
use crate::contract::{Sort, Term, Terms};
use crate::solver::{Attempt, Prover, Solver, Stop};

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
    pub fn new(terms: &mut Terms, candidates: Vec<usize>) -> Self {
        Self {
            members: candidates
                .into_iter()
                .map(|c| (c, terms.fresh(Sort::Bool)))
                .collect(),
            unexplored: Solver::default(),
            conflicts: Vec::new(),
            skipped: None,
        }
    }

    /// The caller must exclude what this finds.
    pub fn next(&mut self, p: &mut Prover, search: &mut Search) -> Attempt<Option<Found>> {
        while let Some(mut model) = self.unexplored.model(p, &[])? {
            let chosen = self
                .members
                .iter()
                .filter(|&&(_, member)| model.holds(&p.terms, member));
            let set = self.grown(chosen.map(|&(clause, _)| clause).collect());
            match search.refute(p, &set, search.patience) {
                Ok(Some(refutation)) => {
                    return Ok(Some(search.minimise(p, set, refutation)));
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

    pub fn exclude_supersets(&mut self, terms: &mut Terms, conflict: &[usize]) {
        if !conflict
            .iter()
            .all(|clause| self.members.iter().any(|member| member.0 == *clause))
        {
            return;
        }
        let members = self
            .members
            .iter()
            .filter(|(clause, _)| conflict.contains(clause));
        let all = terms.and(members.map(|&(_, member)| member));
        self.unexplored.assert(terms.not(all));
        self.conflicts.push(conflict.to_vec());
    }
}
