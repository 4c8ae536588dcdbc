//! What the nodes look like, and what reading them back catches.

use std::time::{Duration, Instant};

use super::synthesise;
use crate::engine::{Decision, Rules};
use crate::languages;
use crate::languages::agree::Aadl;
use crate::languages::lustre::Lustre;
use crate::outcome::{Options, Target};
use crate::solver::Prover;
use crate::source::Severity;
use crate::synthesis::host::Surroundings;
use crate::synthesis::listing::Listing;
use crate::synthesis::plan::Plan;
use crate::synthesis::sight::Labels;
use crate::synthesis::{decide, lustre, read_back};
use crate::workspace::Workspace;

/// The node, which must add no warning to `source`.
fn node(source: &str) -> String {
    let (_, outcome) = synthesise(&Lustre, source, Target::Lustre);
    let text = outcome.implemented().unwrap().text.clone();
    let mut workspace = Workspace::default();
    let file = workspace.open(None, &Lustre, source.to_owned() + &text);
    let mut found = workspace.diagnostics(file);
    found.retain(|one| one.span.start as usize > source.len() && one.severity != Severity::Hint);
    assert_eq!(found, [], "{text}");
    text
}

fn refusal(source: &str) -> String {
    let (_, outcome) = synthesise(&Lustre, source, Target::Lustre);
    outcome.implemented().unwrap_err().why
}

#[test]
fn a_node_has_the_names_and_the_equations_of_its_contract() {
    let text = node(
        "type Mode = enum { Idle, Heating, Fault };
         type Command = struct { power: int; fan: bool };
         const LIMIT = 90;
         node imported Oven(start, stop: bool; heat: subrange [0, 200] of int)
         returns (state: Mode; command: Command; bars: bool^2);
         con
           var too_hot: bool = heat > LIMIT;
           var seconds: int = 0 -> if pre state = Heating then pre seconds + 1 else 0;
           guarantee too_hot => state = Fault;
           guarantee not too_hot and start and not stop => state = Heating;
           guarantee command.power = (if state = Heating and seconds < 600 then 800 else 0);
           guarantee command.fan = (command.power > 0 or too_hot);
           guarantee bars[0] = start and bars[1] = (false -> pre bars[0]);
         noc",
    );
    insta::assert_snapshot!(text);
}

#[test]
fn a_node_for_aadl_stands_alone_with_its_types() {
    let source = "package Plant public
  with Base_Types; with Data_Model;
  data Light properties
    Data_Model::Data_Representation => Enum; Data_Model::Enumerators => (\"Red\", \"let\");
  end Light;
  data Levels properties
    Data_Model::Data_Representation => Array;
    Data_Model::Base_Type => (classifier (Base_Types::Integer)); Data_Model::Dimension => (2);
  end Levels;
  system Gate features
    levels: in data port Levels; copy: out data port Levels;
    map: in event data port Base_Types::Float; light: out data port Light;
  annex agree {**
    guarantee \"copies\": copy = levels;
    guarantee \"stops\": (light = enum(Light, Red)) = (levels[1] > levels[2] or event(map));
  **};
  end Gate;
end Plant;";
    let (_, outcome) = synthesise(&Aadl, source, Target::Lustre);
    insta::assert_snapshot!(outcome.implemented().unwrap().text);
}

#[test]
fn a_node_for_fret_stands_alone() {
    let source = "component pump
input \"start now\": boolean
output motor: boolean
requirement RUN: upon \"start now\" the pump shall for 5 ticks satisfy motor
requirement REST: the pump shall always satisfy motor => persisted(1, motor) | \"start now\"
";
    let (_, outcome) = synthesise(
        languages::with_id("fretish").unwrap(),
        source,
        Target::Lustre,
    );
    let text = &outcome.implemented().unwrap().text;
    assert!(
        text.contains("node pump_impl(start_now: bool) returns (motor: bool);"),
        "{text}"
    );
    let mut workspace = Workspace::default();
    let file = workspace.open(None, &Lustre, text.clone());
    assert_eq!(workspace.diagnostics(file), []);
}

#[test]
fn machine_integers_keep_their_own_arithmetic() {
    let text = node(
        "node imported N(a, b: uint8; c: int16) returns (sum: uint8; less: int16);
         con guarantee sum = a + b; guarantee less = c - (int16 3); noc",
    );
    assert!(
        text.contains("sum = a + b;") && text.contains("less = c - (int16 3);"),
        "{text}"
    );
}

#[test]
fn a_jkind_node_keeps_the_order_of_its_parameters() {
    let text = node(
        "node N(y: int; x: int; z: bool; w: real) returns (ok: bool);
         let ok = y > x and z = (w > 0.5); --%PROPERTY ok; \n--%REALIZABLE w, x;\n tel",
    );
    assert!(
        text.contains("node N_impl(x: int; w: real) returns (y: int; z: bool);"),
        "{text}"
    );
}

#[test]
fn constants_are_read_and_a_taken_name_is_avoided() {
    let source = "const GAIN: int;
        node imported N(const offset: int; x: int) returns (y: int);
        con guarantee y > x + offset + GAIN; noc -- no line break";
    let first = node(source);
    assert!(
        first.contains("N_impl(const offset: int; x: int)") && first.contains("GAIN"),
        "{first}"
    );
    assert!(node(&(source.to_owned() + &first)).contains("node N_impl_("));
}

#[test]
fn what_only_the_environment_has_is_not_read() {
    let with = |guarantee: &str| {
        format!("node imported N(x: int) returns (y: int); con guarantee {guarantee}; noc")
    };
    assert!(node(&with("x > pre x => y > 3")).contains("y = 4;"));
    assert!(refusal(&with("y = pre x")).ends_with("the start value of `pre x`"));
    assert!(refusal(&with("y = 6 div x")).contains("division by zero"));
}

#[test]
fn a_node_that_was_changed_fails_its_check() {
    let source = "node imported N(x: int) returns (y: int; high: bool);
        con guarantee y = x + (0 -> pre y); guarantee high = (y > 7); noc";
    let (contract, _) = synthesise(&Lustre, source, Target::Lustre);
    let mut p = Prover::new(
        contract.terms.clone(),
        Instant::now() + Duration::from_secs(300),
    );
    let rules = Rules::new(&mut p.terms, &contract);
    let Decision::Realizable(_, strategy) = decide(&mut p, &Options::default(), &rules) else {
        panic!("it is realizable");
    };
    let (plan, alone) = (
        Plan::new(&mut p.terms, &rules, &strategy),
        Surroundings::new(None),
    );
    let listing = Listing::new(&mut p.terms, &contract, &plan, &Labels::of(&contract));
    let mut passes = |old: &str, new: &str| {
        let mut node = lustre::write(&listing, &alone);
        assert!(node.text.contains(old), "{}", node.text);
        node.text = node.text.replace(old, new);
        read_back::check(&mut p, &rules, &listing, &node, &alone).is_ok()
    };
    assert!(passes("> 7", ">= 8"));
    for (old, new) in [
        ("> 7", ">= 7"),
        ("pre y", "pre x"),
        ("pre y", "(pre y + 0 div x)"),
        ("y = ", "y = pre y -> "),
        ("high: bool", "high: int"),
        ("tel", ""),
    ] {
        assert!(!passes(old, new), "{new}");
    }
}
