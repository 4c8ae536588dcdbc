//! Every conflict says what to do next, and doing it works.

use serde_json::{Value, json};

use crate::command::{apply, check, check_text};

fn source(name: &str) -> String {
    std::fs::read_to_string(format!(
        "{}/tests/explained/{name}",
        env!("CARGO_MANIFEST_DIR")
    ))
    .unwrap()
}

fn explained(source: &str) -> Value {
    let name = if source.contains("annex agree") {
        "Model.aadl"
    } else {
        "model.lus"
    };
    check_text(source, &["--format", "json", "--stdin-name", name]).json()["files"][0].take()
}

fn list(value: &Value) -> &[Value] {
    value.as_array().unwrap()
}

fn codes(file: &Value) -> Vec<&str> {
    list(&file["diagnostics"])
        .iter()
        .map(|one| one["code"].as_str().unwrap())
        .collect()
}

/// The last contract's report, once each fix that claims to repair it has been seen to.
fn with_working_fixes(source: &str) -> Value {
    let contract = list(&explained(source)["contracts"])
        .last()
        .unwrap()
        .clone();
    let repairs = list(&contract["repairs"])
        .iter()
        .map(|one| (one, vec![one["edit"].clone()]));
    let others = list(&contract["fixes"])
        .iter()
        .chain(list(&contract["changes"]));
    let fixes = repairs.chain(others.map(|one| (one, list(&one["edits"]).to_vec())));
    for (fix, edits) in fixes.filter(|(fix, _)| fix["resolves"] == "contract") {
        let fixed = explained(&apply(source, &edits));
        let verdict = list(&fixed["contracts"]).last().map(|one| &one["verdict"]);
        assert_eq!(verdict, Some(&json!("realizable")), "{fix}\n{fixed}");
    }
    contract
}

fn node(ports: &str, clauses: &str) -> String {
    format!("node imported N{ports};\ncon\n{clauses}\nnoc\n")
}

#[test]
fn a_repair_may_speak_of_constants_machine_integers_and_every_cell() {
    for (name, assumption) in [
        ("repair_for_constant.lus", "n >= 2"),
        ("repair_for_machine_integer.lus", "x <= (uint8 9)"),
        (
            "repair_for_many_cells.lus",
            "forall (i: subrange [0, 63] of int) not (open[i] and shut[i])",
        ),
    ] {
        assert_eq!(
            with_working_fixes(&source(name))["repairs"][0]["assumption"],
            assumption
        );
    }
    let sum = node(
        "(a, b: uint8) returns (y: uint8)",
        "guarantee int(y) = int(a) + int(b);",
    );
    assert_eq!(
        with_working_fixes(&sum)["repairs"][0]["assumption"],
        "int(a) + int(b) <= 255"
    );
    let cells = "package P public system S features
        a : in data port Base_Types::Integer[5]; o : out data port Base_Types::Integer[5];
        annex agree {**
          guarantee \"g\" : forall k in indices(a), o[k] = a[k] and o[k] >= 0;
        **}; end S; end P;";
    assert_eq!(
        with_working_fixes(cells)["repairs"][0]["assumption"],
        "forall i in indices(a), a[i] >= 0"
    );
}

#[test]
fn a_channel_that_differs_from_its_copies_has_its_own_conflict_and_repair() {
    let clauses = "assume not (up[1] and down[1]);
        guarantee \"up\" forall (i: subrange [0, 4] of int) up[i] => y[i] > 0;
        guarantee \"down\" forall (i: subrange [0, 4] of int) down[i] => y[i] < 0;
        guarantee \"odd\" up[3] => y[3] < 1;";
    let contract = with_working_fixes(&node("(up, down: bool^5) returns (y: int^5)", clauses));
    let members = |one: &Value| {
        list(&one["guarantees"])
            .iter()
            .map(|g| g["name"].as_str().unwrap())
            .collect::<Vec<_>>()
            .join(" ")
    };
    let mut conflicts: Vec<String> = list(&contract["conflicts"]).iter().map(members).collect();
    conflicts.sort();
    assert_eq!(conflicts, ["up down", "up odd"]);
    assert!(
        list(&contract["repairs"])
            .iter()
            .any(|one| one["resolves"] == "contract")
    );
    assert!(!contract["repairs"].to_string().contains("up[1]"));
}

