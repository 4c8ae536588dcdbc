//! Compares the real binary with exhaustive enumeration, on seeded random finite contracts.
//!
//! `ORACLE_SEEDS=1000..9000` tries other seeds, and `ORACLE_BINARY` another build.

#[path = "../integration/lsp/connection.rs"]
mod connection;
#[path = "../integration/cvc5.rs"]
mod cvc5;
mod enumerate;
mod expression;
mod generate;
mod methods;
mod plays;
mod shapes;

use std::collections::BTreeSet;
use std::ops::Range;
use std::process::Command;

use enumerate::Game;
use expression::Values;
use generate::Contract;
use serde_json::Value;

#[test]
fn every_engine_agrees_with_enumeration() {
    for engine in ["auto", "fixpoint", "diagrams", "k-induction", "viability"] {
        let mut verdicts = BTreeSet::new();
        for (contract, file) in check(&[
            "--engine",
            engine,
            "--explain",
            "verdict",
            "--max-depth",
            "14",
        ]) {
            let verdict = file["contracts"][0]["verdict"].as_str().unwrap().to_owned();
            let expected = if is_realizable(&contract, &all(&contract)) {
                "realizable"
            } else {
                "unrealizable"
            };
            let may_give_up = matches!(engine, "k-induction" | "viability")
                && matches!(
                    file["contracts"][0]["reason"].as_str(),
                    Some("depth" | "unconfirmed")
                );
            assert!(
                verdict == expected || may_give_up,
                "{engine}: {}\n{file}",
                contract.source()
            );
            verdicts.insert(verdict);
        }
        assert!(verdicts.contains("realizable") && verdicts.contains("unrealizable"));
    }
}

#[test]
fn explanations_agree_with_enumeration() {
    assert_explanations_agree(&[]);
}

#[test]
fn explanations_from_diagrams_agree_with_enumeration() {
    assert_explanations_agree(&["--engine", "diagrams"]);
}

fn assert_explanations_agree(options: &[&str]) {
    let (mut repairs, mut fixes, mut changes) = (0, 0, 0);
    for (contract, file) in check(options) {
        let report = &file["contracts"][0];
        let shown = format!("{}\n{file}", contract.source());
        assert_eq!(report["complete"], true, "{shown}");
        let conflicts: Vec<Vec<usize>> = list(&report["conflicts"]).iter().map(members).collect();
        assert_eq!(
            BTreeSet::from_iter(conflicts.clone()),
            minimal_conflicts(&contract),
            "{shown}"
        );
        for (conflict, members) in list(&report["conflicts"]).iter().zip(&conflicts) {
            let (game, trace) = (Game::new(&contract, members), trace(conflict));
            assert_eq!(conflict["minimal"], true, "{shown}");
            assert_eq!(Some(trace.len()), game.steps_to_stuck(), "{shown}");
            let blames_pre = conflict["notes"].to_string().contains("unguarded");
            assert!(
                !blames_pre || contract.source().contains("(pre "),
                "{shown}"
            );
            assert!(game.replays(&trace), "{shown}");
        }
        let resolves =
            |fixed: &Contract, fix: &Value, claimed: &[Value]| match fix["resolves"].as_str() {
                Some("contract") => is_realizable(fixed, &all(fixed)),
                _ => claimed
                    .iter()
                    .all(|at| is_realizable(fixed, &conflicts[at.as_u64().unwrap() as usize])),
            };
        for repair in list(&report["repairs"]) {
            let fixed = edited(&contract, &[repair["edit"].clone()]);
            assert!(
                resolves(&fixed, repair, list(&repair["conflicts"])),
                "{shown}"
            );
            assert!(!Game::new(&fixed, &[]).last_assumption_blocks(), "{shown}");
            repairs += 1;
        }
        changes += list(&report["changes"]).len();
        for fix in list(&report["fixes"])
            .iter()
            .chain(list(&report["changes"]))
        {
            let fixed = edited(&contract, list(&fix["edits"]));
            assert!(resolves(&fixed, fix, &[fix["conflict"].clone()]), "{shown}");
            fixes += 1;
        }
        let warned = list(&file["diagnostics"])
            .iter()
            .any(|d| d["code"] == "vacuous-assumptions");
        if conflicts.is_empty() && Game::new(&contract, &all(&contract)).can_block() {
            assert!(warned, "{shown}");
        }
    }
    assert!(
        repairs > 10 && fixes > 2 && changes > 2,
        "{repairs} repairs, {fixes} fixes, {changes} changes"
    );
}

