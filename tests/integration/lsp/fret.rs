//! A `.fret` file over the protocol.

use super::editor::Editor;
use super::fixes::apply;

const AIRLOCK: &str = include_str!("../../../examples/airlock.fret");

#[test]
fn a_conflict_squiggles_sentences_and_its_repair_is_one() {
    let mut editor = Editor::with("");
    editor.open("airlock.fret", &AIRLOCK.replace('\n', "\r\n"));
    editor.expect_verdicts(&["✗ unrealizable"]);
    editor.expect(&[
        (
            "unrealizable",
            "whenever fire the airlock shall immediately satisfy inner_open",
        ),
        (
            "unrealizable",
            "while !is_safe the airlock shall always satisfy !inner_open",
        ),
    ]);
    let hover = editor.hover("when|ever fire");
    assert!(
        hover.contains("no correct output") && hover.contains("Triggered at every step"),
        "{hover}"
    );
    editor.replace("input entry_request", "// é\r\ninput entry_request");
    apply(&mut editor, "when|ever fire", "Assume");
    editor.tell("didSave");
    editor.expect_verdicts(&["✓ realizable"]);
    let repair = "\r\n\r\nassumption A-1: the airlock shall always satisfy fire => is_safe\r\n\r\n";
    assert!(editor.text().contains(repair), "{}", editor.text());
}
