//! Contracts that hold for a useless reason. Each question is put to the engines as a game.

use super::Inquiry;
use super::conditions::condition;
use super::conflicts::Search;
use super::print::{Printer, Text};
use super::trace::{Table, play};
use crate::contract::{ClauseKind, Role, Substitution, Term, Terms, VariableKind};
use crate::engine::{Decision, Question, Refutation, Rules};
use crate::outcome::{Vacuity, Verdict};
use crate::solver::{Attempt, Prover, Solver, optional};

/// The share of the time left for one hard question. A warning is not worth a long wait.
const PATIENCE: f64 = 0.02;
/// How long a walk looks for steps at which the guarantees apply, before proofs are tried.
const WALK_STEPS: usize = 12;

impl Inquiry<'_> {
    pub(super) fn find_vacuities(&mut self, p: &mut Prover) -> Attempt<()> {
        // Where the environment wins, the component cannot force anything.
        let blocked = match self.outcome.verdict {
            Some(Verdict::Unrealizable) => Ok(None),
            _ => self.blocked_inputs(p),
        };
        if let Ok(Some(vacuity)) = blocked {
            self.outcome.vacuities.push(vacuity);
            return Ok(());
        }
        p.sharing_time(0.25, |p| self.idle_guarantees(p))
            .and(self.uncovered_modes(p))
            .and(blocked.map(drop))
    }

    fn blocked_inputs(&mut self, p: &mut Prover) -> Attempt<Option<Vacuity>> {
        let mut found = None;
        // A component that may break its guarantees is easier to rule out, so it comes first.
        for clauses in [Vec::new(), self.rules.all_clauses()] {
            let rules = swapped(&mut p.terms, &self.rules, &clauses);
            let mut search = Search {
                rules: &rules,
                lowered: None,
                decider: &mut self.decider,
                background: &[],
                patience: PATIENCE,
            };
            let Some(refutation) = search.refute(p, &rules.all_clauses(), PATIENCE)? else {
                return Ok(None);
            };
            let conflict = search.minimise(p, rules.all_clauses(), refutation);
            let assumptions = conflict.clauses;
            let read = self.rules.support(
                &p.terms,
                assumptions.iter().map(|&a| self.rules.assumptions[a]),
            );
            if conflict.refutation.attack.stages.is_empty()
                || !read.iter().any(|&l| self.rules.is_output(l))
            {
                let mut table = Table::new(&mut p.terms, &rules, &assumptions);
                let step = play(p, &mut table, &conflict.refutation)?.length() - 1;
                return Ok(Some(Vacuity::Contradictory { assumptions, step }));
            }
            found = Some(Vacuity::ComponentBlocks { assumptions });
        }
        Ok(found)
    }

    /// The guarantees that runs must meet. Those of an unrealizable contract would end runs early.
    fn binding_clauses(&self) -> Vec<usize> {
        let (types, others) = self.types_and_others();
        match self.outcome.verdict {
            Some(Verdict::Realizable) => [types, others].concat(),
            _ => types,
        }
    }

    fn idle_guarantees(&mut self, p: &mut Prover) -> Attempt<()> {
        let mut pending: Vec<(usize, Term)> = (self.rules.all_clauses().into_iter())
            .filter_map(|clause| {
                Some((
                    clause,
                    condition(&mut p.terms, &self.rules, &self.contract.guarantees[clause])?,
                ))
            })
            .collect();
        let binding = self.binding_clauses();
        optional(self.walk(p, &binding, &mut pending))?;
        for (guarantee, condition) in pending {
            // Its own effect does not count: `c => false` forbids `c` on purpose.
            let others: Vec<usize> = binding
                .iter()
                .copied()
                .filter(|&c| c != guarantee)
                .collect();
            let never = p.terms.not(condition);
            let rules = always(&self.rules, &others, never);
            let question = Question::new(&rules, &[0]);
            if let Decision::Realizable(..) = self.decider.decide_within(p, question, 0.0) {
                self.outcome
                    .vacuities
                    .push(Vacuity::NeverApplies { guarantee });
            }
            p.in_time()?;
        }
        Ok(())
    }

    /// Drops the conditions that hold somewhere on one short run.
    fn walk(
        &self,
        p: &mut Prover,
        clauses: &[usize],
        pending: &mut Vec<(usize, Term)>,
    ) -> Attempt<()> {
        let mut rules = always(&self.rules, clauses, Term::TRUE);
        rules.guarantees = pending.iter().map(|&(_, condition)| condition).collect();
        let table = Table::new(&mut p.terms, &rules, &rules.all_clauses());
        let mut steps = Solver::with(&table.step.assumptions);
        let mut state = vec![Term::FIRST];
        for _ in 0..WALK_STEPS {
            let taken = steps.scoped(&state, |steps| {
                let mut taken = None;
                while let Some(mut model) = {
                    let any = p.terms.or(pending.iter().map(|&(_, condition)| condition));
                    steps.model(p, &[any])?
                } {
                    pending.retain(|&(_, condition)| !model.holds(&p.terms, condition));
                    taken = Some(model);
                }
                if taken.is_some() || pending.is_empty() {
                    Ok(taken)
                } else {
                    steps.model(p, &[])
                }
            })?;
            match taken {
                Some(mut taken) if !pending.is_empty() => {
                    state = table.next_state(&mut p.terms, &mut taken)
                }
                _ => break,
            }
        }
        Ok(())
    }

    fn uncovered_modes(&mut self, p: &mut Prover) -> Attempt<()> {
        let requires: Vec<Term> = (self.contract.guarantees.iter())
            .filter_map(|clause| match clause.kind {
                ClauseKind::Mode { requires } => Some(requires),
                _ => None,
            })
            .collect();
        if requires.is_empty() {
            return Ok(());
        }
        let covered = p.terms.or(requires);
        let rules = always(&self.rules, &self.binding_clauses(), covered);
        let question = Question::new(&rules, &[0]);
        if let Some(refutation) = self
            .decider
            .decide_within(p, question, PATIENCE)
            .into_refutation()?
        {
            let situation = self.situation(p, &rules, &refutation)?;
            self.outcome
                .vacuities
                .push(Vacuity::UncoveredModes { situation });
        }
        Ok(())
    }

    /// The values that the only guarantee of `rules` reads, at a step where it fails.
    fn situation(&self, p: &mut Prover, rules: &Rules, refutation: &Refutation) -> Attempt<String> {
        let mut table = Table::new(&mut p.terms, rules, &[0]);
        let (_, mut values) = play(p, &mut table, refutation)?
            .outline()
            .pop()
            .unwrap_or_default();
        let terms = &mut p.terms;
        let printer = Printer::for_source(self.contract);
        let is_port = |term| printer.signal(term).is_some_and(|s| s.role != Role::Ghost);
        let is_named =
            |term| printer.signal(term).is_some() && (term != rules.guarantees[0] || is_port(term));
        let inner = terms.cone_until([rules.guarantees[0]], is_named);
        let mut read: Vec<Term> = inner
            .iter()
            .flat_map(|&t| terms.operands(t))
            .copied()
            .collect();
        read.push(rules.guarantees[0]);
        read.retain(|&term| is_named(term) || terms.is_leaf(term) && term != Term::FIRST);
        read.sort_unstable();
        read.dedup();
        let texts: Vec<Text> = (read.into_iter())
            .filter_map(|term| {
                let pinned = values.pinned(terms, term);
                printer.text(terms, pinned, true)
            })
            .collect();
        Ok(if texts.is_empty() {
            "true".to_owned()
        } else {
            printer.all(texts).0
        })
    }
}

