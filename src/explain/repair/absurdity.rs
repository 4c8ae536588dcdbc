//! Finds what a repair forbids that the contract is about.

use crate::contract::{Clause, ClauseKind, Op, Term, Terms, VariableKind};
use crate::engine::Rules;
use crate::explain::print::Printer;
use crate::explain::unroll::Unrolling;
use crate::explain::{Inquiry, channels, conditions};
use crate::outcome::Disabled;
use crate::solver::{Attempt, Prover, Solver};

const QUERIES: u64 = 400;
const LONGEST_CASE: usize = 60;

/// The steps at which a case is looked for.
#[derive(Clone, Copy, PartialEq)]
enum Steps {
    Later,
    All,
}

impl Inquiry<'_> {
    /// The guarantees and modes with a condition that could hold, and with `assumption` provably
    /// cannot, or only at the first step. The guarantees `kept` are those that the assumption makes
    /// realizable.
    pub(super) fn disabled_by(
        &mut self,
        p: &mut Prover,
        assumption: Term,
        kept: &[usize],
    ) -> Vec<Disabled> {
        let mut after = self.stated_rules();
        after.assumptions.push(assumption);
        let channels = channels::split(&mut p.terms, &after, &after.all_clauses());
        let read = after.support(&p.terms, [assumption]);
        let is_near = |channel: &&channels::Channel| channel.reads_any(&p.terms, &after, &read);
        let near: Vec<_> = channels.iter().filter(is_near).collect();
        let after = channels::restricted(&mut p.terms, &after, near);
        let cases: Vec<Vec<Term>> = (self.contract.guarantees.iter().zip(&after.guarantees))
            .map(|(clause, &formula)| match clause.kind {
                ClauseKind::Mode { requires } => vec![requires],
                ClauseKind::Stated => conditions::cases(&mut p.terms, formula),
                ClauseKind::Type => Vec::new(),
            })
            .collect();
        let distinctions = self.distinctions(&mut p.terms, &after, assumption);
        let conditions = cases.concat();
        let mut all = [conditions.clone(), distinctions.concat()].concat();
        all.sort_unstable();
        all.dedup();
        let mut before = after.clone();
        before.assumptions.pop();
        let lost = p.briefly(QUERIES, |p| -> Attempt<[Vec<Term>; 2]> {
            let gone_later = impossible(p, &after, kept, Steps::Later, all)?;
            let gone_for_good = impossible(p, &after, kept, Steps::All, gone_later.clone())?;
            let mut lost_at = |steps: Steps, gone: Vec<Term>| -> Attempt<Vec<Term>> {
                // What the guarantees forbid by themselves is not the repair's doing.
                let anyway = impossible(p, &before, kept, steps, gone.clone())?;
                let mut stated = anyway.clone();
                stated.retain(|case| conditions.contains(case));
                let outright = impossible(p, &after, &[], steps, stated)?;
                let never = impossible(p, &before, &[], steps, outright.clone())?;
                let is_lost = |case: &Term| {
                    !anyway.contains(case) || outright.contains(case) && !never.contains(case)
                };
                Ok(gone.into_iter().filter(is_lost).collect())
            };
            Ok([
                lost_at(Steps::All, gone_for_good)?,
                lost_at(Steps::Later, gone_later)?,
            ])
        });
        let [for_good, later] = lost.unwrap_or_default();
        let printer = Printer::for_values(self.contract);
        let is_lost = |case: &&Term| for_good.contains(case) || later.contains(case);
        let disabled = |(guarantee, cases): (usize, &Vec<Term>)| {
            let mut lost: Vec<&Term> = cases.iter().filter(is_lost).collect();
            let wholly = lost.len() == cases.len() && after.guarantees[guarantee] != Term::TRUE;
            if lost.is_empty() {
                lost.extend(distinctions[guarantee].iter().filter(is_lost));
            }
            let case = printer.text(&p.terms, **lost.last()?, true);
            Some(Disabled {
                guarantee,
                wholly,
                case: (case.map(|case| case.0)).filter(|case| case.len() <= LONGEST_CASE),
                spares_start: lost.iter().any(|case| !for_good.contains(case)),
            })
        };
        cases.iter().enumerate().filter_map(disabled).collect()
    }

    /// For each guarantee, both answers to each question that it asks of the inputs of `assumption`.
    /// Where that equates such an input with a constant, the guarantee counts as asking the same.
    fn distinctions(&self, terms: &mut Terms, rules: &Rules, assumption: Term) -> Vec<Vec<Term>> {
        let mut inputs = rules.support(terms, [assumption]);
        inputs.retain(|leaf| {
            (rules.variables.get(leaf)).is_some_and(|one| one.kind == VariableKind::Input)
        });
        let mut pins = conditions::questions(terms, rules, assumption, &inputs);
        pins.retain(|&pin| terms.op(pin) == Some(Op::Eq) && terms.leaves([pin]).len() == 1);
        let answers = |(clause, &formula): (&Clause, &Term)| {
            if clause.kind == ClauseKind::Type {
                return Vec::new();
            }
            let read = rules.support(terms, [formula]);
            let is_read = |&pin: &Term| read.contains(&terms.leaves([pin])[0]);
            let pinned = Vec::from_iter(pins.iter().copied().filter(is_read));
            let others = Vec::from_iter(pinned.into_iter().map(|pin| terms.not(pin)));
            let asked = conditions::questions(terms, rules, formula, &inputs).into_iter();
            let both = asked.flat_map(|question| [terms.not(question), question]);
            others.into_iter().chain(both).collect()
        };
        let guarantees = self.contract.guarantees.iter().zip(&rules.guarantees);
        guarantees.map(answers).collect()
    }
}

