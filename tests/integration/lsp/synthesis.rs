//! Implementations, and their simulation.

use serde_json::{Value, json};

use super::editor::{Editor, list, string};

const SUM: &str = "node imported N(const gain: bool; x: subrange [1, 9] of int) returns (y: int);
con assume \"rises\" x >= pre x; guarantee y = x + (0 -> if gain then pre y else 0); noc";

fn simulate(editor: &mut Editor, steps: Value) -> Value {
    let params = json!({"uri": editor.active, "contract": "N", "steps": steps});
    editor.connection.call("viable/simulate", params)
}

fn implementation(editor: &mut Editor, target: &str) -> Value {
    let params = json!({"uri": editor.active, "contract": "N", "target": target});
    editor.connection.call("viable/implementation", params)
}

#[test]
fn only_a_client_that_can_show_an_implementation_gets_its_lenses() {
    let mut plain = Editor::with(SUM);
    plain.expect_verdicts(&["✓"]);
    let capabilities = json!({"experimental": {"viableImplementations": true}});
    let mut editor = Editor::introduced(json!({"capabilities": capabilities}));
    editor.open("main.lus", SUM);
    editor.expect_verdicts(&["✓", "Show implementation", "Simulate"]);
}

#[test]
fn the_implementation_is_that_of_the_present_text() {
    let mut editor = Editor::with(SUM);
    let text = |response: Value| string(&response["result"]["text"]).to_owned();
    assert!(text(implementation(&mut editor, "lustre")).contains("y = x + (0 -> if gain"));
    assert!(text(implementation(&mut editor, "c")).contains("bool N_step("));
    editor.replace("y = x +", "y = x -");
    assert!(text(implementation(&mut editor, "lustre")).contains("y = x - (0 -> if gain"));
    for (old, new, reason) in [
        ("0 -> if", "if", "the start value of `pre y`"),
        ("noc", "guarantee false; noc", "is unrealizable"),
        ("false", "oops", "an error stops it"),
    ] {
        editor.replace(old, new);
        let response = implementation(&mut editor, "lustre");
        assert!(
            string(&response["error"]["message"]).contains(reason),
            "{response}"
        );
    }
}

#[test]
fn a_simulation_has_the_outputs_and_the_broken_assumptions() {
    let mut editor = Editor::with(SUM);
    let run = simulate(
        &mut editor,
        json!([{"gain": "true"}, {"x": "5"}, {}, {"x": "2"}]),
    );
    let signals = list(&run["result"]["signals"]);
    assert_eq!(signals[1]["values"], json!(["1", "5", "5", "2"]));
    assert_eq!(signals[2]["values"], json!(["1", "6", "11", "13"]));
    // At the first step it depends on a start value that nobody has chosen.
    let names = |step: &Value| json!(step["assumptions"][0]["name"]);
    let broken = Vec::from_iter(list(&run["result"]["broken"]).iter().map(names));
    assert_eq!(json!(broken), json!([null, null, null, "rises"]));

    for (steps, reason) in [
        (json!([{"y": "1"}]), "no input"),
        (json!([{"x": "1.5"}]), "no value of `x`"),
        (json!([{}, {"gain": "true"}]), "is a constant"),
        (json!(vec![json!({}); 1001]), "at most 1000"),
    ] {
        let response = simulate(&mut editor, steps);
        assert!(
            string(&response["error"]["message"]).contains(reason),
            "{response}"
        );
    }
}