/// A game that is realizable just if `property` holds on every run that meets `clauses`.
pub fn always(rules: &Rules, clauses: &[usize], property: Term) -> Rules {
    let mut runs = rules.without_outputs();
    runs.assumptions
        .extend(clauses.iter().map(|&clause| rules.guarantees[clause]));
    runs.assumptions.extend(&rules.output_assumptions);
    runs.guarantees.push(property);
    runs
}

/// The game with the roles swapped, in which the assumptions are the guarantees. The old
/// component moves second, so its outputs arrive one step late, as inputs that met `clauses`.
fn swapped(terms: &mut Terms, rules: &Rules, clauses: &[usize]) -> Rules {
    let mut swapped = Rules {
        variables: rules.variables.clone(),
        ..Rules::default()
    };
    let kept: Vec<Term> = clauses
        .iter()
        .map(|&c| rules.guarantees[c])
        .chain(rules.output_assumptions.clone())
        .collect();
    let support = rules.support(terms, kept.iter().chain(&rules.assumptions).copied());
    let mut earlier = Substitution::from_iter([(Term::FIRST, swapped.delay(terms, Term::FIRST))]);
    let mut delayed_registers = Vec::new();
    for &leaf in &support {
        let kind = if rules.is_output(leaf) {
            VariableKind::Input
        } else {
            let delayed = swapped.delay(terms, leaf);
            earlier.insert(leaf, delayed);
            delayed_registers.extend(rules.next(leaf).map(|next| (leaf, next, delayed)));
            VariableKind::Output
        };
        swapped.set_kind(leaf, kind);
    }
    let mut now = Substitution::default();
    for (register, next, delayed) in delayed_registers {
        let stored = earlier.apply(terms, next);
        let next = terms.ite(Term::FIRST, register, stored);
        now.insert(register, next);
        swapped.set_kind(delayed, VariableKind::Register { next });
    }
    swapped.guarantees = now.apply_all(terms, &rules.assumptions);
    for guarantee in earlier.apply_all(terms, &kept) {
        swapped
            .assumptions
            .push(terms.ite(Term::FIRST, Term::TRUE, guarantee));
    }
    swapped
}
