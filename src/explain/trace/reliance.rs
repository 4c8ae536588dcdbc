//! Says when a trace needs a value that no input gives: a start value, or an undefined one.

use super::Table;
use super::relevance::Relevance;
use super::run::Run;
use crate::contract::{Contract, Evaluator, Term, VariableKind};
use crate::explain::print::Printer;
use crate::explain::unroll::Unrolling;
use crate::solver::Prover;

const MOST_STEPS: u64 = 48;

pub fn notes(
    p: &mut Prover,
    contract: &Contract,
    table: &Table,
    run: &Run,
    relevance: &Relevance,
    start: &mut Evaluator,
) -> Vec<String> {
    let printer = Printer::for_values(contract);
    let mut starts = relevance.start_values.clone();
    starts.retain(|&register| printer.signal(register).is_none());
    let mut notes = Vec::new();
    if could_matter(p, table, run, &starts) {
        for register in starts {
            let value = printer.value(&p.terms, register, start.value(&p.terms, register));
            let name =
                (printer.text(&p.terms, register, true)).map_or("pre".to_owned(), |text| text.0);
            let note = format!(
                "this relies on an unguarded `{name}`, which the environment starts at {value}"
            );
            if !notes.contains(&note) {
                notes.push(note);
            }
        }
    }
    let undefined = (contract.variables.iter()).filter(|one| one.kind == VariableKind::Undefined);
    let undefined: Vec<Term> = undefined
        .map(|one| one.term)
        .filter(|leaf| relevance.terms.contains(leaf))
        .collect();
    if could_matter(p, table, run, &undefined) {
        let note = "this relies on a division by zero or an index out of range, whose value the environment picks";
        notes.push(note.to_owned());
    }
    notes
}

/// False if the run's inputs get every component stuck whatever values the `suspects` have.
fn could_matter(p: &mut Prover, table: &Table, run: &Run, suspects: &[Term]) -> bool {
    if suspects.is_empty() || run.length() > MOST_STEPS {
        return !suspects.is_empty();
    }
    let mut steps = Unrolling::from_start(&p.terms, &table.step);
    for (_, mut values) in run.every_step() {
        let is_free = |leaf: Term| table.outputs.contains(&leaf) || suspects.contains(&leaf);
        steps.extend(&mut p.terms, |terms, leaf| {
            (!is_free(leaf)).then(|| values.constant(terms, leaf))
        });
    }
    let survives = p.terms.and(table.step.goals());
    let survives = steps.always(&mut p.terms, survives);
    !matches!(p.briefly(1, |p| p.satisfy(&[survives])), Ok(None))
}
