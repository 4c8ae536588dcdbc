//! The texts of files, from buffers and from disk, with their syntax trees.

use std::io;
use std::ops::{Index, Range};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::listings::Listings;
use super::source_file::{SourceFile, Storage};
use crate::languages::{Language, Listing, Neighbours, Parsed};
use crate::source::{FileId, paths};

#[derive(Default)]
pub struct Files {
    /// Shared with the snapshots, until something changes.
    files: Arc<Vec<SourceFile>>,
    by_path: FxHashMap<PathBuf, FileId>,
    /// The first of each set of paths that differ only in case.
    first_spellings: FxHashMap<PathBuf, PathBuf>,
    /// Closed buffers that had no path, whose places can be used again.
    vacant: Vec<FileId>,
    /// By the id of their language.
    built_in: FxHashMap<&'static str, FileId>,
    listings: Listings,
    pub project_folders: Vec<PathBuf>,
    pub variables_file: Option<PathBuf>,
}

/// One spelling for all paths to a file, which need not exist yet.
fn canonical(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let through_folder = || {
        Some(
            paths::real(absolute.parent()?)
                .ok()?
                .join(absolute.file_name()?),
        )
    };
    (paths::real(&absolute).ok())
        .or_else(through_folder)
        .unwrap_or(absolute)
}

impl Files {
    pub fn ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    pub fn all(&self) -> &Arc<Vec<SourceFile>> {
        &self.files
    }

    fn get(&mut self, id: FileId) -> &mut SourceFile {
        &mut Arc::make_mut(&mut self.files)[id.0 as usize]
    }

    /// The file with this path, which is new and not yet read if there was none.
    fn entry(&mut self, path: Option<&Path>) -> FileId {
        let next = FileId(self.files.len() as u32);
        let id = match path {
            Some(path) => {
                let path = canonical(path);
                let first = self.first_spellings.entry(paths::without_case(&path));
                let first = first.or_insert_with(|| path.clone());
                let same =
                    (self.by_path.get(first)).filter(|_| paths::spell_the_same(first, &path));
                let id = same.copied().unwrap_or(next);
                *self.by_path.entry(path).or_insert(id)
            }
            None => self.vacant.pop().unwrap_or(next),
        };
        if id == next {
            Arc::make_mut(&mut self.files).push(SourceFile::new(path));
        }
        id
    }

    pub fn load(&mut self, path: &Path) -> io::Result<FileId> {
        let id = self.entry(Some(path));
        let file = self.get(id);
        if matches!(file.storage, Storage::Unreadable(_)) {
            file.read()?;
        }
        file.wanted = true;
        Ok(id)
    }

    pub fn open(
        &mut self,
        path: Option<&Path>,
        language: &'static dyn Language,
        text: String,
    ) -> FileId {
        let id = self.entry(path);
        let file = self.get(id);
        (file.path, file.language, file.wanted) = (path.map(Path::to_owned), language, true);
        file.set(Storage::Open, text);
        id
    }

    pub fn edit(&mut self, id: FileId, range: Range<usize>, text: &str) {
        let file = self.get(id);
        let (range, was_too_large) = (file.text.clamp(range), file.is_too_large());
        Arc::make_mut(&mut file.text).replace(range.clone(), text);
        file.version += 1;
        if let Some((language, syntax)) = file
            .syntax
            .take()
            .filter(|_| !was_too_large && !file.is_too_large())
        {
            let syntax = syntax.reparsed(file.text.as_str(), range, text.len());
            file.syntax = Some((language, syntax));
        }
    }

    pub fn close(&mut self, id: FileId) {
        let file = self.get(id);
        let was_open = file.storage == Storage::Open;
        file.read_regular();
        if file.path.is_none() && was_open {
            file.wanted = false;
            self.vacant.push(id);
        }
    }

    pub fn reload(&mut self) -> bool {
        let closed = Arc::make_mut(&mut self.files)
            .iter_mut()
            .filter(|file| file.storage != Storage::Open);
        closed.fold(self.listings.reload(), |changed, file| {
            let version = file.version;
            file.read_regular();
            changed || file.version != version
        })
    }

    /// The syntax of a file in its own language.
    pub fn parsed(&mut self, id: FileId) -> Arc<dyn Parsed> {
        self.parsed_as(self[id].language, id)
    }
}

impl Neighbours for Files {
    fn path(&self, file: FileId) -> Option<&Path> {
        self[file].path.as_deref()
    }

    fn file_at(&mut self, path: &Path) -> FileId {
        // A path from a listing is asked for often, and is likely to be canonical already.
        let known = self.by_path.get(path).copied();
        let id = known.unwrap_or_else(|| self.entry(Some(path)));
        if matches!(self[id].storage, Storage::Unreadable(_)) {
            self.get(id).read_regular();
        }
        id
    }

    fn unreadable(&self, file: FileId) -> Option<&str> {
        match &self[file].storage {
            Storage::Unreadable(reason) => Some(reason),
            _ => None,
        }
    }

    fn built_in(&mut self, language: &'static dyn Language, text: &str) -> FileId {
        if !self.built_in.contains_key(language.id()) {
            let id = self.open(None, language, text.to_owned());
            self.get(id).wanted = false;
            self.built_in.insert(language.id(), id);
        }
        self.built_in[language.id()]
    }

    fn parsed_as(&mut self, language: &'static dyn Language, id: FileId) -> Arc<dyn Parsed> {
        let file = self.get(id);
        if let Some((_, syntax)) = file.syntax.as_ref().filter(|own| own.0 == language.id()) {
            return syntax.clone();
        }
        let text = if file.is_too_large() {
            ""
        } else {
            file.text.as_str()
        };
        let syntax = language.parse(id, text);
        file.syntax = Some((language.id(), syntax.clone()));
        syntax
    }

    fn project_folders(&self) -> &[PathBuf] {
        &self.project_folders
    }

    fn variables_file(&self) -> Option<&Path> {
        self.variables_file.as_deref()
    }

    fn listing(&mut self, language: &'static dyn Language, folder: &Path) -> Listing {
        self.listings.get(language, folder)
    }
}

impl Index<FileId> for Files {
    type Output = SourceFile;

    fn index(&self, id: FileId) -> &SourceFile {
        &self.files[id.0 as usize]
    }
}
