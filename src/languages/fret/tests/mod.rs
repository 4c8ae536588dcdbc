mod editing;
mod exports;
mod formulas;
mod messages;
mod wording;

use std::sync::Arc;

use super::Fretish;
use crate::contract::{Contract, Evaluator, Term, Value, VariableKind};
use crate::languages::Language;
use crate::source::{Diagnostic, Severity};
use crate::workspace::Workspace;

const SAMPLES: [&str; 3] = [
    include_str!("../../../../tests/fret/1_declarations.fret"),
    include_str!("../../../../tests/fret/1_sentences.fret"),
    include_str!("../../../../examples/airlock.fret"),
];

fn read(language: &'static dyn Language, text: &str) -> (Vec<Arc<Contract>>, Vec<Diagnostic>) {
    let mut workspace = Workspace::default();
    let file = workspace.open(None, language, text.to_owned());
    let (mut diagnostics, lowered) = (workspace.diagnostics(file), workspace.lower(file));
    diagnostics.extend(lowered.diagnostics);
    (lowered.contracts, diagnostics)
}

/// A component `c` with these inputs, and then `rest`.
fn component(rest: &str) -> String {
    format!("component c\ninput m, p, q, r: boolean\ninput n: integer\ninput x: double\n{rest}\n")
}

#[track_caller]
fn lowered(text: &str) -> Arc<Contract> {
    let (mut contracts, diagnostics) = read(&Fretish, text);
    let is_sound = diagnostics
        .iter()
        .all(|one| one.severity != Severity::Error);
    assert!(is_sound, "{text}: {diagnostics:?}");
    contracts.remove(0)
}

/// Whether the first guarantee holds at each step. `input` has the value of a name at a step.
fn run(
    contract: &Contract,
    steps: usize,
    input: impl Fn(&str, usize) -> Option<Value>,
) -> impl Iterator<Item = bool> {
    let registers = contract.variables.iter().filter_map(|one| match one.kind {
        VariableKind::Register { next } => Some((one.term, next)),
        _ => None,
    });
    let mut values = Evaluator::new([(Term::FIRST, Value::Bool(true))]);
    let step = move |step: usize| {
        for signal in &contract.signals {
            input(&signal.name, step)
                .into_iter()
                .for_each(|value| values.set(signal.term, value));
        }
        let holds = values.holds(&contract.terms, contract.guarantees[0].term);
        values = values.assigned(&contract.terms, registers.clone());
        holds
    };
    (0..steps).map(step)
}
