//! AADL, as much as contracts need, and its AGREE annex. Names stay as they are written.

mod aadl;
mod annex;
mod cursor;
mod expression;
mod lexer;
mod member;
pub mod model;

use std::sync::Arc;

use crate::contract::Number;
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::tree::{Binary, ExprKind, Name, Tree, TypeKind};
use cursor::Cursor;
pub use lexer::{AGREE_KEYWORDS, Lexeme, Token, is_name};
use model::Package;

#[derive(Debug, Default)]
pub struct File {
    pub packages: Vec<Arc<Package>>,
    pub diagnostics: Vec<Diagnostic>,
    /// Comments included.
    pub lexemes: Vec<Lexeme>,
    /// Packages, classifiers, annexes and their statements.
    pub blocks: Vec<Span>,
}

impl File {
    /// Always gives a tree, and goes on after an error.
    pub fn parse(file: FileId, text: &str) -> Self {
        let lexemes = lexer::lex(file, text);
        let mut cursor = Cursor::new(file, text, &lexemes);
        let packages = cursor.packages();
        Self {
            packages,
            diagnostics: cursor.diagnostics,
            blocks: cursor.blocks,
            lexemes,
        }
    }
}

/// The numbers from one bound to the other, both included. Its parts get empty spans at `place`.
pub fn range_type(tree: &mut Tree, bounds: [Number; 2], is_real: bool, place: Span) -> TypeKind {
    let end = place.start;
    let span = Span { end, ..place };
    let literal = if is_real {
        ExprKind::Real
    } else {
        ExprKind::Int
    };
    let [low, high] = bounds.map(|bound| tree.add(literal(Box::new(bound)), &[], span));
    if !is_real {
        return TypeKind::Subrange(Some(low), Some(high));
    }
    let text: Arc<str> = "(value)".into();
    let sides = [(Binary::AtLeast, low), (Binary::AtMost, high)].map(|(relation, bound)| {
        let value = tree.add(ExprKind::Name(text.clone()), &[], span);
        tree.add(ExprKind::Binary(relation), &[value, bound], span)
    });
    TypeKind::Refinement {
        binder: Name { text, span },
        base: tree.add_type(TypeKind::Real, span),
        predicate: tree.add(ExprKind::Binary(Binary::And), &sides, span),
    }
}
