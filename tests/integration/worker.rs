//! Limits, crashes and orphans, seen from the command line.

use std::io::{Read, Write};
use std::process::Child;

use serde_json::Value;

use crate::command::{check, check_text, command};
use crate::processes;

/// Twenty-one pigeons need twenty holes to themselves. No solver refutes that in a lifetime.
fn pigeons() -> String {
    let sits = |pigeon: usize, hole: usize| format!("p{pigeon}_{hole}");
    let holes_of = |pigeon| (0..20).map(|hole| sits(pigeon, hole)).collect::<Vec<_>>();
    let outputs: Vec<String> = (0..21).flat_map(holes_of).collect();
    let mut clauses: Vec<String> = (0..21).map(|p| holes_of(p).join(" or ")).collect();
    for hole in 0..20 {
        clauses.extend((1..21).map(|pigeon| {
            let earlier: Vec<String> = (0..pigeon).map(|other| sits(other, hole)).collect();
            format!("{} => not ({})", sits(pigeon, hole), earlier.join(" or "))
        }));
    }
    format!(
        "node imported Pigeons(x: bool) returns ({}: bool);\n(*@contract\nguarantee {};\n*)\n",
        outputs.join(", "),
        clauses.join(";\nguarantee ")
    )
}

#[test]
fn past_a_limit_the_verdict_is_unknown_with_the_reason() {
    for (limit, reason) in [("--timeout=0.3", "time"), ("--memory=1", "memory")] {
        let ran = check_text(&pigeons(), &[limit, "--deny-warnings", "--format", "json"]);
        let contract = ran.first_contract();
        assert_eq!(ran.code, 3);
        assert_eq!(contract["verdict"], "unknown");
        assert_eq!(contract["reason"], reason);
        assert_eq!(contract["safe_steps"], 0);
        assert_eq!(ran.json()["files"][0]["diagnostics"][0]["code"], "unknown");
    }
}

const EXAMPLES: [&str; 3] = [
    "examples/osas.lus",
    "examples/gpca.lus",
    "examples/microwave.lus",
];

#[test]
fn a_report_does_not_depend_on_what_a_worker_checked_before() {
    let together = check(&[&EXAMPLES[..], &["--jobs", "1"]].concat()).timeless();
    for example in EXAMPLES {
        let alone = check(&[example, "--jobs", "1"]).timeless();
        assert!(together.contains(&alone), "{alone} in {together}");
    }
}

#[test]
fn the_log_goes_to_standard_error_only_when_it_is_asked_for() {
    let log = |level: &str, more: &[&str]| {
        let mut command = command(&[&["examples/osas.lus"], more].concat());
        String::from_utf8(command.env("VIABLE_LOG", level).output().unwrap().stderr).unwrap()
    };
    assert_eq!(log("", &[]), "");
    assert_eq!(log("warn", &[]), "");
    let decided = log("info", &[]);
    assert!(
        decided.contains("INFO  `Osas` is unrealizable"),
        "{decided}"
    );
    let undecided = log("yes", &["--memory=1"]);
    assert!(
        undecided.contains("the memory limit was reached"),
        "{undecided}"
    );
}

/// A check that will not end, and its worker.
fn start(timeout: &str) -> (Child, u32) {
    let arguments = ["-", "--format", "json", "--timeout", timeout];
    let mut parent = command(&arguments)
        .env("VIABLE_LOG", "debug")
        .spawn()
        .unwrap();
    let stdin = parent.stdin.take();
    stdin.unwrap().write_all(pigeons().as_bytes()).unwrap();
    // Windows lists a process while it is still being made.
    let mut log = String::new();
    while !log.ends_with("has started") {
        let mut byte = [0];
        parent
            .stderr
            .as_mut()
            .unwrap()
            .read_exact(&mut byte)
            .unwrap();
        log.push(byte[0].into());
    }
    let worker = processes::wait_for_worker_of(parent.id());
    (parent, worker)
}

/// The report of the contract, and the log.
fn ending(parent: Child) -> (Value, String) {
    let output = parent.wait_with_output().unwrap();
    assert_eq!(output.status.code(), Some(3));
    let mut report: Value = serde_json::from_slice(&output.stdout).unwrap();
    let log = String::from_utf8(output.stderr).unwrap();
    (report["files"][0]["contracts"][0].take(), log)
}

#[test]
fn a_killed_worker_gives_unknown() {
    let (parent, worker) = start("600");
    processes::kill(worker);
    let (contract, log) = ending(parent);
    assert_eq!(contract["reason"], "solver");
    assert_eq!(contract["detail"], "the worker was killed");
    assert!(
        log.contains("WARN  `Pigeons`: the worker was killed"),
        "{log}"
    );
}

#[cfg(unix)]
#[test]
fn the_time_limit_ends_a_worker_that_hangs() {
    let (parent, worker) = start("2");
    // SAFETY: the worker belongs to this test.
    unsafe { libc::kill(worker as libc::pid_t, libc::SIGSTOP) };
    let (contract, log) = ending(parent);
    assert_eq!(contract["reason"], "time");
    assert!(!log.contains("killed"), "{log}");
}

#[test]
fn a_worker_ends_when_its_parent_is_killed() {
    let (mut parent, worker) = start("600");
    parent.kill().unwrap();
    parent.wait().unwrap();
    processes::wait_for_end(worker);
}

#[cfg(z3_on_demand)]
#[test]
fn a_damaged_z3_beside_the_program_gives_unknown_and_is_named() {
    use std::env::consts::DLL_SUFFIX;
    use std::path::Path;
    use std::{fs, process};
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR")).unwrap();
    let built = Path::new(env!("CARGO_BIN_EXE_viable"));
    let program = folder.path().join(built.file_name().unwrap());
    // A file that was just written may be open in another test's child, and could not be run.
    fs::hard_link(built, &program).unwrap();
    fs::write(
        folder.path().join(format!("libz3{DLL_SUFFIX}")),
        "cut short",
    )
    .unwrap();
    let mut check = process::Command::new(program);
    let output = check
        .args(["check", "--format=json", "examples/osas.lus"])
        .output();
    let report: Value = serde_json::from_slice(&output.unwrap().stdout).unwrap();
    let contract = &report["files"][0]["contracts"][0];
    assert_eq!(contract["verdict"], "unknown");
    let detail = contract["detail"].as_str().unwrap();
    let name = folder.path().file_name().unwrap().to_str().unwrap();
    assert!(
        detail.starts_with("cannot load Z3") && detail.contains(name),
        "{detail}"
    );
}
