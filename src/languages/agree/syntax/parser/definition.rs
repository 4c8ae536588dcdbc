//! AGREE's types, and the statements that define a constant, type, function or node.

use chumsky::prelude::*;

use super::super::annex::{
    self, Argument, BaseType, Defined, Equation, ForeignFunction, Labelled, SpecKind,
};
use super::super::token::Token::{self, *};
use super::error::{Expected, Refusal};
use super::expression::{Expression, last, length_of_rest, literal};
use super::rules::{
    Inline, Rule, ahead, list_in_parens, name, number, path, phrase, separated, take, token,
};
use crate::contract::Number;
use crate::syntax::limits::STRUCTURE_NESTING;

pub fn argument<'a>() -> Rule<'a, Argument> {
    let argument = name().then_ignore(token(Colon)).then(ty());
    argument.map(|(name, ty)| Argument { name, ty }).boxed()
}

fn ty<'a>() -> Rule<'a, annex::Type> {
    let base = choice((
        token(Bool).to(BaseType::Bool),
        numbers(),
        path().map(BaseType::Named),
    ));
    let size = literal().delimited_by(token(OpenBracket), token(CloseBracket));
    let sizes = size.located().repeated().collect::<Vec<_>>();
    (base.labelled(Expected::Type).located().then(sizes)).build(
        |((base, span), mut sizes), builder, _| {
            sizes
                .iter_mut()
                .for_each(|(_, size)| size.start = span.start);
            if sizes.len() > STRUCTURE_NESTING as usize {
                builder.refuse(span, Refusal::TooDeep);
                sizes.clear();
            }
            annex::Type { base, span, sizes }
        },
    )
}

/// `int` or `real`, and perhaps `[low, high]`, as opposed to an array's `[size]`.
fn numbers<'a>() -> Rule<'a, BaseType> {
    let bound = token(Minus)
        .or_not()
        .then(number())
        .build(|(minus, ()), builder, tokens| {
            let literal = builder.literal(tokens.end - 1);
            builder.broken |= literal.is_none();
            let sign = Number::from(if minus.is_some() { -1 } else { 1 });
            literal.map(|literal| (sign * literal.number, literal.is_real))
        });
    let bounds = bound.clone().then_ignore(token(Comma)).then(bound);
    let range = ahead(|rest| !matches!(rest, [_, _, CloseBracket, ..]))
        .ignore_then(bounds.delimited_by(token(OpenBracket), token(CloseBracket)));
    let keyword = select! { Int => false, Real => true };
    keyword
        .then(range.or_not())
        .build(|(is_real, range), builder, tokens| {
            let range = match range {
                Some((Some((_, true)), _) | (_, Some((_, true)))) if !is_real => {
                    builder.refuse(builder.input.span(tokens), Refusal::RealBound);
                    return BaseType::Error;
                }
                Some((Some((low, _)), Some((high, _)))) => Some(Box::new([low, high])),
                _ => Option::None,
            };
            BaseType::Number { is_real, range }
        })
}

pub fn definition<'a>(expression: Expression<'a>, claim: Rule<'a, Labelled>) -> Rule<'a, SpecKind> {
    let value = token(Equal).ignore_then(last(expression)).boxed();
    let typed = token(Colon).ignore_then(ty()).boxed();
    let constant =
        (typed.clone().then(value.clone())).map(|(ty, value)| Defined::Constant(ty, value));
    let record = phrase(&[Equal, Struct]).ignore_then(braced(argument()));
    let enumeration = token(Equal).ignore_then(braced(name()));
    let function = (list_in_parens(argument())
        .then(typed)
        .located()
        .then(value.clone()))
    .map(|(((inputs, result), signature), value)| Defined::Function {
        inputs,
        result,
        signature,
        value,
    });
    let foreign = take(|rest| Some(length_of_rest(rest))).then(token(Semicolon));
    let foreign = foreign.build(|_, builder, tokens| {
        Defined::Foreign(
            match &*builder.input.slice(tokens.start - 2).to_ascii_lowercase() {
                "external" => ForeignFunction::External,
                "uninterpreted" => ForeignFunction::Uninterpreted,
                _ => ForeignFunction::Linearization,
            },
        )
    });
    let define = |(keyword, rest): (Token, Rule<'a, Defined>)| {
        let named = token(keyword).ignore_then(name()).then(rest);
        named
            .map(|(name, defined)| SpecKind::Define(name, defined))
            .boxed()
    };
    let kinds = [
        (Const, constant.boxed()),
        (
            Type,
            record
                .map(|(fields, span)| Defined::Record(fields, span))
                .boxed(),
        ),
        (
            Enum,
            enumeration
                .map(|(members, span)| Defined::Enum(members, span))
                .boxed(),
        ),
        (Fun, function.boxed()),
        (Node, node(value, claim)),
        (External, foreign),
    ];
    choice(kinds.map(define)).boxed()
}

/// `{a, b};`
fn braced<'a, T: 'a>(element: Rule<'a, T>) -> Rule<'a, (Vec<T>, crate::source::Span)> {
    let elements = separated(element, Comma).delimited_by(token(OpenBrace), token(CloseBrace));
    elements.located().then_ignore(token(Semicolon)).boxed()
}

fn node<'a>(value: Expression<'a>, claim: Rule<'a, Labelled>) -> Rule<'a, Defined> {
    let parameters = list_in_parens(argument());
    let signature = (parameters
        .clone()
        .then_ignore(token(Returns))
        .then(parameters))
    .then_ignore(token(Semicolon));
    let locals = argument()
        .then_ignore(token(Semicolon))
        .repeated()
        .collect();
    let locals = token(Var).ignore_then(locals).or_not().boxed();
    let lemma = token(Lemma)
        .ignore_then(claim)
        .map(|lemma| (Vec::new(), lemma.condition));
    let equation = separated(name(), Comma).then(value).or(lemma);
    let equation = equation.labelled(Expected::Equation).located();
    let equation = equation.map(|((targets, value), span)| Equation {
        span,
        targets,
        value,
    });
    let body = (equation.repeated().collect()).delimited_by(token(Let), phrase(&[Tel, Semicolon]));
    (signature.located().then(locals).then(body.boxed()))
        .map(
            |((((inputs, outputs), signature), locals), equations)| Defined::Node {
                inputs,
                outputs,
                signature,
                locals: locals.unwrap_or_default(),
                equations,
            },
        )
        .boxed()
}
