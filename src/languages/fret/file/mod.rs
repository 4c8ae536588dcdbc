//! A `.fret` file as a row of chunks, each of which is one declaration and is parsed by itself.

mod assembly;
mod declaration;
mod layout;
mod variables;

use std::ops::Range;
use std::sync::Arc;

use super::component::{Requirement, note};
use super::paraphrase::paraphrase;
use crate::languages::Parsed;
use crate::source::{FileId, Span, Text};
use crate::typing::{Phrase, Token, TokenClass};
use declaration::{Declaration, Kind};
pub use layout::{is_label, last_declaration};

#[derive(Debug, Default)]
pub struct File {
    chunks: Vec<Chunk>,
    line_ending: &'static str,
}

#[derive(Debug)]
struct Chunk {
    start: u32,
    len: u32,
    declaration: Arc<Declaration>,
}

impl File {
    pub fn parse(text: &str) -> Self {
        Self::default().edited(text, 0..0, text.len())
    }

    /// Where a chunk starts depends only on its own first line, and finding that is cheap.
    fn edited(&self, text: &str, removed: Range<usize>, inserted: usize) -> Self {
        let chunk = |own: Range<usize>| {
            let old_start = match own.start.checked_sub(removed.start + inserted) {
                Some(distance) => Some(removed.end + distance),
                None => (own.end <= removed.start).then_some(own.start),
            };
            let kept = old_start.and_then(|start| {
                let old = self.chunk_at(start as u32)?;
                ((old.start as usize, old.len as usize) == (start, own.len())).then_some(old)
            });
            Chunk {
                start: own.start as u32,
                len: own.len() as u32,
                declaration: match kept {
                    Some(old) => old.declaration.clone(),
                    None => Arc::new(Declaration::parse(&text[own])),
                },
            }
        };
        Self {
            chunks: layout::chunks(text).into_iter().map(chunk).collect(),
            line_ending: layout::line_ending(text),
        }
    }

    fn chunk_at(&self, offset: u32) -> Option<&Chunk> {
        let started = self.chunks.partition_point(|chunk| chunk.start <= offset);
        self.chunks[..started].last()
    }

    /// How many declarations it has taken over from `earlier`.
    #[cfg(test)]
    pub fn shared_with(&self, earlier: &Self) -> usize {
        let is_old = |new: &&Chunk| {
            (earlier.chunks.iter()).any(|old| Arc::ptr_eq(&old.declaration, &new.declaration))
        };
        self.chunks.iter().filter(is_old).count()
    }
}

impl Chunk {
    fn requirement(&self) -> Option<&Requirement> {
        match &self.declaration.kind {
            Kind::Requirement(requirement) => Some(requirement),
            _ => None,
        }
    }

    fn tokens(&self, file: FileId) -> impl Iterator<Item = Token> {
        self.declaration.tokens.iter().map(move |token| Token {
            span: token.span.placed(file, self.start),
            class: token.class,
        })
    }
}

impl Parsed for File {
    fn reparsed(
        self: Arc<Self>,
        text: &str,
        removed: Range<usize>,
        inserted: usize,
    ) -> Arc<dyn Parsed> {
        Arc::new(self.edited(text, removed, inserted))
    }

    fn tokens(&self, file: FileId, _: &Text) -> Vec<Token> {
        (self.chunks.iter().flat_map(|chunk| chunk.tokens(file))).collect()
    }

    fn blocks(&self, file: FileId) -> Vec<Span> {
        let own =
            (self.chunks.iter()).map(|chunk| chunk.declaration.span.placed(file, chunk.start));
        let components = self.components(file).0.into_iter();
        own.chain(components.map(|component| component.span))
            .collect()
    }

    fn comments(&self, file: FileId, text: &Text, near: Option<u32>) -> Vec<Span> {
        // The comments above a declaration belong to the chunk before it.
        let chunks = near.map_or(&self.chunks[..], |offset| {
            let started = self.chunks.partition_point(|chunk| chunk.start <= offset);
            &self.chunks[started.saturating_sub(2)..started]
        });
        let tokens = chunks.iter().flat_map(|chunk| chunk.tokens(file));
        let prose = tokens.filter(|token| token.class == TokenClass::Comment);
        (prose
            .map(|token| token.span)
            .filter(|&span| text.slice(span).starts_with("//")))
        .collect()
    }

    fn phrases(&self, file: FileId) -> Vec<(Span, Phrase)> {
        let of_chunk = |chunk: &Chunk| {
            let phrases = chunk
                .requirement()
                .into_iter()
                .flat_map(|one| &one.reading.phrases);
            Vec::from_iter(phrases.map(|&(span, phrase)| (span.placed(file, chunk.start), phrase)))
        };
        self.chunks.iter().flat_map(of_chunk).collect()
    }

    fn paraphrase(&self, file: FileId, text: &Text, offset: u32) -> Option<(Span, Vec<String>)> {
        let chunk = self.chunk_at(offset)?;
        let requirement = chunk.requirement()?;
        let lines = paraphrase(requirement, &text.as_str()[chunk.start as usize..])?;
        let span = Span::relative(0, requirement.reading.span.end).placed(file, chunk.start);
        span.touches(offset).then_some((span, lines))
    }

    fn description(&self, name: Span) -> Option<String> {
        let notes = match &self.chunk_at(name.start)?.declaration.kind {
            Kind::Component(_, notes) => notes,
            Kind::Variables(variables) => &variables.first()?.notes,
            Kind::Requirement(requirement) => &requirement.notes,
            Kind::Nothing | Kind::Unknown => return None,
        };
        let found = note(notes, "description").or(note(notes, "rationale"))?;
        Some(found.text.clone())
    }

    fn knows_every_use(&self, _: Span) -> bool {
        !(self.chunks.iter()).any(|chunk| matches!(chunk.declaration.kind, Kind::Unknown))
    }
}
