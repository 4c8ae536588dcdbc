//! When checks run, and what becomes of their results and their workers.

use std::time::{Duration, Instant};

use serde_json::{Value, json};

use super::editor::{Editor, MICROWAVE, OSAS, list, string};
use super::hard::pigeonhole;
use crate::processes::{self, wait_for_end};

pub const OSAS_SQUIGGLES: [(&str, &str); 2] = [
    ("unrealizable", "ccdl_failed => fcc_gain = 1.0"),
    ("unrealizable", "osas_failed => fcc_gain = 0.0"),
];

#[test]
fn osas_has_squiggles_and_a_trace_on_hover_after_non_ascii_text() {
    let text = OSAS.replace("  guarantee \"S240\"", "  /* é𝔸→ */ guarantee \"S240\"");
    let mut editor = Editor::with(&format!("-- 𝔸ctuateur réglé\n{text}"));
    editor.expect_verdicts(&["✗ unrealizable"]);
    let found = editor.expect(&OSAS_SQUIGGLES);
    assert_eq!(found[1]["range"]["start"], editor.at("|guarantee \"S240\""));
    for (one, other) in [(&found[0], &found[1]), (&found[1], &found[0])] {
        assert_eq!(
            (&one["severity"], &one["source"]),
            (&json!(1), &json!("viable"))
        );
        assert_eq!(
            one["relatedInformation"][0]["location"]["range"],
            other["range"]
        );
    }
    let hover = editor.hover("guaran|tee \"S240\"");
    for input in ["ccdl_failed", "osas_failed"] {
        let is_row = |line: &str| line.contains(input) && line.ends_with("true");
        assert!(hover.lines().any(is_row), "{hover}");
    }
    let on_name = editor.hover("osas_fai|led =>");
    assert_eq!(
        on_name,
        format!("`osas_failed: bool` · Input of `Osas`\n\n---\n\n{hover}")
    );
    assert!(hover.contains("`S170` needs `fcc_gain = 1.0`"), "{hover}");
    assert_eq!(
        editor.ask_at("hover", "guaran|tee \"bounded\""),
        Value::Null
    );
}

#[test]
fn errors_come_and_go_as_the_user_types() {
    let mut editor = Editor::with("const a = 1;\n");
    editor.replace("1;", "/* 𝔸 */ b;");
    let found = editor.expect(&[("unknown-name", "b")]);
    assert_eq!(editor.covered(&found[0]["range"]), "b");
    editor.replace("b;", "1 + true;");
    editor.expect(&[("type-mismatch", "true")]);
    editor.replace("true", ")");
    editor.expect(&[("syntax", "")]);
    editor.replace(")", "2");
    editor.expect(&[]);
}

#[test]
fn a_pause_in_typing_checks_again() {
    let mut editor = Editor::with(OSAS);
    editor.expect(&OSAS_SQUIGGLES);
    editor.replace("fcc_gain = 0.0", "fcc_gain > 0.0");
    editor.expect_verdicts(&["✓ realizable"]);
    editor.expect(&[]);
}

#[test]
fn results_move_with_edits_and_stay_stale_until_a_save() {
    let mut editor = Editor::new(json!({"viable": {"checkWhileTyping": false}}));
    editor.open("main.lus", OSAS);
    editor.expect_verdicts(&["✗ unrealizable"]);
    editor.replace("fcc_gain = 0.0", "fcc_gain > 0.0");
    editor.replace("node imported", "-- é\n\nnode imported");
    let moved = [OSAS_SQUIGGLES[0], ("unrealizable", "fcc_gain > 0.0")];
    let found = editor.expect(&moved);
    assert!(string(&found[0]["message"]).ends_with("(stale)"));
    assert!(editor.hover("guaran|tee \"S170\"").starts_with("*Stale"));
    assert!(editor.fixes("guaran|tee \"S170\"").is_empty());
    // Only the pause shows this warning, so the pause has come and has checked nothing.
    editor.replace("*)", "  assume fcc_gain < 9.0;\n*)");
    editor.expect(&[("assumption-on-output", "fcc_gain"), moved[0], moved[1]]);
    assert!(editor.lenses()[0].ends_with("stale"));
    editor.replace("  assume fcc_gain < 9.0;\n", "");
    editor.tell("didSave");
    editor.expect_verdicts(&["✓ realizable"]);
    editor.expect(&[]);
}

