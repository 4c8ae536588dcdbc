//! Runs contracts whose guarantees are identities, on random inputs and start values.

use super::{all_diagnostics, fixtures, open};
use crate::contract::{Contract, Evaluator, Number, Sort, Term, Value, Variable, VariableKind};
use crate::source::Severity;

fn pick(contract: &Contract, variable: &Variable, random: &mut fastrand::Rng) -> Value {
    let whole = |number: &Number| i64::try_from(number.numerator()).unwrap();
    let range = variable
        .domain
        .as_ref()
        .map_or(-4..=4, |(low, high)| whole(low)..=whole(high));
    match contract.terms.sort(variable.term) {
        Sort::Bool => Value::Bool(random.bool()),
        Sort::Int => Value::Number(random.i64(range).into()),
        Sort::Real => Value::Number(Number::from(random.i64(range)) / Number::from(3)),
    }
}

/// The guarantees that fail in some random run.
fn broken_guarantees(contract: &Contract) -> Vec<&str> {
    let mut random = fastrand::Rng::with_seed(7);
    let mut broken = Vec::new();
    for _ in 0..40 {
        let mut before: Option<Evaluator> = None;
        for _ in 0..8 {
            let first = (Term::FIRST, Value::Bool(before.is_none()));
            let leaves =
                contract
                    .variables
                    .iter()
                    .map(|variable| match (&variable.kind, &mut before) {
                        (VariableKind::Register { next }, Some(before)) => {
                            (variable.term, before.value(&contract.terms, *next).clone())
                        }
                        _ => (variable.term, pick(contract, variable, &mut random)),
                    });
            let mut step = Evaluator::new(leaves.chain([first]));
            let failing = contract
                .guarantees
                .iter()
                .filter(|g| !step.holds(&contract.terms, g.term));
            broken.extend(failing.map(|guarantee| guarantee.name.as_str()));
            before = Some(step);
        }
    }
    broken.sort_unstable();
    broken.dedup();
    broken
}

#[test]
fn every_identity_holds() {
    for (name, text) in fixtures("lustre/truths") {
        let (mut workspace, file) = open(&text);
        let mut errors = all_diagnostics(&mut workspace, file);
        errors.retain(|diagnostic| diagnostic.severity == Severity::Error);
        assert_eq!(errors, [], "{name}");
        let contracts = &workspace.lower(file).contracts;
        assert!(!contracts.is_empty(), "{name}");
        for contract in contracts {
            assert_eq!(broken_guarantees(contract), [""; 0], "{name}");
        }
    }
}

#[test]
fn start_values_and_undefined_values_are_free() {
    let contract = super::contract(
        "node before(x: int) returns (y: int); let y = pre x; tel
         node imported N(x, i: int; r: bool) returns (y: bool);
         con
           guarantee \"each pre\" pre x = pre x;
           guarantee \"each call\" before(x) = before(x);
           guarantee \"constant\" pre 1 = 1;
           guarantee \"restart\" true -> (restart before every r)(x) = pre x;
           guarantee \"division\" x div 0 = 0;
           guarantee \"index\" [1, 1][i] = 1;
           guarantee \"one division\" x div i = x div i;
           guarantee \"guarded index\" 0 <= i and i < 2 => [1, 1][i] = 1;
           guarantee \"later\" true -> pre x = pre x;
           guarantee \"one pre for all cases\" exists (a: bool) a = (pre x > 0);
         noc",
    );
    let free = [
        "constant",
        "division",
        "each call",
        "each pre",
        "index",
        "restart",
    ];
    assert_eq!(broken_guarantees(&contract), free);
}

#[test]
fn jkind_keeps_one_start_value_for_each_variable() {
    let contract = super::contract(
        "node main(x, y: int) returns (copy, quotient: bool); var z, q: int;
         let
           z = x;
           copy = pre z = pre x;
           q = pre (x div y);
           quotient = true -> q = pre (x div y);
           --%PROPERTY copy; --%PROPERTY quotient; --%REALIZABLE x, y;
         tel",
    );
    assert_eq!(broken_guarantees(&contract), ["copy"]);
}
