//! One file under the many names that editors and systems give it.

use serde_json::json;

use super::checking::{OSAS_SQUIGGLES, worker_of};
use super::editor::{Editor, OSAS, string};
use crate::processes;

const USES_LIMIT: &str = "\nnode imported N(x: int) returns (y: int);
(*@contract guarantee y > 5 and y < LIMIT; *)";

/// As VS Code writes it, with a drive as `c%3A`.
fn escaped(uri: &str) -> String {
    let path = uri.strip_prefix("file:///").unwrap();
    let path = match path.split_once(':') {
        Some((drive, rest)) => format!("{}%3A{rest}", drive.to_lowercase()),
        None => path.to_owned(),
    };
    format!("file:///{}", path.replace(".lus", "%2elus"))
}

#[test]
fn from_squiggle_to_fix_and_then_to_no_process() {
    let mut editor = Editor::new(json!({"typingTimeout": 60}));
    editor.write("a%20b/é.lus", "not this one");
    editor.write("a b/é.lus", OSAS);
    editor.open_uri(&escaped(&editor.uri("a%20b/%C3%A9.lus")), OSAS);
    editor.expect(&OSAS_SQUIGGLES);
    let has_edit = |fixes: &Vec<serde_json::Value>| fixes.iter().any(|it| it["edit"].is_object());
    let fixes = editor.wait(|e| e.fixes("ccdl_failed => |fcc_gain = 1.0"), has_edit);
    editor.apply(&fixes[0]["edit"]);
    editor.expect_verdicts(&["✓"]);

    let server = editor.connection.server.id();
    editor.open("hard.lus", &super::hard::pigeonhole());
    let first = worker_of(&mut editor);
    processes::kill(first);
    processes::wait_for_end(first);
    editor.replace("Pigeons", "Doves");
    let second = processes::wait_for_worker_of(server);
    processes::kill(server);
    processes::wait_for_end(second);
}

#[test]
fn a_request_may_spell_a_uri_in_another_way() {
    let mut editor = Editor::with(OSAS);
    editor.expect_verdicts(&["✗"]);
    let other = json!({"textDocument": {"uri": escaped(&editor.active)}});
    let lenses = editor.connection.call("textDocument/codeLens", other);
    assert!(string(&lenses["result"][0]["command"]["title"]).starts_with('✗'));
}

#[test]
fn an_include_with_backslashes_sees_the_buffer() {
    let mut editor = Editor::new(json!({"typingTimeout": 60}));
    editor.write("lib/new/limits.lus", "const LIMIT = 0;");
    editor.open(
        "main.lus",
        &format!(r#"include "lib\new\limits.lus"{USES_LIMIT}"#),
    );
    editor.expect_verdicts(&["✗"]);
    let defined = editor.ask_at("definition", "y < |LIMIT");
    assert_eq!(defined["uri"], editor.uri("lib/new/limits.lus"));
    let uri = escaped(&editor.uri("lib/new/limits.lus"));
    editor.open_uri(&uri, "const LIMIT = 9;");
    editor.focus("main.lus");
    editor.expect_verdicts(&["✓"]);
}

#[test]
fn names_that_differ_in_case_are_one_file_where_the_disk_says_so() {
    let mut editor = Editor::new(json!({"typingTimeout": 60}));
    editor.write("LIB/Limits.lus", "const LIMIT = 0;");
    let is_one_file = editor.folder.path().join("lib/limits.lus").exists();
    editor.write("lib/limits.lus", "const LIMIT = 0;");
    editor.open("LIB/Limits.lus", "const LIMIT = 9;");
    editor.open(
        "main.lus",
        &format!(r#"include "lib/limits.lus"{USES_LIMIT}"#),
    );
    editor.expect_verdicts(&[if is_one_file { "✓" } else { "✗" }]);
}

/// `VIABLE_TEST_SHARE` names a shared folder that the test may write to, as `\\host\share`.
#[cfg(windows)]
#[test]
fn a_file_on_a_network_share_finds_its_neighbours() {
    let Ok(share) = std::env::var("VIABLE_TEST_SHARE") else {
        return eprintln!("skipped, since VIABLE_TEST_SHARE is not set");
    };
    std::fs::write(format!(r"{share}\limits.lus"), "const LIMIT = 9;").unwrap();
    let folder = format!("file:{}", share.replace('\\', "/"));
    let mut editor = Editor::new(json!({"typingTimeout": 60}));
    let text = format!(r#"include "limits.lus"{USES_LIMIT}"#);
    editor.open_uri(&format!("{folder}/main.lus"), &text);
    editor.expect_verdicts(&["✓"]);
    let defined = editor.ask_at("definition", "y < |LIMIT");
    assert_eq!(defined["uri"], format!("{folder}/limits.lus"));
}
