//! Where to look for a package. AADL names no files, so the search widens from the file's folder.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::language::{Aadl, syntax_of};
use super::syntax::model::Package;
use crate::languages::Neighbours;
use crate::source::{Code, Diagnostic, FileId, Span};

/// The text of the packages that every project has.
pub const BUILT_IN: &str = include_str!("builtin.aadl");
/// A folder that holds one of these is the widest that is searched.
const ROOT_MARKS: [&str; 2] = [".project", ".git"];
/// How far the search goes up when no folder is marked.
const MOST_UNMARKED_LEVELS: usize = 3;

#[derive(Clone)]
pub enum Missing {
    Absent,
    /// Two files that are equally near declare it.
    Ambiguous([Span; 2]),
}

/// Searches on behalf of one file.
pub struct Search<'a> {
    neighbours: &'a mut dyn Neighbours,
    levels: Vec<PathBuf>,
}

impl<'a> Search<'a> {
    pub fn new(neighbours: &'a mut dyn Neighbours, file: FileId) -> Self {
        let levels = levels(neighbours.project_folders(), neighbours.path(file));
        Self { neighbours, levels }
    }

    /// A built-in package, or else the one in the nearest folder.
    pub fn find(&mut self, name: &str) -> Result<Arc<Package>, Missing> {
        let built_in = self.neighbours.built_in(&Aadl, BUILT_IN);
        if let Some(package) = declared(self.neighbours, built_in, name).pop() {
            return Ok(package);
        }
        for level in &self.levels {
            let listing = self.neighbours.listing(&Aadl, level);
            for equally_near in listing.chunk_by(|a, b| a.0 == b.0) {
                let mut found = Vec::new();
                for (_, path) in equally_near {
                    let file = self.neighbours.file_at(path);
                    found.extend(declared(self.neighbours, file, name));
                }
                found.dedup_by_key(|package| package.span);
                match &found[..] {
                    [] => {}
                    [only] => return Ok(only.clone()),
                    [a, b, ..] => return Err(Missing::Ambiguous([a.name.span, b.name.span])),
                }
            }
        }
        Err(Missing::Absent)
    }
}

fn declared(neighbours: &mut dyn Neighbours, file: FileId, name: &str) -> Vec<Arc<Package>> {
    let parsed = syntax_of(neighbours, file);
    let named = (parsed.packages.iter()).filter(|p| p.name.text.eq_ignore_ascii_case(name));
    named.cloned().collect()
}

/// The folders to search for the packages of `file`, the nearest first. If there are any
/// `folders`, no file outside them is looked at.
fn levels(folders: &[PathBuf], file: Option<&Path>) -> Vec<PathBuf> {
    let file = file.and_then(|file| {
        let absolute = std::path::absolute(file).ok()?;
        absolute.parent()?.canonicalize().ok()
    });
    let mut above: Vec<&Path> = file.iter().flat_map(|folder| folder.ancestors()).collect();
    if !folders.is_empty() {
        above.retain(|level| folders.iter().any(|folder| level.starts_with(folder)));
        return above
            .into_iter()
            .map(Path::to_owned)
            .chain(folders.iter().cloned())
            .collect();
    }
    // These hold unrelated projects side by side.
    let shared = [env::home_dir(), Some(env::temp_dir()), Some("/".into())];
    let is_shared = |level: &&Path| shared.iter().flatten().any(|folder| folder == level);
    let own = above.iter().position(is_shared).unwrap_or(above.len());
    above.truncate(own.max(1));
    let is_root = |level: &&Path| ROOT_MARKS.iter().any(|mark| level.join(mark).exists());
    above.truncate(
        1 + above
            .iter()
            .position(is_root)
            .unwrap_or(MOST_UNMARKED_LEVELS),
    );
    above.into_iter().map(Path::to_owned).collect()
}

impl Missing {
    pub fn diagnostic(&self, package: &str, span: Span) -> Diagnostic {
        let hint = "`--project` names the folders to search, as does a `.project` file in one";
        match self {
            Self::Absent => {
                let message = format!("no file of this project declares the package `{package}`");
                Diagnostic::error(Code::UnknownName, span, message).with_hint(hint)
            }
            Self::Ambiguous(both) => {
                let message = format!("two files of this project declare the package `{package}`");
                Diagnostic {
                    related: both.map(|span| (span, "declared here".to_owned())).into(),
                    ..Diagnostic::error(Code::DuplicateName, span, message).with_hint(hint)
                }
            }
        }
    }
}
