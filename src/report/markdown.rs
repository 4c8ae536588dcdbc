//! Hovers. A table goes into a code block, which reads well in every editor.

use super::escape::{code_block, neutralise, sentence};
use super::fixes::{for_conflict, repairs_of, statement};
use super::table::{Table, describe_fold};
use super::words::{self, as_sentence};
use crate::contract::Contract;
use crate::outcome::{Outcome, Trace};

const WIDTH: usize = 76;
const MOST_STEPS: usize = 12;

/// The stuck trace of a conflict and its best repair. The diagnostic has the headline.
pub fn conflict(contract: &Contract, outcome: &Outcome, index: usize) -> String {
    let conflict = &outcome.conflicts[index];
    let mut parts = match &conflict.trace {
        Some(trace) => stuck_trace(contract, trace, &words::stuck_headline(trace)),
        None => vec![prose(&words::conflict_headline(contract, conflict))],
    };
    let described = conflict.guarantees.iter().filter_map(|&at| {
        let clause = &contract.guarantees[at];
        let (_, said) = clause.description.as_ref()?;
        Some(format!(
            "- {}: {}",
            sentence(&words::quoted(&clause.name)),
            sentence(&said.replace('`', "'"))
        ))
    });
    parts.extend(Some(described.collect::<Vec<_>>().join("\n")).filter(|list| !list.is_empty()));
    if !conflict.minimal {
        parts.push(prose(words::NOT_MINIMAL));
    }
    if let Some(repair) = repairs_of(outcome, index).next() {
        let effect = words::repair_effect(contract, outcome, repair);
        let language = contract.notation.assumption.language;
        parts.push(sentence(&format!("This assumption {effect}:")));
        let statement = neutralise(&statement(contract, repair));
        parts.push(code_block(language, &[statement]));
        parts.push(prose(&repair.rules_out));
    } else if let Some(fix) = for_conflict(contract, outcome, index).first() {
        parts.push(prose(&format!(
            "A quick fix: {}",
            words::as_clause(&fix.title)
        )));
    }
    parts.extend(outcome.notes.iter().map(|note| prose(note)));
    parts.join("\n\n")
}

/// What is known of a contract whose verdict is unknown.
pub fn unknown(contract: &Contract, outcome: &Outcome) -> String {
    let mut parts = vec![prose(&words::safe_steps(outcome.safe_steps))];
    if let Some(trace) = &outcome.suspicion {
        let headline = words::suspicion_headline(trace);
        parts.extend(stuck_trace(contract, trace, &headline));
    }
    parts.extend(outcome.notes.iter().map(|note| prose(note)));
    parts.join("\n\n")
}

fn stuck_trace(contract: &Contract, trace: &Trace, headline: &str) -> Vec<String> {
    let table = Table::new(contract, trace, MOST_STEPS).plain(WIDTH);
    let mut parts = vec![format!("**{}**", prose(headline))];
    if !table.is_empty() {
        parts.push(code_block("text", &table));
    }
    parts.extend(trace.folds.iter().map(|fold| prose(&describe_fold(fold))));
    let demands: Vec<String> = (trace.demands.iter())
        .map(|demand| {
            let values = demand.cause.iter().map(|cause| cause.values.join(", "));
            let since: String = values
                .filter(|text| !text.is_empty())
                .map(|text| format!(", since {text}"))
                .collect();
            format!(
                "- {}",
                sentence(&(words::demand(contract, demand) + &since))
            )
        })
        .collect();
    if !demands.is_empty() {
        parts.push(demands.join("\n"));
    }
    parts.extend(trace.notes.iter().map(|note| prose(note)));
    parts
}

fn prose(text: &str) -> String {
    sentence(&as_sentence(text))
}
