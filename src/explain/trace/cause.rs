//! The smallest part of a guarantee that is false whatever the outputs are.

use indexmap::IndexSet;

use super::relevance::reasons;
use crate::contract::{Contract, Evaluator, Op, Sort, Substitution, Term, Terms};
use crate::explain::print::{Printer, literal};
use crate::outcome::Cause;
use crate::solver::{Prover, Solver};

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
    let candidates = match (p.terms.op(whole)?, &rests[..]) {
        (Op::And, _) => 0..rests.len(),
        (Op::Implies | Op::Ite, [Term::TRUE, ..]) => 1..2,
        (Op::Ite, [Term::FALSE, ..]) => 2..3,
        _ => return None,
    };
    let plainly = candidates.clone().find(|&at| rests[at] == Term::FALSE);
    let mut is_false = |&at: &usize| solver.is_satisfiable(p, &[rests[at]]) == Ok(false);
    let at = plainly.or_else(|| candidates.clone().find(&mut is_false))?;
    Some(operands[at]).filter(|&part| part != Term::FALSE)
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
