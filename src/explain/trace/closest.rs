//! Where every move misses a deadline, finds the moves that miss it by the least.

use super::run::Run;
use crate::contract::{Contract, Evaluator, Op, Term};
use crate::engine::{Rules, conjuncts};
use crate::explain::unroll::Unrolling;
use crate::solver::{Attempt, Prover, Solver};

const STEPS: std::ops::RangeInclusive<u64> = 3..=40;
/// How long after the deadline its goal is looked for.
const MOST_DELAY: usize = 24;

/// The outputs, step by step, of a component that would soonest do what fell due at the last step.
pub fn outputs(
    p: &mut Prover,
    contract: &Contract,
    rules: &Rules,
    clauses: &[usize],
    run: &Run,
) -> Attempt<Option<Vec<Evaluator>>> {
    if !STEPS.contains(&run.length()) {
        return Ok(None);
    }
    let mut frames: Vec<Evaluator> = run
        .every_step()
        .into_iter()
        .map(|(_, values)| values)
        .collect();
    let (last, mut stated) = (frames.len() - 1, rules.clone());
    for &at in clauses {
        // Only the formula can be let off for one step: `Always` would remember the lapse.
        if let Some(formula) = contract.guarantees[at]
            .formula
            .filter(|_| rules.guarantees[at] == contract.guarantees[at].term)
        {
            stated.guarantees[at] = formula;
        }
    }
    let step = stated.step(&mut p.terms, clauses);
    let parts: Vec<Term> = step
        .goals()
        .flat_map(|goal| conjuncts(&mut p.terms, goal))
        .collect();
    let open = p
        .terms
        .readers(parts.iter().copied(), |leaf| rules.is_output(leaf));
    let due =
        parts
            .iter()
            .copied()
            .find(|&part| match (p.terms.op(part), p.terms.operands(part)) {
                (Some(Op::Implies), &[when, goal]) => {
                    let mut holds = |at: usize, term| frames[at].holds(&p.terms, term);
                    !open.contains(&when)
                        && holds(last, when)
                        && !holds(last - 1, when)
                        && !holds(last - 1, goal)
                }
                _ => false,
            });
    let Some(due) = due else { return Ok(None) };
    let (goal, others) = (
        p.terms.operands(due)[1],
        p.terms
            .and(parts.iter().copied().filter(|&part| part != due)),
    );
    let (mut steps, mut solver) = (Unrolling::from_start(&p.terms, &step), Solver::default());
    for at in 0..=last + MOST_DELAY {
        let seen = &mut frames[at.min(last)];
        steps.extend(&mut p.terms, |terms, leaf| {
            (!rules.is_output(leaf)).then(|| seen.constant(terms, leaf))
        });
        solver.assert(steps.at(&mut p.terms, at, others));
        if at < last {
            solver.assert(steps.at(&mut p.terms, at, due));
            continue;
        }
        let reached = steps.at(&mut p.terms, at, goal);
        if let Some(mut model) = solver.model(p, &[reached])? {
            let mut chosen = p.terms.leaves(step.roots());
            chosen.retain(|&leaf| rules.is_output(leaf));
            let played = |at: usize| {
                let images: Vec<(Term, Term)> = chosen
                    .iter()
                    .map(|&leaf| (leaf, steps.at(&mut p.terms, at, leaf)))
                    .collect();
                model.assigned(&p.terms, images)
            };
            return Ok(Some((0..last).map(played).collect()));
        }
    }
    Ok(None)
}
