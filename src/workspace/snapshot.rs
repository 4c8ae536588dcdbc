//! The workspace at one moment. It never changes and reads no disk, so any thread may ask it.

use std::path::Path;
use std::sync::{Arc, LazyLock};

use indexmap::IndexMap;

use super::analysis::Analysis;
use super::contracts::Contracts;
use super::outline;
use super::source_file::SourceFile;
use crate::languages::{Language, Parsed};
use crate::source::{Diagnostic, FileId, Span, Text};
use crate::typing::{Definition, Fold, Index, Phrase, Token};

/// It has the text of every file. Of one that it was not asked to analyse, it knows no more: the
/// other answers are then empty.
pub struct Snapshot {
    files: Arc<Vec<SourceFile>>,
    analysed: Analysed,
}

type Analysed = IndexMap<FileId, (Arc<Analysis>, Arc<dyn Parsed>)>;

impl Snapshot {
    pub(super) fn new(files: Arc<Vec<SourceFile>>, analysed: Analysed) -> Self {
        Self { files, analysed }
    }

    fn file(&self, file: FileId) -> &SourceFile {
        &self.files[file.0 as usize]
    }

    fn analysis(&self, file: FileId) -> Option<&Arc<Analysis>> {
        Some(&self.analysed.get(&file)?.0)
    }

    fn parsed(&self, file: FileId) -> Option<&dyn Parsed> {
        Some(&*self.analysed.get(&file)?.1)
    }

    pub fn analysed_files(&self) -> impl Iterator<Item = FileId> {
        self.analysed.keys().copied()
    }

    pub fn path(&self, file: FileId) -> Option<&Path> {
        self.file(file).path.as_deref()
    }

    pub fn language(&self, file: FileId) -> &'static dyn Language {
        self.file(file).language
    }

    pub fn text(&self, file: FileId) -> &Text {
        &self.file(file).text
    }

    /// Syntax, name, type and cycle errors and warnings, in text order. Each lies in `file`.
    pub fn diagnostics(&self, file: FileId) -> &[Diagnostic] {
        self.analysis(file).map_or(&[], |found| &found.diagnostics)
    }

    /// The other files whose declarations `file` sees.
    pub fn dependencies(&self, file: FileId) -> impl Iterator<Item = FileId> {
        (self.analysis(file).into_iter()).flat_map(|analysis| analysis.dependencies())
    }

    /// The names of the file's contracts, also of those with errors. Lowers nothing.
    pub fn contract_names(&self, file: FileId) -> impl Iterator<Item = Span> {
        self.analysis(file).into_iter().flat_map(|analysis| {
            let (program, declared) = (analysis.model.program(), analysis.model.contracts());
            declared.iter().map(|one| program.name_span(one.root))
        })
    }

    pub fn index(&self, file: FileId) -> &Arc<Index> {
        static EMPTY: LazyLock<Arc<Index>> = LazyLock::new(Arc::default);
        self.analysis(file).map_or(&EMPTY, |analysis| {
            (analysis.index).get_or_init(|| Arc::new(analysis.model.index(self.text(file))))
        })
    }

    /// The definition whose name is at `name`.
    pub fn definition(&self, name: Span) -> Option<&Definition> {
        self.index(name.file).definition(name)
    }

    /// A definition's description, or the comment just above it or after it, as plain text.
    pub fn documentation(&self, definition: &Definition) -> Option<String> {
        let Span { file, start, .. } = definition.name_span;
        let (parsed, text) = (self.parsed(file)?, self.text(file));
        let comments = outline::runs(text, parsed.comments(file, text, Some(start)));
        let described = parsed.description(definition.name_span);
        described.or_else(|| outline::comment_on(text, &comments, definition))
    }

    /// The fields of the file's sentences, in text order.
    pub fn phrases(&self, file: FileId) -> Vec<(Span, Phrase)> {
        (self.parsed(file)).map_or_else(Vec::new, |parsed| parsed.phrases(file))
    }

    /// The statement at `offset`, and paragraphs that say it in plain words.
    pub fn paraphrase(&self, file: FileId, offset: u32) -> Option<(Span, Vec<String>)> {
        self.parsed(file)?.paraphrase(file, self.text(file), offset)
    }

    /// False if text that its language passes over may use the definition too.
    pub fn knows_every_use(&self, definition: &Definition) -> bool {
        let name = definition.name_span;
        (self.parsed(name.file)).is_some_and(|parsed| parsed.knows_every_use(name))
    }

    /// The places that hold the path of another file, which counts from this one's folder.
    pub fn paths(&self, file: FileId) -> Vec<Span> {
        (self.parsed(file)).map_or_else(Vec::new, |parsed| parsed.paths(file, self.text(file)))
    }

    pub fn folds(&self, file: FileId) -> Vec<Fold> {
        let (Some(parsed), text) = (self.parsed(file), self.text(file)) else {
            return Vec::new();
        };
        let comments = outline::runs(text, parsed.comments(file, text, None));
        outline::folds_of(text, &parsed.blocks(file), &comments)
    }

    /// Everything but white space and punctuation, in text order.
    pub fn tokens(&self, file: FileId) -> Vec<Token> {
        (self.parsed(file)).map_or_else(Vec::new, |parsed| parsed.tokens(file, self.text(file)))
    }

    /// The contracts of `file`. Only those that differ from their `earlier` selves are lowered.
    pub fn contracts(&self, file: FileId, earlier: &Contracts) -> Contracts {
        let lower = |analysis| Contracts::new(analysis, &self.files, earlier);
        self.analysis(file).map(lower).unwrap_or_default()
    }

    /// Whether `contracts` are those of `file` as it is here.
    pub fn has_contracts(&self, file: FileId, contracts: &Contracts) -> bool {
        (self.analysis(file)).is_some_and(|analysis| contracts.rest_on(analysis))
    }
}
