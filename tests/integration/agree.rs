//! The meaning of AGREE contracts, and how their projects are found.

use std::fs;

use serde_json::{Value, json};

use crate::command::{Ran, apply, check, check_in, check_text, example};

const LIBRARY: &str = r#"
property set Limits is
  Most : constant aadlinteger => 16#0_A#;
  Least : constant aadlinteger => -Limits::Most;
  Gain : aadlreal => 1.5 applies to (system);
  Speed : type aadlreal units (m, km => m * 1000);
end Limits;

package Lib::Types
public
  with Base_Types, Data_Model, Limits;
  data Small extends Base_Types::Integer
  properties Data_Model::Integer_Range => Limits::Least .. Limits::Most;
  end Small;
  data Unit extends Base_Types::Float properties Data_Model::Real_Range => 0.0 .. 1.0; end Unit;
  data Light properties
    Data_Model::Data_Representation => Enum; Data_Model::Enumerators => ("Red", "Green");
  end Light;
  data Lamp extends Light end Lamp;
  data Triple properties
    Data_Model::Data_Representation => Array;
    Data_Model::Base_Type => (classifier (Small)); Data_Model::Dimension => (3);
  end Triple;
  data Pair end Pair;
  data implementation Pair.half subcomponents a : data Small; end Pair.half;
  data implementation Pair.i extends Pair.half
  subcomponents bits : data Base_Types::Boolean[2];
  end Pair.i;
  feature group Link features
    ask : in data port Base_Types::Boolean; reply : out data port Base_Types::Boolean;
  end Link;
  feature group Back inverse of Link end Back;
end Lib::Types;

package Defs
public
  annex agree {**
    const LIMIT : int = 2 * 3;
    enum Mode = {Idle, Busy};
    type Point = struct {x : int, y : int};
    fun twice(n : int) : int = n + n;
    node split(n : int) returns (low : int, high : int);
    var gap : int;
    let gap = 1; low, high = pair(n - GAP, n + gap); lemma "ordered" : low < high; tel;
    node pair(a : int, b : int) returns (c : int, d : int); let c = a; d = b; tel;
  **};
end Defs;
"#;

const PORTS: &str = "
  i : in data port Base_Types::Integer; o : out data port Base_Types::Integer;
  p : in data port Base_Types::Boolean; q : out data port Base_Types::Boolean;";

fn model(features: &str, annex: &str) -> String {
    format!(
        "package Main public with Base_Types, Missing; T renames package Lib::Types;\n\
         system S features {PORTS} {features}\n\
         annex agree {{**\n{annex}\n**}};\nend S;\nend Main;\n{LIBRARY}"
    )
}

fn check_model(source: &str, explain: &str) -> Ran {
    let arguments = [
        "--stdin-name",
        "main.aadl",
        "--format",
        "json",
        "--explain",
        explain,
    ];
    check_text(source, &arguments)
}

/// Each case is features, an annex, and the verdict or else the code of the error.
#[track_caller]
fn expect(cases: &[(&str, &str, &str)]) {
    for (features, annex, expected) in cases {
        let ran = check_model(&model(features, annex), "verdict");
        let found = match ran.code {
            2 => {
                let diagnostics = ran.json()["files"][0]["diagnostics"].take();
                let mut all = diagnostics.as_array().unwrap().iter();
                all.find(|found| found["severity"] == "error").unwrap()["code"].clone()
            }
            _ => ran.first_contract()["verdict"].take(),
        };
        assert_eq!(found, *expected, "{features} {annex}\n{}", ran.stdout);
    }
}

/// Each formula must hold at every step, whatever the inputs.
#[track_caller]
fn expect_valid(features: &str, formulas: &[&str]) {
    for formula in formulas {
        let [holds, fails] = ["", "not"].map(|not| format!("guarantee \"g\" : {not} ({formula});"));
        expect(&[
            (features, &holds, "realizable"),
            (features, &fails, "unrealizable"),
        ]);
    }
}

#[test]
fn operators_bind_as_in_agree() {
    expect_valid(
        "",
        &[
            "(p and false <=> false) and (false => p <=> not p)",
            "-7 div 2 = -4 and -7 mod 2 = 1 and 1 + 2 * 3 != 9",
            "floor(-0.5) = -1 and real(1) / 4.0 = 0.25",
            "(1 + if p then 1 else 0 + 1) = 2",
            "prev(i, 5) = (5 -> pre(i))",
            "(false -> true) = (TRUE AND false -> p OR true)",
        ],
    );
}

#[test]
fn libraries_are_named_in_both_spellings_and_any_case() {
    expect_valid(
        "",
        &[
            "Defs::twice(i) = DEFS.TWICE(I) and defs.limit = 6 and Defs.Defs.LIMIT = Defs::LIMIT",
            "Defs::Idle != Defs.Busy and enum(Defs::Mode, busy) = Defs::Busy",
            "Defs.Point {y = 2; X = i} {x := 1} = Defs::Point {x = 1; y = 2}",
            "Limits::Least = -10 and Get_Property(this, Limits::Gain) = 1.5",
        ],
    );
    let tuple = "eq a : int, b : int = Defs::split(i); guarantee \"g\" : a < o and o < b;";
    expect(&[
        ("", tuple, "realizable"),
        ("", &tuple.replace("a < o", "i < o"), "unrealizable"),
    ]);
}

