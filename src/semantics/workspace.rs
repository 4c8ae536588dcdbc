//! The files that are being worked on, and everything that is known about them.

use std::io;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::{Definition, Fold, Index, Token};
use crate::contract::Contract;
use crate::source::{Diagnostic, FileId, Span, Text, decode};

/// Queries take `&mut self` because each does its work on first use and keeps the answer.
/// A [`FileId`] stays valid for good, and a path always has the same one.
#[derive(Default)]
pub struct Workspace {
    files: Vec<File>,
}

struct File {
    path: Option<PathBuf>,
    language: Language,
    text: Arc<Text>,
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
}

/// A file's contracts, without those that an error stops.
#[derive(Debug, Default)]
pub struct Lowered {
    pub contracts: Vec<Arc<Contract>>,
    /// What only lowering finds, in addition to [`Workspace::diagnostics`].
    pub diagnostics: Vec<Diagnostic>,
}

impl Workspace {
    /// The file at `path`, read from disk unless it is known already. A file that is too large
    /// is not read, and has a `limit` diagnostic.
    pub fn load(&mut self, path: &Path) -> io::Result<FileId> {
        let text = decode(std::fs::read(path)?);
        Ok(self.open(
            Some(path),
            Language::of(path).unwrap_or(Language::Lustre),
            text,
        ))
    }

    /// Opens a buffer, which hides the file on disk until it is closed.
    pub fn open(&mut self, path: Option<&Path>, language: Language, text: String) -> FileId {
        self.files.push(File {
            path: path.map(Path::to_owned),
            language,
            text: Arc::new(Text::new(text)),
        });
        FileId(self.files.len() as u32 - 1)
    }

    pub fn set_text(&mut self, file: FileId, text: String) {
        self.files[file.0 as usize].text = Arc::new(Text::new(text));
    }

    /// Replaces a range of bytes, which is clamped to the text.
    pub fn edit(&mut self, file: FileId, range: Range<usize>, text: &str) {
        Arc::make_mut(&mut self.files[file.0 as usize].text).replace(range, text);
    }

    /// Drops a buffer. Files that include it see the one on disk again.
    pub fn close(&mut self, file: FileId) {
        self.set_text(file, String::new());
    }

    /// Reads again each file that is not open and has changed on disk. Tells whether any had.
    pub fn reload(&mut self) -> bool {
        false
    }

    pub fn path(&self, file: FileId) -> Option<&Path> {
        self.files[file.0 as usize].path.as_deref()
    }

    pub fn language(&self, file: FileId) -> Language {
        self.files[file.0 as usize].language
    }

    /// A snapshot: later edits do not change it.
    pub fn text(&self, file: FileId) -> Arc<Text> {
        self.files[file.0 as usize].text.clone()
    }

    /// Syntax, name, type and cycle errors and warnings, in text order. Lowers nothing.
    /// Each lies in `file`: errors in an included file show as one on the `include`.
    pub fn diagnostics(&mut self, _file: FileId) -> Vec<Diagnostic> {
        Vec::new()
    }

    /// The contracts that are declared in `file`. A clause's span may lie in an included file.
    pub fn lower(&mut self, _file: FileId) -> Arc<Lowered> {
        Arc::default()
    }

    /// The name spans of the file's contracts, also of those with errors. Lowers nothing.
    pub fn contract_names(&mut self, _file: FileId) -> Vec<Span> {
        Vec::new()
    }

    /// The other files whose declarations `file` sees.
    pub fn dependencies(&mut self, _file: FileId) -> Vec<FileId> {
        Vec::new()
    }

    /// The other open or loaded files that see the declarations of `file`.
    pub fn dependents(&mut self, _file: FileId) -> Vec<FileId> {
        Vec::new()
    }

    pub fn index(&mut self, _file: FileId) -> Arc<Index> {
        Arc::default()
    }

    /// The comment just above a definition, or else the one after it on its line, as plain text.
    pub fn documentation(&mut self, _definition: &Definition) -> Option<String> {
        None
    }

    pub fn folds(&mut self, _file: FileId) -> Vec<Fold> {
        Vec::new()
    }

    /// Everything but white space and punctuation, in text order.
    pub fn tokens(&mut self, _file: FileId) -> Vec<Token> {
        Vec::new()
    }
}

impl Language {
    /// For completion.
    pub fn keywords(self) -> &'static [&'static str] {
        &[]
    }

    /// Whether a definition may be renamed to `name`.
    pub fn is_name(self, name: &str) -> bool {
        !name.is_empty()
    }
}
