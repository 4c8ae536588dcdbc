//! Turns text into lexemes. A lexeme's kind never depends on the text before it.

use logos::{Lexer, Logos};

use super::keywords::is_operator_word;
use super::token::Token;
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::signs::{self, PASTED_DASHES, PASTED_QUOTES, meant_by};

/// How many bytes the lexer looks ahead to make sense of a mistake. It keeps lexing linear.
const FARTHEST_LOOK: usize = 4096;
const MOST_MARKS: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Lexeme {
    pub token: Token,
    pub start: u32,
    pub end: u32,
    /// Whether [`complaint`] may have something to say.
    pub suspect: bool,
}

impl Lexeme {
    pub fn text(self, text: &str) -> &str {
        &text[self.start as usize..self.end as usize]
    }

    pub fn span(self) -> Span {
        Span::relative(self.start, self.end)
    }
}

/// All lexemes, comments included. A pasted sign is lexed as what it stands for.
pub fn lex(text: &str) -> impl Iterator<Item = Lexeme> {
    let mut lexer = Token::lexer(text);
    std::iter::from_fn(move || {
        let (token, suspect) = match lexer.next()? {
            Ok(Token::Integer) if ends_in_point(lexer.remainder()) => {
                lexer.bump(1);
                (Token::Decimal, false)
            }
            Ok(Token::BitNot) => match rest_of_name(lexer.remainder()) {
                0 => (Token::BitNot, false),
                length => {
                    lexer.bump(length);
                    (Token::Name, false)
                }
            },
            Ok(Token::Invalid) | Err(()) => {
                let meant = meant_by(lexer.slice()).and_then(|ascii| Token::lexer(ascii).next());
                (meant.and_then(Result::ok).unwrap_or(Token::Invalid), true)
            }
            Ok(token) => {
                use Token::*;
                let suspect =
                    matches!(token, Comment | String | Property | Main | Realizable | Ivc);
                (token, suspect)
            }
        };
        let (start, end) = (lexer.span().start as u32, lexer.span().end as u32);
        Some(Lexeme {
            token,
            start,
            end,
            suspect,
        })
    })
}

/// Older files write `2.` for a real. The point in `2..3` or `t.%0.f` is not part of the number.
fn ends_in_point(rest: &str) -> bool {
    let continues = |c: char| c == '.' || c == '%' || c == '_' || c.is_alphabetic();
    (rest.strip_prefix('.')).is_some_and(|after| !after.starts_with(continues))
}

/// JKind allows a name to end in `!`.
pub(super) fn name(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    lexer.bump(without_comparison(
        rest,
        rest.len() - rest.trim_start_matches('!').len(),
    ));
}

/// JKind allows a name to start with `!`. This is the length of what follows that sign.
fn rest_of_name(rest: &str) -> usize {
    let is_part = |byte: &u8| byte.is_ascii_alphanumeric() || b"_~!".contains(byte);
    // Without a bound, a long run of signs would be read once for each.
    let marks = rest
        .bytes()
        .take(MOST_MARKS + 1)
        .take_while(|&byte| byte == b'!')
        .count();
    let length = if marks > MOST_MARKS {
        0
    } else {
        rest.bytes().take_while(is_part).count()
    };
    let word = &rest[marks.min(length)..length];
    match word.is_empty() || is_operator_word(word) {
        true => 0,
        false => without_comparison(rest, length),
    }
}

/// `a!=b` is a misspelt comparison, so that `!` is no part of a name.
fn without_comparison(rest: &str, length: usize) -> usize {
    length - usize::from(rest[..length].ends_with('!') && rest[length..].starts_with('='))
}

pub(super) fn line_comment(lexer: &mut Lexer<Token>) {
    lexer.bump(first_line(lexer.remainder()).len());
}

fn first_line(text: &str) -> &str {
    let end = text.bytes().position(|byte| matches!(byte, b'\n' | b'\r'));
    &text[..end.unwrap_or(text.len())]
}

pub(super) fn block_comment(lexer: &mut Lexer<Token>) {
    let rest = lexer.remainder();
    let close = rest.find(closer(lexer.slice()));
    lexer.bump(close.map_or(rest.len(), |at| at + 2));
}

fn closer(comment: &str) -> &'static str {
    if comment.starts_with('(') { "*)" } else { "*/" }
}