#[test]
fn the_standard_library_is_built_in() {
    expect_valid(
        "",
        &[
            "AGREE_Stdlib::BoundInt(0, 5, i) = (if i < 0 then 0 else if i > 5 then 5 else i)",
            "AGREE_Stdlib::RisingEdge(p, true) = (true -> p and not pre(p))",
            "AGREE_Stdlib::DeltaInt(i, 2) = (i - 2 -> i - pre(i))",
            "AGREE_PLTL::Historically(p) = (p and prev(AGREE_PLTL::Historically(p), true))",
            "AGREE_PLTL::Once(p) = (p or prev(AGREE_PLTL::Once(p), false))",
            "AGREE_PLTL::Trigger(p, i > 0) = (i > 0 and (p or prev(AGREE_PLTL::Trigger(p, i > 0), true)))",
        ],
    );
}

#[test]
fn arrays_count_from_one() {
    expect_valid(
        "a : in data port T::Triple;",
        &[
            "[| 7, 8 |][1] = 7 and indices(a) = [| 1, 2, 3 |]",
            "(foldl x in a into sum = 0, sum + x) = a[1] + a[2] + a[3]",
            "(foldl x in [| 1, 2 |] into n = 0, 10 * n + x) = 12",
            "(foldr x in [| 1, 2 |] into n = 0, 10 * n + x) = 21",
            "(flatmap x in [| 1, 2 |], [| x, -x |]) = [| 1, -1, 2, -2 |]",
            "forall x in a, x <= 10 and (exists k in indices(a), a[k] = x)",
            "true -> (exists x in a, pre(x) > x) = (exists k in indices(a), pre(a[k]) > a[k])",
        ],
    );
}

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
fn an_unguarded_pre_has_one_start_value_for_each_variable() {
    expect(&[
        (
            "",
            "guarantee \"a\" : o = pre(i); guarantee \"b\" : o + 1 = pre(I + 1);",
            "realizable",
        ),
        ("", "guarantee \"g\" : pre(o) > 0;", "unrealizable"),
    ]);
}

#[test]
fn only_what_a_contract_needs_can_stop_it() {
    let odd =
        "m : in data port Missing::T; b : in out data port T::Small; s : in data port T::Pair;
        n : requires bus access Missing::Bus;";
    let unused = "lemma \"l\" : whenever p occurs q occurs during [1.0, 2.0); initially : q;";
    expect(&[
        (
            odd,
            &format!("{unused} guarantee \"g\" : always q;"),
            "realizable",
        ),
        (odd, "guarantee \"g\" : m;", "unknown-name"),
        (odd, "guarantee \"g\" : b = 0;", "unsupported"),
        (odd, "guarantee \"g\" : s.a = 0;", "type-mismatch"),
        ("", "guarantee \"g\" : Missing::f(i);", "unknown-name"),
        (
            "",
            "guarantee \"g\" : whenever p occurs q occurs during [1.0, 2.0];",
            "unsupported",
        ),
        ("", "guarantee \"g\" : time > 0.0;", "unsupported"),
        (
            "",
            "uninterpreted f(x : int) : int; guarantee \"g\" : o = f(i);",
            "unsupported",
        ),
        (
            "",
            "guarantee \"g\" : [| 1 |][| 1 := 2 |][1] = 2;",
            "unsupported",
        ),
        (
            "",
            "guarantee \"g\" : forall x in [| i |], pre(x) = pre(i);",
            "unsupported",
        ),
        ("", "assert q; guarantee \"g\" : q;", "definition"),
        ("", "eq Q : bool; guarantee \"g\" : q;", "duplicate-name"),
        ("", "eq a : int = A + 1; guarantee \"g\" : q;", "cycle"),
        ("", "garantee \"a\" : false; guarantee \"g\" : q;", "syntax"),
        (
            "x : in data port T::Small",
            "guarantee \"g\" : q;",
            "syntax",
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
fn the_nearest_package_of_the_project_is_used() {
    let folder = tempfile::tempdir().unwrap();
    let write = |name: &str, text: &str| {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    };
    let library =
        |truth| format!("package L public annex agree {{** const C : bool = {truth}; **}}; end L;");
    let code = |more: &[&str]| check_in(folder.path(), &[&["a/src/main.aadl"], more].concat()).code;
    write("a/src/main.aadl", &model("", "guarantee \"g\" : L::C;"));
    write("b/l.aadl", &library(false));
    assert_eq!(code(&[]), 1);
    write("a/.project", "");
    assert_eq!(code(&[]), 2);
    write("a/lib/any name.aadl", &library(true));
    assert_eq!(code(&[]), 0);
    assert_eq!(code(&["--project", "b"]), 1);
    write("a/old/l.aadl", &library(false));
    assert_eq!(code(&[]), 2);
}

#[test]
fn input_past_a_limit_is_refused() {
    let guarantee = |formula: String| format!("guarantee \"g\" : {formula};");
    let parentheses = guarantee(format!("{}q{}", "(".repeat(200_000), ")".repeat(200_000)));
    let sweeps = guarantee(format!("{}q", "forall x in [| 1, 2 |], ".repeat(60)));
    let sum = guarantee(format!("o = i{}", " + 1".repeat(50_000)));
    let array = "eq a : int[100000][100000]; guarantee \"g\" : q;";
    expect(&[
        ("", &parentheses, "limit"),
        ("", &sweeps, "limit"),
        ("", array, "limit"),
        ("", &sum, "realizable"),
    ]);
    let circular = "package P public
        feature group G features a : feature group G; b : feature group G; end G;
        data D end D; data implementation D.i subcomponents d : data D.i; end D.i;
        system A extends A annex agree {** guarantee \"g\" : true; **}; end A;
        system B features d : in data port D.i; g : feature group G;
        annex agree {** guarantee \"g\" : d = d; **}; end B;
        end P;";
    let file = check_model(circular, "verdict").json()["files"][0].take();
    let codes = file["diagnostics"].as_array().unwrap().iter();
    assert_eq!(codes.map(|d| &d["code"]).collect::<Vec<_>>(), ["cycle"; 3]);
}
