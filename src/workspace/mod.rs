//! The files that are being worked on, and everything that is known about them.

mod analysis;
mod files;
mod listings;
mod outline;
#[cfg(test)]
mod tests;

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::contract::Contract;
use crate::languages::Language;
use crate::source::{Diagnostic, FileId, Span, Text};
use crate::typing::{Definition, Fold, Index, Token};
use analysis::Analysis;
use files::Files;

/// Queries take `&mut self` because each does its work on first use and keeps the answer.
/// A path always has the same [`FileId`].
#[derive(Default)]
pub struct Workspace {
    files: Files,
    analyses: FxHashMap<FileId, Analysis>,
}

/// A file's contracts, without those that an error stops.
#[derive(Debug, Default)]
pub struct Lowered {
    pub contracts: Vec<Arc<Contract>>,
    /// What only lowering finds, in addition to [`Workspace::diagnostics`].
    pub diagnostics: Vec<Diagnostic>,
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
        for (&file, analysis) in &mut self.analyses {
            analysis.is_suspect |= self.files[file].language.searches_folders();
        }
        changed
    }

    pub fn path(&self, file: FileId) -> Option<&Path> {
        self.files[file].path.as_deref()
    }

    pub fn language(&self, file: FileId) -> &'static dyn Language {
        self.files[file].language
    }

    /// A snapshot: later edits do not change it.
    pub fn text(&self, file: FileId) -> Arc<Text> {
        self.files[file].text.clone()
    }

    fn analysis(&mut self, file: FileId) -> (&mut Analysis, &Files) {
        let analysis = match self.analyses.remove(&file) {
            Some(known) if known.is_current(&self.files) => known,
            previous => Analysis::new(&mut self.files, file, previous.as_ref()),
        };
        let analysis = self.analyses.entry(file).or_insert(analysis);
        (analysis, &self.files)
    }

    /// Syntax, name, type and cycle errors and warnings, in text order. Lowers nothing.
    /// Each lies in `file`: errors in an included file show on the `include`.
    pub fn diagnostics(&mut self, file: FileId) -> Vec<Diagnostic> {
        self.analysis(file).0.diagnostics.clone()
    }

    /// The contracts that are declared in `file`. A clause's span may lie in an included file.
    pub fn lower(&mut self, file: FileId) -> Arc<Lowered> {
        let (analysis, files) = self.analysis(file);
        let lowered = analysis.lowered.take();
        let lowered = lowered.unwrap_or_else(|| Arc::new(analysis.lower(files)));
        analysis.lowered.insert(lowered).clone()
    }

    /// The name spans of the file's contracts, also of those with errors. Lowers nothing.
    pub fn contract_names(&mut self, file: FileId) -> Vec<Span> {
        let model = &self.analysis(file).0.model;
        let contracts = model.contracts().iter();
        contracts
            .map(|one| model.program().name_span(one.root))
            .collect()
    }

    /// The other files whose declarations `file` sees.
    pub fn dependencies(&mut self, file: FileId) -> Vec<FileId> {
        let others = &self.analysis(file).0.sources[1..];
        others.iter().map(|&(other, _)| other).collect()
    }

    /// The other open or loaded files that see the declarations of `file`.
    pub fn dependents(&mut self, file: FileId) -> Vec<FileId> {
        let ids = self.files.ids();
        ids.filter(|&other| self.files[other].wanted && self.dependencies(other).contains(&file))
            .collect()
    }

    pub fn index(&mut self, file: FileId) -> Arc<Index> {
        let (analysis, files) = self.analysis(file);
        let index = analysis.index.take();
        let index = index.unwrap_or_else(|| Arc::new(analysis.model.index(&files[file].text)));
        analysis.index.insert(index).clone()
    }

    /// The comment just above a definition, or else the one after it on its line, as plain text.
    pub fn documentation(&mut self, definition: &Definition) -> Option<String> {
        let Span { file, start, .. } = definition.name_span;
        let (parsed, text) = (self.files.parsed(file), &self.files[file].text);
        let comments = outline::runs(text, parsed.comments(file, text, Some(start)));
        outline::comment_on(text, &comments, definition)
    }

    /// False if text that its language passes over may use the definition too.
    pub fn knows_every_use(&mut self, definition: &Definition) -> bool {
        let name = definition.name_span;
        self.files.parsed(name.file).knows_every_use(name)
    }

    pub fn folds(&mut self, file: FileId) -> Vec<Fold> {
        let (parsed, text) = (self.files.parsed(file), &self.files[file].text);
        let comments = outline::runs(text, parsed.comments(file, text, None));
        outline::folds_of(text, &parsed.blocks(file), &comments)
    }

    /// Everything but white space and punctuation, in text order.
    pub fn tokens(&mut self, file: FileId) -> Vec<Token> {
        self.files.parsed(file).tokens(file, &self.files[file].text)
    }
}
