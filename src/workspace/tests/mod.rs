//! Tests of the Lustre front end, from text to diagnostics, the index and the flat contract.

mod contracts;
mod diagnostics;
mod editing;
mod files;
mod index;
mod limits;
mod random;
mod truths;

use std::fs;
use std::path::Path;
use std::sync::Arc;

use super::Workspace;
use crate::contract::Contract;
use crate::languages::lustre::Lustre;
use crate::source::{Diagnostic, FileId, Fix};

fn open(text: &str) -> (Workspace, FileId) {
    let mut workspace = Workspace::default();
    let file = workspace.open(None, &Lustre, text.to_owned());
    (workspace, file)
}

/// With those that lowering finds, in text order.
fn all_diagnostics(workspace: &mut Workspace, file: FileId) -> Vec<Diagnostic> {
    let mut diagnostics = workspace.diagnostics(file);
    diagnostics.extend(workspace.lower(file).diagnostics.iter().cloned());
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    diagnostics
}

fn codes(workspace: &mut Workspace, file: FileId) -> Vec<&'static str> {
    let diagnostics = all_diagnostics(workspace, file);
    diagnostics
        .iter()
        .map(|diagnostic| diagnostic.code.name())
        .collect()
}

fn lowered_names(workspace: &mut Workspace, file: FileId) -> Vec<String> {
    let lowered = workspace.lower(file);
    lowered
        .contracts
        .iter()
        .map(|contract| contract.name.clone())
        .collect()
}

/// The last contract of a text.
fn contract(text: &str) -> Arc<Contract> {
    let (mut workspace, file) = open(text);
    let last = workspace.lower(file).contracts.last().cloned();
    last.unwrap_or_else(|| panic!("{:#?}", all_diagnostics(&mut workspace, file)))
}

fn apply(text: &str, fix: &Fix) -> String {
    let mut text = text.to_owned();
    for edit in fix.edits.iter().rev() {
        text.replace_range(edit.span.range(), &edit.text);
    }
    text
}

/// The name and text of each file in a folder under `tests`.
fn fixtures(folder: &str) -> Vec<(String, String)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR"))
        .join("tests")
        .join(folder);
    let paths = fs::read_dir(folder)
        .unwrap()
        .map(|entry| entry.unwrap().path());
    let read = |path: &Path| {
        (
            path.display().to_string(),
            fs::read_to_string(path).unwrap(),
        )
    };
    let mut files: Vec<_> = paths.map(|path| read(&path)).collect();
    files.sort();
    assert!(!files.is_empty());
    files
}
