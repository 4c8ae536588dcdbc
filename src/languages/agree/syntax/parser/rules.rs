//! Small rules that the others share.

use std::ops::Range;

use chumsky::prelude::*;

use super::super::path::Path;
use super::super::token::Token;
use super::builder::Builder;
use super::error::Expected;
use crate::source::Span;
use crate::syntax::grammar;

use crate::syntax::tree::Name;

pub type Tokens<'a> = &'a [Token];
pub type Extra<'a> = grammar::Extra<Builder<'a>>;
/// Boxing keeps the types of rules small, and so the time to compile them.
pub type Rule<'a, T> = chumsky::Boxed<'a, 'a, Tokens<'a>, T, Extra<'a>>;

/// A rule that is cheap enough to be copied, rather than boxed.
pub trait Inline<'a, T>: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone + 'a {
    /// Makes something of the result, with the builder and the tokens that were read.
    fn build<U: 'a>(self, make: fn(T, &mut Builder<'a>, Range<usize>) -> U) -> Rule<'a, U>
    where
        T: 'a,
    {
        let built = self.map_with(move |parsed, extra| {
            let tokens: SimpleSpan = extra.span();
            make(parsed, extra.state(), tokens.into_range())
        });
        built.boxed()
    }

    /// The result with its place.
    fn located(self) -> Rule<'a, (T, Span)>
    where
        T: 'a,
    {
        self.build(|parsed, builder, tokens| (parsed, builder.input.span(tokens)))
    }
}

impl<'a, T, P: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone + 'a> Inline<'a, T> for P {}

pub fn token<'a>(token: Token) -> impl Inline<'a, ()> {
    just(token).ignored()
}

/// These tokens in a row.
pub fn phrase<'a>(tokens: &'static [Token]) -> impl Inline<'a, ()> {
    just(tokens).ignored()
}

/// Takes as many tokens as `count` says of the remaining ones, and fails if it says `None`.
pub fn take<'a>(count: fn(&[Token]) -> Option<usize>) -> impl Inline<'a, ()> {
    grammar::take(count).ignored()
}

/// Succeeds, and takes nothing, if the remaining tokens pass `test`.
pub fn ahead<'a>(test: fn(&[Token]) -> bool) -> impl Inline<'a, ()> {
    grammar::take(move |rest| test(rest).then_some(0)).ignored()
}

pub fn word<'a>() -> impl Inline<'a, ()> {
    token(Token::Word).labelled(Expected::Name)
}

pub fn name<'a>() -> Rule<'a, Name> {
    word().build(|(), builder, tokens| builder.input.name(tokens))
}

/// `a::b::c`
pub fn words<'a>() -> impl Inline<'a, ()> {
    word().separated_by(token(Token::ColonColon)).at_least(1)
}

pub fn package_name<'a>() -> Rule<'a, Name> {
    words().build(|(), builder, tokens| builder.input.name(tokens))
}

/// `a::b` or `a::b.c`
pub fn path<'a>() -> Rule<'a, Path> {
    let suffix = token(Token::Dot).then(word()).or_not();
    (words().then(suffix)).build(|_, builder, tokens| builder.input.path(tokens))
}

pub fn string<'a>() -> Rule<'a, Name> {
    token(Token::String).build(|(), builder, tokens| builder.input.string(tokens.start))
}

pub fn number<'a>() -> impl Inline<'a, ()> {
    one_of([Token::Integer, Token::Decimal])
        .ignored()
        .labelled(Expected::Number)
}

/// One or more.
pub fn separated<'a, T: 'a>(element: Rule<'a, T>, separator: Token) -> Rule<'a, Vec<T>> {
    (element.separated_by(token(separator)).at_least(1).collect()).boxed()
}

/// `(a, b)` or `()`
pub fn list_in_parens<'a, T: 'a>(element: Rule<'a, T>) -> Rule<'a, Vec<T>> {
    let elements = element.separated_by(token(Token::Comma)).collect();
    in_parens(elements).boxed()
}

pub fn in_parens<'a, T: 'a>(inner: impl Inline<'a, T>) -> impl Inline<'a, T> {
    inner.delimited_by(token(Token::OpenParen), token(Token::CloseParen))
}

/// No AADL statement holds one of these, so a missing `;` cannot hide a section or an annex.
pub fn is_boundary(rest: &[Token]) -> bool {
    use Token::*;
    match rest {
        [End, To, ..] => false,
        []
        | [
            End | Annex | Features | Subcomponents | Properties | OpenAnnex,
            ..,
        ] => true,
        _ => false,
    }
}

/// Outside an annex, how many tokens come before a boundary, or before a `;` or a place that
/// `stops` outside brackets.
pub fn length_until(rest: &[Token], stops: fn(&[Token]) -> bool) -> usize {
    let (mut at, mut depth) = (0, 0);
    while !is_boundary(&rest[at..]) {
        if depth <= 0 && (rest[at] == Token::Semicolon || stops(&rest[at..])) {
            break;
        }
        depth += rest[at].nesting();
        at += match rest[at..] {
            [Token::End, Token::To, Token::End, ..] => 3,
            _ => 1,
        };
    }
    at
}

/// The rest of an AADL statement, whatever it is, and its `;`.
pub fn pass_over<'a>() -> impl Inline<'a, ()> {
    let is_named = |rest: &[Token]| matches!(rest, [Token::Word, Token::Colon, ..]);
    let length = move |rest: &[Token]| {
        let own_name = 2 * usize::from(is_named(rest));
        Some(own_name + length_until(&rest[own_name..], is_named))
    };
    grammar::take(length)
        .ignored()
        .then_ignore(token(Token::Semicolon))
}

/// Outside an annex, one bracket with all that it holds.
pub fn bracketed<'a>() -> impl Inline<'a, ()> {
    take(|rest| {
        let mut depth = 0;
        let ends = |&at: &usize| {
            depth += rest[at].nesting();
            depth <= 0 || is_boundary(&rest[at..])
        };
        let end = (0..rest.len()).find(ends)?;
        (end > 0 && depth == 0).then_some(end + 1)
    })
}

/// A faulty AADL statement, up to its `;` or the next statement. Fails at an `end`.
pub fn junk<'a>() -> impl Inline<'a, ()> {
    use Token::*;
    take(|rest| {
        if rest.is_empty() || rest[0] == End && is_boundary(rest) {
            return Option::None;
        }
        let starts_next =
            |rest: &[Token]| matches!(rest, [Word, Colon | Renames, ..] | [Renames | With, ..]);
        let mut length = match rest[0] {
            Semicolon | OpenAnnex => 0,
            _ => 1 + length_until(&rest[1..], starts_next),
        };
        if rest.get(length) == Some(&OpenAnnex) {
            let inside = rest[length..].iter().position(|&token| token == CloseAnnex);
            length = inside.map_or(rest.len(), |inside| length + inside + 1);
        }
        Some(length + usize::from(rest.get(length) == Some(&Semicolon)))
    })
}
