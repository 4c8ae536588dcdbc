//! What the checks have found, where it shows in the text.

use serde_json::{Value, json};
use tower_lsp::ls_types::*;

use crate::ide;
use crate::lsp::document::Document;
use crate::lsp::extensions::{CHECK_FILE, ContractStatus, SHOW_TRACE};
use crate::lsp::view::View;

pub fn diagnostics(view: &View, uri: &Uri, document: &Document) -> PublishDiagnosticsParams {
    let found = ide::diagnostics(&view.snapshot, document.file, &document.results);
    let mut locator = view.locator();
    PublishDiagnosticsParams {
        uri: uri.clone(),
        diagnostics: found.iter().map(|one| locator.diagnostic(one)).collect(),
        version: Some(document.version),
    }
}

pub fn statuses(view: &View, document: &Document) -> Vec<ContractStatus> {
    let mut locator = view.locator();
    let status = |tracked: &ide::Tracked| ContractStatus {
        name: tracked.name.clone(),
        state: tracked.state(),
        stale: tracked.is_stale(),
        running: tracked.running,
        traced: (ide::stuck_traces(tracked).iter())
            .flat_map(|stuck| &stuck.guarantees)
            .map(|&(_, span)| locator.range(tracked.anchor(span)))
            .collect(),
    };
    document.results.contracts.iter().map(status).collect()
}

pub fn lenses(view: &View, uri: &Uri) -> Option<Vec<CodeLens>> {
    let mut locator = view.locator();
    let mut lenses = Vec::new();
    for tracked in &view.document(uri)?.results.contracts {
        let range = locator.range(tracked.span);
        let mut add = |title: String, command: &str, argument: Value| {
            let arguments = Some(vec![json!(uri), argument]);
            let command = Some(Command::new(title, command.into(), arguments));
            lenses.push(CodeLens {
                range,
                command,
                data: None,
            });
        };
        add(tracked.summary(), CHECK_FILE, json!(tracked.name));
        if view.abilities.trace_panel && !ide::stuck_traces(tracked).is_empty() {
            add("Show trace".into(), SHOW_TRACE, json!(range.start));
        }
    }
    Some(lenses)
}

pub fn hints(view: &View, uri: &Uri, range: Range) -> Option<Vec<InlayHint>> {
    let within = view.span(uri, range)?;
    let results = &view.document(uri)?.results;
    let found = ide::stuck_values(&view.snapshot, results, within);
    let mut locator = view.locator();
    let hints = found.into_iter().map(|hint| InlayHint {
        position: locator.position(within.file, hint.offset),
        label: format!("‹{}›", hint.value).into(),
        tooltip: Some(format!("The value at step {} of the stuck trace", hint.step).into()),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        data: None,
    });
    Some(hints.collect())
}
