//! Clients that can do less than the usual ones, or more than the server knows of.

use serde_json::{Value, json};

use super::checking::OSAS_SQUIGGLES;
use super::editor::{Editor, OSAS, list, string};

const EXTRAS: &str = "type Light = enum { Red };
const LOW = 1;
-- Twice *as* much.
function twice(x: int) returns (y: int); let y = 2 * x; tel
node n() returns (z: int); let z = twice(LOW); tel
";

#[test]
fn a_client_that_declares_nothing_gets_only_what_it_can_read() {
    let mut editor = Editor::introduced(json!({"capabilities": {}}));
    editor.open("main.lus", &format!("{OSAS}{EXTRAS}"));
    editor.expect_verdicts(&["✗"]);
    let found = editor.expect(&OSAS_SQUIGGLES);
    assert_eq!(found[0]["relatedInformation"], Value::Null);
    assert!(string(&found[0]["message"]).contains("`S240` needs"));
    assert!(editor.fixes("guaran|tee \"S170\"").is_empty());

    let hover = editor.ask_at("hover", "= twi|ce");
    let plain = "twice(x: int) returns (y: int)\n\nNode\n\nTwice *as* much.";
    assert_eq!(
        hover["contents"],
        json!({"kind": "plaintext", "value": plain})
    );
    let trace = editor.hover("guaran|tee \"S170\"");
    assert!(
        trace.starts_with("These inputs") && !trace.contains("```"),
        "{trace}"
    );

    let signature = &editor.ask_at("signatureHelp", "twice(|LOW")["signatures"][0];
    assert_eq!(signature["parameters"], json!([{"label": "x"}]));
    assert_eq!(signature["documentation"], "Twice *as* much.");

    let outline = list(&editor.ask("documentSymbol", json!({})));
    assert!(outline.iter().all(|one| one["location"].is_object()));
    assert!((outline.iter()).any(|one| one["name"] == "Red" && one["containerName"] == "Light"));
    let searched = editor
        .connection
        .call("workspace/symbol", json!({"query": ""}));
    let completions = list(&editor.ask_at("completion", "twice(|LOW"));
    for all in [outline, list(&searched["result"]), completions] {
        assert!(!all.is_empty() && all.iter().all(|one| one["kind"].as_u64() <= Some(18)));
    }
    for message in &editor.connection.heard {
        let plain = ["textDocument/publishDiagnostics", "window/logMessage"];
        assert!(plain.contains(&string(&message["method"])), "{message}");
    }
}

#[test]
fn a_client_without_action_literals_gets_its_fixes_as_commands() {
    let mut editor =
        Editor::introduced(json!({"capabilities": {"workspace": {"applyEdit": true}}}));
    editor.open("main.lus", OSAS);
    editor.expect_verdicts(&["✗"]);
    let command = editor.fixes("guaran|tee \"S170\"").remove(0);
    (editor.connection).call("workspace/executeCommand", command.clone());
    let asked = editor.wait(|e| e.heard("workspace/applyEdit"), |all| !all.is_empty());
    editor.apply(&asked[0]["edit"]);
    editor.expect_verdicts(&["✓"]);
    let again = editor.connection.call("workspace/executeCommand", command);
    assert!(string(&again["error"]["message"]).contains("has changed"));
}

#[test]
fn values_and_requests_from_a_later_protocol_do_no_harm() {
    let mut editor = Editor::introduced(json!({
        "trace": "compact",
        "capabilities": {
            "general": {"positionEncodings": ["utf-7", "utf-16", "utf-8"]},
            "workspace": {"workspaceEdit": {"resourceOperations": ["copy"], "failureHandling": "shrug"}},
            "textDocument": {
                "hover": {"contentFormat": ["asciidoc", "markdown"]},
                "foldingRange": {"rangeLimit": 1, "foldingRangeKind": {"valueSet": ["novel"]}},
            },
        },
    }));
    editor.open("main.lus", &format!("/* 𝔸 */ const A = 1;\n{OSAS}"));
    assert!(editor.hover("const A|").starts_with("```lustre"));
    assert_eq!(list(&editor.ask("foldingRange", json!({}))).len(), 1);
    editor.connection.notify("$/novel", json!({}));
    let response = editor.connection.call("$/novel", json!({}));
    assert_eq!(response["error"]["code"], -32601);
}

#[test]
fn the_server_ends_when_its_client_does() {
    let mut client = crate::command::command(&["-"]).spawn().unwrap();
    let mut editor = Editor::introduced(json!({"processId": client.id(), "capabilities": {}}));
    client.kill().unwrap();
    client.wait().unwrap();
    let status = editor.wait(|e| e.connection.server.try_wait().unwrap(), Option::is_some);
    assert_eq!(status.unwrap().code(), Some(1));
}
