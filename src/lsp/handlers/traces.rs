//! Traces as a panel draws them.

use serde_json::{Value, json};
use tower_lsp::ls_types::Uri;

use crate::contract::{Contract, Role, Signal, Sort, VariableKind};
use crate::ide::{self, Stuck};
use crate::lsp::extensions::WhatIfParams;
use crate::lsp::view::View;
use crate::report::{describe_fold, neutralise, show_briefly};

pub fn traces(view: &View, uri: &Uri) -> Vec<Value> {
    let contracts = (view.document(uri).into_iter()).flat_map(|d| &d.results.contracts);
    let all = contracts.flat_map(ide::stuck_traces);
    all.map(|stuck| describe(view, &stuck)).collect()
}

/// The trace of a contract's conflict, unless the text has changed since it was found.
pub fn find<'a>(view: &'a View, asked: &WhatIfParams) -> Result<Stuck<'a>, String> {
    let contracts = (view.document(&asked.uri).into_iter()).flat_map(|d| &d.results.contracts);
    let named = contracts.filter(|one| one.name == asked.contract && !one.is_stale());
    (named.flat_map(ide::stuck_traces))
        .find(|stuck| stuck.conflict == Some(asked.conflict))
        .ok_or("The present text has no such conflict.".into())
}

pub fn describe(view: &View, stuck: &Stuck) -> Value {
    let Stuck {
        contract, trace, ..
    } = *stuck;
    let guarantees = stuck.guarantees.iter().filter_map(|&(at, span)| {
        let demand = trace.demands.iter().find(|demand| demand.guarantee == at);
        let demand = demand.map(|demand| match &demand.needs {
            Some(formula) => neutralise(&format!("needs `{formula}`")),
            None => "is false whatever the outputs are".into(),
        });
        let name = neutralise(&contract.guarantees[at].name);
        Some(json!({"name": name, "location": view.locator().location(span)?, "demand": demand}))
    });
    let is_playable = stuck.conflict.is_some() && !trace.moves.is_empty();
    let declarations = stuck.declarations(&view.snapshot);
    let mut rows: Vec<usize> = (0..trace.signals.len()).collect();
    rows.sort_by_key(|&row| contract.signals[trace.signals[row]].role);
    let signals = rows.into_iter().map(|row| {
        let signal = &contract.signals[trace.signals[row]];
        let values = (trace.steps.iter())
            .map(|step| Some(show_briefly(contract, signal, step.values[row].as_ref()?)));
        json!({
            "name": neutralise(&signal.name),
            "role": match signal.role {
                Role::Input => "input",
                Role::Output => "output",
                Role::Ghost => "ghost",
            },
            "shape": shape(contract, signal),
            "location": declarations[row].and_then(|span| view.locator().location(span)),
            "editable": is_playable && is_chosen_output(contract, signal),
            "values": values.collect::<Vec<_>>(),
        })
    });
    let fixes = stuck.fixes.iter().filter_map(|fix| {
        let edit = view.locator().workspace_edit(&fix.edits)?;
        Some(json!({"title": neutralise(&fix.title), "edit": edit}))
    });
    let notes = (trace.folds.iter().map(describe_fold)).chain(stuck.notes().cloned());
    json!({
        "contract": neutralise(&contract.name),
        "stale": stuck.tracked.is_stale(),
        "proved": stuck.conflict.is_some(),
        "conflict": stuck.conflict,
        "guarantees": guarantees.collect::<Vec<_>>(),
        "steps": trace.steps.iter().map(|step| step.number).collect::<Vec<_>>(),
        "signals": signals.collect::<Vec<_>>(),
        "notes": notes.map(|note| neutralise(&note)).collect::<Vec<_>>(),
        "fixes": fixes.collect::<Vec<_>>(),
    })
}

/// How a signal is drawn.
pub fn shape(contract: &Contract, signal: &Signal) -> &'static str {
    match contract.terms.sort(signal.term) {
        Sort::Bool => "boolean",
        _ if signal.members.is_empty() => "number",
        _ => "enum",
    }
}

/// Whether the component picks it, and no equation defines it.
pub fn is_chosen_output(contract: &Contract, signal: &Signal) -> bool {
    let variable = contract.variable(signal.term);
    signal.role == Role::Output && variable.is_some_and(|one| one.kind == VariableKind::Output)
}
