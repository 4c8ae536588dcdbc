//! The diagnostics of a check, which the editor, JSON and SARIF share.

use super::words::{self, grouped, names, quoted};
use super::{fixes, parts};
use crate::contract::{ClauseKind, Contract};
use crate::outcome::{ChangeKind, Conflict, Outcome, Reason, Vacuity, Verdict};
use crate::source::{Code, Diagnostic, Span};

#[derive(Clone, Debug)]
pub struct Finding {
    pub diagnostic: Diagnostic,
    pub about: About,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum About {
    /// An index into the outcome's conflicts.
    Conflict(usize),
    /// The contract is unrealizable, and no conflict is known.
    Unrealizable,
    Unknown,
    /// A vacuity, or a likely slip behind a conflict.
    Warning,
}

pub fn findings(contract: &Contract, outcome: &Outcome) -> Vec<Finding> {
    let mut found = Vec::new();
    let mut add = |about, diagnostic| found.push(Finding { diagnostic, about });
    for index in 0..outcome.conflicts.len() {
        for diagnostic in conflict(contract, outcome, index) {
            add(About::Conflict(index), diagnostic);
        }
        for &guarantee in &outcome.conflicts[index].on_inputs {
            add(About::Warning, on_inputs(contract, outcome, guarantee));
        }
    }
    match &outcome.verdict {
        Some(Verdict::Unrealizable) if outcome.conflicts.is_empty() => {
            let message = format!("no component can implement {}", quoted(&contract.name));
            let diagnostic = Diagnostic::error(Code::Unrealizable, contract.span, message);
            add(About::Unrealizable, diagnostic);
        }
        Some(Verdict::Unknown(reason)) => add(About::Unknown, unknown(contract, outcome, reason)),
        _ => {}
    }
    for found in &outcome.vacuities {
        add(About::Warning, vacuity(contract, found));
    }
    found
}

/// One error on each guarantee, with the others as related information.
fn conflict(contract: &Contract, outcome: &Outcome, index: usize) -> Vec<Diagnostic> {
    let conflict = &outcome.conflicts[index];
    let message = words::conflict_headline(contract, conflict);
    let mut shared = Diagnostic::error(Code::Unrealizable, contract.span, message);
    shared.fixes = fixes::for_conflict(contract, outcome, index);
    if conflict.guarantees.is_empty() {
        return vec![shared];
    }
    let demands = conflict.trace.iter().flat_map(|trace| &trace.demands);
    let on_guarantee = |&guarantee: &usize| Diagnostic {
        span: contract.guarantees[guarantee].span,
        related: (conflict.guarantees.iter())
            .filter(|&&other| other != guarantee)
            .map(|&other| member(contract, conflict, other))
            .chain(
                demands
                    .clone()
                    .filter_map(|demand| parts::cause(contract, demand)),
            )
            .chain((demands.clone()).flat_map(|demand| parts::clashing(contract, demand)))
            .collect(),
        ..shared.clone()
    };
    conflict.guarantees.iter().map(on_guarantee).collect()
}

fn on_inputs(contract: &Contract, outcome: &Outcome, guarantee: usize) -> Diagnostic {
    let clause = &contract.guarantees[guarantee];
    let message = format!(
        "{} depends on no output, so no component can make it true",
        quoted(&clause.name)
    );
    let changes = outcome
        .changes
        .iter()
        .filter(|one| one.guarantee == guarantee && one.kind == ChangeKind::Assume);
    Diagnostic {
        fixes: changes
            .filter_map(|one| fixes::change(contract, outcome, one))
            .collect(),
        ..Diagnostic::warning(Code::GuaranteeOnInput, clause.span, message).with_hint(
            "if it describes the environment, make it an assumption; or did you mean an output?",
        )
    }
}

fn member(contract: &Contract, conflict: &Conflict, guarantee: usize) -> (Span, String) {
    let clause = &contract.guarantees[guarantee];
    let mut demands = conflict.trace.iter().flat_map(|trace| &trace.demands);
    let message = match demands.find(|demand| demand.guarantee == guarantee) {
        Some(demand) => format!("at the stuck step, {}", words::demand(contract, demand)),
        None => format!("{} is part of the conflict", quoted(&clause.name)),
    };
    (clause.span, message)
}

fn unknown(contract: &Contract, outcome: &Outcome, reason: &Reason) -> Diagnostic {
    let message = format!(
        "cannot tell whether {} is realizable: {}; {}",
        quoted(&contract.name),
        words::reason(reason),
        words::safe_steps(outcome.safe_steps),
    );
    Diagnostic {
        hint: words::remedy(reason).map(str::to_owned),
        ..Diagnostic::warning(Code::Unknown, contract.span, message)
    }
}

fn vacuity(contract: &Contract, vacuity: &Vacuity) -> Diagnostic {
    let subject = |assumptions: &[usize]| match assumptions {
        [] => "the assumptions".to_owned(),
        [_] => format!("assumption {}", names(&contract.assumptions, assumptions)),
        _ => format!("assumptions {}", names(&contract.assumptions, assumptions)),
    };
    match vacuity {
        Vacuity::Contradictory { assumptions, step } => {
            let when = match step {
                0 => "even at the first step".to_owned(),
                _ => format!("beyond the first {}", words::count(*step, "step")),
            };
            let message = format!("no input can satisfy {} {when}", subject(assumptions));
            let hint = match step {
                0 => "the guarantees never apply, so any component would pass".to_owned(),
                _ => format!("nothing is checked from step {} on", grouped(*step)),
            };
            on_assumptions(contract, assumptions, message).with_hint(hint)
        }
        Vacuity::ComponentBlocks { assumptions } => {
            let subject = subject(assumptions);
            let message = format!("the component can make {subject} impossible to satisfy");
            on_assumptions(contract, assumptions, message).with_hint(
                "that frees it from its guarantees: leave a legal input whatever the outputs were",
            )
        }
        Vacuity::NeverApplies { guarantee } => {
            let clause = &contract.guarantees[*guarantee];
            let name = quoted(&clause.name);
            let message = match clause.kind {
                ClauseKind::Mode { .. } => format!("mode {name} is never active"),
                _ => format!("the condition of {name} never holds"),
            };
            Diagnostic::warning(Code::VacuousGuarantee, clause.span, message)
                .with_hint("it demands nothing: compare its condition with the assumptions")
        }
        Vacuity::EmptyType { index } => {
            let ty = &contract.types[*index];
            let when = match ty.signals.is_empty() {
                true => "",
                false => " for some values of the constants or calls in it",
            };
            let message = format!("the type {} has no value{when}", quoted(&ty.name));
            Diagnostic::warning(Code::EmptyType, ty.span, message).with_hint(
                "no output can have this type, and on an input it makes a contract vacuous",
            )
        }
        Vacuity::UncoveredModes { situation } => {
            let (name, situation) = (quoted(&contract.name), quoted(situation));
            let message = format!("no mode of {name} is active when {situation}");
            Diagnostic::warning(Code::UncoveredModes, contract.span, message)
                .with_hint("add a mode for this situation, or assume that it does not occur")
        }
    }
}

fn on_assumptions(contract: &Contract, assumptions: &[usize], message: String) -> Diagnostic {
    let mut clauses = assumptions.iter().map(|&at| &contract.assumptions[at]);
    let span = clauses.next().map_or(contract.span, |clause| clause.span);
    Diagnostic {
        related: clauses
            .map(|clause| (clause.span, "together with this assumption".to_owned()))
            .collect(),
        ..Diagnostic::warning(Code::VacuousAssumptions, span, message)
    }
}
