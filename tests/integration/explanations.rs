//! Traces, repairs and vacuity warnings, by example. `tests/oracle` checks them at random.

use serde_json::{Value, json};

use crate::command::{check, check_text};

fn case(name: &str) -> Value {
    check(&["--format", "json", &format!("tests/cases/{name}.lus")]).first_contract()
}

fn file(ports: &str, clauses: &str) -> Value {
    let source = format!(
        "type Light = enum {{ Red, Amber, Green }};\nnode imported N{ports};\ncon\n{clauses}\nnoc\n"
    );
    check_text(&source, &["--format", "json"]).json()["files"][0].take()
}

fn repair(ports: &str, clauses: &str) -> Value {
    file(ports, clauses)["contracts"][0]["repairs"][0]["assumption"].take()
}

fn warnings(ports: &str, clauses: &str) -> Vec<String> {
    let diagnostics = file(ports, clauses)["diagnostics"].take();
    let show = |d: &Value| {
        format!(
            "{}: {}",
            d["code"].as_str().unwrap(),
            d["message"].as_str().unwrap()
        )
    };
    diagnostics.as_array().unwrap().iter().map(show).collect()
}

#[test]
fn the_first_repair_is_the_weakest() {
    for (name, assumption) in [
        ("paper_osas", "not (ccdl_failed and osas_failed)"),
        ("halving", "x mod 2 = 0"),
        (
            "paper_microwave",
            "true -> not (is_cooking and not any_digit_pressed and keypad_enabled)",
        ),
        ("long_timer_conflict", "not (muted and idle >= 60000)"),
        ("slow_drain", "true -> demand <= 2"),
        ("overlapping_modes", "altitude <> target"),
        ("clairvoyant", "true -> rain = pre forecast"),
        (
            "two_conflicts",
            "not (smoke and storm) and not (late and icy)",
        ),
    ] {
        let first = &case(name)["repairs"][0];
        assert_eq!(
            (&first["assumption"], &first["resolves"]),
            (&json!(assumption), &json!("contract"))
        );
    }
}

#[test]
fn repairs_speak_of_relations_members_and_history() {
    assert_eq!(
        repair(
            "(lo, hi: int) returns (y: int)",
            "guarantee lo < y and y < hi;"
        ),
        "lo + 1 < hi"
    );
    let clash = "guarantee light = Amber => y; guarantee stop => not y;";
    assert_eq!(
        repair("(light: Light; stop: bool) returns (y: bool)", clash),
        "not (light = Amber and stop)"
    );
    let clash = "guarantee true -> (pre armed => y); guarantee fire => not y;";
    assert_eq!(
        repair("(armed, fire: bool) returns (y: bool)", clash),
        "true -> not (fire and pre armed)"
    );
}

#[test]
fn a_repair_acts_while_the_environment_still_has_a_choice() {
    let clash = "guarantee true -> (pre a => y); guarantee true -> (pre b => not y);";
    assert_eq!(
        repair("(a, b: bool) returns (y: bool)", clash),
        "not (a and b)"
    );
}

#[test]
fn where_no_assumption_helps_the_report_says_so() {
    let contract = case("paper_example_2");
    assert_eq!(contract["repairs"], json!([]));
    assert!(
        contract["notes"][0]
            .as_str()
            .unwrap()
            .contains("the guarantees themselves must change")
    );
}

#[test]
fn a_trace_says_when_it_relies_on_an_unguarded_pre_and_a_fix_initialises_it() {
    let contract = case("unguarded_pre");
    let note = "this relies on an unguarded `pre x`, which the environment starts at -1";
    assert_eq!(contract["conflicts"][0]["notes"], json!([note]));
    assert_eq!(contract["fixes"][0]["edits"][0]["text"], "(0 -> ");
}

#[test]
fn a_guarded_pre_is_never_blamed() {
    let clauses = "guarantee true -> (pre a and b => y = pre y); guarantee c => y = x;";
    let conflict =
        &file("(a, b, c: bool; x: int) returns (y: int)", clauses)["contracts"][0]["conflicts"][0];
    assert_eq!(conflict["trace"].as_array().unwrap().len(), 2);
    assert_eq!(conflict["notes"], json!([]));
}

