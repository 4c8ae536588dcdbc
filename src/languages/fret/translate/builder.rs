//! Writes expressions of the shared tree, and the hidden variables that remember the past.

use std::sync::Arc;

use crate::contract::{Number, Sort};
use crate::source::Span;
use crate::syntax::tree::{
    Binary, Declaration, ExprId, ExprKind, Name, Statement, StatementKind, Tree, TypeKind, Unary,
};

/// Follows the owner's name in a hidden one. No name of a user has a control character.
const MARK: char = '\u{1}';

pub fn hidden(owner: &str, number: impl std::fmt::Display) -> Arc<str> {
    format!("{owner}{MARK}{number}").into()
}

pub fn is_hidden(name: &str) -> bool {
    name.contains(MARK)
}

/// A hidden name goes by that of its owner.
pub fn as_written(name: &str) -> String {
    name.split(MARK).next().unwrap_or(name).to_owned()
}

pub fn declaration(tree: &mut Tree, name: Name, sort: Sort) -> Declaration {
    let kind = match sort {
        Sort::Bool => TypeKind::Bool,
        Sort::Int => TypeKind::Int,
        Sort::Real => TypeKind::Real,
    };
    Declaration {
        ty: Some(tree.add_type(kind, name.span)),
        name,
        constant: false,
    }
}

/// Only a constant or a name may be an operand twice. [`Self::shared`] makes one of anything.
#[derive(Default)]
pub struct Builder {
    pub tree: Tree,
    pub statements: Vec<Statement>,
    /// The text that new expressions stand for.
    pub span: Span,
    /// The requirement or variable that is being translated.
    pub owner: Arc<str>,
    hidden_count: usize,
}

impl Builder {
    pub fn enter(&mut self, owner: &Arc<str>, span: Span) {
        (self.owner, self.span) = (owner.clone(), span);
    }

    pub fn add(&mut self, kind: ExprKind, operands: &[ExprId]) -> ExprId {
        self.tree.add(kind, operands, self.span)
    }

    pub fn truth(&mut self, value: bool) -> ExprId {
        self.add(ExprKind::Bool(value), &[])
    }

    pub fn number(&mut self, value: impl Into<Number>, sort: Sort) -> ExprId {
        let value = Box::new(value.into());
        match sort {
            Sort::Real => self.add(ExprKind::Real(value), &[]),
            _ => self.add(ExprKind::Int(value), &[]),
        }
    }

    pub fn integer(&mut self, value: u128) -> ExprId {
        self.number(value, Sort::Int)
    }

    pub fn binary(&mut self, a: ExprId, operator: Binary, b: ExprId) -> ExprId {
        self.add(ExprKind::Binary(operator), &[a, b])
    }

    pub fn not(&mut self, a: ExprId) -> ExprId {
        self.add(ExprKind::Unary(Unary::Not), &[a])
    }

    pub fn and(&mut self, a: ExprId, b: ExprId) -> ExprId {
        self.binary(a, Binary::And, b)
    }

    pub fn and_not(&mut self, a: ExprId, b: ExprId) -> ExprId {
        let b = self.not(b);
        self.and(a, b)
    }

    pub fn or(&mut self, a: ExprId, b: ExprId) -> ExprId {
        self.binary(a, Binary::Or, b)
    }

    pub fn implies(&mut self, a: ExprId, b: ExprId) -> ExprId {
        self.binary(a, Binary::Implies, b)
    }

    pub fn choose(&mut self, condition: ExprId, a: ExprId, b: ExprId) -> ExprId {
        self.add(ExprKind::If { lazy: false }, &[condition, a, b])
    }

    /// `start -> pre a`
    pub fn previous(&mut self, start: ExprId, a: ExprId) -> ExprId {
        let stored = self.add(ExprKind::Unary(Unary::Pre), &[a]);
        self.binary(start, Binary::Arrow, stored)
    }

    /// There was a step before this one, and `a` held there.
    pub fn held(&mut self, a: ExprId) -> ExprId {
        let start = self.truth(false);
        self.previous(start, a)
    }

    pub fn is_first_step(&mut self) -> ExprId {
        let [start, later] = [true, false].map(|value| self.truth(value));
        self.binary(start, Binary::Arrow, later)
    }

    /// A new variable. Its `definition` is given the variable itself, to read its past.
    pub fn define(
        &mut self,
        sort: Sort,
        definition: impl FnOnce(&mut Self, ExprId) -> ExprId,
    ) -> ExprId {
        self.hidden_count += 1;
        let (text, span) = (hidden(&self.owner, self.hidden_count), self.span);
        let variable = self.add(ExprKind::Name(text.clone()), &[]);
        let value = definition(self, variable);
        let declared = declaration(&mut self.tree, Name { text, span }, sort);
        let kind = StatementKind::Declare(vec![declared], Some(value));
        self.statements.push(Statement { span, kind });
        variable
    }

    /// Something that equals `a`, is of this sort, and may be used many times.
    pub fn shared(&mut self, sort: Sort, a: ExprId) -> ExprId {
        self.define(sort, |_, _| a)
    }

    /// Like [`Self::shared`], for a formula that is tested as one wherever it is used.
    pub fn flag(&mut self, a: ExprId) -> ExprId {
        match self.tree[a].kind {
            ExprKind::Name(_) | ExprKind::Bool(_) => a,
            _ => self.shared(Sort::Bool, a),
        }
    }
}