#[test]
fn only_a_contract_whose_meaning_has_changed_is_checked_again() {
    let mut editor = Editor::with(&format!("{OSAS}{MICROWAVE}"));
    editor.expect_verdicts(&["✗", "✗"]);
    let is_idle = |status: &Value| {
        list(&status["contracts"])
            .iter()
            .all(|c| c["running"] == false)
    };
    let earlier = editor.wait(
        |e| e.heard("viable/status"),
        |all| all.last().is_some_and(is_idle),
    );
    editor.replace(
        "node imported Osas",
        "\n-- A new comment.\nnode   imported Osas",
    );
    editor.replace("seconds_to_cook - 1", "seconds_to_cook");
    editor.tell("didSave");
    editor.expect_verdicts(&["✗", "✓"]);
    editor.expect(&OSAS_SQUIGGLES);
    let statuses = editor.heard("viable/status").split_off(earlier.len());
    let ran = |at: usize| {
        statuses
            .iter()
            .any(|s| s["contracts"][at]["running"] == true)
    };
    assert_eq!([ran(0), ran(1)], [false, true]);
}

#[test]
fn a_burst_of_edits_and_saves_ends_with_the_last_text_s_result() {
    let mut editor = Editor::with(OSAS);
    for gain in 0..20 {
        editor.replace(
            &format!("<= {}.0;", gain + 4),
            &format!("<= {}.0;", gain + 5),
        );
        editor.tell("didSave");
    }
    editor.replace("fcc_gain = 0.0", "fcc_gain = 1.0");
    editor.tell("didSave");
    editor.expect_verdicts(&["✓ realizable"]);
    editor.expect(&[]);
}

#[test]
fn an_error_stops_only_its_own_contract() {
    let mut editor = Editor::with(&format!("{}{OSAS}", MICROWAVE.replace("- 1", "- one")));
    editor.expect_verdicts(&["not checked: an error", "✗ unrealizable"]);
    editor.expect(&[
        ("unknown-name", "one"),
        OSAS_SQUIGGLES[0],
        OSAS_SQUIGGLES[1],
    ]);
}

#[test]
fn the_time_limit_gives_unknown() {
    let mut editor = Editor::new(json!({"timeout": 0.2}));
    editor.open("main.lus", &pigeonhole());
    let found = editor.expect(&[("unknown", "Pigeons")]);
    assert!(string(&found[0]["message"]).contains("time limit"));
}

#[test]
fn an_unknown_offers_to_go_on_with_ten_times_the_time() {
    let mut editor = Editor::new(json!({"timeout": 0.1}));
    editor.open("main.lus", &pigeonhole());
    editor.expect_verdicts(&["? unknown (time)"]);
    assert!(editor.lenses()[0].ends_with("check with more time"));
    let offer = editor.fixes("Pige|ons").remove(0);
    let began = Instant::now();
    (editor.connection).call("workspace/executeCommand", offer["command"].clone());
    editor.expect_verdicts(&["? unknown (time)"]);
    assert!(began.elapsed() > Duration::from_millis(900));
}

#[test]
fn every_contract_in_the_folders_is_listed_whether_open_or_not() {
    let mut editor = Editor::with(OSAS);
    editor.write("sub/closed.lus", MICROWAVE);
    editor.write("none.lus", "const A = 1;");
    editor.expect_verdicts(&["✗"]);
    let files = list(&editor.connection.call("viable/contracts", json!({}))["result"]);
    let describe = |file: &Value| {
        let contract = &file["contracts"][0];
        json!([
            file["uri"],
            contract["name"],
            contract["state"],
            contract["range"]["start"]["line"]
        ])
    };
    assert_eq!(
        files.iter().map(describe).collect::<Vec<_>>(),
        [
            json!([editor.uri("main.lus"), "Osas", "unrealizable", 2]),
            json!([editor.uri("sub/closed.lus"), "Display", "unchecked", 1]),
        ]
    );
}

