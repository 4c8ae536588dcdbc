//! Simplifies a small formula for a reader.

use crate::contract::{Op, Sort, Term, Terms};
use crate::solver::{Attempt, Prover, Solver, optional};

/// A larger formula would not be read anyway.
const MOST_TERMS: usize = 150;
const MOST_QUERIES: u64 = 200;
/// How many `if`s of numbers are moved out of one comparison.
const MOST_CASES: usize = 4;

/// An equivalent formula, without what its other parts imply.
pub fn plainer(p: &mut Prover, solver: &mut Solver, formula: Term) -> Attempt<Term> {
    let cone = p.terms.cone([formula]);
    let branches = |&term: &Term| {
        matches!(
            p.terms.op(term),
            Some(Op::And | Op::Or | Op::Ite | Op::Implies)
        )
    };
    if cone.len() > MOST_TERMS || !cone.iter().any(branches) {
        return Ok(formula);
    }
    let simplified = p.briefly(MOST_QUERIES, |p| given(p, solver, &[], formula, MOST_CASES));
    Ok(optional(simplified)?.unwrap_or(formula))
}

fn given(
    p: &mut Prover,
    solver: &mut Solver,
    known: &[Term],
    formula: Term,
    cases: usize,
) -> Attempt<Term> {
    let mut operands = p.terms.operands(formula).to_vec();
    let mut within = |p: &mut Prover, more: &[Term], part: Term| {
        given(p, solver, &[known, more].concat(), part, cases)
    };
    match p.terms.op(formula) {
        Some(Op::Not) => operands[0] = within(p, &[], operands[0])?,
        Some(op @ (Op::And | Op::Or)) => {
            for at in (0..operands.len()).rev() {
                let others = operands
                    .iter()
                    .enumerate()
                    .filter(|&(other, _)| other != at);
                let others: Vec<Term> = others
                    .map(|(_, &other)| p.terms.signed(other, op == Op::And))
                    .collect();
                operands[at] = within(p, &others, operands[at])?;
            }
        }
        Some(op @ (Op::Implies | Op::Ite)) => {
            operands[0] = within(p, &[], operands[0])?;
            operands[1] = within(p, &operands[..1], operands[1])?;
            if op == Op::Ite {
                let otherwise = p.terms.not(operands[0]);
                operands[2] = within(p, &[otherwise], operands[2])?;
                return Ok(without_constant_branch(&mut p.terms, &operands));
            }
        }
        _ => return atom(p, solver, known, formula, cases),
    }
    Ok(p.terms
        .op(formula)
        .map_or(formula, |op| p.terms.apply(op, &operands)))
}

fn atom(
    p: &mut Prover,
    solver: &mut Solver,
    known: &[Term],
    atom: Term,
    cases: usize,
) -> Attempt<Term> {
    for truth in [false, true] {
        let opposite = p.terms.signed(atom, !truth);
        if !solver.is_satisfiable(p, &[known, &[opposite]].concat())? {
            return Ok(Terms::truth(truth));
        }
    }
    let is_choice =
        |&term: &Term| p.terms.op(term) == Some(Op::Ite) && p.terms.sort(term) != Sort::Bool;
    let choices: Vec<Term> = p.terms.cone([atom]).into_iter().filter(is_choice).collect();
    let Some(&choice) = choices.last().filter(|_| choices.len() <= cases) else {
        return Ok(atom);
    };
    let mut parts = p.terms.operands(choice).to_vec();
    for branch in &mut parts[1..] {
        *branch = p.terms.replace(atom, choice, *branch);
    }
    let by_cases = p.terms.apply(Op::Ite, &parts);
    given(p, solver, known, by_cases, cases - 1)
}

fn without_constant_branch(terms: &mut Terms, parts: &[Term]) -> Term {
    let (condition, otherwise) = (parts[0], terms.not(parts[0]));
    match parts[1..] {
        [Term::TRUE, other] => terms.or([condition, other]),
        [other, Term::TRUE] => terms.implies(condition, other),
        [Term::FALSE, other] => terms.and([otherwise, other]),
        [other, Term::FALSE] => terms.and([condition, other]),
        _ => terms.apply(Op::Ite, parts),
    }
}
