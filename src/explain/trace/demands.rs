//! What each guarantee demands of the outputs at the last step.

use super::plainer::plainer;
use super::{Table, cause};
use crate::contract::{Contract, Evaluator, Substitution, Term, Terms};
use crate::engine::conjuncts;
use crate::explain::print::{Printer, Text};
use crate::outcome::Demand;
use crate::solver::{Attempt, Prover, Solver, Stop};

pub struct Clash {
    pub demands: Vec<Demand>,
    /// The conjuncts of guarantees that no output meets together.
    pub parts: Vec<Term>,
    /// The demands that come from no guarantee: an output's type, or an assumption on it.
    pub others: Vec<String>,
}

/// Fails if the last step is not stuck after all, even with the outputs that `pins` fix.
pub fn clash(
    p: &mut Prover,
    contract: &Contract,
    table: &Table,
    last: &mut Evaluator,
    pins: &[Term],
) -> Attempt<Clash> {
    let terms = &mut p.terms;
    let visible = table
        .leaves
        .iter()
        .filter(|leaf| !table.outputs.contains(leaf));
    let mut known: Substitution = visible
        .map(|&leaf| (leaf, last.constant(terms, leaf)))
        .collect();
    let mut pieces = Vec::new();
    for guarantee in &table.step.guarantees {
        for part in conjuncts(terms, guarantee.term) {
            let rest = known.apply(terms, part);
            let rests = conjuncts(terms, rest).into_iter();
            pieces.extend(rests.map(|rest| (guarantee.clause, part, rest)));
        }
    }
    let mut rests: Vec<Term> = pieces.iter().map(|&(.., rest)| rest).collect();
    rests = indexmap::IndexSet::<Term>::from_iter(rests)
        .into_iter()
        .collect();
    let mut solver = Solver::with(pins);
    if solver.is_satisfiable(p, &rests)? {
        return Err(Stop::solver("a trace did not end stuck"));
    }
    let mut core = solver.core(&rests);
    core = solver.shrink(p, &[], core)?;
    pieces.retain(|(.., rest)| {
        core.iter()
            .position(|t| t == rest)
            .map(|at| core.swap_remove(at))
            .is_some()
    });

    let mut solver = Solver::default();
    let printer = Printer::for_reading(contract);
    let mut clash = Clash {
        demands: Vec::new(),
        parts: pieces.iter().map(|&(_, part, _)| part).collect(),
        others: Vec::new(),
    };
    for group in pieces.chunk_by(|a, b| a.0 == b.0) {
        let rests = group
            .iter()
            .map(|&(.., rest)| plainer(p, &mut solver, rest));
        let rests = rests.collect::<Attempt<Vec<Term>>>()?;
        let is_hopeless = rests.contains(&Term::FALSE);
        let texts = rests
            .iter()
            .map(|&rest| printer.text(&p.terms, rest, false));
        let needs = match texts.collect::<Option<Vec<Text>>>() {
            Some(texts) => printer.all(texts).0,
            None => too_long(&p.terms, &printer, &rests),
        };
        match group[0].0 {
            Some(guarantee) => clash.demands.push(Demand {
                guarantee,
                needs: (!is_hopeless).then_some(needs),
                cause: is_hopeless.then(|| cause::find(p, contract, guarantee, &mut known, last)),
                parts: match group.len() == pieces.len() && group.len() > 1 {
                    true => {
                        let stated = contract.guarantees[guarantee].stated();
                        cause::clashing_parts(p, &printer, stated, &mut known)
                    }
                    false => Vec::new(),
                },
            }),
            // That an enum has only its members goes without saying.
            None if p
                .terms
                .leaves(rests)
                .into_iter()
                .all(|leaf| printer.is_enum(leaf)) => {}
            None => clash.others.push(needs),
        }
    }
    clash.demands.sort_by_key(|demand| demand.guarantee);
    Ok(clash)
}

fn too_long(terms: &Terms, printer: &Printer, rests: &[Term]) -> String {
    let leaves = terms.leaves(rests.iter().copied()).into_iter();
    let names: Vec<&str> = leaves
        .filter_map(|leaf| Some(&*printer.signal(leaf)?.name))
        .collect();
    format!("a long condition on {}", names.join(", "))
}
