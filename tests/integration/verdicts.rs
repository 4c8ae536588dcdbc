//! Contracts that state their answer on their first line, and the engines' limits.

use std::collections::BTreeSet;
use std::path::Path;

use serde_json::{Value, json};

use crate::command::{check, check_text};

/// Each file's report, with the `key: value` pairs of its first line.
fn annotated(folder: &str, arguments: &[&str]) -> Vec<(Value, Vec<(String, String)>)> {
    let report = check(&[arguments, &["--format", "json", folder]].concat()).json();
    let with_answers = |file: &Value| {
        let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(file["path"].as_str().unwrap());
        let source = std::fs::read_to_string(path).unwrap();
        let pairs = source.lines().next().unwrap()[3..]
            .split("; ")
            .map(|pair| pair.split_once(": ").unwrap());
        (
            file.clone(),
            pairs
                .map(|(key, value)| (key.into(), value.into()))
                .collect(),
        )
    };
    let files: Vec<_> = report["files"]
        .as_array()
        .unwrap()
        .iter()
        .map(with_answers)
        .collect();
    assert!(files.len() >= 8);
    files
}

fn strings<'a>(list: &'a Value, key: &str) -> BTreeSet<&'a str> {
    list.as_array()
        .unwrap()
        .iter()
        .map(|item| item[key].as_str().unwrap())
        .collect()
}

#[test]
fn each_case_has_its_verdict_conflicts_and_warnings() {
    for (file, answers) in annotated("tests/cases", &[]) {
        let stated = |key| {
            answers
                .iter()
                .filter(move |(k, _)| k == key)
                .map(|(_, value)| value.as_str())
        };
        let contract = &file["contracts"][0];
        assert_eq!(
            contract["verdict"].as_str(),
            stated("expect").next(),
            "{file}"
        );
        let conflicts = contract["conflicts"].as_array().unwrap().iter();
        let found: BTreeSet<_> = conflicts
            .map(|conflict| strings(&conflict["guarantees"], "name"))
            .collect();
        assert_eq!(
            found,
            stated("conflict")
                .map(|names| names.split(' ').collect())
                .collect(),
            "{file}"
        );
        let mut warnings = strings(&file["diagnostics"], "code");
        warnings.remove("unrealizable");
        assert_eq!(warnings, stated("warning").collect(), "{file}");
    }
}

#[test]
fn each_engine_decides_every_case_that_is_not_beyond_it() {
    let need_more = [
        "long_timer_conflict",
        "needs_foresight",
        "needs_invariant",
        "paper_example_1",
        "paper_example_2",
        "slow_drain",
    ];
    let beyond: [(&str, &[&str]); 3] = [
        (
            "k-induction",
            &[&need_more[..], &["component_breaks_assumption"]].concat(),
        ),
        ("viability", &need_more),
        ("fixpoint", &[]),
    ];
    for (engine, beyond) in beyond {
        let arguments = [
            "--engine",
            engine,
            "--max-depth",
            "8",
            "--explain",
            "verdict",
        ];
        for (file, answers) in annotated("tests/cases", &arguments) {
            let name = Path::new(file["path"].as_str().unwrap())
                .file_stem()
                .unwrap();
            let is_beyond = beyond.iter().any(|case| name == *case);
            let expected = if is_beyond { "unknown" } else { &answers[0].1 };
            assert_eq!(
                file["contracts"][0]["verdict"], expected,
                "{engine}: {file}"
            );
        }
    }
}

#[test]
fn timers_and_budgets_are_decided_with_short_traces_of_the_right_length() {
    for (file, answers) in annotated("tests/timers", &["--explain", "conflict"]) {
        let contract = &file["contracts"][0];
        assert_eq!(contract["verdict"], *answers[0].1, "{file}");
        if let Some((_, stuck_at)) = answers.get(1) {
            let steps = contract["conflicts"][0]["trace"].as_array().unwrap();
            assert_eq!(
                steps.last().unwrap()["step"].to_string(),
                *stuck_at,
                "{file}"
            );
            assert!(steps.len() < 40, "{file}");
        }
    }
}

#[test]
fn contracts_that_the_fixpoint_cannot_finish_are_decided_and_traced() {
    for (file, answers) in annotated("tests/hard", &["--explain", "conflict", "--timeout", "600"]) {
        let contract = &file["contracts"][0];
        assert_eq!(contract["verdict"], *answers[0].1, "{file}");
        let has_trace = contract["conflicts"][0]["trace"].is_array();
        assert_eq!(has_trace, answers[0].1 == "unrealizable", "{file}");
        if let Some((_, stuck_at)) = answers.get(1) {
            let steps = contract["conflicts"][0]["trace"].as_array().unwrap();
            assert_eq!(
                steps.last().unwrap()["step"].to_string(),
                *stuck_at,
                "{file}"
            );
        }
    }
}

#[test]
fn a_deadline_as_a_chain_of_pre_is_exact() {
    for (longest_wait, expected) in [(300, "realizable"), (301, "unrealizable")] {
        let chain =
            (1..=300).map(|n| format!("var p{n}: bool = (false -> pre p{}) and not ack;", n - 1));
        let clauses = format!(
            "var waited: int = if busy then (0 -> pre waited) + 1 else 0;
            assume waited <= {longest_wait};
            var p0: bool = send and not ack; {}
            guarantee not p300; guarantee busy => not ack;",
            String::from_iter(chain)
        );
        assert_eq!(
            verdict("(send, busy: bool) returns (ack: bool)", &clauses),
            expected
        );
    }
}

