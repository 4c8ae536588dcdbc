//! Ports, inheritance and modes, and how results are told.

use serde_json::{Value, json};

use super::{LIBRARY, check_model, expect, model};
use crate::command::{apply, check, check_text, example};

#[test]
fn ranges_bind_their_owner() {
    let copies = "guarantee \"g\" : y = x;";
    expect(&[
        (
            "x : in data port T::Small; y : out data port T::Small;",
            copies,
            "realizable",
        ),
        (
            "x : in data port Base_Types::Natural; y : out data port T::Small;",
            copies,
            "unrealizable",
        ),
        (
            "x : in data port T::Unit; y : out data port T::Unit;",
            copies,
            "realizable",
        ),
        (
            "x : in data port Base_Types::Float; y : out data port T::Unit;",
            copies,
            "unrealizable",
        ),
        (
            "y : out data port T::Pair.i;",
            "guarantee \"g\" : y.A = 11;",
            "unrealizable",
        ),
        (
            "y : out data port T::Lamp;",
            "guarantee \"g\" : y != enum(T::Light, Red);",
            "realizable",
        ),
        (
            "",
            "agree_input x : int[0, 3]; eq y : int[-1, 3]; guarantee \"g\" : y = x;",
            "realizable",
        ),
        (
            "",
            "agree_input x : int[0, 4]; eq y : int[-1, 3]; guarantee \"g\" : y = x;",
            "unrealizable",
        ),
        (
            "",
            "eq y : int[0, 3] = i; guarantee \"g\" : true;",
            "unrealizable",
        ),
        (
            "",
            "eq y : real[0.0, 1.0] = real(o); guarantee \"g\" : o > 0;",
            "realizable",
        ),
    ]);
}

#[test]
fn events_and_feature_groups_have_directions() {
    let events = "e : in event data port T::Small; f : out event port;";
    let [asks, replies] = ["ask", "reply"].map(|port| format!("guarantee \"g\" : g.{port};"));
    expect(&[
        (
            events,
            "guarantee \"g\" : event(f) = (event(e) and e > 0);",
            "realizable",
        ),
        (events, "guarantee \"g\" : event(e);", "unrealizable"),
        (events, "guarantee \"g\" : event(i);", "type-mismatch"),
        ("g : feature group T::Link;", &replies, "realizable"),
        ("g : feature group T::Link;", &asks, "unrealizable"),
        ("g : feature group inverse of T::Link;", &asks, "realizable"),
        ("g : feature group T::Back;", &replies, "unrealizable"),
        (
            "g : feature group inverse of T::Back;",
            &replies,
            "realizable",
        ),
    ]);
}

