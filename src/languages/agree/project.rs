//! Where to look for a package. AADL names no files, so the search widens from the file's folder.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;
use walkdir::{DirEntry, WalkDir};

use crate::source::{Code, Diagnostic, Span};
use crate::workspace::Language;

/// A folder that holds one of these is the widest that is searched.
const ROOT_MARKS: [&str; 2] = [".project", ".git"];
/// How far the search goes up when no folder is marked.
const MOST_UNMARKED_LEVELS: usize = 3;
/// Bound the search of a folder that turns out to be no project.
const MOST_ENTRIES: usize = 20_000;
const MOST_DEPTH: usize = 12;

/// The AADL files below a folder, each with its depth, the shallowest first.
pub type Listing = Arc<[(usize, PathBuf)]>;

#[derive(Default)]
pub struct Project {
    /// If there are any, no file outside them is looked at.
    pub folders: Vec<PathBuf>,
    listings: FxHashMap<PathBuf, Listing>,
}

#[derive(Clone)]
pub enum Missing {
    Absent,
    /// Two files that are equally near declare it.
    Ambiguous([Span; 2]),
}

impl Project {
    /// The folders to search for the packages of `file`, the nearest first.
    pub fn levels(&self, file: Option<&Path>) -> Vec<PathBuf> {
        let file = file.and_then(|file| {
            let absolute = std::path::absolute(file).ok()?;
            absolute.parent()?.canonicalize().ok()
        });
        let mut above: Vec<&Path> = file.iter().flat_map(|folder| folder.ancestors()).collect();
        if !self.folders.is_empty() {
            above.retain(|level| self.folders.iter().any(|folder| level.starts_with(folder)));
            return above
                .into_iter()
                .map(Path::to_owned)
                .chain(self.folders.clone())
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

    pub fn listing(&mut self, folder: &Path) -> Listing {
        let known = self.listings.entry(folder.to_owned());
        known.or_insert_with(|| list(folder)).clone()
    }

    /// Lists each known folder again, and tells whether a file has come or gone.
    pub fn reload(&mut self) -> bool {
        let mut changed = false;
        for (folder, listing) in &mut self.listings {
            changed |= std::mem::replace(listing, list(folder)) != *listing;
        }
        changed
    }
}

fn list(folder: &Path) -> Listing {
    let is_wanted = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    // Files come first, so that a folder with too much below it still gives its own.
    let order = |entry: &DirEntry| (entry.file_type().is_dir(), entry.file_name().to_owned());
    let walk = WalkDir::new(folder)
        .max_depth(MOST_DEPTH)
        .sort_by_key(order);
    let entries = walk.into_iter().filter_entry(is_wanted).take(MOST_ENTRIES);
    let mut files: Vec<(usize, PathBuf)> = (entries.flatten())
        .filter(|entry| Language::of(entry.path()) == Some(Language::Aadl))
        .map(|entry| (entry.depth(), entry.into_path()))
        .collect();
    files.sort();
    files.into()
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
