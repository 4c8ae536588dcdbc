//! The tokens of one sentence or declaration, with their places.

use std::ops::Range;

use logos::Logos;

use super::names::canonical;
use super::token::{Token, quoted_length};
use crate::source::Span;
use crate::syntax::tree::Name;

#[derive(Clone, Copy)]
pub struct Lexicon {
    /// An assignment is Lustre, where `->` is no implication.
    pub is_lustre: bool,
    /// Only a `.fret` file has `//`.
    pub has_comments: bool,
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
}

pub struct Input<'a> {
    pub is_lustre: bool,
    pub tokens: Vec<Token>,
    pub comments: Vec<Span>,
    written: Vec<(&'a str, Span)>,
    start: u32,
}

impl<'a> Input<'a> {
    /// `place` tells where an offset of `text` is stored, which escapes can make uneven.
    pub fn new(text: &'a str, lexicon: Lexicon, place: impl Fn(usize) -> u32) -> Self {
        let mut input = Self {
            is_lustre: lexicon.is_lustre,
            tokens: Vec::new(),
            comments: Vec::new(),
            written: Vec::new(),
            start: place(0),
        };
        let mut lexer = Token::lexer(text);
        while let Some(found) = lexer.next() {
            let rest = &text[lexer.span().start..];
            let line = || rest.find(['\n', '\r']).unwrap_or(rest.len());
            let (token, length) = match found {
                Ok(Token::Word) => (Token::of_word(lexer.slice(), lexicon.is_lustre), 0),
                Ok(Token::Quoted) => match quoted_length(rest) {
                    Some(length) => (Token::Quoted, length),
                    None => (Token::Unclosed, rest.trim_end().len()),
                },
                Ok(Token::Comment) if lexicon.has_comments => (Token::Comment, line()),
                Ok(Token::Minus) if lexicon.is_lustre && rest.starts_with("--") => {
                    (Token::Comment, line())
                }
                Ok(Token::Comment) | Err(()) => (Token::Invalid, 0),
                Ok(token) => (token, 0),
            };
            lexer.bump(length.saturating_sub(lexer.span().len()));
            let span = Span::relative(place(lexer.span().start), place(lexer.span().end));
            if token == Token::Comment {
                input.comments.push(span);
            } else {
                input.tokens.push(token);
                input.written.push((lexer.slice(), span));
            }
        }
        input
    }

    /// Drops the first tokens, which something else has read.
    pub fn skip(&mut self, count: usize) {
        self.start = self.span(count..count).end;
        self.tokens.drain(..count);
        self.written.drain(..count);
    }

    /// An empty range lies at the end of the token before it.
    pub fn span(&self, tokens: Range<usize>) -> Span {
        let last = self.written[..tokens.end.min(self.written.len())].last();
        let end = last.map_or(self.start, |(_, span)| span.end);
        let first = self.written.get(tokens.start);
        Span::relative(first.map_or(end, |(_, span)| span.start.min(end)), end)
    }

    pub fn whole(&self) -> Span {
        self.span(0..self.tokens.len())
    }

    pub fn token(&self, at: usize) -> Option<Token> {
        self.tokens.get(at).copied()
    }

    /// Empty past the end.
    pub fn slice(&self, at: usize) -> &'a str {
        self.written.get(at).map_or("", |&(text, _)| text)
    }

    pub fn name(&self, at: usize) -> Name {
        Name {
            text: canonical(self.slice(at)),
            span: self.span(at..at + 1),
        }
    }

    pub fn lexemes(&self) -> impl Iterator<Item = Lexeme> {
        let pairs = self.tokens.iter().zip(&self.written);
        pairs.map(|(&token, &(_, span))| Lexeme { token, span })
    }
}
