//! AADL with AGREE annexes, as the workspace sees it.

use std::ops::Range;
use std::sync::Arc;

use super::syntax::{self, File};
use super::{AadlModel, outline};
use crate::languages::{Language, Model, Neighbours, Parsed};
use crate::source::{FileId, Span, Text};
use crate::typing::Token;

pub struct Aadl;

impl Language for Aadl {
    fn id(&self) -> &'static str {
        "aadl"
    }

    fn extensions(&self) -> &'static [&'static str] {
        &["aadl"]
    }

    fn what_a_contract_is(&self) -> &'static str {
        "a component type with AGREE guarantees"
    }

    fn keywords(&self) -> &'static [&'static str] {
        syntax::AGREE_KEYWORDS
    }

    fn is_name(&self, name: &str) -> bool {
        syntax::is_name(name)
    }

    fn same_name(&self, one: &str, other: &str) -> bool {
        one.eq_ignore_ascii_case(other)
    }

    fn searches_folders(&self) -> bool {
        true
    }

    fn parse(&self, file: FileId, text: &str) -> Arc<dyn Parsed> {
        let syntax = Arc::new(File::parse(file, text));
        Arc::new(ParsedFile { file, syntax })
    }

    fn model(
        &self,
        file: FileId,
        neighbours: &mut dyn Neighbours,
        _: Option<&dyn Model>,
    ) -> Arc<dyn Model> {
        Arc::new(AadlModel::new(file, neighbours))
    }
}

struct ParsedFile {
    file: FileId,
    syntax: Arc<File>,
}

pub fn syntax_of(neighbours: &mut dyn Neighbours, file: FileId) -> Arc<File> {
    neighbours.syntax::<ParsedFile>(&Aadl, file).syntax.clone()
}

impl Parsed for ParsedFile {
    fn reparsed(self: Arc<Self>, text: &str, _: Range<usize>, _: usize) -> Arc<dyn Parsed> {
        Aadl.parse(self.file, text)
    }

    fn tokens(&self, _: FileId, text: &Text) -> Vec<Token> {
        outline::tokens(&self.syntax, text)
    }

    fn blocks(&self, _: FileId) -> Vec<Span> {
        self.syntax.blocks.clone()
    }

    fn comments(&self, _: FileId, _: &Text, _: Option<u32>) -> Vec<Span> {
        outline::comments(&self.syntax).collect()
    }

    /// Connections and the like may name what is declared outside an annex.
    fn knows_every_use(&self, name: Span) -> bool {
        (self.syntax.lexemes.iter()).any(|lexeme| lexeme.in_annex && lexeme.span == name)
    }
}
