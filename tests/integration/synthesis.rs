//! `viable synthesize`

use std::fs;
use std::path::Path;

use crate::command::{Ran, check_text, example, run, subcommand};

const COPY: &str = "node imported Copy(x: int) returns (y: int); con guarantee y = x; noc\n";

fn synthesize(arguments: &[&str], input: &str) -> Ran {
    run(&mut subcommand("synthesize", arguments), input)
}

#[test]
fn standard_output_has_only_the_node_which_can_be_appended() {
    for name in ["gpca_fixed.lus", "microwave_fixed.lus", "osas_fixed.lus"] {
        let ran = synthesize(&[&format!("examples/{name}")], "");
        assert_eq!(ran.code, 0, "{}", ran.stderr);
        assert!(ran.stdout.contains("_impl(") && ran.stderr.contains("is realizable"));
        let appended = check_text(&(example(name) + &ran.stdout), &[]);
        assert!(
            appended.code == 0 && !appended.stdout.contains("warning"),
            "{}",
            appended.stdout
        );
    }
}

#[test]
fn the_proofs_of_every_engine_give_a_node() {
    let source = "node imported N(go: bool) returns (n: subrange [0, 3] of int; full: bool);
        con guarantee n = 0 -> (go => n <> pre n); guarantee full = (n = 3); noc";
    for engine in ["k-induction", "viability", "fixpoint", "diagrams"] {
        let ran = synthesize(&["-", "--engine", engine], source);
        assert!(
            ran.code == 0 && ran.stdout.contains("full = n = 3;"),
            "{engine}: {}",
            ran.stderr
        );
    }
}

#[test]
fn a_file_is_written_only_for_a_contract_that_has_an_implementation() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("copy.c");
    let write = |source: &str| {
        synthesize(
            &["-", "--target", "c", "-o", path.to_str().unwrap()],
            source,
        )
    };
    let unrealizable = write(&example("osas.lus"));
    assert!(unrealizable.code == 1 && unrealizable.stdout.contains("S170") && !path.exists());
    assert_eq!(write(COPY).code, 0);
    let written = fs::read_to_string(&path).unwrap();
    assert!(written.contains("bool Copy_step("));
    let unseen = write(&COPY.replace("= x", "= pre x"));
    assert!(unseen.code == 3 && unseen.stderr.contains("the start value of `pre x`"));
    assert_eq!(write(&COPY.replace("= x", "= oops")).code, 2);
    assert_eq!(fs::read_to_string(&path).unwrap(), written);
}

#[test]
fn wrong_usage_gets_its_reason_and_loses_nothing() {
    let folder = tempfile::tempdir().unwrap();
    let at = |name: &str| folder.path().join(name).to_str().unwrap().to_owned();
    let (two, nowhere) = (at("two.lus"), at("missing/out.lus"));
    let source = COPY.to_owned() + &COPY.replace("Copy", "Twin");
    fs::write(&two, &source).unwrap();
    for (arguments, reason) in [
        (&[&*two][..], "one of `Copy`, `Twin` with --node"),
        (&[&two, "--node", "Twi"], "the nearest is `Twin`"),
        (&[&two, "--node", "Twin", "-o", &two], "would be lost"),
        (&[&two, "--node", "Twin", "-o", &nowhere], "cannot write"),
        (&[&nowhere], "cannot read"),
        (&["examples"], "is a folder"),
    ] {
        let ran = synthesize(arguments, "");
        assert!(
            ran.code == 2 && ran.stderr.contains(reason),
            "{}",
            ran.stderr
        );
    }
    assert_eq!(fs::read_to_string(&two).unwrap(), source);
    assert!(
        synthesize(&[&two, "--node", "Twin"], "")
            .stdout
            .contains("node Twin_impl(")
    );
}

#[test]
fn a_node_may_use_the_types_of_an_included_file() {
    let folder = tempfile::tempdir().unwrap();
    let main = folder.path().join("main.lus");
    fs::write(
        folder.path().join("types.lus"),
        "type Light = enum { Red, Green };",
    )
    .unwrap();
    let contract = "include \"types.lus\"
        node imported N(x: Light) returns (y: Light); con guarantee y <> x; noc";
    fs::write(&main, contract).unwrap();
    let node = synthesize(&[main.to_str().unwrap()], "").stdout;
    assert!(
        node.contains("returns (y: Light)") && !node.contains("type"),
        "{node}"
    );
}

#[test]
fn the_realizable_cases_and_timers_get_a_node() {
    let tests = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests");
    let folders = ["cases", "timers"].map(|name| fs::read_dir(tests.join(name)).unwrap());
    let mut paths = Vec::from_iter(
        folders
            .into_iter()
            .flatten()
            .map(|entry| entry.unwrap().path()),
    );
    paths.retain(|path| {
        fs::read_to_string(path)
            .unwrap()
            .starts_with("-- expect: realizable")
    });
    assert!(paths.len() > 10);
    for path in paths {
        let ran = synthesize(&[path.to_str().unwrap(), "--timeout", "300"], "");
        assert_eq!(ran.code, 0, "{}", ran.stderr);
    }
}
