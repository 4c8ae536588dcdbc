//! Small rules that the others share, most of them for going on after an error.

use chumsky::prelude::*;

use super::error::Expected;
use super::{Extra, Rule, Tokens};
use crate::languages::lustre::Token;
use crate::syntax::grammar;
use crate::syntax::tree::{ExprId, Name};

/// A rule that is cheap enough to be copied, rather than boxed.
pub trait Inline<'a, T>: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone + 'a {}

impl<'a, T, P: Parser<'a, Tokens<'a>, T, Extra<'a>> + Clone + 'a> Inline<'a, T> for P {}

pub fn token<'a>(token: Token) -> impl Inline<'a, ()> {
    just(token).ignored()
}

/// Whether `token` is there.
pub fn flag<'a>(token: Token) -> impl Inline<'a, bool> {
    just(token).or_not().map(|found| found.is_some())
}

/// The place of a name.
pub fn word<'a>() -> impl Inline<'a, SimpleSpan> {
    token(Token::Name).to_span().labelled(Expected::Name)
}

pub fn name<'a>() -> impl Inline<'a, Name> {
    word().map_with(|span, extra| extra.state().name(span))
}

pub fn label<'a>() -> impl Inline<'a, Name> {
    (token(Token::String).to_span()).map_with(|span, extra| extra.state().label(span))
}

/// Reports a missing `wanted`, and goes on as if it were there.
pub fn expect<'a>(wanted: Token) -> impl Inline<'a, ()> {
    token(wanted).recover_with(via_parser(empty()))
}

pub fn list<'a, T: 'a>(element: impl Inline<'a, T>) -> impl Inline<'a, Vec<T>> {
    element.separated_by(token(Token::Comma)).collect()
}

pub fn names<'a>() -> impl Inline<'a, Vec<Name>> {
    (name().separated_by(token(Token::Comma)).at_least(1)).collect()
}

pub fn in_parens<'a, T: 'a>(inner: impl Inline<'a, T>) -> impl Inline<'a, T> {
    inner.delimited_by(token(Token::OpenParen), token(Token::CloseParen))
}

/// Takes as many tokens as `count` says of the remaining ones, and fails if it says `None`.
pub fn take<'a>(
    count: impl Fn(&[Token]) -> Option<usize> + Clone + 'a,
) -> impl Inline<'a, SimpleSpan> {
    grammar::take(count)
}

/// Succeeds, and takes nothing, if the remaining tokens pass `test`.
pub fn ahead<'a>(test: fn(&[Token]) -> bool) -> impl Inline<'a, SimpleSpan> {
    take(move |rest| test(rest).then_some(0))
}

/// One bracket with all that it holds, whatever that is.
pub fn bracketed<'a>(open: Token, close: Token) -> impl Inline<'a, SimpleSpan> {
    take(move |rest| {
        let mut depth = 0;
        let end = rest.iter().position(|&token| {
            depth += i32::from(token == open) - i32::from(token == close);
            depth <= 0 || is_landmark(token)
        })?;
        (rest[0] == open && rest[end] == close).then_some(end + 1)
    })
}

/// No expression or type holds one of these.
pub fn is_landmark(token: Token) -> bool {
    use Token::*;
    matches!(
        token,
        Let | Tel | Var | Const | Returns | Assert | Check | Property | Realizable | Main | Ivc
    ) || matches!(
        token,
        OpenContract | CloseAnnotation | Con | Noc | Assume | Guarantee | Mode | Require | Ensure
    ) || matches!(token, Import | Frame | Fi | Elsif | Otherwise)
}

/// How many tokens come before a landmark, a `;` outside braces, or a `stop` outside brackets.
pub fn length_until(rest: &[Token], stop: &[Token]) -> usize {
    let (mut braces, mut brackets) = (0, 0);
    let ends = |&token: &Token| {
        let ends =
            token == Token::Semicolon && braces <= 0 || brackets <= 0 && stop.contains(&token);
        braces += i32::from(token == Token::OpenBrace) - i32::from(token == Token::CloseBrace);
        brackets += token.nesting();
        ends || is_landmark(token)
    };
    rest.iter().position(ends).unwrap_or(rest.len())
}

/// Whether a statement may end here, if need be without its `;`.
fn at_statement_end(rest: &[Token]) -> bool {
    use Token::*;
    match rest {
        [] | [Semicolon | Provided | Bound, ..] | [Name, Equal | Comma | Colon, ..] => true,
        [next, ..] => is_landmark(*next),
    }
}

/// An expression that ends its statement. If it is faulty, the rest of the statement is skipped.
pub fn final_expression<'a>(expression: Rule<'a, ExprId>) -> Rule<'a, ExprId> {
    let end = token(Token::Semicolon)
        .rewind()
        .or(ahead(at_statement_end).ignored());
    (expression.then_ignore(end))
        .recover_with(via_parser(skipped_expression(&[])))
        .boxed()
}

pub fn skipped_expression<'a>(stop: &'static [Token]) -> impl Inline<'a, ExprId> {
    take(move |rest| Some(length_until(rest, stop)))
        .map_with(|span, extra| extra.state().add_error(span))
}

/// Text that is no statement, up to its `;`. Fails at the end of the block.
pub fn junk<'a>(closers: &'static [Token]) -> impl Inline<'a, ExprId> {
    let length = move |rest: &[Token]| match rest {
        [first, ..] if closers.contains(first) => None,
        [] => None,
        [Token::Semicolon, ..] => Some(1),
        [_, others @ ..] => {
            let length = length_until(others, &[]);
            Some(1 + length + usize::from(others.get(length) == Some(&Token::Semicolon)))
        }
    };
    take(length).map_with(|span, extra| extra.state().add_error(span))
}
