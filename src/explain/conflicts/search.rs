//! Shrinks a set of guarantees that is unrealizable to a minimal one.

use std::collections::BTreeSet;

use super::symmetry::are_interchangeable;
use crate::contract::{Sort, Term};
use crate::engine::{Decider, Decision, Lowered, Question, Refutation, Rules};
use crate::explain::trace::{Table, play};
use crate::explain::unroll::Unrolling;
use crate::solver::{Attempt, Prover, Solver};

/// Above this many untested guarantees, several are dropped at a time.
const FEW: usize = 8;
/// The runs that are long enough for each question to be costly, and short enough to write out.
const UNROLLED_STEPS: std::ops::RangeInclusive<u64> = 4..=48;
const UNROLLED_QUERIES: u64 = 2000;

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
        if let Ok(Some(fewer)) =
            p.briefly(UNROLLED_QUERIES, |p| self.stuck_on_same_inputs(p, &found))
            && let Ok(Some(refutation)) = self.refute(p, &fewer, self.patience)
        {
            (found.clauses, found.refutation) = (fewer, refutation);
        } else {
            self.narrow(p, &mut found, &needed);
        }
        // Dropping the wrong guarantee first can turn a short, plain conflict into a deep one.
        self.drop_members(p, &mut found, &mut needed, Pace::Quick);
        self.drop_members(p, &mut found, &mut needed, Pace::Patient);
        found.minimal = found.clauses.iter().all(|clause| needed.contains(clause));
        found
    }

    /// A smaller set that no outputs meet on the inputs of one stuck run. One solver finds it, where
    /// dropping members in turn would need a game for each.
    fn stuck_on_same_inputs(&self, p: &mut Prover, found: &Found) -> Attempt<Option<Vec<usize>>> {
        let Refutation { depth, game, .. } = &*found.refutation;
        let is_input = |leaf: &Term| !game.is_register(*leaf) && !game.outputs.contains(leaf);
        // Without hints the proof is one of several, and the conflict must not depend on which.
        let is_one_of_several =
            *depth == usize::MAX && p.terms.leaves(game.roots()).iter().any(is_input);
        if found.clauses.len() <= FEW / 2
            || (*depth as u64) < UNROLLED_STEPS.start() - 1
            || is_one_of_several
        {
            return Ok(None);
        }
        let clauses = [&found.clauses[..], self.background].concat();
        let mut table = Table::new(&mut p.terms, self.rules, &clauses);
        let run = play(p, &mut table, &found.refutation)?;
        if !UNROLLED_STEPS.contains(&run.length()) {
            return Ok(None);
        }
        let mut steps = Unrolling::from_start(&p.terms, &table.step);
        for (_, mut values) in run.every_step() {
            steps.extend(&mut p.terms, |terms, leaf| {
                (!self.rules.is_output(leaf)).then(|| values.constant(terms, leaf))
            });
        }
        let (mut solver, mut members) = (Solver::default(), Vec::new());
        for part in table.step.guarantees.iter().rev() {
            let holds = steps.always(&mut p.terms, part.term);
            let member = part.clause.filter(|clause| found.clauses.contains(clause));
            let chosen = member.map_or(Term::TRUE, |_| p.terms.fresh(Sort::Bool));
            solver.assert(p.terms.implies(chosen, holds));
            members.extend(member.map(|clause| (clause, chosen)));
        }
        let all: Vec<Term> = members.iter().map(|member| member.1).collect();
        if solver.is_satisfiable(p, &all)? {
            return Ok(None);
        }
        let core = solver.shrink(p, &[], all)?;
        let fewer = members
            .iter()
            .rev()
            .filter(|member| core.contains(&member.1));
        Ok((core.len() < members.len()).then(|| fewer.map(|member| member.0).collect()))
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
                    let mut alike = vec![untried[0]];
                    if pace == Pace::Patient || answer.is_err() {
                        alike.extend(self.others_like(p, found, &untried));
                    }
                    if matches!(answer, Ok(None)) {
                        needed.extend(&alike);
                    }
                    tried.extend(alike);
                    batch = 2;
                }
            }
        }
    }

    /// Those of `members` that play the same part in the conflict as the first.
    fn others_like(&self, p: &mut Prover, found: &Found, members: &[usize]) -> Vec<usize> {
        let clauses = [&found.clauses[..], self.background].concat();
        let mut others = members[1..].to_vec();
        others.retain(|&other| {
            let pair = [members[0], other];
            p.briefly(1, |p| are_interchangeable(p, self.rules, &clauses, pair)) == Ok(true)
        });
        others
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

impl Decision {
    /// The proof if the game is unrealizable, and `None` if it is realizable.
    pub(in crate::explain) fn into_refutation(self) -> Attempt<Option<Box<Refutation>>> {
        match self {
            Self::Realizable(..) => Ok(None),
            Self::Unrealizable(refutation) => Ok(Some(refutation)),
            Self::Unknown { stop, .. } => Err(stop),
        }
    }
}