const ANNOTATIONS: [(&str, Token); 4] = [
    ("PROPERTY", Token::Property),
    ("REALIZABLE", Token::Realizable),
    ("MAIN", Token::Main),
    ("IVC", Token::Ivc),
];

fn annotation_word(lexeme: &str) -> &str {
    lexeme.rsplit(['%', '!']).next().unwrap_or_default()
}

/// A misspelt annotation is lexed as the one that was meant, since as a comment it would silently
/// drop a guarantee. Any other is a comment.
pub(super) fn annotation(lexer: &mut Lexer<Token>) -> Token {
    let word = annotation_word(lexer.slice());
    let resembles = |name: &str| {
        let soon = lexer.remainder().bytes().take(FARTHEST_LOOK);
        let mut line = soon.take_while(|byte| !matches!(byte, b'\n' | b'\r'));
        strsim::osa_distance(&word.trim().to_ascii_uppercase(), name) <= name.len() / 3
            && !lexer.slice().contains('!')
            && line.any(|byte| byte == b';')
    };
    let meant = (ANNOTATIONS.iter()).find(|(name, _)| word == *name || resembles(name));
    meant.map(|&(_, token)| token).unwrap_or_else(|| {
        line_comment(lexer);
        Token::Comment
    })
}

/// A string may span lines. One that is still open at a line's final `;` ends there instead,
/// so that a missing quote does not swallow the file.
pub(super) fn string(lexer: &mut Lexer<Token>) {
    let pasted = lexer.slice() != "\"";
    let rest = lexer.remainder();
    let mut characters = rest.char_indices();
    let (mut semicolon, mut first_pasted) = (None, None);
    let end = loop {
        let Some((at, character)) = characters.next() else {
            break first_pasted.unwrap_or(rest.len());
        };
        if let Some(end) = first_pasted.filter(|end| at > end + FARTHEST_LOOK) {
            break end;
        }
        let after = at + character.len_utf8();
        match character {
            '"' => break after,
            '\\' => drop(characters.next()),
            '\n' | '\r' if semicolon.is_some() => break first_pasted.or(semicolon).unwrap_or(at),
            _ if PASTED_QUOTES.contains(&character) && pasted => break after,
            _ if PASTED_QUOTES.contains(&character) => first_pasted = first_pasted.or(Some(after)),
            _ if !character.is_whitespace() => semicolon = (character == ';').then_some(at),
            _ => {}
        }
    };
    lexer.bump(end);
}

/// What is wrong with a suspect lexeme, if anything.
pub fn complaint(lexeme: Lexeme, text: &str) -> Option<Diagnostic> {
    let (source, span) = (lexeme.text(text), lexeme.span());
    let unclosed = |width: u32, message: &str| {
        let opening = Span::relative(span.start, span.start + width);
        Some(Diagnostic::error(Code::Syntax, opening, message))
    };
    match lexeme.token {
        Token::Comment if source.starts_with("(*") || source.starts_with("/*") => {
            let close = closer(source);
            match source[2..].ends_with(close) {
                true => None,
                false => unclosed(2, &format!("this comment has no closing `{close}`")),
            }
        }
        Token::String if source.starts_with(PASTED_QUOTES) || source.ends_with(PASTED_QUOTES) => {
            Some(signs::pasted_quotes(source, span))
        }
        Token::String if source[1..].ends_with('"') => None,
        Token::String => unclosed(1, "this string has no closing `\"`"),
        _ if source.starts_with(PASTED_DASHES) && source.contains('%') => {
            let dashes = source.find('%').unwrap_or(0);
            let span = Span::relative(span.start, span.start + dashes as u32);
            Some(signs::pasted(&source[..dashes], Some("--"), span))
        }
        Token::Comment => None,
        token => match ANNOTATIONS.iter().find(|&&(_, known)| known == token) {
            Some(&(name, _)) if annotation_word(source) == name => None,
            Some(&(name, _)) => Some(
                Diagnostic::error(Code::Syntax, span, format!("unknown annotation `{source}`"))
                    .with_hint(format!("did you mean `--%{name}`?"))
                    .with_replacement(&format!("--%{name}")),
            ),
            None => Some(signs::pasted(source, meant_by(source), span)),
        },
    }
}
