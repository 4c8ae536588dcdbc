//! What the grammar expected where it failed, and how that is told.

use super::Input;
use crate::languages::lustre::Token;
use crate::source::{Diagnostic, Span};
use crate::syntax::grammar::{Mistake, Phrase, Terminal, one_of, unexpected};

pub const MOST_PER_DECLARATION: usize = 100;

// Each token has a bit in a mistake.
const _: () = assert!((Token::Unsupported as u32) < u128::BITS);

impl Terminal for Token {
    fn number(self) -> u8 {
        self as u8
    }
}

impl Phrase for Expected {
    fn number(self) -> u8 {
        self as u8
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expected {
    Expression,
    Type,
    Name,
    Statement,
    ContractItem,
    Declaration,
    Operator,
}

const PHRASES: [(Expected, &str); 7] = [
    (Expected::Expression, "an expression"),
    (Expected::Type, "a type"),
    (Expected::Name, "a name"),
    (Expected::Statement, "an equation"),
    (
        Expected::ContractItem,
        "a contract item such as `assume` or `guarantee`",
    ),
    (
        Expected::Declaration,
        "a declaration such as `node`, `type` or `const`",
    ),
    (Expected::Operator, "an operator"),
];

/// The tokens that are worth suggesting, the likeliest first.
const SUGGESTIONS: [(Token, &str); 32] = [
    (Token::Semicolon, "`;`"),
    (Token::CloseParen, "`)`"),
    (Token::CloseBracket, "`]`"),
    (Token::CloseBrace, "`}`"),
    (Token::Colon, "`:`"),
    (Token::Equal, "`=`"),
    (Token::Comma, "`,`"),
    (Token::Assign, "`:=`"),
    (Token::Arrow, "`->`"),
    (Token::Then, "`then`"),
    (Token::Else, "`else`"),
    (Token::Fi, "`fi`"),
    (Token::End, "`end`"),
    (Token::Returns, "`returns`"),
    (Token::OpenParen, "`(`"),
    (Token::OpenBracket, "`[`"),
    (Token::OpenBrace, "`{`"),
    (Token::Let, "`let`"),
    (Token::Tel, "`tel`"),
    (Token::Var, "`var`"),
    (Token::Noc, "`noc`"),
    (Token::CloseAnnotation, "`*)`"),
    (Token::Require, "`require`"),
    (Token::Ensure, "`ensure`"),
    (Token::Every, "`every`"),
    (Token::Of, "`of`"),
    (Token::Int, "`int`"),
    (Token::Bar, "`|`"),
    (Token::Less, "`<`"),
    (Token::Greater, "`>`"),
    (Token::Integer, "a number"),
    (Token::String, "a string"),
];

/// Whether it is text after a complete declaration.
pub fn is_stray(mistake: &Mistake) -> bool {
    mistake.wants_phrase(Expected::Declaration)
}

fn expectation(mistake: &Mistake) -> String {
    use Token::*;
    let is_optional = |token| match token {
        OpenParen | OpenBracket | OpenBrace => mistake.wants_phrase(Expected::Operator),
        Semicolon => is_stray(mistake),
        Bar | Less | String => !mistake.wants_only(token),
        _ => false,
    };
    let tokens = (SUGGESTIONS.iter()).filter(|&&(t, _)| mistake.wants(t) && !is_optional(t));
    let phrases = PHRASES.iter().filter(|(p, _)| mistake.wants_phrase(*p));
    let words: Vec<&str> = (tokens.map(|t| t.1)).chain(phrases.map(|p| p.1)).collect();
    one_of(&words)
}

/// Adds one diagnostic for each place that has none from the lexer.
pub fn report(mistakes: &[Mistake], input: &Input, diagnostics: &mut Vec<Diagnostic>) {
    let lexed: Vec<Span> = diagnostics.iter().map(|d| d.span).collect();
    for mistake in mistakes.iter().take(MOST_PER_DECLARATION) {
        // The lexer's error is the cause if it is in this token, or in the one before.
        let from = input.lexemes[mistake.at.saturating_sub(1)].start;
        let to = input.lexemes.get(mistake.at).map_or(u32::MAX, |l| l.end);
        if !lexed.iter().any(|span| (from..to).contains(&span.start)) {
            diagnostics.push(describe(mistake, input));
        }
    }
}

fn describe(mistake: &Mistake, input: &Input) -> Diagnostic {
    unexpected(
        input.text,
        input.lexemes[mistake.at.saturating_sub(1)].span(),
        input.lexemes.get(mistake.at).map(|found| found.span()),
        &expectation(mistake),
        !is_stray(mistake) && mistake.wants(Token::Semicolon),
    )
}
