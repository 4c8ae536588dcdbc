//! What a writer is told about a slip, and what its fix does.

use std::fmt::Write;

use super::{Fretish, component, read};
use crate::source::{Severity, apply};

/// Each diagnostic with the text that it marks, and the changed line after its first fix.
fn told(text: &str) -> String {
    let (contracts, diagnostics) = read(&Fretish, text);
    let has_error = diagnostics
        .iter()
        .any(|one| one.severity == Severity::Error);
    assert!(!has_error || contracts.is_empty(), "{text}");
    let mut told = String::new();
    for one in diagnostics {
        let marked = &text[one.span.range()];
        writeln!(told, "  {} at `{marked}`: {}", one.code.name(), one.message).unwrap();
        told.extend(one.hint.map(|hint| format!("    {hint}\n")));
        if let Some(fix) = one.fixes.first() {
            let fixed = apply(text, &fix.edits);
            let is_new = |line: &&str| !text.lines().any(|old| old == *line);
            writeln!(told, "    fixed: {}", fixed.lines().find(is_new).unwrap()).unwrap();
        }
    }
    told
}

#[test]
fn errors_teach_the_grammar() {
    let sentences = [
        "the c must always satisfy p",
        "the c shall always p",
        "the c shall allways satisfy p",
        "whenevr q the c shall always satisfy p",
        "the c shall soon satisfy p",
        "the c shall within 5 satisfy p",
        "the c shall within 5 steps satisfy p",
        "the c shall within n ticks satisfy p",
        "the c shall within 2.5 seconds satisfy p",
        "the c shall at the second timepoint satisfy p",
        "the c shall always satisfy p and q",
        "when p or q the c shall always satisfy r",
        "when not p the c shall always satisfy r",
        "the c shall always satisfy n == 1",
        "the c shall always satisfy n ≤ 1",
        "the c shall always satisfy p when q",
        "the c shall satisfy p within 3 ticks",
        "the c shall always satisfy p. It shall also stop",
        "the c shall always satisfy p q",
        "the c shall always satisfy (p | q",
        "the c shall always satisfy p &",
        "the c shall always satisfy \"p",
        "the c shall always satisfy if p then q else r",
        "the c shall always satisfy if p",
        "the c shall always satisfy p & if q then r",
        "when p in m mode the c shall always satisfy r",
        "only the c shall always satisfy r",
        "when p shall always satisfy r",
        "the c shall always satisfy after > 1",
        "the d shall always satisfy p",
        "the c shall always satisfy n",
        "the c shall always satisfy x > n",
        "the c shall always satisfy x > 1 / 2",
        "the c shall always satisfy speed > x",
        "the c shall always satisfy preBol(false, p)",
        "the c shall always satisfy preBool(p)",
        "the c shall always satisfy preInt(0, x) > 0",
        "the c shall always satisfy p(1)",
        "the c shall always satisfy persisted(n, p)",
        "the c shall always satisfy persisted(20000, 20001, p)",
        "the c shall always satisfy persists(2, p)",
        "the c shall always satisfy x ^ n > 1",
        "the c shall with probability >= 0.9 always satisfy p",
        "the c shall eventually satisfy p",
        "the c shall satisfy p",
        "\"The pump shall be safe.\"",
    ];
    let shown = |one: &str| {
        format!(
            "{one}\n{}",
            told(&component(&format!("requirement R: {one}")))
        )
    };
    insta::assert_snapshot!(sentences.map(shown).join("\n"));
}

#[test]
fn errors_teach_the_layout() {
    let declarations = [
        "requirment R: c shall always satisfy p",
        "requirement R c shall always satisfy p",
        "requirement only in m c shall always satisfy p",
        "requirement R: c shall always satisfy p\n& q",
        "requirement R: c shall always satisfy p\n  output y: boolean",
        "requirement R: c shall always satisfy p\n  reason: none",
        "requirement R: c shall always satisfy p\n  rationale: none\n  & q",
        "requirement R: c shall always satisfy p\nrequirement R: c shall never satisfy q",
        "requirement R: c shall for 1 minute satisfy p\nrequirement S: c shall for 5 secs satisfy q",
        "output y\nrequirement R: c shall always satisfy y\nrequirement S: c shall never satisfy y",
        "output y boolean",
        "output y: bolean\nrequirement R: c shall always satisfy y",
        "output y: boolean = p",
        "output p: boolean",
        "internal y: boolean",
        "internal y: boolean = p & q",
        "internal y: integer = absInt(y)",
        "internal y: integer = pre y\nrequirement R: c shall always satisfy y > 0",
        "component",
    ];
    let shown = |one: &str| format!("{one}\n{}", told(&component(one)));
    insta::assert_snapshot!(declarations.map(shown).join("\n"));
    assert!(told("input p: boolean").contains("belongs to no component"));
    assert!(told("  component c").contains("left margin"));
}

#[test]
fn an_error_stops_only_its_component() {
    let other = "component d\noutput y: boolean\nrequirement S: d shall always satisfy y";
    for fault in [
        "requirement R: c shall",
        "requirement R: c shall always satisfy y",
        "oops",
    ] {
        let (contracts, _) = read(&Fretish, &component(&format!("{fault}\n{other}")));
        assert_eq!(Vec::from_iter(contracts.iter().map(|one| &one.name)), ["d"]);
    }
}

#[test]
fn depth_and_length_give_an_answer_or_a_limit() {
    let response = |text: String| {
        read(
            &Fretish,
            &component(&format!("requirement R: c shall always satisfy {text}")),
        )
    };
    for text in [
        "!".repeat(20_000) + "p",
        "p & ".repeat(20_000) + "q",
        "p => ".repeat(20_000) + "q",
    ] {
        assert_eq!(response(text).0.len(), 1);
    }
    let (_, diagnostics) = response("(".repeat(20_000) + "p");
    assert_eq!(diagnostics[0].code.name(), "limit");
}