/// Those of `cases` that, by induction, hold at none of the steps `asked` of a run that is legal and
/// meets the guarantees `clauses`.
fn impossible(
    p: &mut Prover,
    rules: &Rules,
    clauses: &[usize],
    asked: Steps,
    mut cases: Vec<Term>,
) -> Attempt<Vec<Term>> {
    cases.retain(|&case| case != Term::TRUE);
    if cases.is_empty() {
        return Ok(cases);
    }
    // As guarantees the cases bring their registers into the step.
    let mut watched = rules.clone();
    watched
        .assumptions
        .extend(clauses.iter().map(|&at| rules.guarantees[at]));
    watched.guarantees.clone_from(&cases);
    let step = watched.step(&mut p.terms, &watched.all_clauses());
    let domains = step.guarantees.iter().filter(|part| part.clause.is_none());
    let legal = p.terms.and(
        domains
            .map(|part| part.term)
            .chain(step.assumptions.iter().copied()),
    );
    let later = (Unrolling::from_anywhere(&mut p.terms, &step), 1);
    let first = (asked == Steps::All).then(|| (Unrolling::from_start(&p.terms, &step), 0));
    for (mut steps, last) in first.into_iter().chain([later]) {
        (0..=last).for_each(|_| steps.extend(&mut p.terms, |_, _| None));
        let mut solver = Solver::with(&[steps.always(&mut p.terms, legal)]);
        while !cases.is_empty() {
            let now: Vec<Term> = cases
                .iter()
                .map(|&case| steps.at(&mut p.terms, last, case))
                .collect();
            let any = p.terms.or(now.iter().copied());
            let mut asserted = vec![any];
            if last > 0 {
                let any = p.terms.or(cases.iter().copied());
                let exempt = (asked == Steps::Later).then_some(Term::FIRST);
                let none = p.terms.not(any);
                let hypothesis = p.terms.or(exempt.into_iter().chain([none]));
                asserted.push(steps.at(&mut p.terms, 0, hypothesis));
            }
            let Some(mut model) = solver.model(p, &asserted)? else {
                break;
            };
            let mut holds = now.into_iter().map(|case| model.holds(&p.terms, case));
            cases.retain(|_| holds.next() == Some(false));
        }
    }
    Ok(cases)
}
