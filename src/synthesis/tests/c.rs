//! The C is compiled with every warning as an error, and run against the evaluator.

use std::process::Command;

use dashu_base::BitTest;
use dashu_int::IBig;
use fastrand::Rng;

use super::{random, synthesise};
use crate::contract::{Contract, Evaluator, Number, Signal, Sort, Term, Value, VariableKind};
use crate::languages::lustre::Lustre;
use crate::outcome::{Implementation, Target};
use crate::synthesis::Simulation;

const FLAGS: &str = "-std=c99 -pedantic -Wall -Wextra -Werror -fsanitize=undefined \
    -fno-sanitize-recover=all";
const STEPS: usize = 20;
/// A run ends before a real gets so long that the next step might round it.
const EXACT_BITS: usize = 30;

/// What the program prints. `None` if there is no gcc.
fn run(implementation: &str, main: &str) -> Option<String> {
    let folder = tempfile::tempdir().unwrap();
    let main = format!(
        "#include <stdio.h>\n#define Random_DECLARATIONS_ONLY\n#include \"random.c\"\n\
         int main(void) {{\nRandom_state s; Random_inputs in; Random_outputs out;\n\
         Random_init(&s);\n{main}return 0;\n}}\n"
    );
    std::fs::write(folder.path().join("random.c"), implementation).unwrap();
    std::fs::write(folder.path().join("main.c"), main).unwrap();
    let (mut gcc, program) = (Command::new("gcc"), folder.path().join("program"));
    gcc.args(FLAGS.split(' '))
        .args(["main.c", "random.c", "-o"]);
    // MinGW has no sanitiser.
    let compiled = cfg!(unix).then(|| gcc.arg(&program).current_dir(&folder).output().ok());
    let Some(compiled) = compiled.flatten() else {
        let _ = std::io::Write::write_all(&mut std::io::stderr(), b"skipped: there is no gcc\n");
        return None;
    };
    let complaints = String::from_utf8_lossy(&compiled.stderr);
    assert!(compiled.status.success(), "{implementation}\n{complaints}");
    let ran = Command::new(program).output().unwrap();
    let complaints = String::from_utf8_lossy(&ran.stderr);
    assert!(ran.status.success(), "{implementation}\n{complaints}");
    Some(String::from_utf8(ran.stdout).unwrap())
}

fn domain<'a>(contract: &'a Contract, signal: &Signal) -> Option<&'a (Number, Number)> {
    contract.variable(signal.term)?.domain.as_ref()
}

/// A machine integer is often at an end of its range. A real is one that a double holds.
fn random_value(rng: &mut Rng, contract: &Contract, signal: &Signal) -> Value {
    let number = match (contract.terms.sort(signal.term), domain(contract, signal)) {
        (Sort::Bool, _) => return Value::Bool(rng.bool()),
        (Sort::Real, _) => Number::from(rng.i32(-40..40)) / Number::from(4),
        (_, None) => rng.i32(-20..20).into(),
        (_, Some((low, high))) => {
            let count = high.floor() - low.floor() + IBig::ONE;
            let offset = [
                IBig::from(rng.u64(..)),
                rng.i8(-2..2).into(),
                &count / 2 + rng.i8(-2..2),
            ];
            low + Number::from((&offset[rng.usize(..3)] + 2 * &count) % count)
        }
    };
    Value::Number(number)
}

fn legal_run(rng: &mut Rng, contract: &Contract, made: &Implementation) -> Vec<[Vec<Value>; 2]> {
    let (mut simulation, mut steps) = (Simulation::new(contract, &made.machine), Vec::new());
    while steps.len() < STEPS {
        let value = |at: usize| random_value(rng, contract, &contract.signals[at]);
        let inputs = Vec::from_iter(simulation.inputs().into_iter().map(value));
        let mut further = simulation.clone();
        let played = further.step(&inputs).unwrap();
        let mut exact = played.outputs.iter().flatten().map(Value::number);
        if exact.any(|n| !n.is_int() && n.numerator().bit_len() > EXACT_BITS) {
            break;
        } else if played.broken_assumptions.is_empty() {
            simulation = further;
            steps.push([inputs, played.outputs.into_iter().flatten().collect()]);
        }
    }
    steps
}

fn c_literal(value: &Value, sort: Sort) -> String {
    match (value, sort) {
        (Value::Bool(truth), _) => truth.to_string(),
        (Value::Number(real), Sort::Real) => format!("{:?}", real.to_f64().value()),
        (Value::Number(n), _) if *n < Number::ZERO => format!("{}LL - 1", n + Number::ONE),
        (Value::Number(n), _) => format!("{n}ULL"),
    }
}

fn read_printed(text: &str, sort: Sort) -> Value {
    match sort {
        Sort::Bool => Value::Bool(text == "1"),
        Sort::Int => Value::Number(text.parse().unwrap()),
        Sort::Real => Value::Number(text.parse::<f64>().unwrap().try_into().unwrap()),
    }
}

