//! Limits, crashes and orphans, seen from the command line.

use crate::command::{check, check_text, command};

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

#[cfg(target_os = "linux")]
mod signals {
    use std::io::Write;
    use std::process::Child;
    use std::time::Duration;
    use std::{fs, thread};

    use serde_json::Value;

    use super::pigeons;
    use crate::command::command;

    fn start(timeout: &str) -> (Child, libc::pid_t) {
        let arguments = ["-", "--format", "json", "--timeout", timeout];
        let mut parent = command(&arguments)
            .env("VIABLE_LOG", "warn")
            .spawn()
            .unwrap();
        let stdin = parent.stdin.take();
        stdin.unwrap().write_all(pigeons().as_bytes()).unwrap();
        let worker = eventually(|| child_of(parent.id()));
        (parent, worker)
    }

    fn child_of(parent: u32) -> Option<libc::pid_t> {
        let line = format!("\nPPid:\t{parent}\n");
        fs::read_dir("/proc").ok()?.flatten().find_map(|process| {
            let status = fs::read_to_string(process.path().join("status")).ok()?;
            let pid = process.file_name().to_str()?.parse().ok()?;
            status.contains(&line).then_some(pid)
        })
    }

    fn eventually<T>(look: impl Fn() -> Option<T>) -> T {
        let mut looks = (0..6000).map(|_| {
            thread::sleep(Duration::from_millis(5));
            look()
        });
        looks.find_map(|found| found).expect("it never happened")
    }

    fn after_signal(signal: libc::c_int, timeout: &str) -> Value {
        let (parent, worker) = start(timeout);
        // SAFETY: the worker belongs to this test.
        unsafe { libc::kill(worker, signal) };
        let output = parent.wait_with_output().unwrap();
        assert_eq!(output.status.code(), Some(3));
        let mut report: Value = serde_json::from_slice(&output.stdout).unwrap();
        let log = String::from_utf8(output.stderr).unwrap();
        let is_logged = log.contains("WARN  `Pigeons`: the worker was killed");
        assert_eq!(is_logged, signal == libc::SIGKILL, "{log}");
        report["files"][0]["contracts"][0].take()
    }

    #[test]
    fn a_killed_worker_gives_unknown() {
        let contract = after_signal(libc::SIGKILL, "600");
        assert_eq!(contract["reason"], "solver");
        assert_eq!(contract["detail"], "the worker was killed");
    }

    #[test]
    fn the_time_limit_ends_a_worker_that_hangs() {
        assert_eq!(after_signal(libc::SIGSTOP, "2")["reason"], "time");
    }

    #[test]
    fn a_worker_ends_when_its_parent_is_killed() {
        let (mut parent, worker) = start("600");
        parent.kill().unwrap();
        parent.wait().unwrap();
        let is_running = || {
            let status = fs::read_to_string(format!("/proc/{worker}/status"));
            status.is_ok_and(|status| !status.contains("zombie"))
        };
        eventually(|| (!is_running()).then_some(()));
    }
}
