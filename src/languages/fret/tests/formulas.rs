//! What the operators and functions of a formula mean.

use fastrand::Rng;

use super::{component, lowered, run};
use crate::contract::{Number, Value};

const STEPS: usize = 10;

/// The values of `m`, `p`, `q` and `r`, and then of `n` and `x`, at each step.
type Trace = ([[bool; STEPS]; 4], [[i32; STEPS]; 2]);

fn traces() -> impl Iterator<Item = Trace> {
    let mut random = Rng::with_seed(2);
    (0..60).map(move |_| {
        let flags = [(); 4].map(|()| [(); STEPS].map(|()| random.u8(..5) > 1));
        (
            flags,
            [(); 2].map(|()| [(); STEPS].map(|()| random.i32(-3..=3))),
        )
    })
}

/// Whether `declarations`, which end in one requirement, hold at each step of each trace.
fn outcomes(declarations: &str) -> Vec<Vec<bool>> {
    let contract = lowered(&component(declarations));
    let outcome = |(flags, numbers): Trace| {
        let input = |name: &str, step: usize| match "mpqr".find(name) {
            Some(at) => Some(Value::Bool(flags[at][step])),
            None => Some(Value::Number(Number::from(numbers["nx".find(name)?][step]))),
        };
        run(&contract, STEPS, input).collect()
    };
    traces().map(outcome).collect()
}

fn always(formula: &str) -> Vec<Vec<bool>> {
    outcomes(&format!("requirement R: c shall always satisfy {formula}"))
}

fn expected(holds: impl Fn(&Trace, usize) -> bool) -> Vec<Vec<bool>> {
    (traces().map(|trace| (0..STEPS).map(|step| holds(&trace, step)).collect())).collect()
}

#[test]
fn operators_bind_as_in_fret() {
    for (bare, meant, other) in [
        ("p | q & r", "p | (q & r)", "(p | q) & r"),
        ("p xor q | r", "p xor (q | r)", "(p xor q) | r"),
        ("p => q -> r", "p => (q => r)", "(p => q) => r"),
        ("p => q <=> r", "(p => q) <-> r", "p => (q <=> r)"),
        ("!n = 1 & p", "(~(n = 1)) & p", "!(n = 1 & p)"),
        ("-n ^ 2 = n", "0 - n * n = n", "n * n = n"),
        ("n - 1 - 1 > 0", "n > 2", "n > 0"),
        (
            "1 + n * 2 mod 3 = 2",
            "((n * 2) mod 3) = 1",
            "1 + n * (2 mod 3) = 2",
        ),
        ("if p then q & r", "p => (q & r)", "(p => q) & r"),
        ("p & if q then r", "(p & q) => r", "p & (q => r)"),
        ("x / 2 > 1", "x > 2.0", "x > 3.0"),
        ("n / 2 = 1", "n = 2 | n = 3", "n = 2"),
    ] {
        assert!(
            always(bare) == always(meant) && always(bare) != always(other),
            "{bare}"
        );
    }
}

#[test]
fn conditions_join_from_the_left() {
    let condition = |text| {
        outcomes(&format!(
            "requirement R: {text} c shall immediately satisfy r"
        ))
    };
    for (worded, meant) in [
        ("when p or when q and unless m", "when (p | q) & !m"),
        ("and if p is false, upon q is true", "when !p & q"),
        ("unless p is false", "when p"),
        ("whenever p or whenever q", "whenever p | q"),
        ("whenever p and when q", "when p & q"),
    ] {
        assert!(condition(worded) == condition(meant), "{worded}");
    }
    assert!(condition("when p") != condition("whenever p"));
}

#[test]
fn functions_read_the_past_as_their_names_say() {
    type Meaning = fn(&Trace, usize) -> bool;
    let table: [(&str, Meaning); 10] = [
        ("FTP", |_, step| step == 0),
        (
            "preBool(q, p)",
            |([_, p, q, _], _), at| if at == 0 { q[0] } else { p[at - 1] },
        ),
        ("preInt(2, n) > n", |(_, [n, _]), at| {
            (if at == 0 { 2 } else { n[at - 1] }) > n[at]
        }),
        ("absReal(x) > 1", |(_, [_, x]), at| x[at].abs() > 1),
        ("minInt(n, 1) < maxInt(n, 0)", |(_, [n, _]), at| {
            n[at].min(1) < n[at].max(0)
        }),
        ("persisted(2, p)", |([_, p, ..], _), at| {
            at >= 2 && !p[at - 2..=at].contains(&false)
        }),
        ("persisted(1, 3, p)", |([_, p, ..], _), at| {
            at >= 3 && !p[at - 3..at].contains(&false)
        }),
        ("occurred(2, !p)", |([_, p, ..], _), at| {
            p[at.saturating_sub(2)..=at].contains(&false)
        }),
        ("occurred(1, 2, !p)", |([_, p, ..], _), at| {
            p[at.saturating_sub(2)..at].contains(&false)
        }),
        (
            "at the previous occurrence of p, q",
            |([_, p, q, _], _), at| (0..at).rfind(|&step| p[step]).is_none_or(|step| q[step]),
        ),
    ];
    for (formula, meaning) in table {
        assert!(always(formula) == expected(meaning), "{formula}");
    }
}

#[test]
fn the_past_ends_at_the_start_of_a_scope_but_not_in_its_own_formula() {
    let inside = outcomes("requirement R: in m c shall never satisfy persisted(1, p)");
    let both = |row: &[bool; STEPS], at: usize| at > 0 && row[at - 1] && row[at];
    assert!(inside == expected(|([m, p, ..], _), at| !(both(m, at) && both(p, at))));
    let own = outcomes("requirement R: while persisted(1, p) c shall always satisfy false");
    assert!(own == expected(|([_, p, ..], _), at| !(both(p, at) || at == 0 && p[0])));
}

#[test]
fn an_assignment_is_lustre() {
    let assigned = |value: &str| {
        outcomes(&format!(
            "internal v: boolean = {value}\nrequirement R: c shall always satisfy v"
        ))
    };
    for (lustre, fretish) in [
        ("p -> pre q or r", "ite(FTP, p, preBool(false, q) | r)"),
        ("not p = q", "(!p) <=> q"),
        ("p or q xor r", "(p | q) xor r"),
        ("if p then n > 0 else q and r;", "ite(p, n > 0, q & r)"),
        (
            "real(n div 2) <> x",
            "x != ite(n < -2, -2, ite(n < 0, -1, ite(n < 2, 0, 1)))",
        ),
    ] {
        assert!(assigned(lustre) == always(fretish), "{lustre}");
    }
}
