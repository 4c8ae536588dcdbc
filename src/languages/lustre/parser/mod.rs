//! The chumsky grammar. It always gives a tree, and goes on after an error.

mod builder;
mod calls;
mod declaration;
mod error;
mod expression;
mod faults;
mod marked_names;
mod operators;
mod recovery;
mod skim;
mod statement;
mod types;

use std::sync::Arc;

use chumsky::Parser;
use chumsky::extra::SimpleState;

use super::Chunk;
use super::keywords::mark_keywords;
use super::lexer::{Lexeme, complaint};
use super::lookalikes::lookalike;
use super::token::Token;
use crate::source::{Code, Diagnostic, Span};
use crate::syntax::grammar;
use crate::syntax::limits::{DECLARATION_TOKENS, NESTING, STRUCTURE_NESTING};
use crate::syntax::tree::Part;
use crate::syntax::with_stack;
use builder::Builder;
use declaration::Declared;
use error::MOST_PER_DECLARATION;

type Tokens<'a> = &'a [Token];
type Extra<'a> = grammar::Extra<Builder<'a>>;
type Rule<'a, T> = chumsky::Boxed<'a, 'a, Tokens<'a>, T, Extra<'a>>;

/// What the grammar reads of one declaration.
struct Input<'a> {
    text: &'a str,
    lexemes: Vec<Lexeme>,
    tokens: Vec<Token>,
    complaints: Vec<Diagnostic>,
    lookalikes: Vec<Diagnostic>,
}

/// Parses each text with its lexemes as one declaration.
pub fn parse_pieces(pieces: Vec<(&str, Vec<Lexeme>)>) -> Vec<Chunk> {
    let inputs: Vec<Input> = pieces.into_iter().map(prepare).collect();
    with_stack(|| {
        let grammar = declaration::declaration();
        inputs.iter().map(|input| parse(&grammar, input)).collect()
    })
}

fn prepare((text, mut lexemes): (&str, Vec<Lexeme>)) -> Input<'_> {
    let suspects = lexemes.iter().filter(|lexeme| lexeme.suspect);
    let complaints = suspects.filter_map(|&lexeme| complaint(lexeme, text));
    let complaints = complaints.take(MOST_PER_DECLARATION).collect();
    let comments = lexemes
        .iter()
        .filter(|lexeme| lexeme.token == Token::Comment);
    let lookalikes = comments.filter_map(|&comment| lookalike(comment, text));
    let lookalikes = lookalikes.take(MOST_PER_DECLARATION).collect();
    lexemes.retain(|lexeme| lexeme.token != Token::Comment);
    mark_keywords(&mut lexemes, text);
    lexemes.retain(|lexeme| lexeme.token != Token::Modifier);
    Input {
        text,
        tokens: lexemes.iter().map(|lexeme| lexeme.token).collect(),
        lexemes,
        complaints,
        lookalikes,
    }
}

fn parse<'a>(grammar: &Rule<'a, Declared>, input: &'a Input) -> Chunk {
    let mut chunk = Chunk::default();
    let mut diagnostics = input.complaints.clone();
    let mut items = Vec::new();
    if let Some(item) = skim::unsupported(input) {
        items.push(item);
    } else if input.tokens.len() > DECLARATION_TOKENS {
        let message = format!("this declaration has more than {DECLARATION_TOKENS} tokens");
        diagnostics.push(Diagnostic::error(
            Code::Limit,
            input.lexemes[0].span(),
            message,
        ));
        items.extend(skim::broken(input));
    } else if !input.tokens.is_empty() {
        let mut state = SimpleState(Builder::new(input.text, &input.lexemes));
        let (declared, mut mistakes) = grammar
            .parse_with_state(&input.tokens, &mut state)
            .into_output_errors();
        match (state.depth.too_deep, declared) {
            (None, Some(Declared::Include(include))) => chunk.include = Some(include),
            (None, Some(Declared::Items(declared))) => items = declared,
            _ => items.extend(skim::broken(input)),
        }
        mistakes.sort_by_key(|mistake| mistake.at);
        mistakes.dedup_by_key(|mistake| mistake.at);
        faults::mark_mistakes(&mut items, &mistakes, input);
        match state.depth.too_deep {
            Some(span) => diagnostics.push(too_deep(span)),
            None => error::report(&mistakes, input, &mut diagnostics),
        }
        diagnostics.append(&mut state.diagnostics);
    }
    diagnostics.sort_by_key(|diagnostic| diagnostic.span);
    for diagnostic in &diagnostics {
        faults::mark(&mut items, diagnostic.span.start);
    }
    diagnostics.extend(input.lookalikes.iter().cloned());
    if input.complaints.len() == MOST_PER_DECLARATION {
        // Those that were left out could be anywhere.
        items
            .iter_mut()
            .for_each(|item| item.faults.push(Part::Header));
    }
    chunk.items = items.into_iter().map(Arc::new).collect();
    chunk.diagnostics = diagnostics;
    chunk
}

fn too_deep(span: Span) -> Diagnostic {
    Diagnostic::error(Code::Limit, span, "this is nested too deeply").with_hint(format!(
        "the limit is {NESTING} levels of expressions, or {STRUCTURE_NESTING} of types or blocks"
    ))
}
