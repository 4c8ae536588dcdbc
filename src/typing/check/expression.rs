use super::{Checker, IfUnused, Meaning, Typed};
use crate::source::{Code, Diagnostic, Edit, Fix, Span};
use crate::syntax::tree::{Declaration, Expr, ExprId, ExprKind, Part, Unary};
use crate::syntax::with_stack;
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
            count => self.mismatch(
                self.tree[id].span,
                format!("expected one value, found {count}"),
            ),
        }
    }

    pub fn expect(&mut self, id: ExprId, wanted: &Type) {
        let found = self.expression(id);
        self.expect_type(&found, wanted, id);
    }

    pub fn expect_type(&mut self, found: &Type, wanted: &Type, id: ExprId) {
        if !found.fits(wanted) {
            let message = format!("expected `{wanted}`, found `{found}`");
            let diagnostic = Diagnostic::error(Code::TypeMismatch, self.tree[id].span, message);
            let diagnostic = self.suggest_conversion(diagnostic, found, wanted, id);
            self.report(diagnostic, IfUnused::Keep);
        }
    }

    pub fn suggest_conversion(
        &self,
        diagnostic: Diagnostic,
        found: &Type,
        wanted: &Type,
        id: ExprId,
    ) -> Diagnostic {
        match (found, wanted, &self.tree[id].kind) {
            (Type::Int, Type::Real, ExprKind::Int(number)) => {
                let real = format!("{number}.0");
                let hint = format!("write `{real}` for a real");
                diagnostic.with_hint(hint).with_replacement(&real)
            }
            (Type::Int, Type::Real, _) => diagnostic.with_hint("convert it with `real(…)`"),
            _ => diagnostic,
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
                    false => self.within_limits(Type::group(&parts, span)),
                }
            }
            ExprKind::Tuple => {
                let parts = operands.iter().map(|&part| self.single(part)).collect();
                self.within_limits(Type::compound(Form::Tuple, parts, span))
            }
            ExprKind::Array => {
                let first = self.single(operands[0]);
                let element = operands[1..].iter().fold(first, |ty, &e| self.join(ty, e));
                let form = Form::Array(Some(operands.len() as u64));
                self.within_limits(Type::compound(form, vec![element], span))
            }
            ExprKind::Repeat => {
                let (element, size) = (self.single(operands[0]), self.array_size(operands[1]));
                self.within_limits(Type::compound(Form::Array(size), vec![element], span))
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
            ExprKind::Floor => return self.floor(operands[0], operands[1]),
            ExprKind::ByDialect => return self.by_dialect(operands[0], operands[1]),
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

    fn by_dialect(&mut self, jkind: ExprId, kind2: ExprId) -> Typed {
        let ty = self.expression(jkind);
        let (problems, counts) = (self.out.problems.len(), self.problem_counts);
        let same_type = self.expression(kind2) == ty;
        let mut added = self.out.problems.drain(problems..);
        let agrees = same_type && added.all(|p| p.diagnostic.code == Code::UnguardedPre);
        self.problem_counts = counts;
        let meaning = if agrees {
            Meaning::Plain
        } else {
            Meaning::OnlyJKind
        };
        Typed { ty, meaning }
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
            _ => {
                let message = "`last` needs a variable, and a frame block around it";
                self.error(Code::Definition, span, message.to_owned())
            }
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
        self.report(unguarded_pre(span, &ty), IfUnused::Drop);
        let meaning = Meaning::Unguarded;
        Typed { ty, meaning }
    }
}

fn unguarded_pre(span: Span, ty: &Type) -> Diagnostic {
    let message = "this `pre` has no value at the first step, so the environment picks one";
    let mut diagnostic = Diagnostic::warning(Code::UnguardedPre, span, message)
        .with_hint("give it a first value with `->`");
    let first = match ty {
        Type::Bool => Some("false"),
        Type::Int => Some("0"),
        Type::Real => Some("0.0"),
        Type::Enum(named) => named.members.first().map(|member| &**member),
        _ => None,
    };
    let insert = |at: u32, text: String| {
        let (start, end) = (at, at);
        let span = Span { start, end, ..span };
        Edit { span, text }
    };
    diagnostic.fixes.extend(first.map(|first| Fix {
        title: format!("Start it at `{first}`"),
        edits: vec![
            insert(span.start, format!("({first} -> ")),
            insert(span.end, ")".into()),
        ],
    }));
    diagnostic
}

impl From<Type> for Typed {
    fn from(ty: Type) -> Self {
        let meaning = Meaning::Plain;
        Self { ty, meaning }
    }
}
