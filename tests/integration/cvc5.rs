//! The outside judge of certificates.

use std::io::{self, Write};
use std::process::Command;

/// If not, it says that the test of `what` is skipped.
pub fn is_installed(what: &str) -> bool {
    let found = Command::new("cvc5").arg("--version").output().is_ok();
    if !found {
        // Past the harness, which shows nothing that a passing test prints.
        let line = format!("skipped the test of {what}: cvc5 is not installed\n");
        io::stderr().write_all(line.as_bytes()).unwrap();
    }
    found
}

/// Whether every obligation of `script` holds. If not, one must have been refuted.
pub fn accepts(script: &str) -> bool {
    let file = tempfile::Builder::new().suffix(".smt2").tempfile().unwrap();
    std::fs::write(&file, script).unwrap();
    let mut cvc5 = Command::new("cvc5");
    let output = cvc5.arg("--incremental").arg(file.path()).output().unwrap();
    let answers = String::from_utf8_lossy(&output.stdout);
    let commands = script.lines().filter(|line| !line.starts_with(';'));
    let obligations = commands.filter(|line| line.contains("(check-sat)")).count();
    let count = |wanted| answers.lines().filter(|&line| line == wanted).count();
    assert!(obligations > 0, "{script}");
    assert_eq!(
        count("unsat") + count("sat"),
        obligations,
        "{answers}{script}"
    );
    count("sat") == 0
}
