use super::{Checker, IfUnused, Meaning, Typed};
use crate::source::Span;
use crate::syntax::tree::{Declaration, Expr, ExprId, ExprKind, Part, Unary};
use crate::syntax::with_stack;
use crate::typing::error::Error;
use crate::typing::types::{Form, Type};

impl Checker<'_, '_> {
    /// Checks an expression, the first time that it is asked for.
    pub fn expression(&mut self, id: ExprId) -> Type {
        if let Some(typed) = &self.out.exprs[id.0 as usize] {
            return typed.ty.clone();
        }
        let typed = match &self.tree[id].kind {
            ExprKind::Bool(_) => Type::Bool.into(),
            ExprKind::Int(_) => Type::Int.into(),
            ExprKind::Real(_) => Type::Real.into(),
            ExprKind::Name(name) => self.value_name(name, self.tree[id].span),
            _ => with_stack(|| self.composite(id)),
        };
        self.record(id, typed)
    }

    pub fn record(&mut self, id: ExprId, typed: Typed) -> Type {
        self.out.sizes[self.context.part as usize] += 1;
        self.out.exprs[id.0 as usize].insert(typed).ty.clone()
    }

    /// Checks an expression that must have one value.
    pub fn single(&mut self, id: ExprId) -> Type {
        let ty = self.expression(id);
        match ty.components().len() {
            1 => ty,
            found => self.error(self.tree[id].span, Error::ValueCount { wanted: 1, found }),
        }
    }

    pub fn expect(&mut self, id: ExprId, wanted: &Type) {
        let found = self.expression(id);
        self.expect_type(&found, wanted, id);
    }

    pub fn expect_type(&mut self, found: &Type, wanted: &Type, id: ExprId) {
        let Expr { kind, span, .. } = &self.tree[id];
        if !found.fits(wanted) {
            let literal = match kind {
                ExprKind::Int(number) => Some(number.clone()),
                _ => None,
            };
            let (wanted, found) = (wanted.clone(), found.clone());
            self.error(
                *span,
                Error::Mismatch {
                    wanted,
                    found,
                    literal,
                },
            );
        } else if *found == Type::Unknown
            && let Some(misspelt) = self.misspelt_at(*span)
        {
            misspelt.wanted = wanted.clone();
        }
    }

    /// The type that a value shares with those before it.
    pub fn join(&mut self, before: Type, id: ExprId) -> Type {
        let found = self.expression(id);
        self.expect_type(&found, &before, id);
        match before {
            Type::Unknown => found,
            _ if !found.fits(&before) => Type::Unknown,
            _ if before.width().is_none() && found.width().is_some() => found,
            _ => before,
        }
    }

