//! The smallest changes to a guarantee's own text that remove a conflict.

use dashu_base::Abs;

use crate::contract::{Number, Substitution, Term, Terms, Threshold, Value};
use crate::engine::{Decision, Question, Rules};
use crate::explain::print::{Binding, literal};
use crate::explain::vacuity::always;
use crate::explain::{Inquiry, conditions};
use crate::outcome::{Change, ChangeKind, Resolves};
use crate::solver::{Attempt, Prover};

const PER_CONFLICT: usize = 2;
const MOST_THRESHOLDS: usize = 16;
/// A threshold moves by at most this many of its last digit, or else four times its size.
const LEAST_REACH: u32 = 16;

impl Inquiry<'_> {
    /// A guarantee that reads no output is most likely meant as an assumption.
    pub(super) fn suggest_assuming(&mut self, p: &mut Prover, conflict: usize) {
        for guarantee in self.outcome.conflicts[conflict].on_inputs.clone() {
            let mut rules = self.rules.clone();
            let formula = std::mem::replace(&mut rules.guarantees[guarantee], Term::TRUE);
            rules.assumptions.push(formula);
            if self.contract.guarantees[guarantee].keyword.is_some()
                && self.leaves_inputs(p, formula)
                && let Some(resolves) = self.resolved_by(p, &rules, conflict)
            {
                let kind = ChangeKind::Assume;
                self.outcome.changes.push(Change {
                    conflict,
                    guarantee,
                    kind,
                    resolves,
                });
            }
        }
    }

    /// Moves a constant to the nearest value that is found to work.
    pub(super) fn suggest_thresholds(&mut self, p: &mut Prover, conflict: usize) -> Attempt<()> {
        let mut offered = 0;
        for (index, guarantee) in self.thresholds_of(&p.terms, conflict) {
            let threshold = &self.contract.thresholds[index];
            let Some(mut value) =
                self.nearest_value(p, threshold, guarantee, &self.clauses_of(conflict))?
            else {
                continue;
            };
            let rules = self.with_value(&mut p.terms, threshold, &value);
            let Some(mut resolves) = self.resolved_by(p, &rules, conflict) else {
                continue;
            };
            // A little further may settle the conflicts that hide behind this one.
            let mut conflicts = self.outcome.conflicts.iter();
            if resolves == Resolves::Conflict
                && conflicts.all(|one| one.guarantees.contains(&guarantee))
            {
                let all = self.rules.all_clauses();
                if let Ok(Some(further)) =
                    p.sharing_time(0.7, |p| self.nearest_value(p, threshold, guarantee, &all))
                {
                    (value, resolves) = (further, Resolves::Contract);
                }
            }
            let sort = p.terms.sort(p.terms.operands(threshold.comparisons[0])[0]);
            let value = literal(&Value::Number(value), sort).within(Binding::Product);
            let kind = ChangeKind::Threshold { index, value };
            self.outcome.changes.push(Change {
                conflict,
                guarantee,
                kind,
                resolves,
            });
            offered += 1;
            if offered == PER_CONFLICT {
                break;
            }
        }
        Ok(())
    }

    /// Each with a guarantee that reads it. The later guarantees of a clash come first, since a
    /// goal is mostly written after the rules that stand in its way.
    fn thresholds_of(&self, terms: &Terms, conflict: usize) -> Vec<(usize, usize)> {
        let (rules, conflict) = (&self.lowered.rules, &self.outcome.conflicts[conflict]);
        let assumed = rules.reach(
            terms,
            rules
                .assumptions
                .iter()
                .chain(&rules.output_assumptions)
                .copied(),
        );
        let clashing = conflict.trace.iter().flat_map(|trace| &trace.demands);
        let guarantees = conflict
            .guarantees
            .iter()
            .copied()
            .chain(clashing.map(|one| one.guarantee));
        let mut found: Vec<(usize, usize)> = Vec::new();
        for guarantee in guarantees.collect::<Vec<_>>().into_iter().rev() {
            let reach = rules.reach(terms, [rules.guarantees[guarantee]]);
            for (index, Threshold { comparisons, .. }) in
                self.contract.thresholds.iter().enumerate()
            {
                if comparisons.iter().any(|one| reach.contains(one))
                    && !comparisons.iter().any(|one| assumed.contains(one))
                    && found.iter().all(|known| known.0 != index)
                {
                    found.push((index, guarantee));
                }
            }
        }
        found.truncate(MOST_THRESHOLDS);
        found
    }

    fn nearest_value(
        &mut self,
        p: &mut Prover,
        threshold: &Threshold,
        guarantee: usize,
        clauses: &[usize],
    ) -> Attempt<Option<Number>> {
        let unit = last_digit(&threshold.value);
        let farthest =
            (threshold.value.clone().abs() * Number::from(4) / &unit).max(LEAST_REACH.into());
        let mut best: Option<Number> = None;
        for direction in [unit.clone(), -&unit] {
            let moved = |steps: &Number| &threshold.value + steps * &direction;
            let mut works = |p: &mut Prover, steps: &Number| -> Attempt<bool> {
                p.in_time()?;
                let rules = self.with_value(&mut p.terms, threshold, &moved(steps));
                Ok(self.is_realizable(p, &rules, clauses))
            };
            let mut limit = best.as_ref().map_or(farthest.clone(), |value| {
                ((value - &threshold.value) / &unit).abs() - Number::ONE
            });
            // A tolerance or a deadline that changes its sign no longer means what it did.
            if &threshold.value * &direction < Number::ZERO {
                limit = limit.min(threshold.value.clone().abs() / &unit);
            }
            // An equation may work for one value only, so a near one gets a try of its own.
            let (mut fails, mut enough) = (Number::ZERO, Number::ONE);
            if limit < enough {
                continue;
            } else if !works(p, &enough)? {
                (fails, enough) = (enough, limit);
                if enough == fails || !works(p, &enough)? {
                    continue;
                }
            }
            while &enough - &fails > Number::ONE {
                // Small moves are the likelier, so this doubles before it halves.
                let middle = Number::from(((&enough + &fails) / Number::from(2)).floor())
                    .min(&fails * Number::from(2));
                *(if works(p, &middle)? {
                    &mut enough
                } else {
                    &mut fails
                }) = middle.clone();
            }
            let value = moved(&enough);
            if self.still_applies(p, threshold, &value, guarantee) {
                best = Some(value);
            }
        }
        Ok(best)
    }

    /// False if the new value is proved to switch a case of the guarantee off.
    fn still_applies(
        &mut self,
        p: &mut Prover,
        threshold: &Threshold,
        value: &Number,
        guarantee: usize,
    ) -> bool {
        let rules = self.with_value(&mut p.terms, threshold, value);
        let changed = moved(&mut p.terms, threshold, value);
        let formula = Substitution::from_iter(changed.clone())
            .apply(&mut p.terms, self.contract.guarantees[guarantee].stated());
        conditions::cases(&mut p.terms, formula)
            .into_iter()
            .all(|case| {
                let reach = rules.reach(&p.terms, [case]);
                let never = always(&rules, &[], p.terms.not(case));
                !changed.iter().any(|(_, new)| reach.contains(new))
                    || !matches!(
                        self.decider
                            .decide_within(p, Question::new(&never, &[0]), 0.0),
                        Decision::Realizable(..)
                    )
            })
    }

    fn with_value(&self, terms: &mut Terms, threshold: &Threshold, value: &Number) -> Rules {
        let mut rules = self.lowered.rules.clone();
        let mut changed = Substitution::from_iter(moved(terms, threshold, value));
        rules.rewrite(terms, &mut changed);
        rules
    }
}

/// Each comparison, and what it becomes.
fn moved(terms: &mut Terms, threshold: &Threshold, value: &Number) -> Vec<(Term, Term)> {
    let change = |&old: &Term| {
        let mut operands = terms.operands(old).to_vec();
        operands[threshold.operand] = terms.number(value.clone(), terms.sort(operands[0]));
        (
            old,
            terms.op(old).map_or(old, |op| terms.apply(op, &operands)),
        )
    };
    threshold.comparisons.iter().map(change).collect()
}

/// 1 for a whole number, 0.01 for 2.75.
fn last_digit(value: &Number) -> Number {
    let mut units =
        std::iter::successors(Some(Number::ONE), |unit| Some(unit / Number::from(10))).take(12);
    units
        .find(|unit| (value / unit).is_int())
        .unwrap_or(Number::ONE)
}