#[test]
fn a_long_check_shows_progress_blocks_nothing_and_can_be_cancelled() {
    let (mut editor, worker) = busy_editor();
    let begun = editor.wait(|e| e.heard("$/progress"), |all| !all.is_empty());
    assert_eq!(begun[0]["value"]["kind"], "begin");
    assert_eq!(begun[0]["value"]["cancellable"], true);
    assert!(editor.hover("guarantee g|o").contains("Input of `Pigeons`"));
    editor.open("easy.lus", OSAS);
    editor.expect_verdicts(&["✗ unrealizable"]);
    let token = json!({"token": begun[0]["token"]});
    (editor.connection).notify("window/workDoneProgress/cancel", token);
    wait_for_end(worker);
    let has_ended = |all: &Vec<Value>| all.last().unwrap()["value"]["kind"] == "end";
    editor.wait(|e| e.heard("$/progress"), has_ended);
    editor.focus("main.lus");
    editor.expect_verdicts(&["not checked"]);
    let again = json!({"command": "viable.checkFile", "arguments": [editor.active, "Pigeons"]});
    editor.connection.call("workspace/executeCommand", again);
    assert_eq!(editor.lenses(), ["checking…"]);
}

#[test]
fn a_newer_edit_cancels_the_check() {
    let (mut editor, worker) = busy_editor();
    editor.replace(&pigeonhole(), OSAS);
    wait_for_end(worker);
    editor.expect(&OSAS_SQUIGGLES);
}

#[test]
fn closing_the_document_cancels_the_check() {
    let (mut editor, worker) = busy_editor();
    editor.tell("didClose");
    wait_for_end(worker);
    assert_eq!(editor.ask("codeLens", json!({})), Value::Null);
}

#[test]
fn a_killed_worker_becomes_unknown_and_a_save_tries_again() {
    let (mut editor, worker) = busy_editor();
    processes::kill(worker);
    editor.expect(&[("unknown", "Pigeons")]);
    let logged = json!({"type": 2, "message": "`Pigeons`: the worker was killed"});
    editor.wait(
        |e| e.heard("window/logMessage"),
        |all| all.contains(&logged),
    );
    editor.tell("didSave");
    assert!(editor.lenses()[0].ends_with("checking…"));
}

#[test]
fn a_worker_is_kept_for_the_next_check_and_replaced_if_it_dies_meanwhile() {
    let easy = "node imported N(x: int) returns (y: int); (*@contract guarantee y > x; *)";
    let mut editor = Editor::with(easy);
    editor.expect_verdicts(&["✓"]);
    let worker = worker_of(&mut editor);
    editor.replace("y > x", "y > x and y < x");
    editor.expect_verdicts(&["✗"]);
    assert_eq!(worker_of(&mut editor), worker);
    processes::kill(worker);
    let tells_of_it = |line: &Value| string(&line["message"]).starts_with("between two checks");
    editor.wait(
        |e| e.heard("window/logMessage"),
        |all| all.iter().any(tells_of_it),
    );
    editor.replace("y > x and ", "");
    editor.expect_verdicts(&["✓"]);
}

#[test]
fn no_worker_outlives_a_killed_server() {
    let (mut editor, worker) = busy_editor();
    editor.connection.server.kill().unwrap();
    wait_for_end(worker);
}

#[test]
fn the_server_and_its_workers_end_on_exit_or_with_their_input() {
    for is_orderly in [true, false] {
        let (mut editor, worker) = busy_editor();
        if is_orderly {
            editor.connection.call("shutdown", Value::Null);
            editor.connection.notify("exit", Value::Null);
        } else {
            editor.connection.server.stdin = None;
        }
        let status = editor.wait(|e| e.connection.server.try_wait().unwrap(), Option::is_some);
        assert_eq!(status.unwrap().code(), Some(i32::from(!is_orderly)));
        wait_for_end(worker);
    }
}

/// An editor whose check will not end, and the process id of that check's worker.
fn busy_editor() -> (Editor, u32) {
    let mut editor = Editor::new(json!({"timeout": 600, "typingTimeout": 600}));
    editor.open("main.lus", &pigeonhole());
    let worker = worker_of(&mut editor);
    (editor, worker)
}

pub fn worker_of(editor: &mut Editor) -> u32 {
    let worker = processes::wait_for_worker_of(editor.connection.server.id());
    // Windows lists a process while it is still being made, but the server answers only afterwards.
    editor.lenses();
    worker
}