    fn composite(&mut self, id: ExprId) -> Typed {
        let Expr {
            kind,
            operands,
            span,
        } = &self.tree[id];
        let span = *span;
        let ty = match kind {
            ExprKind::Bool(_) | ExprKind::Int(_) | ExprKind::Real(_) | ExprKind::Name(_) => {
                self.expression(id)
            }
            ExprKind::Error => self.loosely(operands),
            ExprKind::Unsupported(construct) => {
                self.loosely(operands);
                self.unsupported(span, construct)
            }
            ExprKind::Mode(path) => return self.mode_reference(path),
            ExprKind::Last => self.last(operands[0], span),
            ExprKind::Unary(Unary::Pre) => return self.pre(operands[0], span),
            ExprKind::Unary(operator) => self.unary(*operator, operands[0], span),
            ExprKind::Binary(_) => self.chain(id),
            ExprKind::If { lazy } => {
                self.expect(operands[0], &Type::Bool);
                self.with(
                    |c| &mut c.lazy,
                    *lazy || self.context.lazy,
                    |checker| {
                        let chosen = checker.expression(operands[1]);
                        checker.join(chosen, operands[2])
                    },
                )
            }
            ExprKind::Group => {
                let parts: Vec<Type> = operands.iter().map(|&e| self.expression(e)).collect();
                match parts.contains(&Type::Unknown) {
                    true => Type::Unknown,
                    false => self.within_limits(span, Type::group(&parts)),
                }
            }
            ExprKind::Tuple => {
                let parts = operands.iter().map(|&part| self.single(part)).collect();
                self.within_limits(span, Type::compound(Form::Tuple, parts))
            }
            ExprKind::Array => {
                let first = self.single(operands[0]);
                let element = operands[1..].iter().fold(first, |ty, &e| self.join(ty, e));
                let form = Form::Array(Some(operands.len() as u64));
                self.within_limits(span, Type::compound(form, vec![element]))
            }
            ExprKind::Repeat => {
                let (element, size) = (self.single(operands[0]), self.array_size(operands[1]));
                self.within_limits(span, Type::compound(Form::Array(size), vec![element]))
            }
            ExprKind::Record(names) => self.record_literal(names, operands, span),
            ExprKind::Field(name) => {
                let record = self.expression(operands[0]);
                self.field(&record, name)
            }
            ExprKind::FieldUpdate(name) => self.field_update(operands[0], name, operands[1]),
            ExprKind::Index => {
                let whole = self.expression(operands[0]);
                self.element(&whole, operands[0], operands[1])
            }
            ExprKind::Update => self.update(operands[0], operands[1], operands[2]),
            ExprKind::Call(call) => self.call(call, operands, span, false),
            ExprKind::Merge => self.merge(operands, span),
            ExprKind::Quantifier { binders, .. } => self.quantifier(binders, operands[0], span),
            ExprKind::Sweep(sweep) => self.sweep(sweep, operands, span),
            ExprKind::Indices => self.indices(operands[0], span),
            ExprKind::Ascription(ty) => {
                let ty = self.resolve(*ty).ty;
                self.expect(operands[0], &ty);
                ty
            }
            ExprKind::Either(ambiguity) => return self.either(ambiguity, operands),
        };
        ty.into()
    }

    /// Resolves the names for the editor, and reports nothing.
    pub fn loosely(&mut self, exprs: &[ExprId]) -> Type {
        for &expr in exprs {
            self.with(|c| &mut c.muted, true, |checker| checker.expression(expr));
        }
        Type::Unknown
    }

    fn quantifier(&mut self, binders: &[Declaration], body: ExprId, span: Span) -> Type {
        let outer = self.context.binders.len();
        for binder in binders {
            let ty = binder.ty.map(|ty| self.resolve(ty).ty).unwrap_or_default();
            self.out
                .binders
                .push((binder.name.clone(), ty.clone(), span));
            self.context.binders.push((binder.name.clone(), ty));
        }
        self.expect(body, &Type::Bool);
        self.context.binders.truncate(outer);
        Type::Bool
    }

    /// Notes that the expression at `span` remembers earlier steps.
    pub fn has_memory(&mut self, span: Span) {
        self.stateful |= self.context.part == Part::Body;
        if self.context.lazy {
            self.unsupported(span, "`pre`, `->` or a node with a memory in a lazy branch");
        }
    }

    fn last(&mut self, variable: ExprId, span: Span) -> Type {
        self.stateful = true;
        let ty = self.expression(variable);
        match self.out.meaning(variable) {
            Meaning::Variable(_) if self.context.in_frame => ty,
            _ => self.error(span, Error::LastOutsideFrame),
        }
    }

    fn pre(&mut self, operand: ExprId, span: Span) -> Typed {
        self.has_memory(span);
        // The operand is evaluated at the first step even where the `pre` is not.
        let ty = self.with(
            |c| &mut c.guarded,
            false,
            |checker| checker.expression(operand),
        );
        if self.context.guarded {
            return ty.into();
        }
        self.report(span, Error::UnguardedPre(ty.clone()), IfUnused::Drop);
        let meaning = Meaning::Unguarded;
        Typed { ty, meaning }
    }
}

impl From<Type> for Typed {
    fn from(ty: Type) -> Self {
        let meaning = Meaning::Plain;
        Self { ty, meaning }
    }
}
