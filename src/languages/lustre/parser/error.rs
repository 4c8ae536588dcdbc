//! What the grammar expected where it failed, and how that is told.
//!
//! A parser fails many times for each token that it accepts, so a mistake allocates nothing.

use chumsky::DefaultExpected;
use chumsky::label::LabelError;
use chumsky::prelude::*;
use chumsky::util::MaybeRef;

use super::{Input, Tokens};
use crate::languages::lustre::Token;
use crate::source::{Code, Diagnostic, Edit, Fix, Span};

pub const MOST_PER_DECLARATION: usize = 100;

// Each token has a bit in a mistake.
const _: () = assert!((Token::Unsupported as u32) < u128::BITS);

#[derive(Clone, Copy, Debug)]
pub struct Mistake {
    /// The number of the token that does not fit.
    pub at: usize,
    tokens: u128,
    phrases: u8,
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

impl Mistake {
    /// Adds nothing to what other rules expected at the same place.
    pub fn silent(span: SimpleSpan) -> Self {
        Self {
            at: span.start,
            tokens: 0,
            phrases: 0,
        }
    }

    /// Whether it is text after a complete declaration.
    pub fn is_stray(&self) -> bool {
        self.wants_phrase(Expected::Declaration)
    }

    fn wants(&self, token: Token) -> bool {
        self.tokens & (1 << token as u8) != 0
    }

    fn wants_phrase(&self, phrase: Expected) -> bool {
        self.phrases & (1 << phrase as u8) != 0
    }

    fn expectation(&self) -> String {
        use Token::*;
        let is_optional = |token| match token {
            OpenParen | OpenBracket | OpenBrace => self.wants_phrase(Expected::Operator),
            Semicolon => self.is_stray(),
            Bar | Less | String => self.tokens != 1 << token as u8 || self.phrases != 0,
            _ => false,
        };
        let tokens = (SUGGESTIONS.iter()).filter(|&&(t, _)| self.wants(t) && !is_optional(t));
        let phrases = PHRASES.iter().filter(|(p, _)| self.wants_phrase(*p));
        let words: Vec<&str> = (tokens.map(|t| t.1)).chain(phrases.map(|p| p.1)).collect();
        match words.split_last() {
            None => "something else".to_owned(),
            Some((only, [])) => (*only).to_owned(),
            Some((last, others)) => format!("{} or {last}", others.join(", ")),
        }
    }
}

impl<'a> chumsky::error::Error<'a, Tokens<'a>> for Mistake {
    fn merge(mut self, other: Self) -> Self {
        self.tokens |= other.tokens;
        self.phrases |= other.phrases;
        self
    }
}

impl<'a> LabelError<'a, Tokens<'a>, DefaultExpected<'a, Token>> for Mistake {
    fn expected_found<E: IntoIterator<Item = DefaultExpected<'a, Token>>>(
        expected: E,
        _: Option<MaybeRef<'a, Token>>,
        span: SimpleSpan,
    ) -> Self {
        let bits = expected.into_iter().map(|expected| match expected {
            DefaultExpected::Token(token) => 1 << *token as u8,
            _ => 0,
        });
        Self {
            at: span.start,
            tokens: bits.fold(0, |all, bit: u128| all | bit),
            phrases: 0,
        }
    }
}

impl<'a> LabelError<'a, Tokens<'a>, Expected> for Mistake {
    fn expected_found<E: IntoIterator<Item = Expected>>(
        expected: E,
        _: Option<MaybeRef<'a, Token>>,
        span: SimpleSpan,
    ) -> Self {
        let phrases = expected.into_iter().fold(0, |all, p| all | 1 << p as u8);
        Self {
            phrases,
            ..Self::silent(span)
        }
    }

    fn label_with(&mut self, label: Expected) {
        (self.tokens, self.phrases) = (0, 1 << label as u8);
    }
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
    let previous = input.lexemes[mistake.at.saturating_sub(1)];
    let found = input.lexemes.get(mistake.at);
    let quote = |text: &str| match text.char_indices().nth(30) {
        Some((cut, _)) => format!("`{}…`", &text[..cut]),
        None => format!("`{text}`"),
    };
    let on_later_line = found.is_none_or(|found| {
        let between = input.text.get(previous.end as usize..found.start as usize);
        between.is_some_and(|between| between.contains(['\n', '\r']))
    });
    let after = quote(previous.text(input.text));
    match found {
        _ if on_later_line && !mistake.is_stray() && mistake.wants(Token::Semicolon) => {
            let message = format!("expected `;` after {after}");
            let mut diagnostic = Diagnostic::error(Code::Syntax, previous.span(), message);
            let span = Span::relative(previous.end, previous.end);
            let text = ";".to_owned();
            diagnostic.fixes.push(Fix {
                title: "Insert `;`".to_owned(),
                edits: vec![Edit { span, text }],
            });
            diagnostic
        }
        Some(found) => {
            let (expected, shown) = (mistake.expectation(), quote(found.text(input.text)));
            let message = format!("expected {expected}, found {shown}");
            Diagnostic::error(Code::Syntax, found.span(), message)
        }
        None => {
            let message = format!("expected {} after {after}", mistake.expectation());
            Diagnostic::error(Code::Syntax, previous.span(), message)
        }
    }
}