#[test]
fn a_component_inherits_ports_statements_and_properties() {
    let source = format!(
        "package Main public renames Lib::Types::all; Tiny renames data Lib::Types::Small;
        abstract Base features x : in data port Tiny; y : out data port Base_Types::Integer;
          flows f : flow path x -> y;
          properties Limits::Gain => 1.0; Period => 10 ms;
          annex EMV2 {{** ¿ anything \" **}};
          annex agree {{**
            const GAIN : real = Get_Property(this, Limits::Gain);
            guarantee scales \"\" : real(y) >= GAIN * real(x);
          **}};
        end Base;
        system Refined extends Base features y : refined to out data port Small; end Refined;
        system Louder extends Refined properties Limits::Gain => 2.0; end Louder;
        system implementation Louder.i
          subcomponents part : system Missing::Part.i;
          flows e : end to end flow part.a -> c -> part.b {{ Latency => 1 ms .. 2 ms; }};
          annex agree {{** assert y = part.out; **}};
        end Louder.i;
        end Main; {LIBRARY}"
    );
    let file = check_model(&source, "all").json()["files"][0].take();
    let contracts = file["contracts"].as_array().unwrap().iter();
    let verdicts: Value = contracts
        .map(|c| json!([c["name"], c["verdict"]]))
        .collect();
    assert_eq!(
        verdicts,
        json!([
            ["Base", "realizable"],
            ["Refined", "realizable"],
            ["Louder", "unrealizable"]
        ])
    );
    assert_eq!(file["diagnostics"].as_array().unwrap().len(), 1, "{file}");
    // The parent's annex is no place for the child's assumption.
    assert_eq!(file["contracts"][2]["repairs"][0]["edit"], Value::Null);
}

#[test]
fn traces_and_fixes_use_agrees_own_spelling() {
    let features = "a : in data port T::Pair.i; l : in data port T::Light; e : in event port;
        g : feature group T::Link;";
    let annex = "enum Gear = {Low, High}; agree_input gear : Gear;
        guarantee \"on\" : a.bits[1] and l = enum(T::Light, Green) and gear = High => q;
        guarantee \"off\" : event(e) and g.ask and prev(i, 0) != 1 => not q;";
    let source = model(features, annex);
    let contract = check_model(&source, "all").first_contract();
    let inputs = &contract["conflicts"][0]["trace"][0]["inputs"];
    let expected =
        json!({"a.bits[1]": true, "l": "Green", "gear": "High", "event(e)": true, "g.ask": true});
    for (name, value) in expected.as_object().unwrap() {
        assert_eq!(&inputs[name], value, "{inputs}");
    }
    let list = |key: &str| contract[key].as_array().unwrap().iter();
    let fixes: Vec<Vec<Value>> = (list("repairs").map(|repair| vec![repair["edit"].clone()]))
        .chain(list("fixes").map(|fix| fix["edits"].as_array().unwrap().clone()))
        .collect();
    assert!(fixes.len() > 1, "{contract}");
    for edits in fixes {
        let fixed = apply(&source, &edits);
        assert_eq!(check_model(&fixed, "verdict").code, 0, "{fixed}");
    }
}

#[test]
fn the_example_is_fixed_by_one_assumption() {
    let contract = check(&["examples/agree/Tank.aadl", "--format", "json"]).first_contract();
    let edit = &contract["repairs"][0]["edit"];
    assert!(edit["text"].as_str().unwrap().starts_with("    assume \""));
    let fixed = apply(&example("agree/Tank.aadl"), std::slice::from_ref(edit));
    let ran = check_text(&fixed, &["--stdin-name", "examples/agree/Tank.aadl"]);
    assert_eq!(ran.code, 0, "{}", ran.stdout);
}

#[test]
fn data_is_described_where_agree_looks() {
    let source = |annex: &str| {
        format!(
        "package P public
        data N extends Base_Types::Integer end N;
        data implementation N.i properties Data_Model::Integer_Range => 0 .. 1; end N.i;
        data R end R;
        data implementation R.i subcomponents on : data Base_Types::Boolean; end R.i;
        data implementation R.j extends R.i subcomponents on : refined to data; end R.j;
        system S features n : in data port N.i; r : out data port R.j;
          a : out data port N {{Data_Model::Data_Representation => Array; Data_Model::Dimension => (2);}};
        annex agree {{** guarantee \"g\" : {annex}; **}}; end S; end P;"
    )
    };
    let code = |annex| check_model(&source(annex), "verdict").code;
    assert_eq!(["n <= 1", "r.on", "a = [| n, 0 |]"].map(code), [1, 0, 0]);
}

#[test]
fn a_child_cannot_change_what_its_parents_names_mean() {
    let source = "package P public annex agree {** const ON : bool = false; **};
        system Parent annex agree {** guarantee \"g\" : ON; **}; end Parent;
        system Child extends Parent annex agree {** const ON : bool = true; **}; end Child; end P;";
    let file = check_model(source, "verdict").json()["files"][0].take();
    assert_eq!(file["contracts"][1]["verdict"], "unrealizable");
}

#[test]
fn each_mode_is_checked_with_the_annexes_that_hold_in_it() {
    let source = "package P public
        system Parent features i : in data port Base_Types::Integer; o : out data port Base_Types::Integer;
        requires modes a : initial mode; b : mode; c : mode;
        annex agree {** guarantee \"positive\" : o > 0; **};
        end Parent;
        system S extends Parent modes d : mode;
        annex agree {** eq n : int = 1; guarantee \"one\" : o = n; **} in modes (a, C);
        annex agree {** eq n : int = i; guarantee \"copy\" : o = n; **} in modes (b);
        end S; end P;";
    let arguments = ["--stdin-name", "p.aadl", "--format", "json", "--node", "s"];
    let file = check_text(source, &arguments).json()["files"][0].take();
    let contracts = file["contracts"].as_array().unwrap().iter();
    assert_eq!(
        contracts
            .map(|c| json!([c["name"], c["verdict"]]))
            .collect::<Value>(),
        json!([
            ["S in modes a, c", "realizable"],
            ["S in mode b", "unrealizable"],
            ["S in mode d", "realizable"]
        ])
    );
    let fixed = apply(
        source,
        &[file["contracts"][1]["repairs"][0]["edit"].clone()],
    );
    assert_eq!(check_text(&fixed, &arguments).code, 0, "{fixed}");
}
