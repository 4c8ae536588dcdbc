//! The user's own outputs in a stuck trace.

use serde_json::{Value, json};

use super::editor::{Editor, list, string};

/// The output must foretell the next input.
const FORETELL: &str = "node imported N(x: int) returns (y: int);
con guarantee \"small\" y < 9; guarantee \"foretold\" true -> pre y = x; noc";

fn play(editor: &mut Editor, choices: &[(u32, &str, &str)]) -> Value {
    let choice = |&(step, signal, value)| json!({"step": step, "signal": signal, "value": value});
    let choices: Vec<Value> = choices.iter().map(choice).collect();
    let params = json!({"uri": editor.active, "contract": "N", "conflict": 0, "choices": choices});
    editor.connection.call("viable/whatIf", params)
}

fn values(response: &Value, name: &str) -> Value {
    let mut signals = list(&response["result"]["signals"]).into_iter();
    signals
        .find(|one| one["name"] == name)
        .unwrap_or_else(|| panic!("{response}"))["values"]
        .take()
}

#[test]
fn the_environment_answers_any_output_and_is_never_escaped() {
    let mut editor = Editor::with(FORETELL);
    editor.expect_verdicts(&["✗"]);
    for guess in ["0", "1", "-7"] {
        let response = play(&mut editor, &[(0, "y", guess)]);
        assert_eq!(values(&response, "y")[0], guess);
        assert_ne!(values(&response, "x")[1], guess);
        assert_eq!(response["result"]["steps"], json!([0, 1]));
        assert_eq!(response["result"]["broken"], Value::Null);
    }
    let response = play(&mut editor, &[(0, "y", "5"), (1, "y", "2")]);
    assert_eq!(values(&response, "y"), json!(["5", "2"]));
    assert_eq!(response["result"]["broken"], json!(["foretold"]));
}

#[test]
fn a_choice_that_makes_no_sense_is_refused_with_the_reason() {
    let mut editor = Editor::with(FORETELL);
    editor.expect_verdicts(&["✗"]);
    for (choice, reason) in [
        ((0, "x", "1"), "no output"),
        ((0, "y", "1/2"), "no value of `y`"),
        ((7, "y", "1"), "from step 7"),
    ] {
        let response = play(&mut editor, &[choice]);
        assert!(
            string(&response["error"]["message"]).contains(reason),
            "{response}"
        );
    }
    editor.replace("y < 9", "y < oops");
    let stale = play(&mut editor, &[(0, "y", "1")]);
    assert!(string(&stale["error"]["message"]).contains("no such conflict"));
}
