//! `--certificates`, with cvc5 as the judge.

use std::fs;

use serde_json::Value;

use crate::command::{Ran, check, check_text, example};
use crate::cvc5;

/// The verdict of each contract, with its certificate if it has one.
fn certified(run: impl FnOnce(&[&str]) -> Ran) -> Vec<(String, Option<String>)> {
    let folder = tempfile::tempdir().unwrap();
    let place = folder.path().join("new");
    let flags = ["--explain=verdict", "--format=json", "--certificates"];
    let report = run(&[&flags[..], &[place.to_str().unwrap()]].concat()).json();
    let files = report["files"].as_array().unwrap().iter();
    let read = |contract: &Value| {
        let script = (contract["certificate"].as_str()).map(|it| fs::read_to_string(it).unwrap());
        (contract["verdict"].as_str().unwrap().to_owned(), script)
    };
    let contracts = files.flat_map(|file| file["contracts"].as_array().unwrap());
    let all: Vec<_> = contracts.map(read).collect();
    let named = all.iter().filter(|one| one.1.is_some()).count();
    assert_eq!(fs::read_dir(place).unwrap().count(), named);
    all
}

fn certificate_of(source: &str) -> String {
    let mut all = certified(|flags| check_text(source, flags));
    all.remove(0).1.unwrap()
}

/// With `body` as the definition of the guarantee with this number.
fn with_guarantee(script: &str, number: usize, body: impl Fn(&str) -> String) -> String {
    let start = script
        .find(&format!("(define-fun guarantee_{number}_"))
        .unwrap();
    let from = start + script[start..].find(" Bool").unwrap() + " Bool".len();
    let mut depth = 1;
    let length = script[from..].find(|sign| {
        depth += i32::from(sign == '(') - i32::from(sign == ')');
        depth == 0
    });
    let (old, rest) = script[from..].split_at(length.unwrap());
    format!("{} {}{rest}", &script[..from], body(old))
}

#[test]
fn cvc5_accepts_the_certificate_of_each_verdict() {
    if !cvc5::is_installed("certificates") {
        return;
    }
    let paths = ["examples", "tests/cases", "tests/timers", "tests/dialects"];
    let all = certified(|flags| check(&[flags, &paths, &["--timeout=20"]].concat()));
    assert!(all.len() > 70);
    for (verdict, script) in all {
        assert_eq!(script.is_some(), verdict != "unknown");
        if let Some(script) = script {
            assert!(script.contains(&format!("` is {verdict}, ")), "{script}");
            assert!(cvc5::accepts(&script), "{script}");
        }
    }
}

#[test]
fn cvc5_refutes_a_certificate_whose_guarantees_were_changed() {
    if !cvc5::is_installed("changed certificates") {
        return;
    }
    let counter = |limit: u32| {
        format!(
            "node imported N(up: bool) returns (n: int); (*@contract
             guarantee n = (0 -> pre n + if up then 1 else 0); guarantee n <= {limit}; *)"
        )
    };
    for unrealizable in [example("osas.lus"), counter(3), counter(100_000)] {
        let script = certificate_of(&unrealizable);
        assert!(cvc5::accepts(&script), "{script}");
        for number in [1, 2] {
            let weaker = with_guarantee(&script, number, |_| "true".into());
            assert!(!cvc5::accepts(&weaker), "{weaker}");
        }
    }
    let resets = counter(3).replace("if up", "if pre n = 3 then -3 else if up");
    for realizable in [example("osas_fixed.lus"), resets] {
        let script = certificate_of(&realizable);
        assert!(cvc5::accepts(&script), "{script}");
        for number in [1, 2] {
            let opposite = with_guarantee(&script, number, |old| format!("(not {old})"));
            assert!(!cvc5::accepts(&opposite), "{opposite}");
        }
    }
}

#[test]
fn names_and_comments_stay_text() {
    let script = certificate_of(
        "node imported assert_(first, ite: bool) returns (kept: bool); (*@contract
         -- größer\u{85}(assert false) \u{202e}|\u{c}(exit)
         guarantee \"a|b\r(assert false) é ; \\\" )\" first => kept;
         guarantee \"\" ite => not kept; *)",
    );
    let commands = script.lines().filter(|line| !line.starts_with(';'));
    let commands = commands.collect::<Vec<_>>().join("\n");
    assert!(commands.is_ascii() && !commands.contains("(assert false)"));
    assert!(!script.contains(|sign: char| sign.is_control() && sign != '\n'));
    assert!(script.contains("größer") && commands.contains("in.first"));
    assert!(!cvc5::is_installed("odd names in certificates") || cvc5::accepts(&script));
}

#[test]
fn an_undecided_contract_has_no_certificate() {
    let all =
        certified(|flags| check_text(&example("osas.lus"), &[flags, &["--memory=1"]].concat()));
    assert_eq!(all, [("unknown".to_owned(), None)]);
}

#[test]
fn contracts_of_one_name_get_a_file_each() {
    let folder = tempfile::tempdir().unwrap();
    for (name, source) in [("a", "osas.lus"), ("b", "osas_fixed.lus")] {
        fs::create_dir(folder.path().join(name)).unwrap();
        fs::write(folder.path().join(name).join("x.lus"), example(source)).unwrap();
    }
    let all = certified(|flags| check(&[flags, &[folder.path().to_str().unwrap()]].concat()));
    for (verdict, script) in &all {
        assert!(
            script
                .as_ref()
                .unwrap()
                .contains(&format!("` is {verdict}, "))
        );
    }
    assert_eq!(all.len(), 2);
}

#[test]
fn a_folder_that_cannot_be_made_is_an_error() {
    let ran = check(&["examples/osas.lus", "--certificates", "README.md/x"]);
    assert_eq!(ran.code, 2);
    assert!(ran.stderr.contains("cannot make the folder README.md/x"));
}
