//! What joins a language to the workspace and the editor.

use std::any::Any;
use std::fmt::Debug;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::expected::Expected;
use crate::contract::Contract;
use crate::lower::{Declared, Texts};
use crate::source::{Diagnostic, Edit, FileId, Span, Text};
use crate::typing::program::Program;
use crate::typing::{Index, Phrase, Token};

pub trait Language: Sync {
    /// Its name in an editor, and on a Markdown code block.
    fn id(&self) -> &'static str;

    /// In lower case, the usual one first.
    fn extensions(&self) -> &'static [&'static str];

    /// Completes "A contract is …".
    fn what_a_contract_is(&self) -> &'static str;

    /// For completion.
    fn keywords(&self) -> &'static [&'static str];

    /// For completion. `before` holds the words and signs that lead up to the cursor, without
    /// comments.
    fn expects(&self, before: &[&str]) -> Expected;

    /// Takes the place of [`Self::expects`] where layout matters. The text ends where the word at
    /// the cursor starts.
    fn expects_after(&self, _text: &str) -> Option<Expected> {
        None
    }

    fn formatter(&self) -> Option<Formatter> {
        None
    }

    /// Whether a synthesised node can be appended to its files. If not, that stands alone.
    fn hosts_nodes(&self) -> bool {
        false
    }

    /// Whether a definition may be renamed to `name`.
    fn is_name(&self, name: &str) -> bool;

    fn same_name(&self, one: &str, other: &str) -> bool;

    /// Whether a file finds others by searching folders, so that any file there may affect it.
    fn searches_folders(&self) -> bool;

    fn parse(&self, file: FileId, text: &str) -> Arc<dyn Parsed>;

    /// Resolves and checks `file`. `previous` is its model before the latest changes.
    fn model(
        &self,
        file: FileId,
        neighbours: &mut dyn Neighbours,
        previous: Option<&dyn Model>,
    ) -> Arc<dyn Model>;
}

/// Gives the changes of white space that lay a text out, in text order.
pub type Formatter = fn(FileId, &str) -> Vec<Edit>;

/// The syntax of one file. Each method is given the text that it was parsed from.
pub trait Parsed: Any + Debug + Send + Sync {
    /// Catches up with `text`, in which `inserted` bytes have replaced the bytes at `removed`.
    fn reparsed(
        self: Arc<Self>,
        text: &str,
        removed: Range<usize>,
        inserted: usize,
    ) -> Arc<dyn Parsed>;

    /// Everything but white space and punctuation, in text order.
    fn tokens(&self, file: FileId, text: &Text) -> Vec<Token>;

    /// The stretches of code that an editor may fold.
    fn blocks(&self, file: FileId) -> Vec<Span>;

    /// In text order. With an offset `near`, those far from it may be left out.
    fn comments(&self, file: FileId, text: &Text, near: Option<u32>) -> Vec<Span>;

    /// The places that hold the path of another file, which counts from this one's folder.
    fn paths(&self, _: FileId, _: &Text) -> Vec<Span> {
        Vec::new()
    }

    /// The fields of its sentences, in text order.
    fn phrases(&self, _: FileId) -> Vec<(Span, Phrase)> {
        Vec::new()
    }

    /// The statement at `offset`, and paragraphs that say it in plain words.
    fn paraphrase(&self, _: FileId, _: &Text, _offset: u32) -> Option<(Span, Vec<String>)> {
        None
    }

    /// What the declaration of the name at this place says about itself, apart from comments.
    fn description(&self, _name: Span) -> Option<String> {
        None
    }

    /// False if text that is passed over may use the name that is defined at `name`.
    fn knows_every_use(&self, name: Span) -> bool;
}

/// One file, checked together with all that it needs of others.
pub trait Model: Any + Send + Sync {
    /// The other files that were looked at. The model holds while they and its own stay the same.
    fn other_files(&self) -> Vec<FileId>;

    /// Syntax, name, type and cycle errors and warnings, in any of these files.
    fn diagnostics(&self) -> Vec<Diagnostic>;

    /// The text in the model's own file that makes a place in another file matter, if any does.
    fn way_to(&self, place: Span) -> Option<Span>;

    fn program(&self) -> &Program;

    /// The contracts that the file declares, whether or not they can be checked.
    fn contracts(&self) -> &[Declared];

    /// The contract with this number in [`Self::contracts`], unless a diagnostic says why not.
    /// [`Program::can_lower`] must hold. `spent` adds up the work that one file's contracts take.
    fn lower(
        &self,
        number: usize,
        texts: &Texts,
        spent: &mut u64,
    ) -> (Option<Contract>, Vec<Diagnostic>);

    /// Whether lowering this contract reads items that it does not use.
    fn reads_whole_program(&self, _number: usize) -> bool {
        false
    }

    fn index(&self, text: &Text) -> Index;
}

/// The files of one language below a folder, each with its depth, the shallowest first.
pub type Listing = Arc<[(usize, PathBuf)]>;

/// What a language may ask of the workspace.
pub trait Neighbours {
    fn path(&self, file: FileId) -> Option<&Path>;

    /// The file at `path`, from its buffer or from disk. One that cannot be read is empty.
    fn file_at(&mut self, path: &Path) -> FileId;

    /// Why `file` could not be read.
    fn unreadable(&self, file: FileId) -> Option<&str>;

    /// A file without a path, for declarations that every project has. A language has only one.
    fn built_in(&mut self, language: &'static dyn Language, text: &str) -> FileId;

    fn parsed_as(&mut self, language: &'static dyn Language, file: FileId) -> Arc<dyn Parsed>;

    /// The canonical folders to which the user has limited any search. Often there are none.
    fn project_folders(&self) -> &[PathBuf];

    /// The file that the user has named for the variables of contracts that lack them.
    fn variables_file(&self) -> Option<&Path> {
        None
    }

    fn listing(&mut self, language: &'static dyn Language, folder: &Path) -> Listing;
}

impl dyn Neighbours + '_ {
    /// The syntax of `file`, as the type that `language` parses to.
    pub fn syntax<T: Parsed>(&mut self, language: &'static dyn Language, file: FileId) -> Arc<T> {
        let parsed: Arc<dyn Any + Send + Sync> = self.parsed_as(language, file);
        (parsed.downcast()).expect("a language asks for the type that it parses to")
    }
}

impl dyn Model {
    pub fn downcast<T: Model>(&self) -> Option<&T> {
        (self as &dyn Any).downcast_ref()
    }
}
