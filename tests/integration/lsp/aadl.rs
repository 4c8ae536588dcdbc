//! AGREE annexes, across packages.

use serde_json::json;

use super::editor::{Editor, list, string};
use super::fixes::apply;

const TANK: &str = include_str!("../../../examples/agree/Tank.aadl");
const TYPES: &str = include_str!("../../../examples/agree/Tank_Types.aadl");
const SQUIGGLES: [(&str, &str); 2] = [("unrealizable", "Open"), ("unrealizable", "Closed")];

fn tank() -> Editor {
    let mut editor = Editor::new(json!({"typingTimeout": 60}));
    editor.write("Tank_Types.aadl", TYPES);
    editor.open("Tank.aadl", TANK);
    editor.expect_verdicts(&["✗ unrealizable"]);
    editor
}

#[test]
fn an_annex_goes_from_squiggles_to_an_applied_assumption() {
    let mut editor = tank();
    editor.expect(&SQUIGGLES);
    assert!(
        editor
            .hover("guaran|tee refill")
            .contains("no correct output")
    );
    let line = json!({"start": editor.at("|overflow =>"), "end": editor.at("overflow| =>")});
    let hints = list(&editor.ask("inlayHint", json!({"range": line})));
    let after_overflow = |hint: &&serde_json::Value| hint["position"] == line["end"];
    assert_eq!(
        hints.iter().find(after_overflow).unwrap()["label"],
        "‹true›"
    );
    apply(&mut editor, "guaran|tee refill", "Assume");
    editor.expect_verdicts(&["✓ realizable"]);
    editor.expect(&[]);
}

#[test]
fn an_edit_to_a_package_reaches_its_users() {
    let mut editor = tank();
    editor.open("Tank_Types.aadl", TYPES);
    editor.replace("level.valid and", "level.valid and not level.valid and");
    editor.focus("Tank.aadl");
    editor.expect_verdicts(&["✓ realizable"]);
}

#[test]
fn a_missing_package_is_found_once_it_is_saved() {
    let mut editor = Editor::new(json!({"typingTimeout": 60}));
    editor.write("new.aadl", "");
    editor.open("Tank.aadl", TANK);
    editor.expect_verdicts(&["not checked"]);
    editor.open("new.aadl", "");
    editor.replace("", TYPES);
    editor.write("new.aadl", TYPES);
    editor.tell("didSave");
    editor.focus("Tank.aadl");
    editor.expect(&SQUIGGLES);
}

#[test]
fn the_project_setting_chooses_between_two_copies_of_a_package() {
    let mut editor = Editor::new(json!({}));
    editor.write("one/Tank_Types.aadl", TYPES);
    editor.write("two/Tank_Types.aadl", TYPES);
    editor.open("Tank.aadl", TANK);
    editor.expect_verdicts(&["not checked"]);
    let settings = json!({"settings": {"project": ["two"]}});
    (editor.connection).notify("workspace/didChangeConfiguration", settings);
    editor.expect(&SQUIGGLES);
    let definition = editor.ask_at("definition", "::is_l|ow(");
    assert_eq!(definition["uri"], editor.uri("two/Tank_Types.aadl"));
}

#[test]
fn navigation_hover_and_rename_cross_packages() {
    let mut editor = tank();
    let definition = editor.ask_at("definition", "::is_l|ow(");
    assert_eq!(definition["uri"], editor.uri("Tank_Types.aadl"));
    assert!(
        editor
            .hover("is_low(lev|el)")
            .contains("Input of `Inlet_Controller`")
    );
    assert!(
        editor
            .ask_at("definition", "Base_Types::Bool|ean")
            .is_null()
    );
    let params = json!({"position": editor.at("::is_l|ow("), "newName": "lacks"});
    let edit = editor.ask("rename", params);
    assert_eq!(
        list(&edit["changes"][editor.uri("Tank_Types.aadl")]).len(),
        1
    );
    editor.apply(&edit);
    assert_eq!(editor.text(), TANK.replace("::is_low", "::lacks"));
    // Connections, which the server passes over, may name a port.
    let refused = editor.call(
        "prepareRename",
        json!({"position": editor.at("over|flow :")}),
    );
    assert!(refused["error"].is_object());
}

#[test]
fn completion_and_signature_help_work_in_an_unfinished_statement() {
    for (typed, wanted, unwanted) in [
        ("ov", "overflow", "LOW_LITRES"),
        ("LEVEL.", "litres", "overflow"),
        ("Tank_Types::", "LOW_LITRES", "overflow"),
    ] {
        let mut editor = tank();
        editor.replace("  **};", &format!("    assume \"a\" : {typed}\n  **}};"));
        let found = list(&editor.ask_at("completion", &format!("\"a\" : {typed}|")));
        let has = |label| found.iter().any(|item| item["label"] == label);
        assert!(has(wanted) && !has(unwanted), "{typed}: {found:?}");
    }
    let mut editor = tank();
    editor.replace("  **};", "    assume \"a\" : Tank_Types::is_low(\n  **};");
    let help = editor.ask_at("signatureHelp", "is_low(|\n");
    assert!(
        string(&help["signatures"][0]["label"]).starts_with("is_low(level"),
        "{help}"
    );
}
