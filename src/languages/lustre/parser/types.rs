//! Types, and the declarations that give them to names.

use chumsky::prelude::*;

use super::Rule;
use super::error::Expected;
use super::expression::{Expression, size};
use super::recovery::{
    Inline, ahead, bracketed, expect, flag, in_parens, is_landmark, length_until, name, names,
    take, token,
};
use crate::languages::lustre::Token;
use crate::syntax::grammar::nested;
use crate::syntax::limits::{NESTING, STRUCTURE_NESTING};
use crate::syntax::tree::{Declaration, TypeId, TypeKind};

pub type Type<'a> = Rule<'a, TypeId>;

pub fn added<'a>(kind: impl Inline<'a, TypeKind>) -> Type<'a> {
    kind.map_with(|kind, extra| {
        let tokens = extra.span();
        extra.state().add_type(kind, tokens)
    })
    .boxed()
}

/// `<8>`
pub fn width<'a>() -> impl Inline<'a, u32> {
    (token(Token::Integer).to_span())
        .map_with(|tokens, extra| extra.state().bits(1, tokens))
        .delimited_by(token(Token::Less), token(Token::Greater))
}

pub fn type_arguments<'a>() -> impl Inline<'a, ()> {
    let length = |rest: &[Token]| {
        let (mut angles, mut brackets) = (0, 0);
        let end = rest.iter().position(|&token| {
            brackets += token.nesting();
            if brackets == 0 {
                angles += i32::from(token == Token::Less) - i32::from(token == Token::Greater);
            }
            angles <= 0 || is_landmark(token)
        })?;
        (rest[0] == Token::Less && rest[end] == Token::Greater).then_some(end + 1)
    };
    take(length).ignored()
}

pub fn types<'a>(expression: Expression<'a>) -> Type<'a> {
    use Token::*;
    recursive(|ty| {
        let ty = nested(NESTING / STRUCTURE_NESTING, ty);
        let bound = token(Star).to(None).or(expression.clone().map(Some));
        let subrange = (bound.clone().then_ignore(token(Comma)).then(bound))
            .delimited_by(
                token(Subrange).then(token(OpenBracket)),
                token(CloseBracket),
            )
            .then_ignore(token(Of).then(token(Int)))
            .map(|(low, high)| TypeKind::Subrange(low, high));
        let machine = (token(Machine).ignore_then(width().or_not())).map_with(|bits, extra| {
            let tokens = extra.span();
            TypeKind::Machine(extra.state().machine(tokens, bits))
        });
        let arguments = type_arguments().or(bracketed(OpenParen, CloseParen).ignored());
        let named = name().then(arguments.or_not());
        let named = named.map(|(name, arguments)| match (&*name.text, arguments) {
            (_, None) => TypeKind::Named(name),
            ("set", _) => TypeKind::Unsupported("sets"),
            ("map", _) => TypeKind::Unsupported("maps"),
            ("history", _) => TypeKind::Unsupported("history types"),
            _ => TypeKind::Unsupported("polymorphic types and nodes"),
        });
        let tuple = (ty.clone().separated_by(token(Comma)).at_least(1).collect())
            .delimited_by(token(OpenBracket), token(CloseBracket))
            .map(TypeKind::Tuple);
        let refinement = (name().then_ignore(token(Colon)).then(ty))
            .then(token(Bar).ignore_then(expression.clone()))
            .delimited_by(token(Subtype).then(token(OpenBrace)), token(CloseBrace))
            .map(|((binder, base), predicate)| TypeKind::Refinement {
                binder,
                base,
                predicate,
            });
        let basic =
            select! { Bool => TypeKind::Bool, Int => TypeKind::Int, Real => TypeKind::Real };
        let element = added(choice((basic, named, subrange, machine, tuple, refinement)));
        let bracket = (expression.clone()).delimited_by(token(OpenBracket), token(CloseBracket));
        let dimension = token(Caret).ignore_then(size(expression)).or(bracket);
        let is_dimension = |rest: &[Token]| matches!(rest, [Caret | OpenBracket, ..]);
        let dimensions = ahead(is_dimension).ignore_then(dimension).repeated();
        (element.labelled(Expected::Type)).foldl_with(dimensions, |element, size, extra| {
            let tokens = extra.span();
            extra
                .state()
                .add_type(TypeKind::Array(element, size), tokens)
        })
    })
    .boxed()
}