#[test]
fn a_guard_and_the_squiggle_go_on_the_formula_inside_always() {
    let source = source("guard_through_ghost.lus");
    let fix = &with_working_fixes(&source)["fixes"][0];
    assert!(
        apply(&source, list(&fix["edits"])).contains("Always(not __vent => (__cold => __heat))")
    );
    let squiggle = &explained(&source)["diagnostics"][0];
    assert_eq!([&squiggle["line"], &squiggle["column"]], [6, 28]);
    // `Once` is no `Always`, so a guard inside it would mean something else.
    let once = source.replace("p and (true -> pre q)", "p or (false -> pre q)");
    assert!(
        !with_working_fixes(&once)["fixes"]
            .to_string()
            .contains("\"column\":28")
    );
}

#[test]
fn a_guarantee_on_an_input_is_offered_as_an_assumption() {
    let source = source("guarantee_on_input.lus");
    assert!(codes(&explained(&source)).contains(&"guarantee-on-input"));
    let change = &with_working_fixes(&source)["changes"][0];
    assert!(apply(&source, list(&change["edits"])).contains("  assume \"passes\" raw >= 0;"));
}

#[test]
fn a_loose_arrow_is_pointed_out_only_where_brackets_would_make_sense() {
    assert_eq!(
        codes(&explained(&source("arrow_binds_loosely.aadl")))[0],
        "arrow-precedence"
    );
    for (formula, warns) in [
        ("y = false -> pre x", true),
        ("x => y = true -> x", true),
        ("n = 0 -> pre n + 1", true),
        ("n = 0 -> n = pre n + 1", false),
        ("(y = false) -> x", false),
        ("y = (false -> x)", false),
        ("y = x -> x", false),
    ] {
        let file = explained(&node(
            "(x: bool) returns (y: bool; n: int)",
            &format!("guarantee {formula};"),
        ));
        assert_eq!(
            codes(&file).contains(&"arrow-precedence"),
            warns,
            "{formula}"
        );
    }
}

#[test]
fn a_false_part_is_followed_into_a_called_node() {
    let source =
        "node Within(v, most: int) returns (ok: bool);\nlet\n  ok = v >= 0 and v <= most;\ntel\n"
            .to_owned()
            + &node(
                "(raw: int) returns (y: int)",
                "assume raw >= 0;\nguarantee y = raw and Within(raw, 7);",
            );
    let cause = &with_working_fixes(&source)["conflicts"][0]["demands"][0]["cause"];
    assert_eq!(
        *cause,
        json!({"line": 3, "column": 19, "text": "v <= most", "values": ["raw = 8"]})
    );
}

#[test]
fn a_deadline_moves_to_the_nearest_that_works_and_the_trace_tries_to_meet_it() {
    let clauses = "var t: int = 0 -> pre t + 1;
        guarantee \"slow\" (level = 0) -> level <= pre level + 2;
        guarantee \"soon\" t = 4 => level >= 13;";
    let contract = with_working_fixes(&node("() returns (level: int)", clauses));
    let titles: Vec<&str> = list(&contract["changes"])
        .iter()
        .map(|one| one["title"].as_str().unwrap())
        .collect();
    assert_eq!(
        titles,
        [
            "Change `4` to `7` for `soon` (makes the contract realizable)",
            "Change `13` to `8` for `soon` (makes the contract realizable)"
        ]
    );
    let last_level = contract["conflicts"][0]["trace"][3]["outputs"]["level"]
        .as_str()
        .unwrap();
    assert!(last_level.parse::<i32>().unwrap() >= 5, "{contract}");
}

