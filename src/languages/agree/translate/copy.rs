//! Turns the formulas and types of an annex into those of the shared tree, with unique names.

use std::mem;

use super::super::syntax::annex::{
    Argument, BaseType, BuiltIn, Form, FormulaId, Infix, Spec, Type,
};
use super::built_in;
use super::context::Context;
use super::problem::{Construct, Fault, Problem, Resolved, Wanted};
use super::shapes::{literal, numbers, variable};
use crate::source::Span;
use crate::syntax::tree::{
    Binary, Call, Declaration, ExprId, ExprKind, Name, Namespace, Tree, TypeId, TypeKind, Unary,
};
use crate::syntax::with_stack;

pub struct Copier<'t, 'a> {
    pub context: Context<'t, 'a>,
    pub tree: Tree,
    pub faulty: bool,
    /// Whether problems go unreported, since a syntax error is at fault or nothing depends on this.
    muted: bool,
}

impl<'t, 'a> Copier<'t, 'a> {
    pub fn new(context: Context<'t, 'a>, tree: Tree) -> Self {
        Self {
            context,
            tree,
            faulty: false,
            muted: false,
        }
    }

    pub fn fail(&mut self, problem: Problem) {
        self.faulty = true;
        if !self.muted && self.context.types.lookup.has_room() {
            let problem = self.context.with_nearest(problem);
            self.context.types.lookup.report(problem);
        }
    }

    pub fn arguments(&mut self, from: &Spec, arguments: &[Argument]) -> Vec<Declaration> {
        let copy = |one: &Argument| variable(one.name.clone(), self.ty(from, &one.ty));
        arguments.iter().map(copy).collect()
    }

    pub fn ty(&mut self, from: &Spec, ty: &Type) -> TypeId {
        let kind = match &ty.base {
            BaseType::Error => TypeKind::Error,
            BaseType::Bool => TypeKind::Bool,
            BaseType::Number { is_real, range } => {
                numbers(&mut self.tree, *is_real, range.as_deref().cloned(), ty.span)
            }
            BaseType::Named(path) => match self.context.global(Wanted::Type, path) {
                Ok(unique) => TypeKind::Named(unique),
                Err(problem) => {
                    self.fail(problem);
                    TypeKind::Error
                }
            },
        };
        let base = self.tree.add_type(kind, ty.span);
        ty.sizes.iter().fold(base, |element, &(size, span)| {
            let size = self.expr(from, size);
            self.tree.add_type(TypeKind::Array(element, size), span)
        })
    }

    pub fn expr(&mut self, from: &Spec, id: FormulaId) -> ExprId {
        with_stack(|| self.try_expr(from, id)).unwrap_or_else(|problem| {
            self.fail(problem);
            self.tree.add(ExprKind::Error, &[], from[id].span)
        })
    }

    /// For a formula that has no bearing on a contract, such as a lemma.
    pub fn note_references(&mut self, from: &Spec, id: FormulaId) {
        let record = self.context.types.lookup.record();
        let known = (record.needs.len(), record.open_properties.len());
        let before = (mem::take(&mut self.tree), self.faulty, self.muted);
        self.muted = true;
        self.expr(from, id);
        (self.tree, self.faulty, self.muted) = before;
        let record = self.context.types.lookup.record();
        record.needs.truncate(known.0);
        record.open_properties.truncate(known.1);
    }

    fn try_expr(&mut self, from: &Spec, id: FormulaId) -> Resolved<ExprId> {
        let (operands, span) = (&from[id].operands[..], from[id].span);
        let kind = match &from[id].form {
            Form::Name(_) | Form::Field(_) => return self.path(from, id),
            Form::Parentheses | Form::Always => return Ok(self.expr(from, operands[0])),
            Form::Index => return Ok(self.index(from, operands, span)),
            Form::BuiltIn(BuiltIn::Prev) => return Ok(self.prev(from, operands, span)),
            Form::BuiltIn(BuiltIn::Event) => return self.event(from, operands[0], span),
            Form::Sweep(sweep) => {
                let (&body, outside) = operands.split_last().expect("a sweep has a body");
                let mut copied = self.all(from, outside);
                copied.push(self.bound_expr(from, body, &sweep.binders));
                return Ok(self.tree.add(ExprKind::Sweep(sweep.clone()), &copied, span));
            }
            Form::Tag(tag) => {
                self.note_references(from, operands[0]);
                return Err(Construct::Tag.at(tag.span));
            }
            Form::Error => ExprKind::Error,
            Form::Bool(truth) => ExprKind::Bool(*truth),
            Form::Number(found) => literal(found.number.clone(), found.is_real),
            Form::Not => ExprKind::Unary(Unary::Not),
            Form::Negate => ExprKind::Unary(Unary::Negate),
            Form::Infix(Infix::Plain(binary)) => ExprKind::Binary(*binary),
            Form::Infix(Infix::Equivalent) => ExprKind::Binary(Binary::Equal),
            Form::Infix(Infix::Power) => ExprKind::Unsupported("powers"),
            Form::If => ExprKind::If { lazy: false },
            Form::BuiltIn(BuiltIn::Pre) => ExprKind::Unary(Unary::Pre),
            Form::BuiltIn(BuiltIn::Floor) => ExprKind::Unary(Unary::ToInt),
            Form::BuiltIn(BuiltIn::Real) => ExprKind::Unary(Unary::ToReal),
            Form::BuiltIn(BuiltIn::Indices) => ExprKind::Indices,
            Form::BuiltIn(BuiltIn::Latched) => ExprKind::Unsupported("latched inputs"),
            Form::BuiltIn(BuiltIn::TimeOf) => ExprKind::Unsupported("real-time expressions"),
            Form::Pattern => ExprKind::Unsupported("real-time patterns"),
            // AGREE's translation counts these indices from 0, and all others from 1.
            Form::ArrayUpdate => ExprKind::Unsupported("array updates"),
            Form::Array => ExprKind::Array,
            Form::FieldUpdate(field) => ExprKind::FieldUpdate(field.clone()),
            Form::Enumerator(pair) => built_in::enumerator(&mut self.context, &pair.0, &pair.1)?,
            Form::GetProperty(paths) => built_in::property(&mut self.context, paths, span)?,
            Form::Record(record) => {
                let ty = self.context.global(Wanted::Type, &record.0)?;
                ExprKind::Record([ty].into_iter().chain(record.1.iter().cloned()).collect())
            }
            Form::Call(path) => {
                let node = self.context.global(Wanted::Function, path);
                self.call(node, operands.len())
            }
        };
        let was_muted = self.muted;
        self.muted |=
            matches!(from[id].form, Form::Error) || matches!(kind, ExprKind::Unsupported(_));
        let copied = self.all(from, operands);
        self.muted = was_muted;
        Ok(self.tree.add(kind, &copied, span))
    }

