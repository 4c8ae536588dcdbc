//! What the grammar builds as it reads, and the smallest rules.

use std::ops::Range;

use chumsky::input::MapExtra;
use chumsky::prelude::*;

use super::error::Wanted;
use super::input::Input;
use super::sentence::Formula;
use super::token::Token;
use crate::source::{Diagnostic, Span};
use crate::syntax::grammar::{self, Depth, Nesting, take};
use crate::syntax::tree::{ExprKind, Tree};
use crate::typing::Phrase;

pub type Extra<'a> = grammar::Extra<State<'a>>;
pub type Rule<'a, T> = Boxed<'a, 'a, &'a [Token], T, Extra<'a>>;
pub type Context<'a, 'b> = MapExtra<'a, 'b, &'a [Token], Extra<'a>>;

pub struct State<'a> {
    pub input: &'a Input<'a>,
    pub tree: Tree,
    pub depth: Depth,
    /// About text that fits the grammar, and is wrong or doubtful all the same.
    pub complaints: Vec<Diagnostic>,
    /// The fields that have been read, also in a sentence that fails later.
    pub phrases: Vec<(Span, Phrase)>,
    /// The tokens that were read as names.
    pub names: Vec<usize>,
}

impl<'a> State<'a> {
    pub fn new(input: &'a Input<'a>) -> Self {
        Self {
            input,
            tree: Tree::default(),
            depth: Depth::default(),
            complaints: Vec::new(),
            phrases: Vec::new(),
            names: Vec::new(),
        }
    }

    pub fn add(&mut self, kind: ExprKind, operands: &[Formula], span: Span) -> Formula {
        let operands: Vec<_> = operands.iter().map(|operand| operand.root).collect();
        let root = self.tree.add(kind, &operands, span);
        Formula { root, span }
    }
}

impl Nesting for State<'_> {
    fn depth(&mut self) -> &mut Depth {
        &mut self.depth
    }

    fn place(&self, tokens: SimpleSpan) -> Span {
        self.input.span(tokens.into_range())
    }
}

/// The tokens that a rule has just read, and their place.
pub fn read(context: &mut Context) -> (Range<usize>, Span) {
    let tokens = context.span();
    (tokens.into_range(), context.state().place(tokens))
}

pub fn between(first: Span, last: Span) -> Span {
    Span::relative(first.start, last.end)
}

/// Gives the number of its token.
pub fn name<'a>(wanted: Wanted) -> Rule<'a, usize> {
    take(|rest: &[Token]| rest.first().is_some_and(|one| one.is_name()).then_some(1))
        .map(|tokens| tokens.start)
        .labelled(wanted)
        .boxed()
}
