//! The statements of an AGREE annex.

use std::ops::Range;
use std::sync::Arc;

use chumsky::prelude::*;

use super::super::annex::{self, Argument, BaseType, Defined, Form, Labelled, Spec, SpecKind};
use super::super::path::Path;
use super::super::token::Token::{self, *};
use super::builder::Builder;
use super::definition::{argument, definition};
use super::error::Expected;
use super::expression::{condition, expression, is_next, last, length_of_rest};
use super::rules::{Inline, Rule, ahead, name, path, phrase, separated, string, take, token};
use crate::syntax::tree::Namespace;

/// All statements up to the end of the annex or of the chunk.
pub fn specs<'a>() -> Rule<'a, Vec<Arc<Spec>>> {
    let skimmed = take(length_of_faulty).build(|(), builder, tokens| skim(builder, tokens));
    let spec = (statement().labelled(Expected::Statement))
        .recover_with(via_parser(skimmed))
        .build(|kind, builder, tokens| builder.finish(kind, builder.input.span(tokens)));
    let goes_on = |rest: &[Token]| !matches!(rest, [] | [CloseAnnex, ..]);
    ahead(goes_on)
        .ignore_then(spec)
        .repeated()
        .collect()
        .boxed()
}

fn statement<'a>() -> Rule<'a, SpecKind> {
    let expression = expression();
    let (condition, last) = (condition(expression.clone()), last(expression.clone()));
    let identifier = ahead(|rest| matches!(rest, [Word, String, ..])).ignore_then(name());
    let description = string()
        .labelled(Expected::Description)
        .then_ignore(token(Colon));
    let claim = (identifier
        .or_not()
        .then(description)
        .then(condition.clone()))
    .map(|((identifier, description), condition)| Labelled {
        identifier,
        description: Some(description),
        condition,
    })
    .boxed();
    let is_bare = |rest: &[Token]| !matches!(rest, [String, ..] | [Word, String, ..]);
    let bare = ahead(is_bare)
        .ignore_then(condition)
        .map(|condition| Labelled {
            identifier: Option::None,
            description: Option::None,
            condition,
        });
    let value = token(Equal).ignore_then(last.clone()).boxed();
    let arguments = separated(argument(), Comma);
    let defined = (token(Semicolon).to(Option::None)).or(value.clone().map(Some));
    let eq =
        (arguments.clone().then(defined)).map(|(declared, value)| SpecKind::Eq(declared, value));
    let property =
        (name().then(value.clone())).map(|(name, value)| SpecKind::Property(name, value));
    let target = path().build(|path, builder, _| {
        let (whole, suffix) = (path.span(), path.suffix.clone());
        let stem = Path {
            suffix: Option::None,
            ..path
        };
        let stem = builder.add(Form::Name(Box::new(stem.clone())), &[], stem.span());
        suffix.map_or(stem, |field| {
            builder.add(Form::Field(Box::new(field)), &[stem], whole)
        })
    });
    let architecture = take(|rest| Some(length_of_rest(rest))).then(token(Semicolon));
    let after = |keyword, rest: Rule<'a, SpecKind>| token(keyword).ignore_then(rest).boxed();
    choice([
        after(Guarantee, claim.clone().map(SpecKind::Guarantee).boxed()),
        after(Eq, eq.boxed()),
        after(Assume, claim.clone().map(SpecKind::Assume).boxed()),
        after(Property, property.boxed()),
        definition(expression, claim.clone()),
        after(Lemma, claim.clone().map(SpecKind::Lemma).boxed()),
        after(Assert, bare.or(claim).map(SpecKind::Assert).boxed()),
        after(
            Assign,
            target
                .then(value)
                .map(|sides| SpecKind::Assign(sides.into()))
                .boxed(),
        ),
        after(
            Input,
            arguments
                .then_ignore(token(Semicolon))
                .map(SpecKind::Inputs)
                .boxed(),
        ),
        after(Architecture, architecture.map(|_| SpecKind::Other).boxed()),
        phrase(&[Initially, Colon])
            .ignore_then(last)
            .map(SpecKind::Initially)
            .boxed(),
    ])
    .boxed()
}

/// Up to the next statement. A node's lemmas are part of the node.
fn length_of_faulty(rest: &[Token]) -> Option<usize> {
    let is_node = *rest.first()? == Node;
    let ends = |&at: &usize| is_next(&rest[at..]) && !(is_node && rest[at] == Lemma);
    Some((1..rest.len()).find(ends).unwrap_or(rest.len()))
}

/// Keeps what a faulty statement declares, so that its uses get no errors of their own.
fn skim(builder: &mut Builder, tokens: Range<usize>) -> SpecKind {
    let input = builder.input;
    let own = &input.tokens[tokens.clone()];
    let word = |at: usize| input.name(tokens.start + at..tokens.start + at + 1);
    let unread = |namespace| SpecKind::Define(word(1), Defined::Unread(namespace));
    builder.broken = true;
    match own {
        [Guarantee, ..] => SpecKind::Guarantee(Labelled {
            identifier: (own.get(1) == Some(&Word)).then(|| word(1)),
            description: Option::None,
            condition: builder.add(Form::Error, &[], input.span(tokens.start..tokens.start + 1)),
        }),
        [Eq | Property | Input, Word, ..] => {
            let is_declared =
                |&at: &usize| at == 1 || matches!(own[at - 1..], [Comma, Word, Colon, ..]);
            let declared = (1..own.len())
                .filter(is_declared)
                .map(word)
                .map(|name| Argument {
                    ty: annex::Type {
                        base: BaseType::Error,
                        span: name.span,
                        sizes: Vec::new(),
                    },
                    name,
                });
            SpecKind::Eq(declared.collect(), Option::None)
        }
        [Const, Word, ..] => unread(Namespace::Value),
        [Type | Enum, Word, ..] => unread(Namespace::Type),
        [Fun | Node | External, Word, ..] => unread(Namespace::Node),
        _ => SpecKind::Other,
    }
}
