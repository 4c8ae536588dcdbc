use super::{Env, Lowerer, Lowering, Value};
use crate::contract::{Sort, Term, Terms};
use crate::source::Span;
use crate::syntax::tree::{Binary, Expr, ExprId, ExprKind, Unary};
use crate::typing::check::{Meaning, Source};
use crate::typing::error::Error;
use crate::typing::types::{Form, Type};

impl Lowerer<'_> {
    pub fn expression(&mut self, env: Env, id: ExprId) -> Lowering<Value> {
        let value = self.deeper(|lowerer| lowerer.evaluate(env, id))?;
        self.note_origin(env, id, &value);
        Ok(value)
    }

    /// Remembers where a formula was written, so that a report can point at it.
    pub fn note_origin(&mut self, env: Env, id: ExprId, value: &Value) {
        let expr = &self.tree(env)[id];
        if value.ty != Type::Bool || self.contract.terms.op(value.term()).is_none() {
            return;
        }
        let origin = (value.term(), self.placed(env, expr.span));
        match expr.kind {
            ExprKind::Call(_) => self.contract.calls.push(origin),
            // A name stands for other text.
            _ if expr.operands.is_empty() => {}
            _ => self.contract.origins.push(origin),
        }
    }

    pub fn term(&mut self, env: Env, id: ExprId) -> Lowering<Term> {
        Ok(self.expression(env, id)?.term())
    }

    pub fn all(&mut self, env: Env, conditions: &[ExprId]) -> Lowering<Term> {
        let terms = conditions.iter().map(|&id| self.term(env, id));
        let terms = terms.collect::<Lowering<Vec<Term>>>()?;
        Ok(self.contract.terms.and(terms))
    }

    pub fn values(&mut self, env: Env, exprs: &[ExprId]) -> Lowering<Vec<Value>> {
        exprs.iter().map(|&id| self.expression(env, id)).collect()
    }

    /// Evaluates no more of a group than the component needs, since the others may depend on it.
    pub fn source(&mut self, env: Env, source: Source) -> Lowering<Value> {
        let Some(at) = source.component else {
            return self.expression(env, source.expr);
        };
        let expr = &self.tree(env)[source.expr];
        let same_part = |expr: ExprId| Source { expr, ..source };
        self.deeper(|lowerer| match (&expr.kind, &expr.operands[..]) {
            (ExprKind::Call(_), _) => {
                let instance = lowerer.callee(env, source.expr, None)?;
                lowerer.output(instance, at)
            }
            (ExprKind::Either(_), _) => {
                lowerer.source(env, same_part(lowerer.reading(env, source.expr)))
            }
            (ExprKind::Group, operands) => {
                lowerer.spend(at / 16)?;
                lowerer.source(
                    env,
                    lowerer
                        .checked(env)
                        .component(operands, at)
                        .unwrap_or(source),
                )
            }
            (ExprKind::If { .. }, &[condition, a, b]) => {
                let condition = lowerer.shared(env, condition.into())?.term();
                lowerer.choose(env, condition, same_part(a), same_part(b))
            }
            (ExprKind::Binary(Binary::Arrow), &[a, b]) => {
                lowerer.choose(env, lowerer.clock(env).first, same_part(a), same_part(b))
            }
            _ => Ok(lowerer.shared(env, source.expr.into())?.part(at)),
        })
    }

    /// Like [`Self::source`], for one that is asked for many times.
    pub fn shared(&mut self, env: Env, source: Source) -> Lowering<Value> {
        if let Some(value) = self.scopes.shared.get(&(env, source)) {
            return Ok(value.clone());
        }
        let value = self.source(env, source)?;
        self.scopes.shared.insert((env, source), value.clone());
        Ok(value)
    }

    fn choose(&mut self, env: Env, condition: Term, a: Source, b: Source) -> Lowering<Value> {
        // The dead branch of an array's definition may not be well founded. Anywhere else it is
        // evaluated, since JKind counts the assertions of the nodes that it calls.
        if env.is_bound() && [true, false].map(Terms::truth).contains(&condition) {
            return self.source(env, if condition == Term::TRUE { a } else { b });
        }
        let (chosen, other) = (self.source(env, a)?, self.source(env, b)?);
        self.expect(env, &other.ty, &chosen.ty, self.tree(env)[b.expr].span)?;
        self.select(condition, &chosen, &other)
    }

    fn evaluate(&mut self, env: Env, id: ExprId) -> Lowering<Value> {
        let Expr {
            kind,
            operands,
            span,
        } = &self.tree(env)[id];
        let span = *span;
        match kind {
            ExprKind::Bool(value) => Ok(Value::truth(Terms::truth(*value))),
            ExprKind::Int(number) => Ok(Value::scalar(Type::Int, self.integer((**number).clone()))),
            ExprKind::Real(number) => Ok(Value::scalar(
                Type::Real,
                self.contract.terms.number((**number).clone(), Sort::Real),
            )),
            ExprKind::Name(_) | ExprKind::Field(_) | ExprKind::Index => self.selection(env, id),
            ExprKind::Mode(path) => self.mode(env, id, path),
            ExprKind::Last => match self.checked(env).meaning(operands[0]) {
                Meaning::Variable(index) => self.last(env.instance, index, &[]),
                _ => self.unsupported(env, span, "`last` of anything but a variable"),
            },
            ExprKind::Unary(Unary::Pre) => self.pre(env, id),
            ExprKind::Unary(operator) => {
                let operand = self.expression(env, operands[0])?;
                Ok(self.unary(*operator, &operand))
            }
            ExprKind::Binary(_) => self.chain(env, id),
            ExprKind::If { .. } => {
                let condition = self.term(env, operands[0])?;
                self.choose(env, condition, operands[1].into(), operands[2].into())
            }
            ExprKind::Group => self.literal(env, Form::Group, operands, span),
            ExprKind::Tuple => self.literal(env, Form::Tuple, operands, span),
            ExprKind::Array => self.literal(
                env,
                Form::Array(Some(operands.len() as u64)),
                operands,
                span,
            ),
            ExprKind::Repeat => self.repeat(env, operands[0], operands[1], span),
            ExprKind::Record(names) => self.record(env, names, operands),
            ExprKind::FieldUpdate(_) | ExprKind::Update => self.update(env, id),
            ExprKind::Call(_) => self.call(env, id),
            ExprKind::Merge => self.merge(env, operands),
            ExprKind::Quantifier { universal, binders } => Ok(Value::truth(self.quantifier(
                env,
                *universal,
                binders,
                operands[0],
            )?)),
            ExprKind::Sweep(sweep) => self.sweep(env, id, sweep),
            ExprKind::Indices => self.indices(env, id),
            ExprKind::Ascription(_) => self.expression(env, operands[0]),
            ExprKind::Either(_) => self.expression(env, self.reading(env, id)),
            ExprKind::Unsupported(construct) => self.unsupported(env, span, construct),
            ExprKind::Error => self.fail(env, span, Error::MissingExpression),
        }
    }

    /// The one that holds, of the two readings of `id`.
    pub fn reading(&self, env: Env, id: ExprId) -> ExprId {
        match self.checked(env).meaning(id) {
            Meaning::Reading(chosen) => chosen,
            _ => self.tree(env)[id].operands[usize::from(self.dialect.minus_binds_loosely)],
        }
    }

    fn literal(
        &mut self,
        env: Env,
        form: Form,
        operands: &[ExprId],
        span: Span,
    ) -> Lowering<Value> {
        let parts = self.values(env, operands)?;
        self.compose(env, form, &parts, span)
    }

    fn repeat(&mut self, env: Env, element: ExprId, size: ExprId, span: Span) -> Lowering<Value> {
        let (element, size) = (self.expression(env, element)?, self.size(env, size)?);
        let form = Form::Array(Some(size));
        let ty = self.within_limits(env, span, Type::compound(form, vec![element.ty.clone()]))?;
        self.spend(ty.width().unwrap_or(0))?;
        Ok(Value::new(ty, element.terms().repeat(size as usize)))
    }
}
