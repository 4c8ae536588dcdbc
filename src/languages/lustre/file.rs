//! A file as a row of chunks, each parsed by itself, with spans that count from its own start.

use std::ops::Range;
use std::sync::Arc;

use super::keywords::mark_keywords;
use super::lexer::{Lexeme, lex};
use super::parser::parse_pieces;
use super::split::first_piece;
use super::token::Token;
use crate::source::Diagnostic;
use crate::syntax::tree::{Item, Name};

#[derive(Clone, Debug, Default)]
pub struct File {
    pub chunks: Vec<Chunk>,
}

/// One top-level declaration, with the comments that follow it.
#[derive(Clone, Debug, Default)]
pub struct Chunk {
    pub start: u32,
    pub len: u32,
    /// From `start`, how much text was looked at to find where the chunk ends.
    horizon: u32,
    /// `const a = 1; b = 2;` is two items.
    pub items: Vec<Arc<Item>>,
    pub include: Option<Include>,
    pub diagnostics: Vec<Diagnostic>,
}

#[derive(Clone, Debug)]
pub struct Include {
    pub path: Name,
    /// LustreC's `#open`, whose libraries come with that compiler and are often not at hand.
    pub is_library: bool,
}

impl File {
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
        let mut first = self.chunks.iter().position(sees_edit).unwrap_or(0);
        let mut start = self.chunks.get(first).map_or(0, |chunk| chunk.start);
        let mut last = self.chunks.len();
        let (mut pieces, mut places) = (Vec::new(), Vec::new());
        while (start as usize) < text.len() {
            if start >= new_end {
                let old_start = start - new_end + old_end;
                if let Ok(at) = self.chunks[first..].binary_search_by_key(&old_start, |c| c.start) {
                    last = first + at;
                    break;
                }
            }
            let rest = &text[start as usize..];
            let piece = first_piece(rest);
            let (len, horizon) = (piece.len, piece.horizon);
            match self.chunks.get_mut(first) {
                Some(old) if pieces.is_empty() && old.len == len && start + len <= edit_start => {
                    old.horizon = horizon;
                    first += 1;
                }
                _ => {
                    pieces.push((&rest[..len as usize], piece.lexemes));
                    places.push((start, len, horizon));
                }
            }
            start += len;
        }
        for chunk in &mut self.chunks[last..] {
            chunk.start = chunk.start - old_end + new_end;
        }
        let parsed = parse_pieces(pieces).into_iter().zip(places);
        let placed = parsed.map(|(chunk, (start, len, horizon))| Chunk {
            start,
            len,
            horizon,
            ..chunk
        });
        self.chunks.splice(first..last, placed);
    }
}

impl Chunk {
    /// The chunk's lexemes with their keywords marked, at their places in the file's `text`.
    pub fn lexemes(&self, text: &str) -> Vec<Lexeme> {
        let text = &text[self.start as usize..(self.start + self.len) as usize];
        let (mut code, comments): (Vec<_>, Vec<_>) =
            lex(text).partition(|lexeme| lexeme.token != Token::Comment);
        mark_keywords(&mut code, text);
        code.extend(comments);
        code.sort_by_key(|lexeme| lexeme.start);
        for lexeme in &mut code {
            (lexeme.start, lexeme.end) = (lexeme.start + self.start, lexeme.end + self.start);
        }
        code
    }
}