#[test]
fn a_long_wait_is_folded_and_the_component_plays_well() {
    let conflict = &case("slow_drain")["conflicts"][0];
    let fold = json!({"from": 2, "to": 499, "summary": "same inputs, `level` falls by 1"});
    assert_eq!(conflict["folds"], json!([fold]));
    assert_eq!(
        conflict["trace"][1]["outputs"],
        json!({"fill": "2", "level": "499"})
    );
}

#[test]
fn a_trace_of_up_to_200_steps_is_complete() {
    let clauses = "var n: int = 0 -> pre n + 1; guarantee n >= 199 => y; guarantee x => not y;";
    let conflict = &file("(x: bool) returns (y: bool)", clauses)["contracts"][0]["conflicts"][0];
    let counts = conflict["trace"]
        .as_array()
        .unwrap()
        .iter()
        .map(|step| step["ghosts"]["n"].as_str().unwrap());
    assert!(counts.eq((0..200).map(|n| n.to_string())));
}

#[test]
fn a_trace_leaves_out_what_does_not_matter() {
    let ports = "(a, b, c, d, e, f, g, h, i: bool; other: int) returns (y: bool; z: int)";
    let clauses = "guarantee a or b or c or d or e or f or g or h => y; guarantee i => not y; guarantee z > other;";
    let conflict = &file(ports, clauses)["contracts"][0]["conflicts"][0];
    let inputs = conflict["trace"][0]["inputs"].as_object().unwrap();
    assert!(inputs["i"] == true && !inputs.contains_key("other"));
    assert_eq!(conflict["demands"][1]["needs"], "not y");
}

#[test]
fn the_list_of_conflicts_stops_at_eight_and_says_so() {
    let clauses: String = (0..5)
        .map(|n| format!("guarantee x => y = {n};\n"))
        .collect();
    let contract = &file("(x: bool) returns (y: int)", &clauses)["contracts"][0];
    assert_eq!(contract["conflicts"].as_array().unwrap().len(), 8);
    assert_eq!(
        contract["notes"],
        json!(["there are more conflicts than the 8 shown"])
    );
}

#[test]
fn types_that_allow_no_output_are_a_conflict_by_themselves() {
    let ports = "(x: int) returns (y: subtype { v: int | 0 <= v and v < x })";
    let contract = &file(ports, "guarantee y <> 7;")["contracts"][0];
    assert_eq!(
        contract["conflicts"][0]["guarantees"][0]["name"],
        "type of y"
    );
    assert_eq!(contract["repairs"][0]["assumption"], "x >= 1");
}

#[test]
fn vacuous_clauses_are_named() {
    let ports = "(x: int) returns (y: int)";
    let late =
        "var n: int = 0 -> pre n + 1; assume \"soon\" n < 1000; assume x > 0; guarantee y > x;";
    assert_eq!(
        warnings(ports, late),
        [
            "vacuous-assumptions: no input can satisfy assumption `soon` beyond the first 1,000 steps"
        ]
    );
    let idle = "assume x > 0; guarantee \"idle\" x < 0 => y = 1; guarantee x > 5 => y = 2;";
    assert_eq!(
        warnings(ports, idle),
        ["vacuous-guarantee: the condition of `idle` never holds"]
    );
    let gap = "mode up (require x > 0; ensure y = 1;); mode down (require x < 0; ensure y = -1;);";
    assert_eq!(
        warnings(ports, gap),
        ["uncovered-modes: no mode of `N` is active when `x = 0`"]
    );
}

#[test]
fn sound_clauses_get_no_warning() {
    let ports = "(x: int) returns (y: int)";
    for clauses in [
        "var n: int = 0 -> pre n + 1; guarantee n > 100000 => y = 1;",
        "guarantee y > 3 => x > 0 and x < 0;",
        "assume true -> pre y <= 3; guarantee y <= 3;",
        "assume x <> 0; mode up (require x > 0; ensure y = 1;); mode down (require x < 0; ensure y = -1;);",
    ] {
        assert_eq!(warnings(ports, clauses), [""; 0], "{clauses}");
    }
}
