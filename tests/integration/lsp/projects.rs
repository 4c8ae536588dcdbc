//! More than one file.

use serde_json::json;

use super::checking::OSAS_SQUIGGLES;
use super::editor::{Editor, OSAS};

const MAIN: &str = "include \"lib/limits.lus\"
node imported N(i: bool) returns (o: int);
con
  guarantee 5 <= o and o <= MOST;
noc
";

fn project() -> Editor {
    let mut editor = Editor::new(json!({"typingTimeout": 60}));
    editor.write("lib/limits.lus", "const MOST = 9;");
    editor.open("main.lus", MAIN);
    editor.expect_verdicts(&["✓"]);
    editor
}

#[test]
fn an_included_file_is_read_from_its_buffer_until_that_closes() {
    let mut editor = project();
    editor.open("lib/limits.lus", "const MOST = 9;");
    editor.replace("9", "4");
    editor.focus("main.lus");
    editor.expect(&[("unrealizable", "o <= MOST")]);

    editor.focus("lib/limits.lus");
    editor.replace("MOST", "OTHER");
    editor.focus("main.lus");
    editor.expect(&[("unknown-name", "MOST"), ("unrealizable", "o <= MOST")]);

    editor.focus("lib/limits.lus");
    editor.tell("didClose");
    editor.focus("main.lus");
    editor.expect_verdicts(&["✓"]);
    editor.expect(&[]);
}

#[test]
fn a_change_on_disk_reaches_the_files_that_include_it() {
    let mut editor = project();
    editor.write("lib/limits.lus", "const MOST = -4;");
    let changes = json!({"changes": [{"uri": editor.uri("lib/limits.lus"), "type": 2}]});
    (editor.connection).notify("workspace/didChangeWatchedFiles", changes);
    editor.expect(&[("unrealizable", "o <= MOST")]);
}

#[test]
fn a_missing_include_is_found_once_it_is_opened() {
    let mut editor = Editor::with(MAIN);
    editor.expect_verdicts(&["not checked"]);
    editor.open("lib/limits.lus", "const MOST = 9;");
    editor.focus("main.lus");
    editor.expect_verdicts(&["✓"]);
    editor.expect(&[]);
}

#[test]
fn navigation_and_rename_reach_files_that_are_not_open() {
    let mut editor = project();
    editor.write(
        "other.lus",
        "include \"lib/limits.lus\"\nconst TWICE = 2 * MOST;",
    );
    editor.write("unrelated.lus", "const MOST = 1;");
    assert_eq!(
        editor.ask_at("definition", "MO|ST")["uri"],
        editor.uri("lib/limits.lus")
    );
    let edit = editor.ask(
        "rename",
        json!({"position": editor.at("MO|ST"), "newName": "TOP"}),
    );
    let mut files: Vec<_> = edit["changes"]
        .as_object()
        .unwrap()
        .keys()
        .cloned()
        .collect();
    files.sort();
    assert_eq!(
        files,
        ["lib/limits.lus", "main.lus", "other.lus"].map(|name| editor.uri(name))
    );
}

#[test]
fn a_conflict_in_an_included_contract_shows_on_the_importing_one() {
    let mut editor = Editor::new(json!({}));
    editor.write(
        "spec.lus",
        "contract Spec(i: bool) returns (o: int);\nlet guarantee i => o < 0 and o > 0; tel",
    );
    let text = "include \"spec.lus\"\nnode imported N(a: bool) returns (b: int);\ncon import Spec(a) returns (b); noc";
    editor.open("main.lus", text);
    editor.expect_verdicts(&["✗"]);
    let found = editor.expect(&[("unrealizable", "N")]);
    assert_eq!(
        found[0]["relatedInformation"][0]["location"]["uri"],
        editor.uri("spec.lus")
    );
    assert!(editor.hover("imported |N").contains("no correct output"));
}

#[test]
fn paths_with_spaces_accents_and_brackets_work_encoded_or_not() {
    let encoded = "d%C3%A9j%C3%A0%20%5B1%5D/main.lus";
    for name in [encoded, "déjà [1]/main.lus"] {
        let mut editor = Editor::new(json!({}));
        editor.write("déjà [1]/lib/limits.lus", "const MOST = 9;");
        editor.open(name, MAIN);
        editor.expect_verdicts(&["✓"]);
        let definition = editor.ask_at("definition", "MO|ST");
        assert_eq!(
            definition["uri"],
            editor.uri(&encoded.replace("main", "lib/limits"))
        );
    }
}

#[test]
fn untitled_documents_are_checked_each_by_itself_and_cleared_on_close() {
    let mut editor = Editor::new(json!({}));
    editor.open_uri("untitled:Untitled-1", "const a = b;");
    editor.open_uri("untitled:Untitled-2", OSAS);
    editor.expect(&OSAS_SQUIGGLES);
    editor.active = "untitled:Untitled-1".into();
    editor.expect(&[("unknown-name", "b")]);
    editor.tell("didClose");
    let cleared = json!({"uri": "untitled:Untitled-1", "diagnostics": []});
    editor.wait(
        |e| e.heard("textDocument/publishDiagnostics"),
        |all| all.contains(&cleared),
    );
}

#[cfg(unix)]
#[test]
fn two_buffers_on_one_file_keep_their_own_texts() {
    let mut editor = Editor::new(json!({}));
    editor.write("real.lus", "const a = 1;");
    let path = |name: &str| editor.folder.path().join(name);
    std::os::unix::fs::symlink(path("real.lus"), path("link.lus")).unwrap();
    editor.open("real.lus", "const a = 1;");
    editor.open("link.lus", "const a = 1;");
    editor.replace("a", "other");
    editor.focus("real.lus");
    assert_eq!(
        super::editor::list(&editor.ask("documentSymbol", json!({})))[0]["name"],
        "a"
    );
}
