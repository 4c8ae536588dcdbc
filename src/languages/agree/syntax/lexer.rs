//! Turns text into lexemes, from any place between two declarations.

use std::collections::VecDeque;
use std::ops::Range;

use logos::Logos;

use super::keywords::{Around, candidate};
use super::token::{LexerState, Token};

/// How many bytes past a lexeme's end the lexer may have looked.
const LOOKAHEAD: usize = 12;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    pub token: Token,
    pub in_annex: bool,
    pub start: u32,
    pub end: u32,
}

impl Lexeme {
    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }
}

/// Gives all lexemes but the comments.
pub struct Lexer<'a> {
    tokens: logos::Lexer<'a, Token>,
    /// Whether the last word that was read names AGREE's annex.
    after_agree: bool,
    /// Lexemes whose keywords are only candidates yet.
    ahead: VecDeque<Lexeme>,
    before: Token,
    /// Those that were passed so far.
    pub comments: Vec<Lexeme>,
}

impl<'a> Lexer<'a> {
    pub fn new(text: &'a str, in_annex: bool) -> Self {
        Self {
            tokens: Token::lexer_with_extras(text, LexerState { in_annex, seen: 0 }),
            after_agree: false,
            ahead: VecDeque::new(),
            before: Token::Semicolon,
            comments: Vec::new(),
        }
    }

    /// What the next two lexemes may be. A `;` stands for the end of the text.
    pub fn peek(&self) -> [Token; 2] {
        [0, 1].map(|at| self.ahead.get(at).map_or(Token::Semicolon, |l| l.token))
    }

    /// An edit at or after this offset cannot change what was given or peeked at so far.
    pub fn horizon(&self) -> u32 {
        (self.tokens.span().end.max(self.tokens.extras.seen) + LOOKAHEAD) as u32
    }

    fn read(&mut self) -> Option<()> {
        let in_annex = self.tokens.extras.in_annex;
        let mut token = self.tokens.next()?.unwrap_or(Token::Invalid);
        let (text, Range { start, end }) = (self.tokens.slice(), self.tokens.span());
        if token == Token::Word {
            token = candidate(text, in_annex);
        }
        let lexeme = Lexeme {
            token,
            in_annex: in_annex && token != Token::CloseAnnex,
            start: start as u32,
            end: end as u32,
        };
        if token == Token::Comment {
            self.comments.push(lexeme);
            return Some(());
        }
        self.ahead.push_back(lexeme);
        match token {
            Token::CloseAnnex => self.tokens.extras.in_annex = false,
            Token::OpenAnnex if in_annex || self.after_agree => self.tokens.extras.in_annex = true,
            Token::OpenAnnex => {
                let rest = self.tokens.remainder();
                self.tokens.bump(rest.find("**}").unwrap_or(rest.len()));
                self.ahead.push_back(Lexeme {
                    token: Token::Foreign,
                    start: lexeme.end,
                    end: self.tokens.span().end as u32,
                    ..lexeme
                });
            }
            _ => {}
        }
        self.after_agree = text.eq_ignore_ascii_case("agree");
        Some(())
    }
}

impl Iterator for Lexer<'_> {
    type Item = Lexeme;

    fn next(&mut self) -> Option<Lexeme> {
        while self.ahead.len() < 3 && self.read().is_some() {}
        let mut lexeme = self.ahead.pop_front()?;
        let (before, after) = (self.before, self.peek());
        let around = Around { before, after };
        if lexeme.token.is_keyword() && !around.is_keyword(lexeme.token, lexeme.in_annex) {
            lexeme.token = Token::Word;
        }
        self.before = lexeme.token;
        Some(lexeme)
    }
}

/// The names of the packages and property sets in `text`, in lower case. Parses nothing.
pub fn package_names(text: &str) -> Vec<String> {
    use Token::*;
    let (mut names, mut before) = (Vec::new(), Semicolon);
    let mut lexer = Lexer::new(text, false).peekable();
    while let Some(Lexeme { token, .. }) = lexer.next() {
        if token == Package && before != Renames || (before, token) == (Property, Set) {
            let (mut name, mut wanted) = (std::string::String::new(), Word);
            while let Some(part) = lexer.next_if(|part| part.token == wanted) {
                name.push_str(&text[part.range()]);
                wanted = if wanted == Word { ColonColon } else { Word };
            }
            names.push(name.trim_end_matches(':').to_ascii_lowercase());
        }
        before = token;
    }
    names
}