#[test]
fn a_repair_that_forbids_what_the_contract_is_about_says_so_and_comes_last() {
    let clauses =
        "guarantee \"brakes\" speed > 0 => force > 0;\nguarantee \"coasts\" free => force = 0;";
    let contract = with_working_fixes(&node(
        "(speed: int; free: bool) returns (force: int)",
        clauses,
    ));
    assert_eq!(contract["repairs"][0]["disables"], json!([]));
    let clauses = "guarantee \"brakes\" speed > 0 => force > 0;\nguarantee \"never\" force <= 0;";
    let source = node("(speed: int) returns (force: int)", clauses);
    assert_eq!(
        with_working_fixes(&source)["repairs"][0]["disables"],
        json!(["brakes"])
    );
    let text = check_text(&source, &[]).stdout;
    assert!(text.rfind("help:") < text.find("`brakes` would"), "{text}");
}

#[test]
fn a_repair_that_allows_a_condition_only_at_the_first_step_says_so() {
    let clauses = "guarantee \"locks\" open => locked;
        guarantee \"frees\" true -> not locked;";
    let source = node("(open: bool) returns (locked: bool)", clauses);
    let repair = &with_working_fixes(&source)["repairs"][0];
    assert_eq!(repair["assumption"], "true -> not open");
    assert_eq!(repair["disables"], json!(["locks"]));
    let text = flowed(&source);
    assert!(
        text.contains("but `locks` would apply only at the first step"),
        "{text}"
    );
}