fn check_against_evaluator(source: &str, seed: u64) {
    let (contract, outcome) = synthesise(&Lustre, source, Target::C);
    let made = (outcome.implemented()).unwrap_or_else(|why| panic!("{source}\n{why:?}"));
    let simulation = Simulation::new(&contract, &made.machine);
    let [inputs, outputs] = [simulation.inputs(), simulation.outputs()]
        .map(|all| Vec::from_iter(all.into_iter().map(|at| &contract.signals[at])));
    let (steps, terms) = (
        legal_run(&mut Rng::with_seed(seed), &contract, made),
        &contract.terms,
    );
    let mut main = String::new();
    for [values, _] in &steps {
        for (input, value) in inputs.iter().zip(values) {
            main += &format!(
                "in.{} = {};\n",
                input.name,
                c_literal(value, terms.sort(input.term))
            );
        }
        main += "if (!Random_step(&s, &in, &out)) return 1;\n";
        for output in &outputs {
            let (form, ty) = match (terms.sort(output.term), domain(&contract, output)) {
                (Sort::Real, _) => (".17g", "double"),
                (_, Some((low, _))) if low.is_zero() => ("llu", "unsigned long long"),
                _ => ("lld", "long long"),
            };
            main += &format!("printf(\"%{form} \", ({ty})out.{});\n", output.name);
        }
        main += "puts(\"\");\n";
    }
    let Some(printed) = run(&made.text, &main) else {
        return;
    };
    assert_eq!(printed.lines().count(), steps.len());
    let mut now = Evaluator::new([(Term::FIRST, Value::Bool(true))]);
    for (line, [given, expected]) in printed.lines().zip(steps) {
        let words = line.split_whitespace().zip(&outputs);
        let found = Vec::from_iter(words.map(|(word, o)| read_printed(word, terms.sort(o.term))));
        assert_eq!(found, expected, "{source}\n{}", made.text);
        let ports = inputs.iter().chain(&outputs);
        (ports.zip(given.into_iter().chain(found))).for_each(|(port, v)| now.set(port.term, v));
        for clause in contract.assumptions.iter().chain(&contract.guarantees) {
            assert!(now.holds(terms, clause.term), "{source}\n{}", made.text);
        }
        let registers = contract.variables.iter().filter_map(|one| match one.kind {
            VariableKind::Register { next } => Some((one.term, next)),
            _ => None,
        });
        now = now.assigned(terms, registers);
    }
}

/// `SYNTHESIS_SEEDS=100..300` runs others.
#[test]
fn the_c_of_random_contracts_keeps_them_on_legal_inputs() {
    let seeds = std::env::var("SYNTHESIS_SEEDS").unwrap_or("0..24".into());
    let (first, end) = seeds.split_once("..").unwrap();
    for seed in first.parse().unwrap()..end.parse().unwrap() {
        println!("seed {seed}");
        check_against_evaluator(&random::contract(seed, seed % 2 == 0), seed);
    }
}

#[test]
fn division_by_a_variable_and_products_of_words_are_exact() {
    for ty in ["int8", "uint32", "int64", "uint64"] {
        let source = format!(
            "node imported Random(a, b: {ty}) returns (product, quotient, rest: {ty});
             con guarantee product = a * b;
               guarantee quotient = (if b = ({ty} 0) then a else a div b);
               guarantee rest = (if b = ({ty} 0) then a else a mod b);
             noc"
        );
        check_against_evaluator(&source, 1);
    }
    let euclid = "node imported Random(a, b: int) returns (q, r: int);
        con assume b <> 0; guarantee q = a div b; guarantee r = a mod b; noc";
    check_against_evaluator(euclid, 1);
}

#[test]
fn an_overflow_is_reported_and_changes_nothing() {
    let source = "node imported Random(x: int; r: real) returns (sum: int; scaled: real);
        con guarantee sum = x + (0 -> pre sum); guarantee scaled = 4.0 * r; noc";
    let text = &synthesise(&Lustre, source, Target::C)
        .1
        .implemented()
        .unwrap()
        .text
        .clone();
    assert!(text.contains("assumed to fit int64_t") && text.contains("Reals are doubles"));
    let steps = [("INT64_MAX", "0"), ("1", "0"), ("-7", "1e308"), ("-7", "1")];
    let main = steps.map(|(x, r)| {
        format!(
            "in.x = {x}; in.r = {r}; printf(\"%d\", Random_step(&s, &in, &out));\n\
             printf(\":%lld \", (long long)(INT64_MAX - out.sum));\n"
        )
    });
    if let Some(printed) = run(text, &main.concat()) {
        assert_eq!(printed, "1:0 0:0 0:0 1:7 ");
    }
}

#[test]
fn names_that_c_reserves_and_empty_interfaces_compile() {
    for (header, guarantee) in [
        ("() returns (y: bool)", "y"),
        ("(x: bool) returns ()", "x or not x"),
        (
            "(double, INT8_MAX: int) returns (state, overflow, checked_add, int64_t: int)",
            "state = double + 1 and overflow = state and checked_add > INT8_MAX and int64_t = 1",
        ),
    ] {
        let source = format!("node imported Random{header}; con guarantee {guarantee}; noc");
        let (_, outcome) = synthesise(&Lustre, &source, Target::C);
        let main = "in = (Random_inputs){ 0 }; printf(\"%d\", Random_step(&s, &in, &out));\n";
        let printed = run(&outcome.implemented().unwrap().text, main);
        assert!(printed.is_none_or(|printed| printed == "1"));
    }
}
