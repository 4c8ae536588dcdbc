//! Completion and signature help.

use super::Fixture;
use crate::ide::{Completion, complete, signature};

fn labels(marked: &str) -> Vec<String> {
    let at = Fixture::new(marked);
    let label = |completion| match completion {
        Completion::Name(definition) => definition.name.to_string(),
        Completion::Keyword(word) => word.to_owned(),
    };
    let found = complete(&at.snapshot, at.file, at.offset);
    found.into_iter().map(label).collect()
}

/// In a contract with the input `r`, the output `y` and the mode `idle`.
fn in_contract(clause: &str) -> Vec<String> {
    labels(&format!(
        "type P = struct {{ on: bool }}; type R = struct {{ ps: P[2]; n: int }}; const C = 1;
        node imported N(r: R) returns (y: int);
        con mode idle (require r.n = 0;);
        {clause}
        noc"
    ))
}

#[test]
fn the_nearest_names_come_first_and_keywords_last() {
    let found = in_contract("guarantee y > $0;");
    assert_eq!(found[..2], ["r", "y"]);
    let rank = |label: &str| found.iter().position(|one| one == label);
    assert!(rank("C").is_some() && rank("C") < rank("pre"));
    assert_eq!([rank("on"), rank("idle")], [None, None]);
}

#[test]
fn fields_follow_a_dot_and_modes_two_colons() {
    assert_eq!(in_contract("guarantee r.$0"), ["ps", "n"]);
    assert_eq!(in_contract("guarantee r.ps[C].o$0"), ["on"]);
    assert_eq!(in_contract("guarantee ::$0;"), ["idle"]);
}

#[test]
fn nothing_is_offered_in_prose_or_in_a_number() {
    for clause in [
        "-- r$0",
        "guarantee \"r$0\" true;",
        "/* r$0 */",
        "guarantee 1$0",
    ] {
        assert_eq!(in_contract(clause), [""; 0], "{clause}");
    }
}

#[test]
fn names_come_from_included_files_too() {
    let found = labels("include \"lib.lus\"\nconst A = $0;\n//- lib.lus\nconst FAR = 1;");
    assert!(found.iter().any(|label| label == "FAR"), "{found:?}");
}

#[test]
fn a_signature_marks_the_argument_of_the_innermost_call() {
    let active = |call: &str| {
        let at = Fixture::new(&format!(
            "function imported f(a: int; b, c: bool) returns (y: int);\nconst K = {call}"
        ));
        let found = signature(&at.snapshot, at.file, at.offset)?;
        Some(found.label[found.parameters[found.active].clone()].to_owned())
    };
    assert_eq!(active("f($0").unwrap(), "a");
    assert_eq!(active("f([1, 2][0], /* , */ $0").unwrap(), "b");
    assert_eq!(active("f(1, true, f((1 + $0").unwrap(), "a");
    assert_eq!(active("f(1, true, true)$0"), None);
}
