//! The files that are being worked on, and everything that is known about them.

mod analysis;
mod contracts;
mod files;
mod listings;
mod outline;
mod snapshot;
mod source_file;
#[cfg(test)]
mod tests;
mod unchanged;

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::languages::{Language, Model};
use crate::source::{Diagnostic, FileId, Span, Text};
use crate::typing::{Definition, Fold, Index, Token};
use analysis::Analysis;
pub use analysis::Lowered;
pub use contracts::{Contracts, Identified, Meaning};
use files::Files;
pub use snapshot::Snapshot;

/// Queries take `&mut self` because each reads and analyses on first use, and keeps the answer.
/// A path always has the same [`FileId`].
#[derive(Default)]
pub struct Workspace {
    files: Files,
    analyses: FxHashMap<FileId, Arc<Analysis>>,
    /// The files whose analyses searched a folder that may have changed since.
    suspects: FxHashSet<FileId>,
}

impl Workspace {
    /// Searches for files only in `folders`, which must be canonical, if there are any.
    pub fn with_project(folders: Vec<PathBuf>) -> Self {
        let mut workspace = Self::default();
        workspace.set_project(folders);
        workspace
    }

    pub fn set_project(&mut self, folders: Vec<PathBuf>) {
        self.files.project_folders = folders;
        self.analyses.clear();
    }

    /// Names the file with the variables of contracts that are stored without them.
    pub fn set_variables_file(&mut self, path: Option<PathBuf>) {
        self.files.variables_file = path;
        self.analyses.clear();
    }

    /// The file at `path`, read from disk unless it is known already. A file that is too large
    /// is not read, and has a `limit` diagnostic.
    pub fn load(&mut self, path: &Path) -> io::Result<FileId> {
        self.files.load(path)
    }

    /// Opens a buffer, which hides the file on disk until it is closed.
    pub fn open(
        &mut self,
        path: Option<&Path>,
        language: &'static dyn Language,
        text: String,
    ) -> FileId {
        self.files.open(path, language, text)
    }

    /// Replaces a range of bytes, which is clamped to the text.
    pub fn edit(&mut self, file: FileId, range: Range<usize>, text: &str) {
        self.files.edit(file, range, text);
    }

    /// Drops a buffer. Files that include it see the one on disk again.
    pub fn close(&mut self, file: FileId) {
        self.files.close(file);
        self.analyses.remove(&file);
    }

    /// Reads again each file that is not open and has changed on disk. Tells whether any had.
    pub fn reload(&mut self) -> bool {
        let changed = self.files.reload();
        // Any file may have gained or lost a declaration that a search looks for.
        let searches = |file: &FileId| self.files[*file].language.searches_folders();
        (self.suspects).extend(self.analyses.keys().copied().filter(searches));
        changed
    }

    pub fn path(&self, file: FileId) -> Option<&Path> {
        self.files[file].path.as_deref()
    }

    pub fn language(&self, file: FileId) -> &'static dyn Language {
        self.files[file].language
    }

    /// Later edits do not change it.
    pub fn text(&self, file: FileId) -> Arc<Text> {
        self.files[file].text.clone()
    }

    fn analysis(&mut self, file: FileId) -> Arc<Analysis> {
        let is_suspect = self.suspects.remove(&file);
        let analysis = match self.analyses.remove(&file) {
            Some(known) if !is_suspect && known.is_current(&self.files) => known,
            previous => Arc::new(Analysis::new(&mut self.files, file, previous.as_deref())),
        };
        self.analyses.insert(file, Arc::clone(&analysis));
        analysis
    }

    /// The text of every known file, and the analysis of these.
    pub fn snapshot(&mut self, files: &[FileId]) -> Snapshot {
        let analyse = |&file: &FileId| (file, (self.analysis(file), self.files.parsed(file)));
        let analysed = files.iter().map(analyse).collect();
        Snapshot::new(Arc::clone(self.files.all()), analysed)
    }

    /// A snapshot of these files and of all that their names can lead to.
    pub fn snapshot_from(&mut self, files: &[FileId]) -> Snapshot {
        let mut reached: IndexSet<FileId> = files.iter().copied().collect();
        let mut next = 0;
        while let Some(&file) = reached.get_index(next) {
            reached.extend(self.analysis(file).dependencies());
            next += 1;
        }
        self.snapshot(&Vec::from_iter(reached))
    }

    /// Syntax, name, type and cycle errors and warnings, in text order. Lowers nothing.
    /// Each lies in `file`: errors in an included file show on the `include`.
    pub fn diagnostics(&mut self, file: FileId) -> Vec<Diagnostic> {
        self.analysis(file).diagnostics.clone()
    }

    /// The contracts that are declared in `file`. A clause's span may lie in an included file.
    pub fn lower(&mut self, file: FileId) -> Lowered {
        self.analysis(file).lower(&self.files)
    }

    pub fn model(&mut self, file: FileId) -> Arc<dyn Model> {
        Arc::clone(&self.analysis(file).model)
    }

    /// The name spans of the file's contracts, also of those with errors. Lowers nothing.
    pub fn contract_names(&mut self, file: FileId) -> Vec<Span> {
        self.snapshot(&[file]).contract_names(file).collect()
    }

    /// The other files whose declarations `file` sees.
    pub fn dependencies(&mut self, file: FileId) -> Vec<FileId> {
        self.analysis(file).dependencies().collect()
    }

    /// The other open or loaded files that see the declarations of `file`.
    pub fn dependents(&mut self, file: FileId) -> Vec<FileId> {
        let ids = self.files.ids();
        ids.filter(|&other| self.files[other].wanted && self.dependencies(other).contains(&file))
            .collect()
    }
}

/// Single questions for tests and fuzz targets. [`Snapshot`] describes each.
impl Workspace {
    pub fn index(&mut self, file: FileId) -> Arc<Index> {
        Arc::clone(self.snapshot(&[file]).index(file))
    }

    pub fn documentation(&mut self, definition: &Definition) -> Option<String> {
        (self.snapshot(&[definition.name_span.file])).documentation(definition)
    }

    #[cfg(test)]
    pub fn knows_every_use(&mut self, definition: &Definition) -> bool {
        (self.snapshot(&[definition.name_span.file])).knows_every_use(definition)
    }

    pub fn folds(&mut self, file: FileId) -> Vec<Fold> {
        self.snapshot(&[file]).folds(file)
    }

    pub fn tokens(&mut self, file: FileId) -> Vec<Token> {
        self.snapshot(&[file]).tokens(file)
    }
}
