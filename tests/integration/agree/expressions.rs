//! The expressions of an annex, and what stops a contract.

use super::{check_model, expect, expect_valid};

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
        ("", "eq q : bool; guarantee \"g\" : q;", "duplicate-name"),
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

#[test]
fn the_exact_spelling_wins_in_any_scope() {
    let clash = "x : in data port T::Small; X : in data port T::Small;";
    expect(&[
        (
            "",
            "eq P : bool; guarantee \"g\" : P and (p => P);",
            "realizable",
        ),
        ("", "eq P : bool; guarantee \"g\" : p;", "unrealizable"),
        (
            "",
            "const I : int = 3; guarantee \"g\" : I = 3;",
            "realizable",
        ),
        (
            "",
            "const N : int = 1; fun f(n : int) : int = n + N; guarantee \"g\" : f(5) = 6;",
            "realizable",
        ),
        (
            "",
            "fun f() : int = 1; fun F() : int = 2; guarantee \"g\" : f() < F();",
            "realizable",
        ),
        (
            "",
            "enum E = {on, ON}; guarantee \"g\" : enum(E, on) != ON;",
            "realizable",
        ),
        (
            "",
            "guarantee \"g\" : forall I in [| 1 |], I = 1 and o = i;",
            "realizable",
        ),
        (
            "",
            "eq ab : bool, AB : bool; guarantee \"g\" : Ab;",
            "unknown-name",
        ),
        (clash, "guarantee \"g\" : q;", "duplicate-name"),
    ]);
}

#[test]
fn later_keywords_are_names_in_older_models() {
    let annex = "eq always : bool = p; eq condition : bool = q; eq indices : int = 16#F#e1;
        type R = struct {enum : int, event : bool}; eq prev : R = R {enum = indices; event = always};
        guarantee \"g\" : condition = prev.event and prev.enum = 240;";
    expect(&[("", annex, "realizable")]);
}
