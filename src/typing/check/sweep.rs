//! Quantifiers, maps and folds over the elements of an array.

use super::Checker;
use crate::source::Span;
use crate::syntax::tree::{ExprId, Sweep, SweepKind};
use crate::typing::error::Error;
use crate::typing::types::{Form, Type};

impl Checker<'_, '_> {
    pub fn sweep(&mut self, sweep: &Sweep, operands: &[ExprId], span: Span) -> Type {
        let (count, element) = self.array(operands[0]);
        let body = operands[operands.len() - 1];
        let result = match sweep.kind {
            SweepKind::Forall | SweepKind::Exists => Type::Bool,
            SweepKind::FoldLeft | SweepKind::FoldRight => self.single(operands[1]),
            SweepKind::FlatMap => Type::Unknown,
        };
        let binders = sweep.binders.iter().cloned().zip([element, result.clone()]);
        self.binding(binders, span, |checker| checker.expect(body, &result));
        if sweep.kind != SweepKind::FlatMap {
            return result;
        }
        let (each, element) = self.array(body);
        self.array_of(
            count.zip(each).map(|(count, each)| count * each),
            element,
            span,
        )
    }

    pub fn indices(&mut self, array: ExprId, span: Span) -> Type {
        let (count, _) = self.array(array);
        self.array_of(count, Type::Int, span)
    }

    /// The size and the element type of what must be an array.
    fn array(&mut self, id: ExprId) -> (Option<u64>, Type) {
        let ty = self.expression(id);
        match ty.form() {
            Some(&Form::Array(size)) => (size, ty.part(0).1.clone()),
            _ if ty == Type::Unknown => (None, ty),
            _ => (None, self.error(self.tree[id].span, Error::NotAnArray(ty))),
        }
    }

    fn array_of(&mut self, size: Option<u64>, element: Type, span: Span) -> Type {
        self.within_limits(span, Type::compound(Form::Array(size), vec![element]))
    }
}
