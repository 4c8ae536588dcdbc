//! The chumsky grammar. It always gives a tree, and goes on after an error.

mod builder;
mod classifier;
mod definition;
mod error;
mod expression;
mod input;
mod operators;
mod package;
mod property;
mod rules;
mod statement;

use std::cell::LazyCell;

use chumsky::Parser;
use chumsky::extra::SimpleState;

use super::model::{Category, Entry};
use crate::source::{Diagnostic, Span};
use crate::syntax::limits::DECLARATION_TOKENS;
use crate::syntax::with_stack;
use builder::Builder;
use error::Refusal;
pub use input::Input;
use rules::Rule;

/// The entries and the errors of each input.
pub fn parse_all(inputs: &[Input]) -> Vec<(Vec<Entry>, Vec<Diagnostic>)> {
    with_stack(|| {
        let specs = statement::specs();
        let outside = LazyCell::new(|| package::entries(specs.clone()));
        let library = package::library(specs.clone());
        let grammar = |input: &Input| {
            if input.in_library {
                &library
            } else {
                &*outside
            }
        };
        inputs.iter().map(|one| parse(grammar(one), one)).collect()
    })
}

fn parse<'a>(grammar: &Rule<'a, Vec<Entry>>, input: &'a Input) -> (Vec<Entry>, Vec<Diagnostic>) {
    if input.tokens.len() > DECLARATION_TOKENS {
        return (Vec::new(), vec![Refusal::TooLong.at(input.span(0..1))]);
    }
    let mut state = SimpleState(Builder::new(input));
    let parsed = grammar.parse_with_state(&input.tokens, &mut state);
    let (entries, mistakes) = parsed.into_output_errors();
    let entries = entries.unwrap_or_default();
    let mut errors = match state.depth.too_deep {
        Some(span) => vec![Refusal::TooDeep.at(span)],
        None => error::report(mistakes, &state.refusals, input),
    };
    if !errors.is_empty() && state.depth.too_deep.is_none() {
        let unread = unread_statements(&entries);
        errors.retain(|error| !unread.iter().any(|span| span.touches(error.span.start)));
    }
    (entries, errors)
}

/// No contract depends on an implementation's annex, which may use more of AGREE than is read.
fn unread_statements(entries: &[Entry]) -> Vec<Span> {
    let implementations = entries.iter().filter_map(|entry| match entry {
        Entry::Classifier(one) if one.implements.is_some() && one.category != Category::Data => {
            Some(one)
        }
        _ => None,
    });
    let specs = implementations.flat_map(|one| one.specs());
    let broken = specs.filter(|spec| spec.broken);
    broken.map(|spec| spec.span).collect()
}
