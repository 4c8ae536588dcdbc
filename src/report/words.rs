//! The sentences that every format shares. Names and formulas stand in `backticks`.

use std::time::Duration;

use crate::contract::{Clause, Contract};
use crate::outcome::{Conflict, Demand, Engine, Outcome, Reason, Repair, Resolves, Trace, Verdict};
use crate::source::Severity;

/// More names than this are counted instead of listed.
const MOST_NAMES: usize = 6;
const LONGEST_IN_TITLE: usize = 160;

pub fn verdict_name(outcome: &Outcome) -> &'static str {
    match outcome.verdict {
        Some(Verdict::Realizable) => "realizable",
        Some(Verdict::Unrealizable) => "unrealizable",
        Some(Verdict::Unknown(_)) | None => "unknown",
    }
}

pub fn engine_name(engine: Engine) -> &'static str {
    match engine {
        Engine::Auto => "auto",
        Engine::KInduction => "k-induction",
        Engine::Viability => "viability",
        Engine::Fixpoint => "fixpoint",
        Engine::Diagrams => "diagrams",
    }
}

pub fn severity_name(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Hint => "hint",
    }
}

/// A few words for a status line, such as "unrealizable, 2 conflicts".
pub fn verdict_summary(outcome: &Outcome) -> String {
    let name = verdict_name(outcome);
    match &outcome.verdict {
        None if outcome.safe_steps == 0 => "checking".into(),
        None => format!("checking, {} safe", count(outcome.safe_steps, "step")),
        Some(Verdict::Unknown(reason)) => format!("{name} ({})", reason_name(reason)),
        Some(_) if outcome.conflicts.is_empty() => name.into(),
        Some(_) => format!(
            "{name}, {}",
            count(outcome.conflicts.len() as u64, "conflict")
        ),
    }
}

pub fn reason_name(reason: &Reason) -> &'static str {
    match reason {
        Reason::Time => "time",
        Reason::Depth => "depth",
        Reason::Memory => "memory",
        Reason::Nonlinear => "nonlinear",
        Reason::Unconfirmed => "unconfirmed",
        Reason::Callee => "callee",
        Reason::Solver(_) => "solver",
    }
}

pub fn reason(reason: &Reason) -> &str {
    match reason {
        Reason::Time => "the time limit was reached",
        Reason::Depth => "the depth limit was reached",
        Reason::Memory => "the memory limit was reached",
        Reason::Nonlinear => "the solver could not decide a nonlinear term",
        Reason::Unconfirmed => "a run gets stuck, but a better component might avoid it",
        Reason::Callee => {
            "no component was found that suits every imported callee, and no callee that defeats every component"
        }
        Reason::Solver(said) => said,
    }
}

pub fn remedy(reason: &Reason) -> Option<&'static str> {
    Some(match reason {
        Reason::Time => "allow more time",
        Reason::Depth => "raise the depth limit, or use the `auto` engine",
        Reason::Memory => "allow more memory",
        Reason::Nonlinear => "replace products and quotients of two variables by linear bounds",
        Reason::Unconfirmed => "the `auto` engine can tell a real conflict from a poor choice",
        Reason::Callee => "give the callee a body, or a stronger contract",
        Reason::Solver(_) => return None,
    })
}

pub fn safe_steps(steps: u64) -> String {
    match steps {
        0 => "no step is known to be safe".into(),
        1 => "the first step is safe".into(),
        _ => format!("the first {} steps are safe", grouped(steps)),
    }
}

pub fn conflict_headline(contract: &Contract, conflict: &Conflict) -> String {
    let names = names(&contract.guarantees, &conflict.guarantees);
    match conflict.guarantees.len() {
        0 => format!("no component can implement {}", quoted(&contract.name)),
        1 => format!("no component can always keep {names}"),
        2 => format!("no component can always keep both {names}"),
        _ => format!("no component can always keep all of {names}"),
    }
}

pub const NOT_MINIMAL: &str =
    "this conflict was not shown to be minimal, so some of these guarantees may play no part in it";

pub const CUT_SHORT: &str = "the explanation was cut short, so there may be more to find";

pub fn stuck_headline(trace: &Trace) -> String {
    match last_step(trace) {
        0 => "these inputs leave no correct output at the first step".into(),
        step => format!(
            "this run leaves no correct output at step {}",
            grouped(step)
        ),
    }
}

pub fn suspicion_headline(trace: &Trace) -> String {
    let step = grouped(last_step(trace));
    format!("this run is stuck at step {step}, but other outputs might have avoided that")
}

