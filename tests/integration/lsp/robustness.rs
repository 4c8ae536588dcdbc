//! Bad input gets an error or an empty answer, and the server lives on.

use serde_json::{Value, json};

use super::checking::OSAS_SQUIGGLES;
use super::editor::{Editor, MICROWAVE, OSAS, list, string};

const REQUESTS: [&str; 15] = [
    "hover",
    "definition",
    "references",
    "documentHighlight",
    "prepareRename",
    "rename",
    "documentSymbol",
    "foldingRange",
    "completion",
    "signatureHelp",
    "inlayHint",
    "codeLens",
    "codeAction",
    "semanticTokens/full",
    "semanticTokens/range",
];
const REFUSED: i32 = -32803;

/// Parameters that suit every request.
fn everything(start: Value, end: Value) -> Value {
    json!({
        "position": start,
        "range": {"start": start, "end": end},
        "newName": "renamed",
        "context": {"includeDeclaration": true, "diagnostics": [], "triggerKind": 1, "isRetrigger": false},
    })
}

fn place(line: u32, character: u32) -> Value {
    json!({"line": line, "character": character})
}

#[track_caller]
fn ask_everything(editor: &mut Editor, params: &Value) -> Vec<Value> {
    let ask = |method| {
        let mut response = editor.call(method, params.clone());
        let is_fine = response["error"].is_null() || response["error"]["code"] == REFUSED;
        assert!(
            is_fine,
            "{method} at {params}: {response}\n{}",
            editor.text()
        );
        response["result"].take()
    };
    REQUESTS.map(ask).into()
}

#[test]
fn positions_out_of_range_and_closed_documents_get_empty_answers() {
    let mut editor = Editor::with(OSAS);
    editor.expect(&OSAS_SQUIGGLES);
    let far = everything(place(u32::MAX, u32::MAX), place(0, 9999));
    assert_eq!(ask_everything(&mut editor, &far)[0], Value::Null);
    editor.tell("didClose");
    editor.tell("didSave");
    editor.tell("didClose");
    editor.replace("node", "");
    let answers = ask_everything(&mut editor, &everything(place(2, 15), place(3, 0)));
    assert!(answers.iter().all(Value::is_null));
}

#[test]
fn malformed_messages_get_errors() {
    let mut editor = Editor::with(OSAS);
    for method in REQUESTS {
        let params = json!({"textDocument": 7, "position": {"line": -1}});
        let response = editor
            .connection
            .call(&format!("textDocument/{method}"), params);
        assert_eq!(response["error"]["code"], -32602);
    }
    let command = json!({"command": "viable.checkFile", "arguments": [3]});
    assert_eq!(
        editor.connection.call("workspace/executeCommand", command)["error"]["code"],
        -32602
    );
    assert_eq!(
        editor.connection.call("no/such", json!({}))["error"]["code"],
        -32601
    );
    for (body, code) in [
        ("{\"jsonrpc\": ", -32700),
        ("", -32700),
        ("[1]", -32600),
        ("{\"id\": \"x\", \"method\": 4}", -32600),
    ] {
        editor.connection.send(body);
        let response = editor
            .connection
            .take(|message| message.get("error").is_some());
        assert_eq!(response["error"]["code"], code, "{body}");
    }
    editor
        .connection
        .notify("textDocument/didChange", json!({"contentChanges": 1}));
    editor.expect(&OSAS_SQUIGGLES);
}

#[test]
fn edits_may_be_whole_texts_out_of_range_or_hold_half_a_character() {
    let mut editor = Editor::with("");
    let changes = json!([
        {"text": "const a = 1;"},
        {"range": {"start": place(9, 9), "end": place(0, 99)}, "text": " /*HALF*/ const b = 2;"},
    ]);
    let params =
        json!({"textDocument": {"uri": editor.active, "version": 2}, "contentChanges": changes});
    let message = json!({"jsonrpc": "2.0", "method": "textDocument/didChange", "params": params});
    (editor.connection).send(&message.to_string().replace("HALF", "\\ud835"));
    let outline = list(&editor.ask("documentSymbol", json!({})));
    assert_eq!(outline[1]["selectionRange"]["start"], place(0, 25));
}

#[test]
fn bad_settings_are_reported_and_ignored() {
    let mut editor = Editor::new(json!({"timeout": -1}));
    editor.open("main.lus", OSAS);
    let shown = editor.wait(|e| e.heard("window/showMessage"), |all| !all.is_empty());
    assert!(string(&shown[0]["message"]).contains("above 0 seconds"));
    editor.expect(&OSAS_SQUIGGLES);
}

#[test]
fn text_past_a_limit_gets_a_limit_diagnostic() {
    let contract = |output: &str, guarantee: &str| {
        format!("node imported N(i: bool) returns (o: {output});\ncon guarantee {guarantee}; noc\n")
    };
    let doubling = (1..=60).map(|n| {
        format!(
            "node f{n}(x: int) returns (y: int); let y = f{0}(x) + f{0}(x + 1); tel\n",
            n - 1
        )
    });
    let doubling = doubling.collect::<String>();
    for text in [
        contract(
            "bool",
            &format!("{}o{}", "(".repeat(200_000), ")".repeat(200_000)),
        ),
        contract("int^10000000000", "o[0] = 1"),
        format!(
            "node f0(x: int) returns (y: int); let y = 0 -> pre y + x; tel\n{doubling}{}",
            contract("int", "f60(o) > 0")
        ),
    ] {
        let mut editor = Editor::with(&text);
        let is_limit = |found: &Value| found["code"] == "limit";
        editor.wait(Editor::diagnostics, |all| {
            all.iter().flatten().any(is_limit)
        });
        ask_everything(&mut editor, &everything(place(1, 20), place(1, 30)));
        editor.replace(&text, OSAS);
        editor.expect(&OSAS_SQUIGGLES);
    }
}

#[test]
fn every_request_survives_random_edits() {
    let mut random = fastrand::Rng::with_seed(5);
    let pieces = [
        "(", ")", "é𝔸", ".", "::", "\n", "pre ", ";", "\"", "--", "*)", "[", ",", "node ", "",
    ];
    let mut editor = Editor::with(MICROWAVE);
    for _ in 0..15 {
        let mangled = editor.text().to_owned();
        editor.replace(&mangled, MICROWAVE);
        editor.tell("didSave");
        editor.expect_verdicts(&["✗"]);
        for _ in 0..8 {
            let words: Vec<&str> = editor.text().split_inclusive(' ').collect();
            let old = words[random.usize(..words.len())].to_owned();
            editor.replace(&old, pieces[random.usize(..pieces.len())]);
            let mut somewhere = || place(random.u32(..12), random.u32(..70));
            ask_everything(&mut editor, &everything(somewhere(), somewhere()));
        }
    }
}