#[test]
fn the_jkind_dialect_agrees_with_enumeration() {
    let source = |contract: &Contract| contract.jkind_source().unwrap_or_else(|| contract.source());
    for (contract, file) in check_as(source, &["--explain", "verdict"]) {
        let expected = if is_realizable(&contract, &all(&contract)) {
            "realizable"
        } else {
            "unrealizable"
        };
        assert_eq!(
            file["contracts"][0]["verdict"],
            expected,
            "{}",
            source(&contract)
        );
    }
}

fn check(options: &[&str]) -> Vec<(Contract, Value)> {
    check_as(Contract::source, options)
}

fn check_as(source: impl Fn(&Contract) -> String, options: &[&str]) -> Vec<(Contract, Value)> {
    let contracts: Vec<Contract> = seeds(100).map(Contract::random).collect();
    let (files, _) = run(&Vec::from_iter(contracts.iter().map(source)), options, &[]);
    contracts.into_iter().zip(files).collect()
}

fn seeds(count: u64) -> Range<u64> {
    std::env::var("ORACLE_SEEDS").map_or(0..count, |range| {
        let (from, to) = range.split_once("..").unwrap();
        from.parse().unwrap()..to.parse().unwrap()
    })
}

/// The report on each source, and the log.
fn run(sources: &[String], options: &[&str], variables: &[(&str, &str)]) -> (Vec<Value>, String) {
    let folder = tempfile::tempdir().unwrap();
    for (at, source) in sources.iter().enumerate() {
        std::fs::write(folder.path().join(format!("{at:07}.lus")), source).unwrap();
    }
    let binary = std::env::var("ORACLE_BINARY").unwrap_or(env!("CARGO_BIN_EXE_viable").into());
    let mut command = Command::new(binary);
    command
        .args(["check", "--format", "json"])
        .args(options)
        .arg(folder.path())
        .envs(variables.iter().copied());
    let output = command.output().unwrap();
    let report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let files = list(&report["files"]).to_vec();
    assert_eq!(files.len(), sources.len());
    for (source, file) in sources.iter().zip(&files) {
        assert!(
            !file.to_string().contains("failed its check"),
            "{source}\n{file}"
        );
    }
    (files, String::from_utf8(output.stderr).unwrap())
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn all(contract: &Contract) -> Vec<usize> {
    (0..contract.guarantees.len()).collect()
}

fn is_realizable(contract: &Contract, guarantees: &[usize]) -> bool {
    Game::new(contract, guarantees).steps_to_stuck().is_none()
}

/// The empty conflict stands for one among the types and the assumptions on outputs.
fn minimal_conflicts(contract: &Contract) -> BTreeSet<Vec<usize>> {
    let mut conflicts = BTreeSet::new();
    for bits in 0..1 << contract.guarantees.len() {
        let set: Vec<usize> = all(contract)
            .into_iter()
            .filter(|at| bits >> at & 1 == 1)
            .collect();
        let has_smaller = conflicts
            .iter()
            .any(|c: &Vec<usize>| c.iter().all(|member| set.contains(member)));
        if !has_smaller && !is_realizable(contract, &set) {
            conflicts.insert(set);
        }
    }
    conflicts
}

fn members(conflict: &Value) -> Vec<usize> {
    let names = list(&conflict["guarantees"])
        .iter()
        .map(|g| g["name"].as_str().unwrap());
    names.filter_map(|name| name.parse().ok()).collect()
}

fn trace(conflict: &Value) -> Vec<Values> {
    let step = |step: &Value| {
        let shown = ["inputs", "outputs", "ghosts"]
            .into_iter()
            .filter_map(|role| step[role].as_object());
        let number = |value: &Value| {
            value
                .as_bool()
                .map_or_else(|| value.as_str().unwrap().parse().unwrap(), i64::from)
        };
        shown
            .flatten()
            .map(|(name, value)| (name.clone(), number(value)))
            .collect()
    };
    list(&conflict["trace"]).iter().map(step).collect()
}

fn edited(contract: &Contract, edits: &[Value]) -> Contract {
    let mut lines: Vec<String> = contract
        .source()
        .split_inclusive('\n')
        .map(Into::into)
        .collect();
    let place =
        |edit: &Value| ["line", "column"].map(|key| edit[key].as_u64().unwrap() as usize - 1);
    let mut edits = edits.to_vec();
    edits.sort_by_key(place);
    for edit in edits.iter().rev() {
        let [line, column] = place(edit);
        let replaced = edit["replaces"].as_str().unwrap_or_default().len();
        lines[line].replace_range(column..column + replaced, edit["text"].as_str().unwrap());
    }
    contract.reread(&lines.concat())
}
