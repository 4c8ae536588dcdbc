//! A value of any type, as the terms of its scalars.

use std::ops::Range;
use std::rc::Rc;

use super::machine::range;
use super::{Env, Lowerer, Lowering};
use crate::contract::{Number, Sort, Term, VariableKind};
use crate::source::Span;
use crate::typing::error::{Error, Limit};
use crate::typing::types::{Form, Type};

/// Every size in its type is known. Taking a part of it copies nothing.
#[derive(Clone)]
pub struct Value {
    pub ty: Type,
    scalars: Scalars,
}

#[derive(Clone)]
enum Scalars {
    One(Term),
    Many(Rc<[Term]>, Range<usize>),
}

impl Value {
    pub fn scalar(ty: Type, term: Term) -> Self {
        let scalars = Scalars::One(term);
        Self { ty, scalars }
    }

    pub fn truth(term: Term) -> Self {
        Self::scalar(Type::Bool, term)
    }

    pub fn new(ty: Type, terms: Vec<Term>) -> Self {
        let scalars = match terms[..] {
            [only] => Scalars::One(only),
            _ => Scalars::Many(terms.as_slice().into(), 0..terms.len()),
        };
        Self { ty, scalars }
    }

    pub fn terms(&self) -> &[Term] {
        match &self.scalars {
            Scalars::One(term) => std::slice::from_ref(term),
            Scalars::Many(terms, range) => &terms[range.clone()],
        }
    }

    /// The term of a scalar.
    pub fn term(&self) -> Term {
        self.terms()[0]
    }

    /// A field, cell or component.
    pub fn part(&self, index: usize) -> Self {
        let (offset, ty) = self.ty.part(index);
        self.slice(offset, ty)
    }

    pub fn slice(&self, offset: usize, ty: &Type) -> Self {
        let scalars = match (&self.scalars, ty.width().unwrap_or(0)) {
            (_, 0) => return Self::new(ty.clone(), Vec::new()),
            (Scalars::Many(terms, range), width) if width > 1 => {
                let start = range.start + offset;
                Scalars::Many(terms.clone(), start..start + width)
            }
            _ => Scalars::One(self.terms()[offset]),
        };
        let ty = ty.clone();
        Self { ty, scalars }
    }
}

pub fn sort(scalar: &Type) -> Sort {
    match scalar {
        Type::Bool => Sort::Bool,
        Type::Real => Sort::Real,
        _ => Sort::Int,
    }
}

pub fn domain(scalar: &Type) -> Option<(Number, Number)> {
    match scalar {
        Type::Enum(named) => Some((Number::ZERO, (named.members.len() - 1).into())),
        Type::Machine(machine) => Some(range(*machine)),
        _ => None,
    }
}

impl Lowerer<'_> {
    /// New variables of one kind, or with `None` registers that keep their values.
    pub fn declare(&mut self, ty: &Type, kind: Option<VariableKind>) -> Lowering<Value> {
        self.spend(ty.width().unwrap_or(0))?;
        let mut terms = Vec::new();
        ty.each_scalar(&mut |scalar| {
            terms.push(match kind.clone() {
                Some(kind) => self.contract.declare(kind, sort(scalar), domain(scalar)),
                None => self.contract.declare_register(sort(scalar), domain(scalar)),
            });
        });
        Ok(Value::new(ty.clone(), terms))
    }

    /// Sizes that depend on parameters could not be compared before now.
    pub fn expect(&self, env: Env, found: &Type, wanted: &Type, span: Span) -> Lowering<()> {
        let same_width = wanted.width().is_none() || found.width() == wanted.width();
        if found.fits(wanted) && same_width {
            return Ok(());
        }
        self.fail(env, span, Error::mismatch(wanted, found))
    }

    pub fn within_limits(&self, env: Env, span: Span, ty: Result<Type, Limit>) -> Lowering<Type> {
        ty.or_else(|limit| self.fail(env, span, Error::Limit(limit)))
    }

    pub fn compose(
        &mut self,
        env: Env,
        form: Form,
        parts: &[Value],
        span: Span,
    ) -> Lowering<Value> {
        let mut types: Vec<Type> = parts.iter().map(|part| part.ty.clone()).collect();
        let ty = match form {
            Form::Group => Type::group(&types),
            Form::Array(_) => {
                (types.iter()).try_for_each(|ty| self.expect(env, ty, &types[0], span))?;
                types.truncate(1);
                Type::compound(form, types)
            }
            _ => Type::compound(form, types),
        };
        self.concatenate(self.within_limits(env, span, ty)?, parts)
    }

    pub fn concatenate(&mut self, ty: Type, parts: &[Value]) -> Lowering<Value> {
        self.spend(ty.width().unwrap_or(0))?;
        Ok(Value::new(
            ty,
            parts.iter().flat_map(Value::terms).copied().collect(),
        ))
    }

    /// `a` and `b` must have one type.
    pub fn select(&mut self, condition: Term, a: &Value, b: &Value) -> Lowering<Value> {
        self.spend(a.terms().len().saturating_sub(1))?;
        let pairs = a.terms().iter().zip(b.terms());
        let terms = pairs.map(|(&a, &b)| self.contract.terms.ite(condition, a, b));
        Ok(Value::new(a.ty.clone(), terms.collect()))
    }

    /// `a` and `b` must have one type.
    pub fn equal(&mut self, a: &Value, b: &Value) -> Lowering<Term> {
        self.spend(a.terms().len().saturating_sub(1))?;
        let terms = &mut self.contract.terms;
        let pairs = a.terms().iter().zip(b.terms());
        let equalities: Vec<Term> = pairs.map(|(&a, &b)| terms.equal(a, b)).collect();
        if a.ty.as_compound().is_some() {
            equalities
                .iter()
                .for_each(|&one| self.comparisons.note_fixed(one));
        }
        Ok(terms.and(equalities))
    }

    pub fn integer(&mut self, number: impl Into<Number>) -> Term {
        self.contract.terms.number(number, Sort::Int)
    }
}
