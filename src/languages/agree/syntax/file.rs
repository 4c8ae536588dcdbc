//! A file as a row of chunks. Each is parsed by itself, and is a [piece](Pieces) of its own.

use std::ops::Range;
use std::sync::Arc;

use super::lexer::{Lexeme, Lexer};
use super::model::Entry;
use super::parser::{Input, parse_all};
use super::split::first_cut;
use crate::source::{Diagnostic, FileId, Pieces, Span};

#[derive(Clone, Debug, Default)]
pub struct File {
    pub chunks: Vec<Chunk>,
}

/// One declaration, with the comments that follow it.
#[derive(Clone, Debug)]
pub struct Chunk {
    /// What its spans have in place of a file. A chunk that is parsed again gets a new one.
    pub piece: FileId,
    pub start: u32,
    pub len: u32,
    /// From `start`, how much text was looked at to find where the chunk ends.
    horizon: u32,
    in_library: bool,
    pub entries: Arc<[Entry]>,
    pub diagnostics: Vec<Diagnostic>,
}

impl File {
    /// Always gives a tree, and goes on after an error.
    pub fn parse(text: &str) -> Self {
        let mut file = Self::default();
        file.reparse(text, 0..0, text.len());
        file
    }

    /// Catches up with `text`, in which `inserted` bytes have replaced the bytes at `removed`.
    pub fn reparse(&mut self, text: &str, removed: Range<usize>, inserted: usize) {
        let (edit_start, old_end) = (removed.start as u32, removed.end as u32);
        let new_end = edit_start + inserted as u32;
        let sees_edit = |chunk: &Chunk| chunk.start.saturating_add(chunk.horizon) > edit_start;
        let first = self.chunks.iter().position(sees_edit).unwrap_or(0);
        let mut old = self.chunks.split_off(first).into_iter().peekable();
        let (mut start, mut in_library) =
            old.peek().map_or((0, false), |c| (c.start, c.in_library));
        let (mut inputs, mut unparsed) = (Vec::new(), Vec::new());
        while (start as usize) < text.len() {
            let is_same = |chunk: &Chunk, at| (chunk.start, chunk.in_library) == (at, in_library);
            if start >= new_end {
                let old_start = start - new_end + old_end;
                while old.next_if(|chunk| chunk.start < old_start).is_some() {}
                if old.peek().is_some_and(|chunk| is_same(chunk, old_start)) {
                    self.chunks.extend(old.map(|chunk| Chunk {
                        start: chunk.start - old_end + new_end,
                        ..chunk
                    }));
                    break;
                }
            }
            let cut = first_cut(&text[start as usize..], in_library);
            let (len, horizon) = (cut.len, cut.horizon);
            let is_kept =
                |c: &Chunk| is_same(c, start) && c.len == len && start + len <= edit_start;
            let chunk = old.next_if(is_kept).unwrap_or_else(|| {
                let (piece, own) = (Pieces::new_id(), &text[start as usize..][..len as usize]);
                inputs.push(Input::new(piece, own, in_library));
                unparsed.push(self.chunks.len());
                Chunk {
                    piece,
                    start,
                    len,
                    horizon,
                    in_library,
                    entries: Arc::default(),
                    diagnostics: Vec::new(),
                }
            });
            self.chunks.push(Chunk { horizon, ..chunk });
            (start, in_library) = (start + len, cut.ends_in_library);
        }
        for (at, (entries, errors)) in unparsed.into_iter().zip(parse_all(&inputs)) {
            (self.chunks[at].entries, self.chunks[at].diagnostics) = (entries.into(), errors);
        }
    }

    /// The number of the chunk that holds the byte at `offset`.
    pub fn chunk_at(&self, offset: u32) -> usize {
        (self.chunks).partition_point(|chunk| chunk.start + chunk.len <= offset)
    }
}

impl Chunk {
    /// Its lexemes and comments in order, each with its place in the file.
    pub fn lexemes(&self, file: FileId, text: &str) -> impl Iterator<Item = (Lexeme, Span)> {
        let own = &text[self.start as usize..][..self.len as usize];
        let mut lexer = Lexer::new(own, self.in_library);
        let mut lexemes: Vec<Lexeme> = lexer.by_ref().collect();
        lexemes.append(&mut lexer.comments);
        lexemes.sort_by_key(|lexeme| lexeme.start);
        let place = move |l: Lexeme| (l, Span::relative(l.start, l.end).placed(file, self.start));
        lexemes.into_iter().map(place)
    }
}
