//! Other kinds of value, and the methods that the portfolio keeps for hard contracts.

use serde_json::Value;

use crate::enumerate::Game;
use crate::generate::Contract;
use crate::shapes::{self, Shape};
use crate::{all, cvc5, is_realizable, list, members, run, seeds, trace};

/// Checks each verdict and certificate, and returns the reports and the log.
fn agree(cases: &[(Contract, String)], explain: &str, method: &str) -> (Vec<Value>, String) {
    let sources: Vec<String> = cases.iter().map(|case| case.1.clone()).collect();
    let variables = [("VIABLE_METHOD", method), ("VIABLE_LOG", "info")];
    let folder = tempfile::tempdir().unwrap();
    let certificates = format!("--certificates={}", folder.path().display());
    let (files, log) = run(&sources, &["--explain", explain, &certificates], &variables);
    let has_judge = cvc5::is_installed("the certificates of random contracts");
    let mut realizable = 0;
    for ((contract, source), file) in cases.iter().zip(&files) {
        let expected = is_realizable(contract, &all(contract));
        let verdict = if expected {
            "realizable"
        } else {
            "unrealizable"
        };
        assert_eq!(file["contracts"][0]["verdict"], verdict, "{source}\n{file}");
        let certificate = file["contracts"][0]["certificate"].as_str().unwrap();
        let script = std::fs::read_to_string(certificate).unwrap();
        assert!(!has_judge || cvc5::accepts(&script), "{script}");
        realizable += usize::from(expected);
    }
    assert!((3..cases.len() - 3).contains(&realizable), "{realizable}");
    (files, log)
}

#[test]
fn reals_bytes_and_arrays_agree_with_enumeration() {
    for shape in [Shape::Grid, Shape::Bytes, Shape::Arrays] {
        let cases: Vec<_> = seeds(40).map(|seed| shapes::random(shape, seed)).collect();
        agree(&cases, "verdict", "");
    }
}

/// `method` goes first, and must itself give each of `verdicts` a few times.
fn method_agrees(method: &str, cases: &[(Contract, String)], verdicts: &[&str]) {
    let (files, log) = agree(cases, "conflict", method);
    for verdict in verdicts {
        let given = log
            .matches(&format!(" {verdict} method=\"{method}\""))
            .count();
        assert!(given >= 3, "{method} said {verdict} {given} times");
    }
    for ((contract, source), file) in cases.iter().zip(&files) {
        for conflict in list(&file["contracts"][0]["conflicts"]) {
            let game = Game::new(contract, &members(conflict));
            assert!(game.replays(&trace(conflict)), "{source}\n{file}");
        }
    }
}

fn plain_cases() -> Vec<(Contract, String)> {
    let with_source = |contract: Contract| (contract.clone(), contract.source());
    seeds(50).map(Contract::random).map(with_source).collect()
}

const BOTH: &[&str] = &["realizable", "unrealizable"];

#[test]
fn forward_search_agrees_with_enumeration() {
    method_agrees("forward search", &plain_cases(), BOTH);
}

#[test]
fn ranks_agree_with_enumeration() {
    method_agrees("ranks", &plain_cases(), BOTH);
}

#[test]
fn the_methods_that_only_find_components_agree_with_enumeration() {
    for method in ["simple component", "many witnesses", "few states"] {
        method_agrees(method, &plain_cases(), &["realizable"]);
    }
}

#[test]
fn delay_lines_agree_with_enumeration() {
    let cases = seeds(24).map(|seed| shapes::random(Shape::DelayLine, seed));
    method_agrees("delay lines", &Vec::from_iter(cases), BOTH);
}
