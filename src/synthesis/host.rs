//! The Lustre source that a node is appended to, if there is one.

use std::sync::Arc;

use super::lustre::Node;
use crate::contract::Contract;
use crate::languages::Model;
use crate::languages::lustre::{Lustre, body_of};
use crate::lower::lower;
use crate::outcome::{Host, Order, Target};
use crate::source::{FileId, Severity, Span, Text};
use crate::syntax::tree::Namespace;
use crate::workspace::Workspace;

/// Asks for an implementation of `contract`, which `file` declares.
pub fn order(
    workspace: &mut Workspace,
    file: FileId,
    contract: &Contract,
    target: Target,
) -> Order {
    let host = workspace.language(file).hosts_nodes().then(|| {
        let files = [file].into_iter().chain(workspace.dependencies(file));
        let with_text = |file| {
            let path = workspace.path(file).map(ToOwned::to_owned);
            let path = path.filter(|path| path.to_str().is_some());
            (path, workspace.text(file).as_str().to_owned())
        };
        let written = |span: Span| workspace.text(span.file).slice(span).to_owned();
        let ports = contract.interface.ports.iter();
        Host {
            files: files.map(with_text).collect(),
            types: ports.map(|port| port.declared.map(written)).collect(),
        }
    });
    Order { target, host }
}

pub struct Surroundings<'a> {
    pub host: Option<&'a Host>,
    /// Of the source as it is.
    model: Arc<dyn Model>,
}

impl<'a> Surroundings<'a> {
    pub fn new(host: Option<&'a Host>) -> Self {
        let (mut workspace, file) = appended(host, "");
        let model = workspace.model(file);
        Self { host, model }
    }

    pub fn declares(&self, namespace: Namespace, name: &str) -> bool {
        self.model.program().find(namespace, &name.into()).is_some()
    }

    /// Lowers `node` in its place, and gives the text that its spans lie in. An error is a message.
    pub fn read(&self, node: &Node) -> Result<(Contract, Arc<Text>), String> {
        let (mut workspace, file) = appended(self.host, &node.text);
        let (model, mut problems) = (workspace.model(file), workspace.diagnostics(file));
        if let Some(body) = body_of(model.program(), &node.name) {
            let texts = |file| workspace.text(file);
            match lower(model.program(), body, &texts, &mut 0) {
                (Some(lowered), _) => return Ok((lowered, workspace.text(file))),
                (None, found) => problems = found,
            }
        }
        let last = (problems.into_iter()).rfind(|one| one.severity == Severity::Error);
        Err(last.map_or("it is too large".into(), |error| error.message))
    }
}

fn appended(host: Option<&Host>, node: &str) -> (Workspace, FileId) {
    let mut workspace = Workspace::default();
    let mut files = host.iter().flat_map(|host| &host.files);
    let (path, source) = files.next().cloned().unwrap_or_default();
    for (path, text) in files {
        workspace.open(path.as_deref(), &Lustre, text.clone());
    }
    let file = workspace.open(path.as_deref(), &Lustre, source + node);
    (workspace, file)
}
