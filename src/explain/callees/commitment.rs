//! Tells a trace's reader which callee the environment has committed to.

use crate::contract::{Contract, Member, Role, Signal, Term};
use crate::explain::print::literal;
use crate::outcome::Trace;

/// What a callee answers, if its contract allows that.
#[derive(Clone)]
pub struct Commitment {
    pub callee: String,
    pub scope: Scope,
    pub results: Vec<Term>,
    pub has_contract: bool,
}

#[derive(Clone)]
pub enum Scope {
    Arguments(Vec<Term>),
    OtherArguments,
    ThisStep,
}

/// Gives `leaf` a signal, so that a trace has its value and does not take it for a `pre`.
pub fn show(contract: &mut Contract, lowered: &Contract, leaf: Term, like: Term, role: Role) {
    let original = lowered.signals.iter().find(|signal| signal.term == like);
    let (name, members): (String, Vec<Member>) = original
        .map(|one| (one.name.clone(), one.members.clone()))
        .unwrap_or_default();
    contract.signals.push(Signal {
        name,
        term: leaf,
        role,
        writable: true,
        cast: None,
        members,
    });
}

/// Turns the rows of the signals from `own_signals` on into notes.
pub fn describe(
    trace: &mut Trace,
    concrete: &Contract,
    commitments: &[Commitment],
    own_signals: usize,
) {
    let value = |leaf: &Term| {
        let is_its_row = |&at: &usize| at >= own_signals && concrete.signals[at].term == *leaf;
        let row = trace.signals.iter().position(is_its_row)?;
        let value = trace.steps.last()?.values[row].as_ref()?;
        let text = literal(value, concrete.terms.sort(*leaf)).0;
        let members = &concrete.signals[trace.signals[row]].members;
        let member = text.parse().ok().and_then(|at: usize| members.get(at));
        Some(member.map_or(text, |member| member.name.clone()))
    };
    let values = |leaves: &[Term]| {
        let texts: Vec<Option<String>> = leaves.iter().map(value).collect();
        let shown = texts.iter().map(|text| text.as_deref().unwrap_or("_"));
        texts
            .iter()
            .any(Option::is_some)
            .then(|| shown.collect::<Vec<_>>().join(", "))
    };
    let mut notes: Vec<String> = Vec::new();
    let mut seen: Vec<(&str, String)> = Vec::new();
    for Commitment {
        callee,
        scope,
        results,
        has_contract,
    } in commitments
    {
        let call = match scope {
            Scope::Arguments(arguments) => {
                format!("`{callee}({})`", values(arguments).unwrap_or_default())
            }
            Scope::OtherArguments if seen.iter().any(|(name, _)| name == callee) => {
                format!("any other call of `{callee}`")
            }
            Scope::OtherArguments => format!("`{callee}`"),
            Scope::ThisStep => format!("the last step's call of `{callee}`"),
        };
        // Of two rows with the same arguments, the first counts.
        let key = (callee.as_str(), call.clone());
        if let Some(results) = values(results).filter(|_| !seen.contains(&key)) {
            let limit = if *has_contract {
                ", where its contract allows that"
            } else {
                ""
            };
            notes.push(format!("in this run {call} gives {results}{limit}"));
            seen.push(key);
        }
    }
    trace.notes.append(&mut notes);
    // They are moves of the concrete game, which no later check has.
    trace.moves.clear();
    for step in &mut trace.steps {
        let mut rows = trace.signals.iter();
        step.values
            .retain(|_| rows.next().is_some_and(|&at| at < own_signals));
    }
    trace.signals.retain(|&at| at < own_signals);
}
