//! What the checks have found, where it shows in the text.

use serde_json::{Value, json};
use tower_lsp::ls_types::*;

use crate::ide;
use crate::lsp::convert;
use crate::lsp::document::Document;
use crate::lsp::extensions::{
    CHECK_FILE, CHECK_LONGER, ContractStatus, FileStatus, SELECT_CONFLICT, SHOW_IMPLEMENTATION,
    SHOW_TRACE, SIMULATE,
};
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
        range: locator.range(tracked.span),
        state: tracked.state(),
        blocked: tracked.current.is_none(),
        stale: tracked.is_stale(),
        running: tracked.running,
        short_of_time: tracked.is_short_of_time(),
        problems: tracked.problems(),
        traced: (ide::stuck_traces(tracked).iter())
            .flat_map(|stuck| &stuck.guarantees)
            .map(|&(_, span)| locator.range(tracked.anchor(span)))
            .collect(),
    };
    document.results.contracts.iter().map(status).collect()
}

/// The contracts of one open document, or of every file in the view that has any.
pub fn contracts(view: &View, only: Option<&Uri>) -> Vec<FileStatus> {
    let chosen = only.and_then(|uri| view.document(uri)).map(|one| one.file);
    let open =
        (view.documents.iter()).filter(|(_, one)| only.is_none() || chosen == Some(one.file));
    let open = open.map(|(uri, document)| FileStatus {
        uri: uri.clone(),
        contracts: statuses(view, document),
    });
    let is_open = |file| view.documents.values().any(|one| one.file == file);
    let closed = (view.snapshot.analysed_files()).filter(|&file| only.is_none() && !is_open(file));
    let mut locator = view.locator();
    let closed = closed.filter_map(|file| {
        let unchecked = |name| ContractStatus {
            name: view.snapshot.text(file).slice(name).to_owned(),
            range: locator.range(name),
            ..ContractStatus::default()
        };
        Some(FileStatus {
            uri: convert::uri(view.snapshot.path(file)?)?,
            contracts: view.snapshot.contract_names(file).map(unchecked).collect(),
        })
    });
    (open.chain(closed).filter(|file| !file.contracts.is_empty())).collect()
}

pub fn lenses(view: &View, uri: &Uri) -> Option<Vec<CodeLens>> {
    let mut locator = view.locator();
    let mut lenses = Vec::new();
    let contracts = &view.document(uri)?.results.contracts;
    for (at, tracked) in contracts.iter().enumerate() {
        let range = locator.range(tracked.span);
        let mut add = |title: String, command: &str, arguments: &[Value]| {
            let arguments = Some([&[json!(uri)], arguments].concat());
            let command = Some(Command::new(title, command.into(), arguments));
            lenses.push(CodeLens {
                range,
                command,
                data: None,
            });
        };
        let name = &tracked.name;
        // One declaration may give several contracts, whose lenses then share a line.
        let mut near = contracts[at.saturating_sub(1)..].iter().take(3);
        let summary = match near.any(|other| other.span == tracked.span && other.name != *name) {
            true => format!("{name}: {}", tracked.summary()),
            false => tracked.summary(),
        };
        match tracked.is_short_of_time() {
            true => add(summary, CHECK_LONGER, &[json!(name)]),
            false => add(summary, CHECK_FILE, &[json!(name)]),
        }
        if view.abilities.trace_panel && !ide::stuck_traces(tracked).is_empty() {
            add("Show trace".into(), SHOW_TRACE, &[json!(range.start)]);
        }
        if view.abilities.implementations && tracked.state() == ide::State::Realizable {
            add(
                "Show implementation".into(),
                SHOW_IMPLEMENTATION,
                &[json!(name)],
            );
            add("Simulate".into(), SIMULATE, &[json!(name)]);
        }
        let (shown, all) = (tracked.selected_conflict() + 1, tracked.conflicts());
        if view.abilities.inlay_hints && all > 1 {
            let title = format!("Values of conflict {shown} of {all}: show the next");
            add(title, SELECT_CONFLICT, &[json!(name), json!(shown % all)]);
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
        label: hint.label.into(),
        tooltip: Some(hint.tooltip.into()),
        padding_left: Some(true),
        padding_right: None,
        kind: None,
        text_edits: None,
        data: None,
    });
    Some(hints.collect())
}
