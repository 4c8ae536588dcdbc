//! Finds the files behind the command line's paths, and runs the front end on each.

use std::env;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;

use super::arguments::CheckArguments;
use super::paths::{STANDARD_INPUT, expand};
use crate::contract::Contract;
use crate::outcome::{Order, Outcome, Target};
use crate::report::{ContractReport, FileReport, Sources};
use crate::source::{FileId, Span, decode};
use crate::workspace::Workspace;
use crate::{languages, synthesis};

/// Past the front end's limit on a file, so that an endless stream gets its diagnostic.
const MOST_INPUT_BYTES: u64 = 128 << 20;

/// Reads a file only when its contracts are needed.
pub struct Inputs<'a> {
    arguments: &'a CheckArguments,
    pending: indexmap::map::IntoIter<PathBuf, Option<io::Error>>,
    workspace: Workspace,
    /// The contracts that `--node` passed over.
    pub other_names: Vec<String>,
}

impl<'a> Inputs<'a> {
    pub fn new(arguments: &'a CheckArguments) -> Self {
        let found: IndexMap<_, _> = arguments
            .paths
            .iter()
            .flat_map(|p| expand(p, |_| true))
            .collect();
        Self {
            arguments,
            pending: found.into_iter(),
            workspace: Workspace::with_project(arguments.project.clone()),
            other_names: Vec::new(),
        }
    }

    pub fn remaining(&self) -> usize {
        self.pending.len()
    }

    /// Asks for an implementation of a contract of the file that was read last.
    pub fn order(&mut self, contract: &Contract, target: Target) -> Order {
        synthesis::order(&mut self.workspace, contract.span.file, contract, target)
    }

    pub fn read_next(&mut self) -> Option<FileReport> {
        let (path, error) = self.pending.next()?;
        let is_piped = path == Path::new(STANDARD_INPUT);
        let name = match &self.arguments.stdin_name {
            Some(name) if is_piped => name,
            _ => &path,
        };
        // Only files that search for each other have much in common.
        if !languages::of_path_or_default(Some(name)).searches_folders() {
            self.workspace = Workspace::with_project(self.arguments.project.clone());
            (self.workspace).set_variables_file(self.arguments.variables.clone());
        }
        let mut report = FileReport {
            path: name.display().to_string(),
            unreadable: None,
            sources: Sources::default(),
            diagnostics: Vec::new(),
            contracts: Vec::new(),
            stopped: Vec::new(),
        };
        let loaded = match error {
            Some(error) => Err(error),
            None if is_piped => self.load_standard_input(),
            None => self.workspace.load(&path),
        };
        match loaded {
            Ok(file) => self.analyse(file, &mut report),
            Err(error) => report.unreadable = Some(format!("cannot read {}: {error}", report.path)),
        }
        Some(report)
    }

    fn load_standard_input(&mut self) -> io::Result<FileId> {
        let mut bytes = Vec::new();
        io::stdin().take(MOST_INPUT_BYTES).read_to_end(&mut bytes)?;
        let name = self.arguments.stdin_name.as_deref();
        let language = languages::of_path_or_default(name);
        Ok(self.workspace.open(name, language, decode(bytes)))
    }

    fn analyse(&mut self, file: FileId, report: &mut FileReport) {
        let lowered = self.workspace.lower(file);
        report.diagnostics = self.workspace.diagnostics(file);
        report.diagnostics.extend(lowered.diagnostics);
        (report.diagnostics).sort_by_key(|d| (d.span.file != file, d.span));

        let text = self.workspace.text(file);
        let language = self.workspace.language(file);
        let mut is_chosen = |name: &str| match &self.arguments.node {
            Some(node) if !language.same_name(name, node) => {
                self.other_names.push(name.to_owned());
                false
            }
            _ => true,
        };
        let chosen = lowered.contracts.iter().filter(|c| is_chosen(&c.name));
        report
            .contracts
            .extend(chosen.map(|contract| ContractReport {
                contract: Arc::clone(contract),
                outcome: Outcome::default(),
                certificate: None,
                elapsed: None,
            }));
        let mut lowered_names: Vec<Span> = lowered.contracts.iter().map(|c| c.span).collect();
        lowered_names.sort_unstable();
        report.stopped = self.workspace.contract_names(file);
        (report.stopped).retain(|&name| {
            lowered_names.binary_search(&name).is_err() && is_chosen(text.slice(name))
        });

        report.sources.add(file, || (report.path.clone(), text));
        for file in self.workspace.dependencies(file) {
            let path = || {
                self.workspace
                    .path(file)
                    .map_or("(built in)".into(), shorten)
            };
            (report.sources).add(file, || (path(), self.workspace.text(file)));
        }
    }
}

fn shorten(path: &Path) -> String {
    let here = env::current_dir().ok();
    let relative = here.and_then(|here| path.strip_prefix(here).ok());
    relative.unwrap_or(path).display().to_string()
}
