//! Each quick fix is applied, and the server says what that did.

use serde_json::json;

use super::editor::{Editor, OSAS, string};

const JKIND: &str = "node main(a, b: bool; gain: int) returns ();
var
\thigh, low: bool;
let
\thigh = a => gain = 1;
\tlow = b => gain = 0;
\t--%PROPERTY high;
\t--%PROPERTY low;
\t--%REALIZABLE a, b;
tel;
";

/// Applies the first fix at `marked` whose title has `words`.
#[track_caller]
pub fn apply(editor: &mut Editor, marked: &str, words: &str) {
    let fixes = editor.fixes(marked);
    let fix = fixes
        .iter()
        .find(|fix| string(&fix["title"]).contains(words));
    editor.apply(&fix.unwrap_or_else(|| panic!("no `{words}` in {fixes:#?}"))["edit"]);
}

/// The text once the fix has made the contract realizable.
#[track_caller]
fn repaired(text: &str, marked: &str, words: &str) -> String {
    let mut editor = Editor::with(text);
    editor.expect_verdicts(&["✗ unrealizable"]);
    apply(&mut editor, marked, words);
    editor.tell("didSave");
    editor.expect_verdicts(&["✓ realizable"]);
    editor.text().into()
}

#[test]
fn a_repair_is_a_line_in_the_file_s_own_dialect_and_line_ending() {
    let text = repaired(&OSAS.replace('\n', "\r\n"), "guaran|tee \"S240\"", "Assume");
    assert!(
        text.contains("\r\n  assume not (ccdl_failed and osas_failed);\r\n"),
        "{text}"
    );
    let text = repaired(JKIND, "low = |b", "Assume");
    assert!(text.contains("\n\tassert not (a and b);\n"), "{text}");
}

#[test]
fn a_repair_goes_to_where_the_contract_has_moved() {
    let mut editor = Editor::with(OSAS);
    editor.expect_verdicts(&["✗ unrealizable"]);
    editor.replace("node imported", "-- é\n\n\nnode imported");
    apply(&mut editor, "guaran|tee \"S170\"", "Assume");
    editor.expect_verdicts(&["✓ realizable"]);
    editor.expect(&[]);
}

#[test]
fn one_guarantee_can_yield_to_the_other() {
    let text = repaired(OSAS, "guaran|tee \"S170\"", "Let `S170` yield");
    assert!(
        text.contains(" => (ccdl_failed => fcc_gain = 1.0);"),
        "{text}"
    );
}

#[test]
fn an_unguarded_pre_can_be_initialised() {
    let text = "node imported N(i: bool) returns (o: int);\ncon\n  \
                guarantee o = pre o;\n  guarantee o >= 0;\nnoc\n";
    let text = repaired(text, "o = |pre o", "Initialise");
    assert!(text.contains("o = (0 -> pre o);"), "{text}");
}

#[test]
fn a_misspelt_name_and_a_pasted_sign_are_corrected() {
    for (right, wrong, marked, words) in [
        ("=> fcc_gain", "=> fcc_gian", "fcc_gi|an", "fcc_gain"),
        ("0.0 <=", "0.0 ≤", "|≤", "<="),
    ] {
        let mut editor = Editor::with(&OSAS.replacen(right, wrong, 1));
        apply(&mut editor, marked, words);
        assert_eq!(editor.text(), OSAS);
    }
}

#[test]
fn no_fix_is_offered_elsewhere_or_for_a_fix_all() {
    let mut editor = Editor::with(OSAS);
    editor.expect_verdicts(&["✗ unrealizable"]);
    assert!(editor.fixes("guaran|tee \"bounded\"").is_empty());
    let fixes = editor.fixes("guaran|tee \"S170\"");
    assert!(!fixes.is_empty() && fixes.iter().all(|fix| fix["isPreferred"] != true));
    let at = editor.at("guaran|tee \"S170\"");
    let context = json!({"diagnostics": [], "only": ["source.fixAll"]});
    let params = json!({"range": {"start": at, "end": at}, "context": context});
    assert!(editor.ask("codeAction", params).is_null());
}
