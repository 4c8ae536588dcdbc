//! The translation, against a plain reading of each sentence that looks forward from its triggers.

use std::ops::Range;

use fastrand::Rng;

use super::{component, lowered, run};
use crate::contract::Value;

const SCOPES: [&str; 8] = [
    "",
    "in m",
    "when not in m",
    "before m",
    "after m",
    "only in m",
    "only before m",
    "only after m",
];
const CONDITIONS: [&str; 3] = ["", "when p", "whenever p"];
const TIMINGS: [&str; 12] = [
    "",
    "eventually",
    "immediately",
    "at the next timepoint",
    "always",
    "never",
    "finally",
    "until q",
    "before q",
    "for",
    "within",
    "after",
];
const STEPS: usize = 9;

/// The stretches of a finished run that a sentence is about.
fn stretches(scope: &str, mode: &[bool]) -> Vec<Range<usize>> {
    let end = mode.len();
    let entry = mode.iter().position(|&is_on| is_on).unwrap_or(end);
    let exit = (entry..end).find(|&step| !mode[step]).unwrap_or(end);
    let one = match scope {
        "" => 0..end,
        "before m" => 0..entry,
        "only before m" => entry..end,
        "after m" => exit..end,
        "only after m" => 0..exit,
        _ => {
            let steps = Vec::from_iter(0..end);
            let runs = steps.chunk_by(|&a, &b| mode[a] == mode[b]);
            let wanted = runs.filter(|run| mode[run[0]] == (scope == "in m"));
            return wanted.map(|run| run[0]..run[0] + run.len()).collect();
        }
    };
    vec![one]
}

/// `response` and `stop` run from a trigger to the end of its stretch. `None` where the stretch ends
/// before the timing is settled either way.
fn is_met(timing: &str, n: usize, response: &[bool], stop: &[bool], is_only: bool) -> Option<bool> {
    let first = response.iter().position(|&holds| holds);
    let lapse = response.iter().position(|&holds| !holds);
    let stop = stop.iter().position(|&holds| holds);
    let has = |step: usize| step < response.len();
    Some(
        match timing {
            "immediately" => response[0],
            "at the next timepoint" => *response.get(1)?,
            "always" => lapse.is_none(),
            "never" => first.is_none(),
            "" | "eventually" => first.is_some(),
            "finally" => response[response.len() - 1],
            "until q" if lapse.is_some_and(|lapse| stop.is_none_or(|stop| lapse < stop)) => false,
            "until q" => stop.map(|_| true)?,
            "before q" if first.is_some_and(|first| stop.is_none_or(|stop| first < stop)) => true,
            "before q" => stop.map(|_| false)?,
            "for" if lapse.is_some_and(|lapse| lapse <= n) => false,
            "for" => has(n).then_some(true)?,
            "within" if first.is_some_and(|first| first <= n) => true,
            "within" => has(n).then_some(false)?,
            _ if first.is_some_and(|first| first <= n) => false,
            _ => has(n + 1).then_some(first == Some(n + 1))?,
        } != is_only,
    )
}

/// Whether a run that ends here keeps the sentence. `only` forbids it to be met outside the mode.
fn is_kept([scope, condition, timing]: [&str; 3], n: usize, [m, p, q, r]: [&[bool]; 4]) -> bool {
    stretches(scope, m).into_iter().all(|Range { start, end }| {
        let triggers = |&step: &usize| match condition {
            "" => step == start,
            "when p" => p[step] && (step == start || !p[step - 1]),
            _ => p[step],
        };
        (start..end).filter(triggers).all(|step| {
            is_met(
                timing,
                n,
                &r[step..end],
                &q[step..end],
                scope.starts_with("only"),
            ) != Some(false)
        })
    })
}

#[test]
fn every_form_first_fails_where_its_wording_does() {
    let random = &mut Rng::with_seed(1);
    let pairs = SCOPES
        .into_iter()
        .flat_map(|scope| CONDITIONS.map(|one| (scope, one)));
    for form in pairs.flat_map(|(scope, condition)| TIMINGS.map(|one| [scope, condition, one])) {
        let [scope, condition, timing] = form;
        let is_timed = TIMINGS[9..].contains(&timing);
        let (mut kept, mut broken) = (0, 0);
        for n in 0..if is_timed { 4 } else { 1 } {
            let duration = if is_timed {
                format!("{n} ticks")
            } else {
                String::new()
            };
            let sentence = format!("{scope} {condition} the c shall {timing} {duration} satisfy r");
            let contract = lowered(&component(&format!("requirement R: {sentence}")));
            for _ in 0..if is_timed { 25 } else { 50 } {
                let trace = [(); 4].map(|()| {
                    let bias = [0.15, 0.5, 0.85][random.usize(..3)];
                    [(); STEPS].map(|()| random.f64() < bias)
                });
                let input =
                    |name: &str, step: usize| Some(Value::Bool(trace["mpqr".find(name)?][step]));
                let found = run(&contract, STEPS, input).position(|holds| !holds);
                let expected = (0..STEPS)
                    .find(|&last| !is_kept(form, n, trace.each_ref().map(|row| &row[..=last])));
                assert_eq!(found, expected, "{sentence}: {trace:?}");
                *(if found.is_some() {
                    &mut broken
                } else {
                    &mut kept
                }) += 1;
            }
        }
        assert!(kept > 0 && broken > 0, "{form:?}: {kept} and {broken}");
    }
}

#[test]
fn a_long_duration_makes_a_contract_no_larger() {
    for timing in [
        "within N ticks satisfy r",
        "for N ticks satisfy r",
        "after N ticks satisfy r",
        "always satisfy persisted(N, r) | occurred(N, q)",
    ] {
        let [short, long] = ["10", "1000000"].map(|steps| {
            let timing = timing.replace('N', steps);
            let contract = lowered(&component(&format!(
                "requirement R: in m when p c shall {timing}"
            )));
            (contract.variables.len(), contract.terms.size())
        });
        assert_eq!(short, long, "{timing}");
    }
}
