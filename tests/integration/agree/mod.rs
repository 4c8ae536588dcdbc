//! The meaning of AGREE contracts, and how their projects are found.

mod components;
mod expressions;
mod projects;
mod properties;

use crate::command::{Ran, check_text};

const LIBRARY: &str = r#"
property set Limits is
  Most : constant aadlinteger => 16#0_A#;
  Least : constant aadlinteger => -Limits::Most;
  Gain : aadlreal => 1.5 applies to (system);
  Speed : type aadlreal units (m, km => m * 1000);
  Top : Limits::Speed applies to (system);
  Length : type units (mm, cm => mm * 10, m => cm * 100);
  Arm : constant aadlinteger units Length => 2 m;
  Reach : inherit aadlinteger 1 cm .. Limits::Arm units Limits::Length applies to (all);
  Spare : aadlboolean applies to (system);
  Period : aadlinteger => 7 applies to (system);
  Label : aadlstring applies to (system);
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
