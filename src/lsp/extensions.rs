//! Lenses and commands, and what the server adds to the protocol for a status item and a trace
//! panel. `docs/editors.md` describes them, and `editors/vscode/src/protocol.ts` has their types.

use serde::{Deserialize, Serialize};
use serde_json::{Value, json};
use tower_lsp::ls_types::notification::Notification;
use tower_lsp::ls_types::{CodeLens, Command, ExecuteCommandParams, Range, Uri};

use super::checks::Trigger;
use super::session::Session;
use crate::contract::{Role, Sort};
use crate::ide::{self, State, Stuck};
use crate::report::{describe_fold, neutralise, show_value};
use crate::source::Span;

/// Takes a document's URI, and optionally the name of one contract.
pub const CHECK_FILE: &str = "viable.checkFile";
pub const CANCEL_CHECKS: &str = "viable.cancelChecks";
/// The client's own.
const SHOW_TRACE: &str = "viable.showTrace";

pub enum Status {}

impl Notification for Status {
    type Params = FileStatus;
    const METHOD: &str = "viable/status";
}

#[derive(Serialize, Deserialize)]
pub struct FileStatus {
    pub uri: Uri,
    pub contracts: Vec<ContractStatus>,
}

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub struct ContractStatus {
    name: String,
    state: State,
    stale: bool,
    running: bool,
    traced: Vec<Range>,
}

impl Session {
    pub fn lenses(&self, uri: &Uri) -> Option<Vec<CodeLens>> {
        let mut places = self.places();
        let mut lenses = Vec::new();
        for tracked in &self.documents.get(uri)?.results.contracts {
            let range = places.range(tracked.span);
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
            if self.abilities.trace_panel && !ide::stuck_traces(tracked).is_empty() {
                add("Show trace".into(), SHOW_TRACE, json!(range.start));
            }
        }
        Some(lenses)
    }

    pub fn execute(&mut self, params: &ExecuteCommandParams) -> Result<(), String> {
        let argument = |at: usize| params.arguments.get(at).and_then(Value::as_str);
        match params.command.as_str() {
            CANCEL_CHECKS => self.checks.cancel_all(),
            CHECK_FILE => {
                let options = self.options(Trigger::Command);
                let uri = argument(0).and_then(|uri| uri.parse::<Uri>().ok());
                let document = (uri.and_then(|uri| self.documents.get_mut(&uri)))
                    .ok_or("The first argument must be the URI of an open document.")?;
                document.lower(&mut self.workspace, &self.outbox);
                let mut contracts = document.contracts();
                contracts
                    .retain(|(_, contract)| argument(1).is_none_or(|name| name == contract.name));
                self.checks.request(&contracts, &options, Trigger::Command);
            }
            other => return Err(format!("There is no command `{other}`.")),
        }
        Ok(())
    }

    /// Tells of the document at this index, if there is news and the client wants it.
    pub fn publish_status(&mut self, at: usize) {
        let Some((uri, document)) = self
            .documents
            .get_index(at)
            .filter(|_| self.abilities.status)
        else {
            return;
        };
        let mut places = self.places();
        let contracts = document
            .results
            .contracts
            .iter()
            .map(|tracked| ContractStatus {
                name: tracked.name.clone(),
                state: tracked.state(),
                stale: tracked.is_stale(),
                running: tracked.running,
                traced: (ide::stuck_traces(tracked).iter())
                    .flat_map(|stuck| &stuck.guarantees)
                    .map(|&(_, span)| places.range(tracked.place(span)))
                    .collect(),
            });
        let (uri, contracts): (_, Vec<_>) = (uri.clone(), contracts.collect());
        let sent = &mut self.documents[at].sent_status;
        // A running check may have found a fix, which a panel must fetch.
        if *sent != contracts || contracts.iter().any(|c| c.running && !c.traced.is_empty()) {
            sent.clone_from(&contracts);
            self.outbox.notify::<Status>(FileStatus { uri, contracts });
        }
    }

    pub fn traces(&mut self, uri: &Uri) -> Vec<Value> {
        let contracts = self
            .documents
            .get(uri)
            .into_iter()
            .flat_map(|d| &d.results.contracts);
        let all: Vec<Stuck> = contracts.flat_map(ide::stuck_traces).collect();
        let declarations: Vec<_> = (all.iter())
            .map(|stuck| stuck.declarations(&mut self.workspace))
            .collect();
        let described = all.iter().zip(&declarations);
        described
            .map(|(stuck, places)| self.describe(stuck, places))
            .collect()
    }

    fn describe(&self, stuck: &Stuck, declarations: &[Option<Span>]) -> Value {
        let Stuck {
            contract, trace, ..
        } = *stuck;
        let guarantees = stuck.guarantees.iter().filter_map(|&(at, span)| {
            let demand = trace.demands.iter().find(|demand| demand.guarantee == at);
            let demand = demand.map(|demand| match &demand.needs {
                Some(formula) => format!("needs `{formula}`"),
                None => "is false whatever the outputs are".into(),
            });
            let name = neutralise(&contract.guarantees[at].name);
            Some(json!({"name": name, "location": self.places().location(span)?, "demand": demand}))
        });
        let mut rows: Vec<usize> = (0..trace.signals.len()).collect();
        rows.sort_by_key(|&row| contract.signals[trace.signals[row]].role);
        let signals = rows.into_iter().map(|row| {
            let signal = &contract.signals[trace.signals[row]];
            let values = (trace.steps.iter())
                .map(|step| Some(show_value(contract, signal, step.values[row].as_ref()?)));
            json!({
                "name": signal.name,
                "role": match signal.role {
                    Role::Input => "input",
                    Role::Output => "output",
                    Role::Ghost => "ghost",
                },
                "shape": match contract.terms.sort(signal.term) {
                    Sort::Bool => "boolean",
                    _ if signal.members.is_empty() => "number",
                    _ => "enum",
                },
                "location": declarations[row].and_then(|span| self.places().location(span)),
                "values": values.collect::<Vec<_>>(),
            })
        });
        let fixes = stuck.fixes.iter().filter_map(|fix| {
            let edit = self.places().workspace_edit(&fix.edits)?;
            Some(json!({"title": neutralise(&fix.title), "edit": edit}))
        });
        let notes = (trace.folds.iter().map(describe_fold)).chain(stuck.notes().cloned());
        json!({
            "contract": contract.name,
            "stale": stuck.tracked.is_stale(),
            "proved": stuck.proved,
            "guarantees": guarantees.collect::<Vec<_>>(),
            "steps": trace.steps.iter().map(|step| step.number).collect::<Vec<_>>(),
            "signals": signals.collect::<Vec<_>>(),
            "notes": notes.collect::<Vec<_>>(),
            "fixes": fixes.collect::<Vec<_>>(),
        })
    }
}
