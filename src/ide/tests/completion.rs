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
fn nothing_is_offered_at_the_end_of_prose_that_is_still_open() {
    for text in [
        "const A = 1; // a$0",
        "const A = 1; /* a$0",
        "include \"a$0",
    ] {
        assert_eq!(labels(text), [""; 0], "{text}");
    }
}

#[test]
fn nothing_is_offered_where_a_name_is_declared() {
    for text in [
        "const K$0",
        "type R = struct { a: int; b$0",
        "type E = enum { A, B$0 };",
        "node imported N$0",
        "node n(a$0",
        "node n(a: subrange [0, 1] of int; b, c$0) returns ();",
        "function f(a: int) returns (b$0",
        "node n() returns (); var a: int; b$0 let tel",
        "node n() returns (); (*@contract guarantee true; *) var a, b$0",
        "node n() returns (); con mode m$0",
        "node n() returns (); con var a, b$0",
        "node n() returns (); con guarantee forall (i$0",
    ] {
        assert_eq!(labels(&format!("const A = 1; {text}")), [""; 0], "{text}");
    }
}

#[test]
fn a_statement_or_an_argument_is_no_declaration() {
    for text in [
        "node n() returns (); var a: int; let a = 1; $0",
        "node n() returns (); con var a: int = 1; $0",
        "node n() returns (); con var a: int = f(1, $0",
        "node n() returns (); con mode m ($0",
        "contract c() returns (); let var a: int = 1; $0",
        "node n() returns (); var a: int; let tel const B = 2; $0",
    ] {
        assert!(
            labels(&format!("const A = 1; {text}")).contains(&"A".into()),
            "{text}"
        );
    }
}

#[test]
fn only_types_follow_a_colon() {
    for text in [
        "node n(x: $0",
        "const B: L$0",
        "type S = subrange [0, 1] of $0",
    ] {
        let found = labels(&format!("type Level = int; const LOW = 1; {text}"));
        let has = |label: &str| found.iter().any(|one| one == label);
        assert!(
            has("Level") && has("bool") && !has("LOW") && !has("pre"),
            "{found:?}"
        );
    }
}

fn in_heir(features: &str, annex: &str) -> Vec<String> {
    labels(&format!(
        "//- P.aadl
        package P public with Base_Types;
        system Root features old : in data port Base_Types::Boolean; end Root;
        system Base extends Root features far : out data port Base_Types::Boolean; end Base;
        system Other features alien : in data port Base_Types::Boolean; end Other;
        system Heir extends Base features near : in data port Base_Types::Boolean; {features}
        annex agree {{** {annex} **}}; end Heir;
        end P;"
    ))
}

#[test]
fn an_annex_is_offered_the_ports_that_it_inherits() {
    let found = in_heir("", "guarantee \"g\" : $0");
    assert_eq!(found[..3], ["near", "far", "old"]);
    assert!(!found.contains(&"alien".into()));
}

#[test]
fn a_model_has_its_own_places_for_new_names_and_types() {
    assert_eq!(in_heir("n$0", ""), [""; 0]);
    for annex in ["eq n$0", "guarantee g$0", "fun f(a : int, b$0"] {
        assert_eq!(in_heir("", annex), [""; 0], "{annex}");
    }
    let types = in_heir("", "eq n : $0");
    assert!(types.contains(&"int".into()) && !types.contains(&"near".into()));
    assert!(in_heir("n : in data port $0", "").contains(&"Base_Types".into()));
    assert!(in_heir("n : in $0", "").contains(&"port".into()));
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
