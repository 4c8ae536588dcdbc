//! Finds what a repair forbids that the contract is about.

use crate::contract::{ClauseKind, Term};
use crate::engine::Rules;
use crate::explain::unroll::Unrolling;
use crate::explain::{Inquiry, channels, conditions};
use crate::outcome::Disabled;
use crate::solver::{Attempt, Prover, Solver};

const QUERIES: u64 = 400;

impl Inquiry<'_> {
    /// The guarantees and modes with a condition that could hold, and with `assumption` provably
    /// cannot. The guarantees `kept` are those that the assumption makes realizable.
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
        let mut before = after.clone();
        before.assumptions.pop();
        let lost = p.briefly(QUERIES, |p| -> Attempt<Vec<Term>> {
            let gone = impossible(p, &after, kept, cases.concat())?;
            // What the guarantees forbid by themselves is not the repair's doing.
            let anyway = impossible(p, &before, kept, gone.clone())?;
            let outright = impossible(p, &after, &[], anyway.clone())?;
            let never = impossible(p, &before, &[], outright.clone())?;
            let is_lost = |case: &Term| {
                !anyway.contains(case) || outright.contains(case) && !never.contains(case)
            };
            Ok(gone.into_iter().filter(is_lost).collect())
        });
        let lost = lost.unwrap_or_default();
        let disabled = |(guarantee, cases): (usize, &Vec<Term>)| {
            let count = cases.iter().filter(|case| lost.contains(case)).count();
            let is_all = after.guarantees[guarantee] != Term::TRUE;
            (count > 0).then_some(Disabled {
                guarantee,
                wholly: count == cases.len() && is_all,
            })
        };
        cases.iter().enumerate().filter_map(disabled).collect()
    }
}

/// Those of `cases` that hold neither at the first step, nor after any step that is legal and meets
/// the guarantees `clauses`.
fn impossible(
    p: &mut Prover,
    rules: &Rules,
    clauses: &[usize],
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
    let first = Unrolling::from_start(&p.terms, &step);
    for (mut steps, last) in [
        (Unrolling::from_anywhere(&mut p.terms, &step), 1),
        (first, 0),
    ] {
        (0..=last).for_each(|_| steps.extend(&mut p.terms, |_, _| None));
        let mut solver = Solver::with(&[steps.always(&mut p.terms, legal)]);
        while !cases.is_empty() {
            let now: Vec<Term> = cases
                .iter()
                .map(|&case| steps.at(&mut p.terms, last, case))
                .collect();
            let any = p.terms.or(now.iter().copied());
            let Some(mut model) = solver.model(p, &[any])? else {
                break;
            };
            let mut holds = now.into_iter().map(|case| model.holds(&p.terms, case));
            cases.retain(|_| holds.next() == Some(false));
        }
    }
    Ok(cases)
}
