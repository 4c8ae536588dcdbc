//! What the grammar reads of one chunk. The methods take ranges of tokens.

use std::ops::Range;

use super::super::lexer::{Lexeme, Lexer};
use super::super::path::Path;
use super::super::token::Token;
use crate::source::{FileId, Span};
use crate::syntax::tree::Name;

pub struct Input<'a> {
    piece: FileId,
    pub text: &'a str,
    lexemes: Vec<Lexeme>,
    pub tokens: Vec<Token>,
    pub in_library: bool,
}

impl<'a> Input<'a> {
    pub fn new(piece: FileId, text: &'a str, in_library: bool) -> Self {
        let lexemes: Vec<Lexeme> = Lexer::new(text, in_library).collect();
        Self {
            piece,
            text,
            tokens: lexemes.iter().map(|lexeme| lexeme.token).collect(),
            lexemes,
            in_library,
        }
    }

    /// An empty range lies at the end of the token before it.
    pub fn span(&self, tokens: Range<usize>) -> Span {
        let end = (tokens.end.checked_sub(1)).map_or(0, |last| self.lexemes[last].end);
        let start = self.lexemes.get(tokens.start).map_or(end, |l| l.start);
        let (file, start) = (self.piece, start.min(end));
        Span { file, start, end }
    }

    pub fn slice(&self, at: usize) -> &'a str {
        &self.text[self.lexemes[at].range()]
    }

    /// The tokens as one name, without what stands between them.
    pub fn name(&self, tokens: Range<usize>) -> Name {
        let text = match tokens.len() {
            1 => self.slice(tokens.start).into(),
            _ => String::from_iter(tokens.clone().map(|at| self.slice(at))).into(),
        };
        let span = self.span(tokens);
        Name { text, span }
    }

    pub fn path(&self, Range { start, mut end }: Range<usize>) -> Path {
        let has_suffix = end - start > 2 && self.tokens[end - 2] == Token::Dot;
        let suffix = has_suffix.then(|| self.name(end - 1..end));
        end -= 2 * usize::from(has_suffix);
        Path {
            package: (end - start > 2).then(|| self.name(start..end - 2)),
            name: self.name(end - 1..end),
            suffix,
        }
    }

    /// A string's content, with each run of white space as one blank.
    pub fn string(&self, at: usize) -> Name {
        let (quoted, span) = (self.slice(at), self.span(at..at + 1));
        let words: Vec<&str> = quoted[1..quoted.len() - 1].split_whitespace().collect();
        Name {
            text: words.join(" ").replace("\\\"", "\"").into(),
            span: Span {
                start: span.start + 1,
                end: span.end - 1,
                ..span
            },
        }
    }
}
