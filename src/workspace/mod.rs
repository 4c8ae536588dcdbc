//! The files that are being worked on, and everything that is known about them.

mod analysis;
mod files;
mod outline;
mod packages;
#[cfg(test)]
mod tests;

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::contract::Contract;
use crate::languages::agree::{self, Project};
use crate::languages::lustre;
use crate::source::{Diagnostic, FileId, Span, Text};
use crate::typing::{Definition, Fold, Index, Token};
use analysis::Analysis;
use files::Files;

/// Queries take `&mut self` because each does its work on first use and keeps the answer.
/// A path always has the same [`FileId`].
#[derive(Default)]
pub struct Workspace {
    files: Files,
    project: Project,
    analyses: FxHashMap<FileId, Analysis>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Language {
    Lustre,
    Aadl,
}

impl Language {
    /// The language that a file's extension stands for.
    pub fn of(path: &Path) -> Option<Self> {
        match path.extension()?.to_ascii_lowercase().to_str()? {
            "lus" | "lustre" => Some(Self::Lustre),
            "aadl" => Some(Self::Aadl),
            _ => None,
        }
    }

    /// For completion.
    pub fn keywords(self) -> &'static [&'static str] {
        match self {
            Self::Lustre => lustre::KEYWORDS,
            Self::Aadl => agree::syntax::AGREE_KEYWORDS,
        }
    }

    /// Whether a definition may be renamed to `name`.
    pub fn is_name(self, name: &str) -> bool {
        match self {
            Self::Lustre => lustre::is_name(name),
            Self::Aadl => agree::syntax::is_name(name),
        }
    }
}

/// A file's contracts, without those that an error stops.
#[derive(Debug, Default)]
pub struct Lowered {
    pub contracts: Vec<Arc<Contract>>,
    /// What only lowering finds, in addition to [`Workspace::diagnostics`].
    pub diagnostics: Vec<Diagnostic>,
}

impl Workspace {
    /// Looks for AADL packages only in `folders`, which must be canonical, if there are any.
    pub fn with_project(folders: Vec<PathBuf>) -> Self {
        let mut workspace = Self::default();
        workspace.set_project(folders);
        workspace
    }

    pub fn set_project(&mut self, folders: Vec<PathBuf>) {
        self.project.folders = folders;
        self.analyses.clear();
    }

    /// The file at `path`, read from disk unless it is known already. A file that is too large
    /// is not read, and has a `limit` diagnostic.
    pub fn load(&mut self, path: &Path) -> io::Result<FileId> {
        self.files.load(path)
    }

    /// Opens a buffer, which hides the file on disk until it is closed.
    pub fn open(&mut self, path: Option<&Path>, language: Language, text: String) -> FileId {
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
        let changed = self.files.reload() | self.project.reload();
        // Any file may have gained or lost a package that an AADL file looks for.
        self.analyses.retain(|_, analysis| analysis.model.is_none());
        changed
    }

    pub fn path(&self, file: FileId) -> Option<&Path> {
        self.files[file].path.as_deref()
    }

    pub fn language(&self, file: FileId) -> Language {
        self.files[file].language
    }

    /// A snapshot: later edits do not change it.
    pub fn text(&self, file: FileId) -> Arc<Text> {
        self.files[file].text.clone()
    }

    fn analysis(&mut self, file: FileId) -> (&mut Analysis, &Files) {
        let analysis = self.analyses.entry(file).or_default();
        if !analysis.is_current(&self.files) {
            *analysis = match self.files[file].language {
                Language::Lustre => Analysis::new(&mut self.files, file, analysis),
                Language::Aadl => Analysis::of_aadl(&mut self.files, &mut self.project, file),
            };
        }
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
        let (analysis, _) = self.analysis(file);
        (analysis
            .roots
            .iter()
            .map(|&root| analysis.program.name_span(root)))
        .collect()
    }

    /// The other files whose declarations `file` sees.
    pub fn dependencies(&mut self, file: FileId) -> Vec<FileId> {
        let others = &self.analysis(file).0.sources[1..];
        others.iter().map(|source| source.file).collect()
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
        let index = index.unwrap_or_else(|| Arc::new(analysis.build_index(files)));
        analysis.index.insert(index).clone()
    }

    /// The comment just above a definition, or else the one after it on its line, as plain text.
    pub fn documentation(&mut self, definition: &Definition) -> Option<String> {
        let file = definition.name_span.file;
        if let Some((text, parsed)) = self.aadl(file) {
            let comments = outline::runs(text, agree::comments(&parsed));
            return outline::comment_on(text, &comments, definition);
        }
        let (text, chunks) = self.syntax(file);
        outline::documentation(text, chunks, definition)
    }

    /// False for what AADL declares outside an annex, which connections and the like may name too.
    pub fn knows_every_use(&mut self, definition: &Definition) -> bool {
        let name = definition.name_span;
        self.aadl(name.file).is_none_or(|(_, parsed)| {
            (parsed.lexemes.iter()).any(|lexeme| lexeme.in_annex && lexeme.span == name)
        })
    }

    pub fn folds(&mut self, file: FileId) -> Vec<Fold> {
        if let Some((text, parsed)) = self.aadl(file) {
            let comments = outline::runs(text, agree::comments(&parsed));
            return outline::folds_of(text, &parsed.blocks, &comments);
        }
        let (text, chunks) = self.syntax(file);
        outline::folds(file, text, chunks)
    }

    /// Everything but white space and punctuation, in text order.
    pub fn tokens(&mut self, file: FileId) -> Vec<Token> {
        if let Some((text, parsed)) = self.aadl(file) {
            return agree::tokens(&parsed, text);
        }
        let (text, chunks) = self.syntax(file);
        outline::tokens(file, text, chunks)
    }

    fn aadl(&mut self, file: FileId) -> Option<(&Text, Arc<agree::syntax::File>)> {
        let parsed = (self.language(file) == Language::Aadl).then(|| self.files.aadl(file))?;
        Some((&self.files[file].text, parsed))
    }

    fn syntax(&mut self, file: FileId) -> (&Text, &[lustre::Chunk]) {
        self.files.parse(file);
        (&self.files[file].text, self.files.parsed(file))
    }
}
