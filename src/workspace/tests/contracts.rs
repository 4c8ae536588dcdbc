//! What a lowered contract tells the engines and the explanations.

use super::{contract, lowered_names, open};
use crate::contract::{Clause, ClauseKind, Contract, Role, VariableKind};
use crate::source::Span;

fn names(clauses: &[Clause]) -> Vec<&str> {
    clauses.iter().map(|clause| clause.name.as_str()).collect()
}

fn signals(contract: &Contract, role: Role) -> Vec<&str> {
    let signals = contract.signals.iter().filter(|signal| signal.role == role);
    signals.map(|signal| signal.name.as_str()).collect()
}

fn sites<'a>(text: &'a str, clause: &Clause) -> Vec<&'a str> {
    clause
        .guard_sites
        .iter()
        .map(|site| &text[site.span.range()])
        .collect()
}

#[test]
fn a_jkind_node_is_a_contract() {
    let text = "type Cell = struct { v: subrange [0, 3] of int };
node helper(x: int) returns (); var small: bool;
let assert x > 0; small = x < 9; --%PROPERTY small;
tel
node main(cells: Cell[2]; x: int; y: Cell) returns (first, second: bool);
let
  () = helper(x);
  first = y.v > x;
  second = first or y.v = 0;
  assert x <> 4;
  --%PROPERTY first; --%PROPERTY second; --%REALIZABLE cells, x;
tel";
    let contract = contract(text);
    assert_eq!(
        (contract.notation.assumption.statement)("p", ""),
        "assert p;"
    );
    assert_eq!(
        signals(&contract, Role::Input),
        ["cells[0].v", "cells[1].v", "x"]
    );
    assert_eq!(signals(&contract, Role::Output), ["y.v"]);
    assert_eq!(signals(&contract, Role::Ghost), ["first", "second"]);
    assert_eq!(
        names(&contract.assumptions),
        [
            "type of cells[0].v",
            "type of cells[1].v",
            "x <> 4",
            "x > 0"
        ]
    );
    assert_eq!(
        names(&contract.guarantees),
        ["type of y.v", "first", "second", "helper.small"]
    );
    let [ty, first, second, lifted] = &contract.guarantees[..] else {
        unreachable!()
    };
    assert_eq!(ty.kind, ClauseKind::Type);
    assert_eq!(&text[first.span.range()], "first = y.v > x;");
    // Guarding `first` would change `second` too.
    assert_eq!(
        [first, second, lifted].map(|g| sites(text, g)),
        [vec![], vec!["first or y.v = 0"], vec![]]
    );
}

#[test]
fn a_kind_2_contract_has_modes_imports_and_free_constants() {
    let text = "const LIMIT: subrange [1, 5] of int; const UNUSED: int;
contract Spec(x: int | x > 0) returns (y: int);
let var twice: int = 2 * x; guarantee \"imported\" y < twice; tel
node N(const k: int; x: int; b: uint8) returns (y: int);
(*@contract
  import Spec(x + k) returns (y);
  mode low (require x < LIMIT; ensure y > 0; ensure y < 9;);
  guarantee y <> 1000000000 and y <> 2000000000 -- Why not.
    and y <> 3000000000 and y <> 4000000000;
*)
var local: int;
let assert x > 7; local = x; y = local; tel";
    let contract = contract(text);
    assert_eq!(signals(&contract, Role::Input), ["k", "x", "b", "LIMIT"]);
    assert_eq!(signals(&contract, Role::Ghost), ["Spec::twice"]);
    let unwritable = contract.signals.iter().filter(|signal| !signal.writable);
    assert_eq!(
        unwritable.map(|signal| &signal.name).collect::<Vec<_>>(),
        ["Spec::twice"]
    );
    assert_eq!(names(&contract.assumptions), ["type of Spec::x"]);
    let shortened = "y <> 1000000000 and y <> 2000000000 and y <> 3000000000 and …";
    assert_eq!(names(&contract.guarantees), ["imported", "low", shortened]);
    assert!(matches!(
        contract.guarantees[1].kind,
        ClauseKind::Mode { .. }
    ));
    assert_eq!(sites(text, &contract.guarantees[1]), ["y > 0", "y < 9"]);
    let limit = contract
        .signals
        .iter()
        .find(|signal| signal.name == "LIMIT")
        .unwrap()
        .term;
    let limit = contract.variable(limit).unwrap();
    assert_eq!(limit.kind, VariableKind::Register { next: limit.term });
    assert_eq!(limit.domain, Some((1.into(), 5.into())));
}

#[test]
fn a_free_constant_is_bound_by_the_type_of_another() {
    let contract = contract(
        "const A: int; const B: subrange [0, A] of int;
         node imported N() returns (y: subrange [0, *] of int | y <= A);",
    );
    assert_eq!(names(&contract.assumptions), ["type of B"]);
}

#[test]
fn a_refinement_or_a_subrange_makes_a_contract() {
    let (mut workspace, file) = open(
        "type Nat = subtype { n: int | n >= 0 };
         node imported Named() returns (y: Nat^2);
         node imported Concise(x: int) returns (y: int | y > x);
         node imported Subrange() returns (y: subrange [0, 1] of int);
         contract Alone() returns (y: int); let guarantee y > 0; tel",
    );
    assert_eq!(
        lowered_names(&mut workspace, file),
        ["Named", "Concise", "Subrange", "Alone"]
    );
}

#[test]
fn only_a_divisor_that_may_be_zero_makes_an_undefined_value() {
    let contract = contract(
        "node imported N(a, b: int) returns (y: int);
         con guarantee y = a div 2 + a div b + a div b + a mod b; noc",
    );
    let undefined = contract
        .variables
        .iter()
        .filter(|v| v.kind == VariableKind::Undefined);
    assert_eq!(undefined.count(), 2);
}

#[test]
fn an_unguarded_pre_lists_a_register_for_each_call() {
    let text = "node before(x: int) returns (y: int); let y = (pre x) + (0 -> pre x); tel
                node imported N(a: int) returns (y: int); con guarantee y = before(a) + before(y); noc";
    let contract = contract(text);
    let [pre] = &contract.unguarded_pres[..] else {
        unreachable!()
    };
    assert_eq!(
        (&text[pre.site.span.range()], pre.registers.len()),
        ("pre x", 2)
    );
}

#[test]
fn a_new_assumption_goes_where_it_reads_well() {
    let header = "node N(a: bool) returns (b: bool)";
    let places = [
        (
            "con\r\n\tassume a;\r\n\tguarantee b;\r\nnoc let b = a; tel",
            "con\r\n\tassume a;\r\n\tNEW\r\n\tguarantee b;\r\nnoc let b = a; tel",
        ),
        (
            "con guarantee b; noc let b = a; tel",
            "con NEW guarantee b; noc let b = a; tel",
        ),
        (
            "let\n  b = a;\n  --%REALIZABLE;\ntel",
            "let\n  NEW\n  b = a;\n  --%REALIZABLE;\ntel",
        ),
    ];
    let insert = |text: &str| {
        let insertion = contract(text).insertion.clone().unwrap();
        let Span { start, .. } = insertion.at;
        let (before, after) = text.split_at(start as usize);
        format!("{before}{}NEW{}{after}", insertion.before, insertion.after)
    };
    for (before, after) in places {
        assert_eq!(
            insert(&format!("{header} {before}")),
            format!("{header} {after}")
        );
    }
    let refined = "node imported N() returns (b: bool | b);";
    assert_eq!(
        insert(refined),
        format!("{refined}\n(*@contract\n  NEW\n*)")
    );
}