#[test]
fn an_unknown_verdict_names_the_undecided_guarantees_and_counts_steps_under_steered_assumptions() {
    let source = "node imported N(x, a: bool) returns (calm, y, lamp: bool);\ncon\n
        assume true -> (pre calm => not x);
        var n: int = 0 -> pre n + (if x then 1 else 0);
        guarantee \"restless\" true -> not (calm and pre calm);
        guarantee \"few\" y and n < 100;
        guarantee \"lit\" a => lamp;\nnoc\n";
    let arguments = [
        "--format",
        "json",
        "--engine",
        "viability",
        "--max-depth",
        "5",
    ];
    let contract = check_text(source, &arguments).first_contract();
    assert_eq!(contract["reason"], "depth");
    assert_eq!(contract["safe_steps"], 6);
    let notes = [
        "undecided: `few`",
        "proved realizable without those: `restless`, `lit`",
    ];
    assert_eq!(contract["notes"], json!(notes));
}

fn with_engine(engine: &str, case: &str) -> Value {
    let path = format!("tests/cases/{case}.lus");
    check(&[
        "--format",
        "json",
        "--engine",
        engine,
        "--max-depth",
        "5",
        &path,
    ])
    .first_contract()
}

#[test]
fn a_stuck_run_that_is_not_confirmed_is_only_a_suspicion() {
    let contract = with_engine("k-induction", "paper_example_1");
    assert_eq!(
        (&contract["verdict"], &contract["reason"]),
        (&json!("unknown"), &json!("unconfirmed"))
    );
    assert_eq!(contract["suspicion"]["trace"][0]["outputs"]["s"], "0");
    assert_eq!(contract["conflicts"], json!([]));
}

#[test]
fn the_papers_algorithms_report_how_far_they_got() {
    for (engine, case, steps) in [
        ("k-induction", "long_timer_conflict", 7),
        ("viability", "paper_example_2", 6),
    ] {
        let contract = with_engine(engine, case);
        assert_eq!(
            (&contract["reason"], &contract["safe_steps"]),
            (&json!("depth"), &json!(steps)),
            "{engine}"
        );
    }
}

#[test]
fn the_papers_algorithms_decide_its_case_studies() {
    for engine in ["k-induction", "viability"] {
        for case in ["paper_osas", "paper_gpca", "paper_microwave"] {
            let contract = with_engine(engine, case);
            assert_eq!(
                (&contract["verdict"], &contract["engine"]),
                (&json!("unrealizable"), &json!(engine))
            );
        }
    }
}

fn verdict(ports: &str, clauses: &str) -> Value {
    let source = format!("node imported N{ports};\ncon\n{clauses}\nnoc\n");
    check_text(&source, &["--format", "json", "--explain", "verdict"]).first_contract()["verdict"]
        .take()
}

#[test]
fn one_group_can_save_another_by_steering_an_assumption_unless_it_must_not() {
    let ports = "(x: bool) returns (calm, y: bool)";
    let clauses = "assume true -> (pre calm => not x); guarantee true -> (x => y and not y);";
    assert_eq!(verdict(ports, clauses), "realizable");
    assert_eq!(
        verdict(
            ports,
            &format!("{clauses} guarantee true -> not (calm and pre calm);")
        ),
        "unrealizable"
    );
}

#[test]
fn two_groups_cannot_steer_one_output_in_opposite_ways() {
    let ports = "(a, b: bool) returns (side, x, y: bool)";
    let clauses = "assume true -> (if pre side then not a else not b);
        guarantee true -> (a => x) and (a => not x);";
    assert_eq!(verdict(ports, clauses), "realizable");
    let both = format!("{clauses} guarantee true -> (b => y) and (b => not y);");
    assert_eq!(verdict(ports, &both), "unrealizable");
}

#[test]
fn products_and_quotients_get_a_proof_or_unknown() {
    let ports = "(gain, target: real) returns (command: real)";
    assert_eq!(
        verdict(
            ports,
            "assume gain > 0.0; guarantee gain * command = target;"
        ),
        "realizable"
    );
    assert_eq!(
        verdict(ports, "guarantee gain * command = target;"),
        "unrealizable"
    );
    assert_eq!(
        verdict(ports, "guarantee gain = 0.0 => target / gain = 0.0;"),
        "unrealizable"
    );
    assert_eq!(verdict(ports, "guarantee gain * gain <> 2.0;"), "unknown");
}

#[test]
fn numbers_beyond_64_bits_stay_exact() {
    let source = "node imported N(x: int; r: real) returns (y: int);\ncon\n
        guarantee x = -100000000000000000000001 and 300000000000000000000000.0 * r = -1.0 => y <> y;\nnoc\n";
    let contract = check_text(source, &["--format", "json"]).first_contract();
    let inputs = json!({"x": "-100000000000000000000001", "r": "-1/300000000000000000000000"});
    assert_eq!(contract["conflicts"][0]["trace"][0]["inputs"], inputs);
}