    fn all(&mut self, from: &Spec, ids: &[FormulaId]) -> Vec<ExprId> {
        ids.iter().map(|&id| self.expr(from, id)).collect()
    }

    /// The arguments of a faulty call are still copied, for the editor.
    fn call(&mut self, node: Resolved<Name>, arguments: usize) -> ExprKind {
        match node {
            Ok(node) if !self.muted => ExprKind::Call(Box::new(Call {
                node,
                arguments,
                clocked: false,
                restarted: false,
            })),
            Ok(_) => ExprKind::Error,
            Err(problem) => {
                self.fail(problem);
                ExprKind::Error
            }
        }
    }

    /// AGREE counts from 1, and the tree from 0.
    fn index(&mut self, from: &Spec, operands: &[FormulaId], span: Span) -> ExprId {
        let [array, index] = [0, 1].map(|at| self.expr(from, operands[at]));
        let written = self.tree[index].span;
        let one = self.tree.add(literal(1.into(), false), &[], written);
        let index = (self.tree).add(ExprKind::Binary(Binary::Subtract), &[index, one], written);
        self.tree.add(ExprKind::Index, &[array, index], span)
    }

    /// `prev(e, first)` is `first -> pre(e)`.
    fn prev(&mut self, from: &Spec, operands: &[FormulaId], span: Span) -> ExprId {
        let [delayed, first] = [0, 1].map(|at| self.expr(from, operands[at]));
        let before = self.tree.add(ExprKind::Unary(Unary::Pre), &[delayed], span);
        (self.tree).add(ExprKind::Binary(Binary::Arrow), &[first, before], span)
    }

    fn event(&mut self, from: &Spec, port: FormulaId, span: Span) -> Resolved<ExprId> {
        let (root, fields, _) = selections(from, port);
        let Form::Name(path) = &from[root].form else {
            return Err(Fault::NotAnEventPort.at(from[port].span));
        };
        let event = built_in::event(&mut self.context, path, &fields, from[port].span)?;
        Ok(self.tree.add(event, &[], span))
    }

    /// `a.b.c`, whose first words may name a package or a feature group, and the rest fields.
    fn path(&mut self, from: &Spec, id: FormulaId) -> Resolved<ExprId> {
        let (root, fields, spans) = selections(from, id);
        let (mut copied, used) = match &from[root].form {
            Form::Name(path) => {
                let (kind, used) = self.context.value(path, &fields)?;
                let span = used
                    .checked_sub(1)
                    .map_or(from[root].span, |last| spans[last]);
                (self.tree.add(kind, &[], span), used)
            }
            _ => (self.expr(from, root), 0),
        };
        for (field, span) in fields.into_iter().zip(spans).skip(used) {
            let field = ExprKind::Field(Box::new(field.clone()));
            copied = self.tree.add(field, &[copied], span);
        }
        Ok(copied)
    }

    fn bound_expr(&mut self, from: &Spec, id: FormulaId, binders: &[Name]) -> ExprId {
        binders.iter().for_each(|binder| self.add_local(binder));
        let copied = self.expr(from, id);
        for binder in binders {
            self.context
                .locals
                .entry(Namespace::Value, &binder.text)
                .pop();
        }
        copied
    }

    pub fn add_local(&mut self, name: &Name) {
        (self.context.locals.entry(Namespace::Value, &name.text)).push(name.text.clone());
    }
}

/// What `root.a.b` starts with, its fields, and the span up to each.
fn selections(from: &Spec, mut id: FormulaId) -> (FormulaId, Vec<&Name>, Vec<Span>) {
    let mut fields = Vec::new();
    while let Form::Field(name) = &from[id].form {
        fields.push((&**name, from[id].span));
        id = from[id].operands[0];
    }
    let (names, spans) = fields.into_iter().rev().unzip();
    (id, names, spans)
}
