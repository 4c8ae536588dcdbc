//! Syntax errors, and how they are told.

use super::super::token::Token;
use super::input::Input;
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::grammar::{Mistake, Phrase, one_of, unexpected};
use crate::syntax::limits::{DECLARATION_TOKENS, NESTING, NUMBER_BITS, STRUCTURE_NESTING};
use crate::syntax::signs;
use crate::syntax::tree::Name;

const MOST_PER_DECLARATION: usize = 100;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expected {
    Expression,
    Operator,
    Type,
    Name,
    Description,
    Number,
    Statement,
    Equation,
    Declaration,
    Section,
    Feature,
    Value,
}

impl Phrase for Expected {
    fn number(self) -> u8 {
        self as u8
    }
}

const PHRASES: [(Expected, &str); 12] = [
    (Expected::Expression, "an expression"),
    (Expected::Operator, "an operator"),
    (Expected::Type, "a type"),
    (Expected::Name, "a name"),
    (Expected::Description, "a description in quotes"),
    (Expected::Number, "a number"),
    (
        Expected::Statement,
        "a statement such as `guarantee` or `eq`",
    ),
    (Expected::Equation, "an equation"),
    (
        Expected::Declaration,
        "a declaration such as `system` or `data`",
    ),
    (Expected::Section, "a section such as `features`"),
    (
        Expected::Feature,
        "a kind of feature such as `in data port`",
    ),
    (Expected::Value, "a property value"),
];

/// The tokens that are worth suggesting, the likeliest first.
const SUGGESTIONS: [(Token, &str); 26] = [
    (Token::Semicolon, "`;`"),
    (Token::CloseParen, "`)`"),
    (Token::CloseBracket, "`]`"),
    (Token::CloseBrace, "`}`"),
    (Token::CloseArray, "`|]`"),
    (Token::Colon, "`:`"),
    (Token::Equal, "`=`"),
    (Token::Comma, "`,`"),
    (Token::Becomes, "`:=`"),
    (Token::Implies, "`=>`"),
    (Token::Then, "`then`"),
    (Token::Else, "`else`"),
    (Token::Into, "`into`"),
    (Token::Returns, "`returns`"),
    (Token::Struct, "`struct`"),
    (Token::Let, "`let`"),
    (Token::Tel, "`tel`"),
    (Token::Is, "`is`"),
    (Token::Port, "`port`"),
    (Token::Of, "`of`"),
    (Token::To, "`to`"),
    (Token::End, "`end`"),
    (Token::OpenAnnex, "`{**`"),
    (Token::CloseAnnex, "`**}`"),
    (Token::OpenParen, "`(`"),
    (Token::OpenBrace, "`{`"),
];

/// Text that fits the grammar, and is wrong all the same.
pub enum Refusal {
    TooLong,
    TooDeep,
    TooManyDigits,
    BadDigits,
    RealBound,
    Chain,
    NoDirection,
    /// With the name that should follow `end`.
    WrongEnding(Name),
}

impl Refusal {
    pub fn at(&self, span: Span) -> Diagnostic {
        let syntax = |message: &str| Diagnostic::error(Code::Syntax, span, message);
        let limit = |message: String| Diagnostic::error(Code::Limit, span, message);
        match self {
            Self::TooLong => limit(format!(
                "this declaration has more than {DECLARATION_TOKENS} tokens"
            )),
            Self::TooDeep => limit("this is nested too deeply".into()).with_hint(format!(
                "the limit is {NESTING} levels of expressions, or {STRUCTURE_NESTING} of types or values"
            )),
            Self::TooManyDigits => {
                limit(format!("this number has more than {} digits", NUMBER_BITS / 4))
            }
            Self::BadDigits => syntax("expected `base#digits#`, with a base from 2 to 16"),
            Self::RealBound => syntax("expected an integer as a bound of `int`"),
            Self::Chain => syntax("AGREE does not chain this operator")
                .with_hint("add parentheses, or join two comparisons with `and`"),
            Self::NoDirection => syntax("expected `in` or `out` before this"),
            Self::WrongEnding(name) => {
                syntax(&format!("expected `{}` after `end`", name.text)).with_replacement(&name.text)
            }
        }
    }
}

/// One diagnostic for each place, in text order.
pub fn report(
    mistakes: Vec<Mistake>,
    refusals: &[(Span, Refusal)],
    input: &Input,
) -> Vec<Diagnostic> {
    let mistakes = mistakes.iter().take(MOST_PER_DECLARATION);
    let refusals = refusals.iter().take(MOST_PER_DECLARATION);
    let mut errors: Vec<Diagnostic> = mistakes.map(|one| describe(one, input)).collect();
    errors.extend(refusals.map(|(span, refusal)| refusal.at(*span)));
    errors.sort_by_key(|error| error.span);
    errors.dedup_by_key(|error| error.span);
    errors
}

fn describe(mistake: &Mistake, input: &Input) -> Diagnostic {
    let (at, before) = (mistake.at, mistake.at.saturating_sub(1));
    let found = input
        .tokens
        .get(at)
        .map(|&token| (token, input.span(at..at + 1)));
    match found {
        Some((Token::Unclosed, span)) => {
            let (end, message) = (span.start + 1, "this string is not closed");
            Diagnostic::error(Code::Syntax, Span { end, ..span }, message)
        }
        Some((Token::Invalid, span)) => {
            let sign = input.slice(at);
            let meant = if sign == "⇔" {
                Some("<=>")
            } else {
                signs::meant_by(sign)
            };
            signs::pasted_into("AADL", sign, meant, span)
        }
        _ => unexpected(
            input.text,
            input.span(before..before + 1),
            found.map(|(_, span)| span),
            &expectation(mistake),
            mistake.wants(Token::Semicolon),
        ),
    }
}

fn expectation(mistake: &Mistake) -> String {
    use Token::*;
    let is_wanted = |token| match token {
        OpenParen | OpenBrace => mistake.wants_only(token),
        _ => mistake.wants(token),
    };
    let phrases = PHRASES
        .iter()
        .filter(|(phrase, _)| mistake.wants_phrase(*phrase));
    let tokens = SUGGESTIONS.iter().filter(|(token, _)| is_wanted(*token));
    let words: Vec<&str> = (tokens.map(|t| t.1)).chain(phrases.map(|p| p.1)).collect();
    one_of(&words)
}
