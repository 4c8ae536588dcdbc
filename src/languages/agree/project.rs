//! Where to look for a package. AADL names no files, so the search widens from the file's folder.

use std::env;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexMap;

use super::eclipse::{DESCRIPTION, Projects, Referenced};
use super::parsed::ParsedFile;
use super::unit::{Missing, Reach, Unit};
use crate::languages::{Language, Neighbours};
use crate::source::FileId;
use crate::source::paths;

/// The text of the packages that every project has.
pub const BUILT_IN: &str = include_str!("builtin.aadl");
/// A folder that holds one of these is the widest that is searched.
const ROOT_MARKS: [&str; 2] = [DESCRIPTION, ".git"];
/// How far a search goes up when no folder is marked.
const MOST_UNMARKED_LEVELS: usize = 3;

/// Searches on behalf of one file.
pub struct Search<'a> {
    language: &'static dyn Language,
    neighbours: &'a mut dyn Neighbours,
    /// The nearest first.
    levels: Vec<PathBuf>,
    /// Known once the file's own project has lacked a package. Far searches come before near ones.
    referenced: Option<Referenced>,
    pub projects: Projects,
    /// The file itself, then those in which something was found.
    pub files: IndexMap<FileId, Arc<ParsedFile>>,
}

impl<'a> Search<'a> {
    pub fn new(
        language: &'static dyn Language,
        neighbours: &'a mut dyn Neighbours,
        file: FileId,
        projects: Projects,
    ) -> Self {
        Self {
            levels: levels(neighbours.project_folders(), neighbours.path(file)),
            files: [(file, neighbours.syntax(language, file))].into(),
            language,
            neighbours,
            referenced: None,
            projects,
        }
    }

    /// The package whose name in lower case is `key`: a built-in one, the one in
    /// the nearest folder, or else one in a project that the file's own refers to.
    pub fn find(&mut self, key: &str, reach: Reach) -> Result<Arc<Unit>, Missing> {
        let built_in = self.neighbours.built_in(self.language, BUILT_IN);
        if let Some(unit) = self.declared(built_in, key).pop() {
            return Ok(unit);
        }
        if let Some(unit) = self.find_below(&self.levels.clone(), key)? {
            return Ok(unit);
        }
        let Referenced { folders, absent } = self.referenced(reach);
        let (folders, absent) = (folders.clone(), absent.clone());
        self.find_below(&folders, key)?
            .ok_or(Missing::Absent(absent))
    }

    fn find_below(&mut self, folders: &[PathBuf], key: &str) -> Result<Option<Arc<Unit>>, Missing> {
        for folder in folders {
            let listing = self.neighbours.listing(self.language, folder);
            for equally_near in listing.chunk_by(|a, b| a.0 == b.0) {
                let mut found = Vec::new();
                for (_, path) in equally_near {
                    let file = self.neighbours.file_at(path);
                    found.extend(self.declared(file, key));
                }
                found.dedup_by_key(|unit| unit.package.span);
                match &found[..] {
                    [] => {}
                    [only] => return Ok(Some(only.clone())),
                    [a, b, ..] => {
                        return Err(Missing::Ambiguous([a, b].map(|u| u.package.name.span)));
                    }
                }
            }
        }
        Ok(None)
    }

    fn declared(&mut self, file: FileId, key: &str) -> Vec<Arc<Unit>> {
        let parsed: Arc<ParsedFile> = self.neighbours.syntax(self.language, file);
        let units: Vec<Arc<Unit>> = parsed.units_named(key).cloned().collect();
        if !units.is_empty() {
            self.files.insert(file, parsed);
        }
        units
    }

    fn referenced(&mut self, reach: Reach) -> &Referenced {
        let is_free = self.neighbours.project_folders().is_empty();
        self.referenced.get_or_insert_with(|| {
            let root = self.levels.last().filter(|_| is_free);
            root.map_or_else(Referenced::default, |root| {
                let above = root
                    .ancestors()
                    .skip(1)
                    .take_while(|level| !is_shared(level));
                let around: Vec<&Path> = above.take(MOST_UNMARKED_LEVELS).collect();
                self.projects
                    .referenced(root, (reach == Reach::Far).then_some(&around))
            })
        })
    }
}

/// Whether it holds unrelated projects side by side.
fn is_shared(folder: &Path) -> bool {
    let shared = [env::home_dir(), Some(env::temp_dir())];
    folder.parent().is_none()
        || (shared.iter().flatten()).any(|one| paths::real(one).is_ok_and(|one| one == folder))
}

/// The folders to search for the packages of `file`, the nearest first. If there are any
/// `folders`, no file outside them is looked at.
fn levels(folders: &[PathBuf], file: Option<&Path>) -> Vec<PathBuf> {
    let file = file.and_then(|file| {
        let absolute = std::path::absolute(file).ok()?;
        paths::real(absolute.parent()?).ok()
    });
    let mut above: Vec<&Path> = file.iter().flat_map(|folder| folder.ancestors()).collect();
    if !folders.is_empty() {
        above.retain(|level| folders.iter().any(|folder| level.starts_with(folder)));
        let above = above.into_iter().map(Path::to_owned);
        return above.chain(folders.iter().cloned()).collect();
    }
    let own = above.iter().position(|level| is_shared(level));
    above.truncate(own.unwrap_or(above.len()).max(1));
    let is_root = |level: &&Path| ROOT_MARKS.iter().any(|mark| level.join(mark).exists());
    let widest = above.iter().position(is_root);
    above.truncate(1 + widest.unwrap_or(MOST_UNMARKED_LEVELS));
    above.into_iter().map(Path::to_owned).collect()
}
