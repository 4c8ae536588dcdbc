//! The syntax of one file, as the workspace keeps it.

use std::fmt;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::syntax::model::Entry;
use super::syntax::{self, Chunk, File, Lexeme, Token, is_reserved};
use super::unit::Unit;
use crate::languages::Parsed;
use crate::source::{Diagnostic, FileId, Pieces, Span, Text};
use crate::typing::{self, TokenClass};

/// A search for a package asks each file of a project only what it declares. So a file is parsed
/// when more is asked.
pub struct ParsedFile {
    pub file: FileId,
    /// Empty if `contents` was set from the start.
    text: Box<str>,
    package_names: OnceLock<Vec<String>>,
    contents: OnceLock<Contents>,
}

pub struct Contents {
    pub syntax: File,
    pub units: Vec<Arc<Unit>>,
    pub errors: Vec<Diagnostic>,
}

impl Contents {
    fn new(file: FileId, syntax: File) -> Self {
        let (packages, errors) = syntax::packages(file, &syntax);
        Self {
            units: (packages.into_iter().map(Unit::new).map(Arc::new)).collect(),
            syntax,
            errors,
        }
    }
}

impl ParsedFile {
    pub fn new(file: FileId, text: &str) -> Self {
        Self {
            file,
            text: text.into(),
            package_names: OnceLock::new(),
            contents: OnceLock::new(),
        }
    }

    pub fn contents(&self) -> &Contents {
        (self.contents).get_or_init(|| Contents::new(self.file, File::parse(&self.text)))
    }

    /// Its packages whose name in lower case is `key`.
    pub fn units_named(&self, key: &str) -> impl Iterator<Item = &Arc<Unit>> {
        let names = || (self.package_names).get_or_init(|| syntax::package_names(&self.text));
        let may_have = self.contents.get().is_some() || names().iter().any(|name| name == key);
        let units = may_have.then(|| &self.contents().units);
        (units.into_iter().flatten()).filter(move |unit| *unit.key == *key)
    }

    pub fn add_pieces(&self, pieces: &mut Pieces) {
        (self.chunks().iter()).for_each(|chunk| pieces.add(chunk.piece, self.file, chunk.start));
    }

    fn chunks(&self) -> &[Chunk] {
        &self.contents().syntax.chunks
    }
}

/// Without the ids of the chunks, so that equal texts give equal output.
impl fmt::Debug for ParsedFile {
    fn fmt(&self, out: &mut fmt::Formatter) -> fmt::Result {
        let shown = |chunk: &Chunk| format!("{chunk:?}").replace(&format!("{:?}", chunk.piece), "");
        (self.chunks().iter()).try_for_each(|chunk| writeln!(out, "{}", shown(chunk)))
    }
}

impl Parsed for ParsedFile {
    fn reparsed(
        self: Arc<Self>,
        text: &str,
        removed: Range<usize>,
        inserted: usize,
    ) -> Arc<dyn Parsed> {
        let Some(contents) = self.contents.get() else {
            return Arc::new(Self::new(self.file, text));
        };
        let mut syntax = contents.syntax.clone();
        syntax.reparse(text, removed, inserted);
        Arc::new(Self {
            contents: Contents::new(self.file, syntax).into(),
            ..Self::new(self.file, "")
        })
    }

    fn tokens(&self, file: FileId, text: &Text) -> Vec<typing::Token> {
        let lexemes = (self.chunks().iter()).flat_map(|chunk| chunk.lexemes(file, text.as_str()));
        let token = |(lexeme, span)| {
            class(lexeme, text.slice(span)).map(|class| typing::Token { span, class })
        };
        lexemes.filter_map(token).collect()
    }

    fn blocks(&self, file: FileId) -> Vec<Span> {
        let units = self.contents().units.iter();
        let mut blocks: Vec<Span> = units.map(|unit| unit.package.span).collect();
        let mut library: Option<Span> = None;
        for chunk in self.chunks() {
            let place = |span: Span| span.placed(file, chunk.start);
            for entry in chunk.entries.iter() {
                match entry {
                    Entry::Classifier(classifier) => {
                        blocks.push(place(classifier.span));
                        blocks.extend(classifier.annexes.iter().map(|annex| place(annex.span)));
                        blocks.extend(classifier.specs().map(|spec| place(spec.span)));
                    }
                    Entry::Spec(spec) => blocks.push(place(spec.span)),
                    Entry::LibraryStart(span) => library = Some(place(*span)),
                    Entry::LibraryEnd(span) => {
                        let end = place(*span).end;
                        blocks.extend(library.take().map(|start| Span { end, ..start }));
                    }
                    _ => {}
                }
            }
        }
        blocks
    }

    fn comments(&self, file: FileId, text: &Text, near: Option<u32>) -> Vec<Span> {
        // The comments above a declaration belong to the chunk before it.
        let chunks = near.map_or(self.chunks(), |offset| {
            let at = self.contents().syntax.chunk_at(offset);
            &self.chunks()[at.saturating_sub(1)..self.chunks().len().min(at + 2)]
        });
        let lexemes = (chunks.iter()).flat_map(|chunk| chunk.lexemes(file, text.as_str()));
        let comments = lexemes.filter(|(lexeme, _)| lexeme.token == Token::Comment);
        comments.map(|(_, span)| span).collect()
    }

    /// Connections and the like may name what is declared outside an annex.
    fn knows_every_use(&self, name: Span) -> bool {
        let chunk = (self.chunks()).get(self.contents().syntax.chunk_at(name.start));
        chunk.is_some_and(|chunk| {
            let holds = |span: Span| span.touches(name.start - chunk.start);
            chunk.entries.iter().any(|entry| match entry {
                Entry::Classifier(classifier) => classifier.specs().any(|spec| holds(spec.span)),
                Entry::Spec(spec) => holds(spec.span),
                _ => false,
            })
        })
    }
}

fn class(lexeme: Lexeme, written: &str) -> Option<TokenClass> {
    Some(match lexeme.token {
        Token::Bool | Token::Int | Token::Real => TokenClass::Type,
        Token::Word if lexeme.in_annex && written.eq_ignore_ascii_case("this") => {
            TokenClass::Keyword
        }
        Token::Word if !lexeme.in_annex && is_reserved(written, false) => TokenClass::Keyword,
        Token::Word => TokenClass::Name,
        Token::Integer | Token::Decimal => TokenClass::Number,
        Token::String => TokenClass::String,
        Token::Comment => TokenClass::Comment,
        Token::OpenAnnex | Token::CloseAnnex => TokenClass::Annotation,
        token if token.is_keyword() => TokenClass::Keyword,
        token if token.is_operator() => TokenClass::Operator,
        _ => return None,
    })
}
