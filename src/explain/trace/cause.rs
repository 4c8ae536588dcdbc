//! The smallest part of a guarantee that is false whatever the outputs are, or the parts that
//! contradict each other.

use std::ops::Range;

use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

use super::plainer::plainer;
use super::relevance::reasons;
use crate::contract::{Contract, Evaluator, Op, Sort, Substitution, Term, Terms};
use crate::explain::print::{Printer, literal};
use crate::outcome::{Cause, Part};
use crate::solver::{Attempt, Prover, Solver};

const MOST_VALUES: usize = 8;
const MOST_QUERIES: u64 = 100;

/// `known` gives the leaves that the component sees at the stuck step their values, as does `last`.
pub fn find(
    p: &mut Prover,
    contract: &Contract,
    guarantee: usize,
    known: &mut Substitution,
    last: &mut Evaluator,
) -> Cause {
    let mut path = vec![contract.guarantees[guarantee].stated()];
    let mut solver = Solver::default();
    p.briefly(MOST_QUERIES, |p| {
        while let Some(part) = false_part(p, &mut solver, known, path[path.len() - 1]) {
            path.push(part);
        }
    });
    // A variable says more together with the operator that it makes false.
    let smallest = path.iter().rfind(|&&term| p.terms.op(term).is_some());
    let values = smallest.map(|&part| values(&mut p.terms, contract, part, known, last));
    Cause {
        path,
        values: values.unwrap_or_default(),
    }
}

/// An operand whose being false is all that makes `whole` so.
fn false_part(
    p: &mut Prover,
    solver: &mut Solver,
    known: &mut Substitution,
    whole: Term,
) -> Option<Term> {
    let operands = p.terms.operands(whole).to_vec();
    let rests = known.apply_all(&mut p.terms, &operands);
    let candidates = demanded_operands(p.terms.op(whole)?, &rests)?;
    let plainly = candidates.clone().find(|&at| rests[at] == Term::FALSE);
    let mut is_false = |&at: &usize| solver.is_satisfiable(p, &[rests[at]]) == Ok(false);
    let at = plainly.or_else(|| candidates.clone().find(&mut is_false))?;
    Some(operands[at]).filter(|&part| part != Term::FALSE)
}

/// The operands that must all hold, given what is left of each.
fn demanded_operands(op: Op, rests: &[Term]) -> Option<Range<usize>> {
    match (op, rests) {
        (Op::And, _) => Some(0..rests.len()),
        (Op::Implies | Op::Ite, [Term::TRUE, ..]) => Some(1..2),
        (Op::Ite, [Term::FALSE, ..]) => Some(2..3),
        _ => None,
    }
}

/// A minimal set of several parts of `guarantee` that no outputs meet together, or else none.
pub fn clashing_parts(
    p: &mut Prover,
    printer: &Printer,
    guarantee: Term,
    known: &mut Substitution,
) -> Vec<Part> {
    let mut paths: IndexMap<Term, Vec<Term>> = IndexMap::new();
    let (mut pending, mut seen) = (vec![vec![guarantee]], FxHashSet::default());
    while let Some(path) = pending.pop() {
        let whole = path[path.len() - 1];
        if !seen.insert(whole) {
            continue;
        }
        let operands = p.terms.operands(whole).to_vec();
        let rests = known.apply_all(&mut p.terms, &operands);
        match (p.terms.op(whole)).and_then(|op| demanded_operands(op, &rests)) {
            Some(parts) => {
                pending.extend(parts.rev().map(|at| [&path[..], &[operands[at]]].concat()));
            }
            None => {
                let rest = known.apply(&mut p.terms, whole);
                paths.entry(rest).or_insert(path);
            }
        }
    }
    let found = p.briefly(MOST_QUERIES, |p| -> Attempt<Option<Vec<Part>>> {
        let (mut solver, rests) = (Solver::default(), Vec::from_iter(paths.keys().copied()));
        if solver.is_satisfiable(p, &rests)? {
            return Ok(None);
        }
        let (core, mut parts) = (solver.core(&rests), Vec::new());
        for rest in solver.shrink(p, &[], core)? {
            let plain = plainer(p, &mut solver, rest)?;
            let needs = printer.text(&p.terms, plain, false);
            parts.push(needs.map(|needs| Part {
                path: paths[&rest].clone(),
                needs: needs.0,
            }));
        }
        Ok(parts.into_iter().collect())
    });
    let parts = found.ok().flatten().filter(|parts| parts.len() > 1);
    parts.unwrap_or_default()
}

/// Such as `limit = 3`, for the named things that settle `part`.
fn values(
    terms: &mut Terms,
    contract: &Contract,
    part: Term,
    known: &mut Substitution,
    last: &mut Evaluator,
) -> Vec<String> {
    let printer = Printer::for_values(contract);
    let cone = terms.cone([part]);
    let rests = known.apply_all(terms, &cone);
    let is_open = |term: Term| {
        cone.binary_search(&term)
            .is_ok_and(|at| terms.as_constant(rests[at]).is_none())
    };
    let settling = reasons(terms, last, vec![part], is_open);
    let (mut named, mut pending) = (IndexSet::new(), terms.operands(part).to_vec());
    for at in 0.. {
        let Some(&term) = pending.get(at).filter(|_| at < cone.len() * 4) else {
            break;
        };
        if !settling.contains(&term) {
            continue;
        }
        let has_name = printer.signal(term).is_some() || terms.is_leaf(term) && term != Term::FIRST;
        match printer
            .text(terms, term, true)
            .filter(|_| has_name && !is_open(term))
        {
            Some(name) => drop(named.insert(format!(
                "{} = {}",
                name.0,
                printer.value(terms, term, last.value(terms, term))
            ))),
            None => pending.extend(terms.operands(term)),
        }
    }
    let mut values: Vec<String> = named.into_iter().take(MOST_VALUES).collect();
    // The sides may be a callee's own variables, which have no name here.
    let (comparison, _) = terms.polarity(part);
    if let &[a, b] = terms.operands(comparison)
        && terms.sort(a) != Sort::Bool
        && [a, b].iter().all(|&side| !is_open(side))
        && [a, b]
            .iter()
            .any(|&side| terms.op(side).is_some() && printer.signal(side).is_none())
    {
        let [a, b] = [a, b].map(|side| literal(last.value(terms, side), terms.sort(side)).0);
        values.push(format!("its sides are {a} and {b}"));
    }
    values
}