/// A type that ends a declaration. If it is faulty, the rest of the declaration is skipped.
pub fn final_type<'a>(ty: impl Inline<'a, TypeId>) -> Type<'a> {
    use Token::*;
    let at_end = |rest: &[Token]| match rest {
        [] | [Comma | Equal | Bar | When | CloseParen | CloseBrace, ..] => true,
        [Name, Colon | Comma, ..] => true,
        [next, ..] => is_landmark(*next),
    };
    let end = token(Semicolon).rewind().or(ahead(at_end).ignored());
    let skipped = take(|rest| Some(length_until(rest, &[CloseParen, CloseBrace, Equal])));
    (ty.then_ignore(end))
        .recover_with(via_parser(added(skipped.to(TypeKind::Error))))
        .boxed()
}

/// `a, b: int`, `const n: int` or `x: int | x > 0`
pub fn group<'a>(expression: Expression<'a>, ty: Type<'a>) -> Rule<'a, Vec<Declaration>> {
    use Token::*;
    let predicate = token(Bar).ignore_then(expression.clone()).or_not();
    let clock = token(When).then(expression).or_not();
    let typed = (final_type(ty).then(predicate).then(clock)).map_with(|all, e| (all, e.span()));
    flag(Const)
        .then(names().then_ignore(expect(Colon)))
        .then(typed)
        .map_with(
            |((constant, names), (((base, predicate), clock), tokens)), extra| {
                let kind = match (predicate, &names[..], clock) {
                    (None, _, None) => None,
                    (_, _, Some(_)) => Some(TypeKind::Unsupported("variables on a clock")),
                    (Some(predicate), [binder], _) => Some(TypeKind::Refinement {
                        binder: binder.clone(),
                        base,
                        predicate,
                    }),
                    _ => Some(TypeKind::Unsupported(
                        "one `|` refinement for several variables",
                    )),
                };
                let ty = Some(kind.map_or(base, |kind| extra.state().add_type(kind, tokens)));
                let declare = |name| Declaration { name, ty, constant };
                names.into_iter().map(declare).collect()
            },
        )
        .boxed()
}

/// Groups with `;` between them, and perhaps after the last. A `,` or nothing there is an error.
pub fn groups<'a>(expression: Expression<'a>, ty: Type<'a>) -> Rule<'a, Vec<Declaration>> {
    use Token::*;
    let missing = ahead(|rest| matches!(rest, [Name, Colon | Comma, ..])).ignored();
    let separator = token(Semicolon).recover_with(via_parser(token(Comma).or(missing)));
    let junk = take(|rest| Some(length_until(rest, &[CloseParen, CloseBrace])).filter(|&n| n > 0));
    group(expression, ty)
        .recover_with(via_parser(junk.to(Vec::new())))
        .separated_by(separator)
        .allow_trailing()
        .collect::<Vec<_>>()
        .map(|groups| groups.into_iter().flatten().collect())
        .boxed()
}

pub fn binders<'a>(expression: Expression<'a>, ty: Type<'a>) -> impl Inline<'a, Vec<Declaration>> {
    in_parens(groups(expression, ty))
}

/// What may stand after `type name =`.
pub fn definition<'a>(expression: Expression<'a>, ty: Type<'a>) -> Type<'a> {
    use Token::*;
    let fields = groups(expression, ty.clone()).map(TypeKind::Record);
    let record = (token(Struct).or_not().then(token(OpenBrace))).ignore_then(fields);
    let members = names().map(TypeKind::Enum);
    let enumeration = token(Enum).then(expect(OpenBrace)).ignore_then(members);
    let braced = added(record.or(enumeration).then_ignore(expect(CloseBrace)));
    braced.or(final_type(ty)).boxed()
}
