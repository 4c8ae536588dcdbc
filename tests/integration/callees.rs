//! A verdict over an imported function must agree with those over each body that it could have.

use std::collections::BTreeMap;

use fastrand::Rng;

use crate::command::check_text;

/// The four functions of one Boolean.
const BODIES: [&str; 4] = ["false", "x", "not x", "true"];
/// Promises, each with the bodies that keep it.
const PROMISES: [(&str, &[usize]); 3] = [
    ("true", &[0, 1, 2, 3]),
    ("r => x", &[0, 1]),
    ("x or r", &[2, 3]),
];

fn expression(random: &mut Rng, names: &[&str], depth: u32) -> String {
    let choice = if depth == 0 { 0 } else { random.u32(0..9) };
    if choice == 0 {
        return names[random.usize(..names.len())].to_owned();
    }
    let [a, b] = [(); 2].map(|()| expression(random, names, depth - 1));
    match choice {
        1..=3 => format!("F({a})"),
        4 => format!("(not {a})"),
        5 => format!("({a} or {b})"),
        6 => format!("({a} -> {b})"),
        7 => format!("(false -> pre {a})"),
        _ => format!("({a} = {b})"),
    }
}

fn clauses(random: &mut Rng) -> String {
    let mut text = String::new();
    if random.u32(0..3) == 0 {
        text += &format!(
            "assume {} or j;",
            expression(random, &["i", "(false -> pre y)"], 2)
        );
    }
    for _ in 0..random.u32(1..=2) {
        let [a, b] = [1, 2].map(|depth| expression(random, &["i", "j", "y", "y", "z", "z"], depth));
        text += &format!("guarantee {a} = {b};");
    }
    text
}

#[test]
fn a_verdict_holds_for_every_body_or_fails_for_one() {
    let seeds = std::env::var("CALLEE_SEEDS").map_or(30, |count| count.parse().unwrap());
    let mut counts: BTreeMap<String, u64> = BTreeMap::new();
    for seed in 0..seeds {
        let random = &mut Rng::with_seed(seed);
        let ((promise, bodies), clauses) = (PROMISES[random.usize(..3)], clauses(random));
        let user = |name: &str| {
            let clauses = clauses.replace("F(", &format!("{name}("));
            format!(
                "node imported Uses_{name}(i, j: bool) returns (y, z: bool); con {clauses} noc\n"
            )
        };
        let mut source = format!(
            "function imported f(x: bool) returns (r: bool); con guarantee {promise}; noc\n"
        ) + &user("f");
        for &body in bodies {
            source += &format!(
                "function f{body}(x: bool) returns (r: bool); let r = {}; tel\n",
                BODIES[body]
            );
            source += &user(&format!("f{body}"));
        }
        let report = check_text(&source, &["--format", "json", "--explain", "verdict"]).json();
        let contracts = report["files"][0]["contracts"].as_array().unwrap();
        let verdicts: Vec<&str> = contracts
            .iter()
            .map(|one| one["verdict"].as_str().unwrap())
            .collect();
        assert_eq!(verdicts.len(), 2 + bodies.len(), "{source}");
        let truth = match verdicts[2..].iter().all(|&verdict| verdict == "realizable") {
            true => "realizable",
            false => "unrealizable",
        };
        assert!([truth, "unknown"].contains(&verdicts[1]), "{source}");
        *counts.entry(verdicts[1].to_owned()).or_default() += 1;
    }
    let share = |verdict: &str| 100 * counts.get(verdict).unwrap_or(&0) / seeds;
    assert!(
        share("realizable") >= 15 && share("unrealizable") >= 15 && share("unknown") <= 25,
        "{counts:?}"
    );
    println!("{counts:?}");
}
