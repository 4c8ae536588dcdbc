//! Turns text into lexemes. Keywords are words like any other, since both languages ignore case
//! and older models use later keywords as names.

use std::ops::Range;

use logos::{Lexer, Logos};

use crate::source::{FileId, Span};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\r\n\x0b\x0c\x1a\u{a0}\u{2000}-\u{200b}\u{202f}\u{3000}\u{feff}]+")]
pub enum Token {
    #[regex("[a-zA-Z_][a-zA-Z0-9_]*")]
    Word,
    #[regex(r"[0-9][0-9_]*(#[0-9a-fA-F_]+#|[eE]\+?[0-9]+)?")]
    Integer,
    #[regex(r"[0-9][0-9_]*\.[0-9][0-9_]*([eE][+-]?[0-9]+)?")]
    Decimal,
    #[regex("[\"']", string)]
    String,
    #[token("--", comment)]
    Comment,
    #[regex(r"::|:=|\.\.|\+?=>|<=>|<?->|<=|>=|<>|!=|\[\||\|\]|[-+*/^=<>.,:;(){}\[\]]")]
    Symbol,
    #[token("{**")]
    OpenAnnex,
    CloseAnnex,
    /// The inside of an annex other than AGREE's.
    Foreign,
    Invalid,
}

#[derive(Clone, Copy, Debug)]
pub struct Lexeme {
    pub token: Token,
    pub span: Span,
    pub in_annex: bool,
}

/// The words that AADL reserves.
const AADL_KEYWORDS: &str = "aadlboolean aadlinteger aadlreal aadlstring abstract access all and \
    annex applies binding bus calls classifier compute connections constant data delta device end \
    enumeration event extends false feature features flow flows group implementation in inherit \
    initial internal inverse is list memory mode modes none not of or out package parameter path \
    port private process processor properties property prototypes provides public range record \
    reference refined renames requires self set sink source subcomponents subprogram system thread \
    to true type units virtual with";

#[rustfmt::skip]
pub const AGREE_KEYWORDS: &[&str] = &[
    "Get_Property", "agree_input", "always", "and", "assert", "assign", "assume", "bool", "const",
    "div", "else", "enum", "eq", "event", "exists", "false", "flatmap", "floor", "foldl", "foldr",
    "forall", "fun", "guarantee", "if", "in", "indices", "initially", "int", "into", "lemma", "let",
    "mod", "node", "not", "or", "pre", "prev", "property", "reachable", "real", "returns", "struct",
    "tel", "then", "this", "true", "type", "var",
];

impl Lexeme {
    pub fn is_keyword(self, text: &str) -> bool {
        self.token == Token::Word && is_keyword(&text[self.span.range()], self.in_annex)
    }
}

fn is_keyword(word: &str, in_annex: bool) -> bool {
    let same = |keyword: &str| keyword.eq_ignore_ascii_case(word);
    match in_annex {
        true => AGREE_KEYWORDS.iter().copied().any(same),
        false => AADL_KEYWORDS.split(' ').any(same),
    }
}

/// Whether `name` can be declared both inside and outside an annex.
pub fn is_name(name: &str) -> bool {
    let is_part = |part: &str| !part.is_empty() && part.chars().all(|c| c.is_ascii_alphanumeric());
    let is_word = name.starts_with(char::is_alphabetic) && name.split('_').all(is_part);
    is_word && !is_keyword(name, true) && !is_keyword(name, false)
}

pub fn lex(file: FileId, text: &str) -> Vec<Lexeme> {
    let mut lexemes: Vec<Lexeme> = Vec::new();
    let lexeme = |token, range: Range<usize>, in_annex| {
        let (start, end) = (range.start as u32, range.end as u32);
        Lexeme {
            token,
            span: Span { file, start, end },
            in_annex,
        }
    };
    let mut lexer = Token::lexer(text);
    while let Some(token) = lexer.next() {
        let before = lexemes.iter().rfind(|l| l.token != Token::Comment).copied();
        lexemes.push(lexeme(token.unwrap_or(Token::Invalid), lexer.span(), false));
        if token != Ok(Token::OpenAnnex) {
            continue;
        }
        // AADL ends an annex at the first `**}`, even inside a comment or a string.
        let (start, rest) = (lexer.span().end, lexer.remainder());
        let length = rest.find("**}").unwrap_or(rest.len());
        if before.is_some_and(|name| text[name.span.range()].eq_ignore_ascii_case("agree")) {
            lexemes.extend(Token::lexer(&rest[..length]).spanned().map(|(token, at)| {
                let token = token.unwrap_or(Token::Invalid);
                lexeme(token, start + at.start..start + at.end, true)
            }));
        } else {
            lexemes.push(lexeme(Token::Foreign, start..start + length, true));
        }
        lexer.bump(rest.len().min(length + "**}".len()));
        if length < rest.len() {
            let close = start + length..lexer.span().end;
            lexemes.push(lexeme(Token::CloseAnnex, close, false));
        }
    }
    lexemes
}

fn comment(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    lexer.bump(rest.find(['\n', '\r']).unwrap_or(rest.len()));
}

/// A string may span lines. One that is still open after a line's final `;` ends there instead,
/// so that a missing quote does not swallow the annex.
fn string(lexer: &mut Lexer<Token>) -> Token {
    let (quote, rest) = (lexer.slice(), lexer.remainder());
    let mut characters = rest.char_indices();
    let (token, length) = loop {
        match characters.next() {
            None => break (Token::Invalid, rest.len()),
            Some((at, found)) if quote.starts_with(found) => break (Token::String, at + 1),
            Some((_, '\\')) => drop(characters.next()),
            Some((at, '\n' | '\r')) if rest[..at].trim_end_matches([' ', '\t']).ends_with(';') => {
                break (Token::Invalid, at);
            }
            Some(_) => {}
        }
    };
    lexer.bump(length);
    token
}
