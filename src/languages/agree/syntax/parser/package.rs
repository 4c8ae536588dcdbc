//! What packages and property sets are made of.

use std::sync::Arc;

use chumsky::prelude::*;

use super::super::annex::Spec;
use super::super::model::{Entry, Rename};
use super::super::token::Token::{self, *};
use super::classifier::{annex, category, classifier};
use super::error::Expected;
use super::property::declaration;
use super::rules::{
    Inline, Rule, ahead, is_boundary, junk, name, package_name, pass_over, path, phrase, separated,
    take, token, word,
};

/// A chunk that starts inside an AGREE library.
pub fn library<'a>(specs: Rule<'a, Vec<Arc<Spec>>>) -> Rule<'a, Vec<Entry>> {
    let close = token(CloseAnnex)
        .located()
        .map(|((), span)| Entry::LibraryEnd(span));
    let rest = token(Semicolon)
        .then_ignore(end())
        .recover_with(via_parser(any().repeated()));
    (specs.then(close.then_ignore(rest).or_not()))
        .map(|(specs, close)| specs.into_iter().map(Entry::Spec).chain(close).collect())
        .boxed()
}

/// Any other chunk.
pub fn entries<'a>(specs: Rule<'a, Vec<Arc<Spec>>>) -> Rule<'a, Vec<Entry>> {
    let start = (token(Package).ignore_then(package_name()).located())
        .map(|(name, span)| Entry::Start(name, span));
    let ending = token(End)
        .ignore_then(package_name())
        .then_ignore(semicolon());
    let ending = ending.located().map(|(name, span)| Entry::End(name, span));
    let classifier = classifier(specs.clone()).map(|found| Entry::Classifier(Arc::new(found)));
    // The statements of a library are chunks of their own.
    let library = token(Annex).then(word()).then(token(OpenAnnex)).then(end());
    let library = library.located().map(|(_, span)| Entry::LibraryStart(span));
    let one = choice((classifier, start, ending, with(), rename(), library)).boxed();

    let own_properties = ahead(|rest| !is_boundary(rest))
        .then(pass_over())
        .repeated();
    let nothing = choice((
        token(Visibility),
        annex(specs.clone()).ignored(),
        token(Properties).ignore_then(own_properties),
    ));
    let some = choice((
        one.map(|entry| vec![entry]),
        property_set(specs),
        nothing.map(|()| Vec::new()).boxed(),
    ));
    let skipped = take(length_of_stray).map(|()| Vec::new());
    let some = some
        .labelled(Expected::Declaration)
        .recover_with(via_parser(skipped));
    let all = some.repeated().collect::<Vec<_>>();
    all.map(|all| all.into_iter().flatten().collect()).boxed()
}

/// Reports a missing `;`, and goes on as if it were there.
fn semicolon<'a>() -> impl Inline<'a, ()> {
    token(Semicolon).recover_with(via_parser(empty()))
}

/// A classifier whose first word is misspelt gets one error, and not one for each port.
fn length_of_stray(rest: &[Token]) -> Option<usize> {
    let starts_next = |&at: &usize| match rest[at - 1..] {
        [Word, Renames, ..] | [To, End, ..] | [_, End, To, ..] => false,
        [_, Word, Renames, ..] | [_, Renames | With | End | Annex, ..] => true,
        _ => false,
    };
    (!rest.is_empty()).then(|| (1..rest.len()).find(starts_next).unwrap_or(rest.len()))
}

fn with<'a>() -> Rule<'a, Entry> {
    let names = token(With).ignore_then(separated(package_name(), Comma));
    names.then_ignore(semicolon()).map(Entry::With).boxed()
}

fn rename<'a>() -> Rule<'a, Entry> {
    let alias = ahead(|rest| matches!(rest, [Word, Renames, ..])).ignore_then(name());
    let all = || phrase(&[ColonColon, All]);
    let package = (alias.clone().then_ignore(phrase(&[Renames, Package])))
        .then(package_name())
        .then(all().or_not())
        .map(|((alias, target), all)| match all {
            Some(()) => Rename::All(target),
            _ => Rename::Package { alias, target },
        });
    let classifier = (alias.or_not().then_ignore(token(Renames).then(category())))
        .then(path())
        .map(|(alias, target)| Rename::Classifier { alias, target });
    let everything = token(Renames)
        .ignore_then(package_name())
        .then_ignore(all());
    choice((
        package.boxed(),
        classifier.boxed(),
        everything.map(Rename::All),
    ))
    .then_ignore(semicolon())
    .map(Entry::Rename)
    .boxed()
}

fn property_set<'a>(specs: Rule<'a, Vec<Arc<Spec>>>) -> Rule<'a, Vec<Entry>> {
    let start = phrase(&[Property, Set])
        .ignore_then(package_name())
        .located();
    let is = token(Is).recover_with(via_parser(empty()));
    let entry = choice((
        with().map(Some),
        declaration().map(|found| Some(Entry::Property(Arc::new(found)))),
        annex(specs).map(|_| Option::None),
    ));
    let entry = entry.recover_with(via_parser(junk().map(|()| Option::None)));
    (start
        .then_ignore(is)
        .then(entry.repeated().collect::<Vec<_>>()))
    .map(|((name, span), entries)| {
        let entries = entries.into_iter().flatten();
        [Entry::Start(name, span)]
            .into_iter()
            .chain(entries)
            .collect()
    })
    .boxed()
}