pub fn demand(contract: &Contract, demand: &Demand) -> String {
    let name = quoted(&contract.guarantees[demand.guarantee].name);
    match &demand.needs {
        Some(formula) => format!("{name} needs {}", quoted(formula)),
        None => format!("{name} is false whatever the outputs are"),
    }
}

pub fn last_step(trace: &Trace) -> u64 {
    trace.steps.last().map_or(0, |step| step.number)
}

/// What a fix was verified to do.
pub fn effect(contract: &Contract, outcome: &Outcome, resolves: Resolves, of: &[usize]) -> String {
    let mut conflicts = of.iter().filter_map(|&at| outcome.conflicts.get(at));
    match (resolves, conflicts.next(), conflicts.count()) {
        (Resolves::Contract, ..) => "makes the contract realizable".into(),
        (Resolves::Conflict, None, _) => "removes a conflict".into(),
        (Resolves::Conflict, Some(first), more) => {
            let names = names(&contract.guarantees, &first.guarantees);
            match more {
                0 => format!("removes the conflict of {names}"),
                _ => format!("removes the conflict of {names}, and {more} more"),
            }
        }
    }
}

/// What a repair was verified to do, and what it forbids that the contract is about.
pub fn repair_effect(contract: &Contract, outcome: &Outcome, repair: &Repair) -> String {
    let effect = effect(contract, outcome, repair.resolves, &repair.conflicts);
    let losses = [
        (false, "never apply"),
        (true, "apply only at the first step"),
    ];
    let sentence = |(spares_start, fate): (bool, &str)| {
        let named = |wholly: bool| {
            let disabled = (repair.disables.iter())
                .filter(|one| (one.wholly, one.spares_start) == (wholly, spares_start));
            let guarantees = Vec::from_iter(disabled.map(|one| one.guarantee));
            names(&contract.guarantees, &guarantees)
        };
        let mut partial = (repair.disables.iter()).filter(|one| !one.wholly);
        let case = match (
            partial.next().and_then(|one| one.case.as_ref()),
            partial.next(),
        ) {
            (Some(case), None) => format!("the case {}", quoted(case)),
            _ => "a case".to_owned(),
        };
        match (named(true).as_str(), named(false).as_str()) {
            ("", "") => None,
            (whole, "") => Some(format!("{whole} would {fate}")),
            ("", part) => Some(format!("{case} of {part} would {fate}")),
            (whole, part) => Some(format!("{whole}, and {case} of {part}, would {fate}")),
        }
    };
    match Vec::from_iter(losses.into_iter().filter_map(sentence))[..] {
        [] => effect,
        ref losses => format!("{effect}, but {}", losses.join(", and ")),
    }
}

/// A formula that is short enough for a title.
pub fn abridged(formula: &str) -> String {
    match formula.char_indices().nth(LONGEST_IN_TITLE) {
        Some((end, _)) => format!("{} …", formula[..end].trim_end()),
        None => formula.to_owned(),
    }
}

/// "`a`, `b` and `c`"
pub fn names(clauses: &[Clause], chosen: &[usize]) -> String {
    let shown = chosen.iter().take(MOST_NAMES);
    let mut names: Vec<String> = shown.map(|&at| quoted(&clauses[at].name)).collect();
    if chosen.len() > MOST_NAMES {
        names.push(format!("{} more", chosen.len() - MOST_NAMES));
    }
    match names.split_last() {
        Some((last, others @ [_, ..])) => format!("{} and {last}", others.join(", ")),
        _ => names.concat(),
    }
}

pub fn quoted(text: &str) -> String {
    format!("`{}`", text.replace('`', "'"))
}

pub fn count(number: u64, noun: &str) -> String {
    let plural = if number == 1 { "" } else { "s" };
    format!("{} {noun}{plural}", grouped(number))
}

/// "59,998"
pub fn grouped(number: u64) -> String {
    match number {
        ..1000 => number.to_string(),
        _ => format!("{},{:03}", grouped(number / 1000), number % 1000),
    }
}

pub fn show_duration(duration: Duration) -> String {
    match duration.as_millis() {
        milliseconds @ ..1000 => format!("{} ms", milliseconds.max(1)),
        _ => format!("{:.1} s", duration.as_secs_f64()),
    }
}

/// Starts with a capital and ends with a full stop.
pub fn as_sentence(text: &str) -> String {
    let mut rest = text.trim_end_matches('.').chars();
    let first = rest.next().into_iter().flat_map(char::to_uppercase);
    first.chain(rest).chain(['.']).collect()
}

/// The reverse of [`as_sentence`], as compilers write their notes.
pub fn as_clause(text: &str) -> String {
    let mut rest = text.trim_end_matches('.').chars();
    let first = rest.next().into_iter().flat_map(char::to_lowercase);
    first.chain(rest).collect()
}