fn flowed(source: &str) -> String {
    let text = check_text(source, &[]).stdout;
    text.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[test]
fn a_repair_that_settles_a_question_inside_a_guarantee_says_so_and_comes_last() {
    let skids = (1..=4).map(|at| format!("((moves and not rolls{at}) = skids{at})"));
    let clauses = format!(
        "assume speed >= 0; var moves: bool = speed > 0;
        guarantee \"monitor\" true -> (valid = (rolls1 and rolls2 or rolls3 and not rolls4)) and {};",
        skids.collect::<Vec<_>>().join(" and ")
    );
    let ports = "(speed: int; rolls1, rolls2, rolls3, rolls4, skids1, skids2, skids3, skids4: bool)
        returns (valid: bool)";
    let source = node(ports, &clauses);
    let contract = with_working_fixes(&source);
    let (first, last) = (&contract["repairs"][0], list(&contract["repairs"]).last());
    let assumption = first["assumption"].as_str().unwrap();
    assert!(assumption.ends_with(") = skids4"), "{contract}");
    assert_eq!(first["disables"], json!([]));
    assert_eq!(last.unwrap()["disables"], json!(["monitor"]));
    let text = flowed(&source);
    assert!(
        text.contains("the case `moves` of `monitor` would"),
        "{text}"
    );
}

#[test]
fn a_repair_that_pins_an_input_says_so() {
    let ports = "(demand: int; fault: bool) returns (force: int)";
    let disables = |cut: &str| {
        let clauses = format!("guarantee \"follows\" force = demand; guarantee {cut};");
        let contract = with_working_fixes(&node(ports, &clauses));
        let mut repairs = list(&contract["repairs"]).iter();
        let pin = repairs.find(|one| one["assumption"] == "demand = 0");
        pin.unwrap_or_else(|| panic!("{contract}"))["disables"].clone()
    };
    assert_eq!(
        disables("(false -> pre fault) => force = 0"),
        json!(["follows"])
    );
    assert_eq!(
        disables("force = 0"),
        json!([]),
        "nothing else could be met"
    );
}

#[test]
fn a_repair_that_stops_a_timer_short_of_its_bound_says_so() {
    let disables = |rise: &str| {
        let clauses = format!(
            "var held: int = if lever then (1 -> pre held + {rise}) else 0;
            guarantee \"late\" held > 13 => alarm;
            guarantee \"extends\" held = 13 => down;
            guarantee \"locked\" not down;"
        );
        let ports = "(lever, fast: bool) returns (down, alarm: bool)";
        let contract = with_working_fixes(&node(ports, &clauses));
        let mut repairs = list(&contract["repairs"]).iter();
        let stop = repairs.find(|one| one["assumption"] == "held <> 13");
        stop.unwrap_or_else(|| panic!("{contract}"))["disables"].clone()
    };
    assert_eq!(disables("1"), json!(["late", "extends"]));
    assert_eq!(disables("(if fast then 2 else 1)"), json!(["extends"]));
}

#[test]
fn the_parts_of_a_guarantee_that_contradict_each_other_are_shown() {
    let source =
        "node old(fresh, is_old: bool) returns (ok: bool); let ok = is_old = not fresh; tel
node imported N(left, right: bool) returns (left_old, right_old: bool);
con
  guarantee \"stale\" FIRST
    and SECOND;
noc";
    for [first, second] in [
        ["(left_old = not left)", "(left_old = not right)"],
        ["old(left, left_old)", "old(right, left_old)"],
    ] {
        let source = source.replace("FIRST", first).replace("SECOND", second);
        let text = check_text(&source, &[]).stdout;
        let lines: Vec<&str> = text.lines().collect();
        let labelled = (lines.windows(2)).filter(|two| two[1].contains("^ this needs `"));
        let numbers: Vec<&str> = labelled.map(|two| &two[0][..1]).collect();
        assert_eq!(numbers, ["4", "5"], "{text}");
        assert!(text.contains("this needs `not left_old`"), "{text}");
    }
}

#[test]
fn a_ratio_or_the_sign_of_a_product_gets_a_linear_repair() {
    for (ports, clauses, repair) in [
        (
            "(period: int; boost: bool) returns (on: int)",
            "assume period > 0; guarantee (100 * on) div period <= 80;
            guarantee boost => on >= 40;",
            "not (period <= 49 and boost)",
        ),
        (
            "(air: real) returns (fuel: real)",
            "assume air > 0.0; guarantee fuel > 0.0 and fuel <= 10.0;
            guarantee air / fuel >= 14.0 and air / fuel <= 15.0;",
            "air <= 150.0",
        ),
        (
            "(error: real; hold: bool) returns (push: real)",
            "guarantee error <> 0.0 => push * error < 0.0; guarantee hold => push <= 0.0;",
            "not (error < 0.0 and hold)",
        ),
    ] {
        let contract = with_working_fixes(&node(ports, clauses));
        assert_eq!(contract["repairs"][0]["assumption"], repair);
    }
}

#[test]
fn a_repair_never_divides_by_zero() {
    let clauses = "guarantee (if b = 0 then 0 else a mod b) < 1 => y; guarantee x => not y;";
    let contract = with_working_fixes(&node("(a, b: int; x: bool) returns (y: bool)", clauses));
    assert_eq!(
        contract["repairs"][0]["assumption"],
        "not (b = 0 and x) and not (a mod b <= 0 and b <> 0 and x)"
    );
    assert_eq!(contract["notes"], json!([]));
}

#[test]
fn a_constant_keeps_its_sign() {
    let clauses = "guarantee \"least\" level >= 2; guarantee \"most\" level <= 1 - 9;";
    let contract = with_working_fixes(&node("() returns (level: int)", clauses));
    let mut edits = list(&contract["changes"])
        .iter()
        .map(|one| &one["edits"][0]);
    assert!(edits.all(|edit| edit["replaces"] != "2"), "{contract}");
    let near = clauses.replace("1 - 9", "1");
    let contract = with_working_fixes(&node("() returns (level: int)", &near));
    assert!(
        contract["changes"]
            .to_string()
            .contains("Change `2` to `1`"),
        "{contract}"
    );
}

#[test]
fn a_demand_is_plain_and_uses_the_names_of_constants() {
    let source = "const OFF = 0; const COOKING = 2; type Light = enum { Red, Green };\n".to_owned()
        + &node(
            "(go: bool) returns (mode: int; hot: bool; light: Light)",
            "-- The oven cooks\n-- whenever it may.\nguarantee \"a\" mode = (if go then COOKING else OFF);
             guarantee \"b\" mode <> 7 and mode = COOKING => light = (if hot then Red else Green);
             (* Lamps. *)\nguarantee \"c\" hot and light = Green;",
        );
    let conflict = &with_working_fixes(&source)["conflicts"][0];
    assert_eq!(conflict["demands"][0]["needs"], "mode = COOKING");
    assert_eq!(
        conflict["demands"][1]["needs"],
        "mode = COOKING => (if hot then light = Red else light = Green)"
    );
    let described = |at: usize| &conflict["guarantees"][at]["description"];
    assert_eq!(
        [0, 1, 2].map(described),
        [
            &json!("The oven cooks whenever it may."),
            &Value::Null,
            &json!("Lamps.")
        ]
    );
}

#[test]
fn a_trace_blames_a_bad_index_or_a_start_value_only_if_it_needs_one() {
    let notes = |contract: Value| contract["conflicts"][0]["notes"].to_string();
    assert_eq!(
        notes(
            check(&[
                "--format",
                "json",
                "tests/explained/bad_index_not_to_blame.aadl"
            ])
            .first_contract()
        ),
        "[]"
    );
    for (formula, blames) in [
        ("y = (pre x and go) and (y or go)", false),
        ("y = pre x and y", true),
    ] {
        let source = node(
            "(x, go: bool) returns (y: bool)",
            &format!("guarantee {formula};"),
        );
        assert_eq!(
            notes(explained(&source)["contracts"][0].take()).contains("unguarded"),
            blames,
            "{formula}"
        );
    }
}

#[test]
fn a_long_curve_is_a_sentence_and_its_long_fractions_are_rounded() {
    let source = node(
        "(x: real) returns (y: real)",
        "assume x = 1.0; guarantee \"law\" y = (0.0 -> 0.9 * pre y + 0.1 * x); guarantee y <= 0.99;",
    );
    let conflict = |format| check_text(&source, &["--explain=conflict", "--format", format]);
    let exact = &conflict("json").first_contract()["conflicts"][0];
    let fold = json!({"from": 3, "to": 40, "summary": "same inputs, `y` keeps rising"});
    assert_eq!(exact["folds"], json!([fold]));
    let last = exact["trace"][43]["outputs"]["y"].as_str().unwrap();
    assert!(last.ends_with(&format!("/1{}", "0".repeat(43))), "{last}");
    let text = conflict("text").stdout;
    assert!(text.contains("`law` needs `y = ≈0.990302"), "{text}");
    assert!(text.contains("≈0.989224"), "{text}");
}

#[test]
fn guarantees_that_only_look_alike_are_not_all_in_the_conflict() {
    // Clients 0 to 5 cannot all be served in time. Client 6 is like them, but shares no line.
    let each = |clause: &str| {
        (0..7)
            .map(|at| clause.replace('#', &at.to_string()))
            .collect::<Vec<_>>()
    };
    let granted = each("(if g# then 1 else 0)");
    let ports = format!(
        "({}: bool) returns ({}: bool)",
        each("r#").join(", "),
        each("g#").join(", ")
    );
    let waits = each("var w#: int = if r# and not g# then (0 -> pre w#) + 1 else 0;").concat();
    let served = each("guarantee \"served#\" w# <= 4;").concat();
    let one = format!("guarantee \"one\" {} <= 1;", granted[..6].join(" + "));
    let source = node(&ports, &format!("{waits} {served} {one}"));
    let contract = check_text(&source, &["--explain=conflict", "--format=json"]).first_contract();
    let members = list(&contract["conflicts"][0]["guarantees"]).iter();
    let names: Vec<_> = members.map(|one| one["name"].as_str().unwrap()).collect();
    assert_eq!(names[..6], each("served#")[..6]);
    assert_eq!(names[6..], ["one"]);
    assert_eq!(contract["conflicts"][0]["minimal"], true);
}
