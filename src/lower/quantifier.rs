//! Writes out quantifiers over finite ranges.

use super::value::domain;
use super::{Env, Lowerer, Lowering, Value};
use crate::contract::{Number, Term, Terms};
use crate::source::Span;
use crate::syntax::tree::{Binary, Declaration, ExprId, ExprKind, TypeId, TypeKind, Unary};
use crate::typing::check::Meaning;
use crate::typing::types::Type;

/// The integers that a bound variable may be. There is no harm in too many.
#[derive(Default)]
struct Range {
    low: Option<Number>,
    high: Option<Number>,
}

impl Range {
    fn at_least(&mut self, low: Number) {
        self.low = self.low.take().max(Some(low));
    }

    fn at_most(&mut self, high: Number) {
        self.high = self.high.take().into_iter().chain([high]).min();
    }
}

impl Lowerer<'_> {
    pub fn quantifier(
        &mut self,
        env: Env,
        universal: bool,
        binders: &[Declaration],
        body: ExprId,
    ) -> Lowering<Term> {
        let [
            Declaration {
                name, ty: Some(ty), ..
            },
            others @ ..,
        ] = binders
        else {
            return self.term(env, body);
        };
        let mut cases = Vec::new();
        for value in self.candidates(env, universal, name.span, *ty, body)? {
            let restrictions = self.restrictions(env, *ty, &value, "")?;
            let exists = self
                .contract
                .terms
                .and(restrictions.into_iter().map(|r| r.term));
            let env = self.bind(env, name.span, value);
            let holds = self.deeper(|lowerer| lowerer.quantifier(env, universal, others, body))?;
            cases.push(match universal {
                true => self.contract.terms.implies(exists, holds),
                false => self.contract.terms.and([exists, holds]),
            });
        }
        let terms = &mut self.contract.terms;
        Ok(if universal {
            terms.and(cases)
        } else {
            terms.or(cases)
        })
    }

    fn candidates(
        &mut self,
        env: Env,
        universal: bool,
        binder: Span,
        id: TypeId,
        body: ExprId,
    ) -> Lowering<Vec<Value>> {
        let (ty, mut range) = (self.shape(env, id)?, Range::default());
        match ty {
            Type::Bool => return Ok([false, true].map(Terms::truth).map(Value::truth).into()),
            Type::Int => {
                self.narrow_by_type(env, id, &mut range)?;
                self.narrow_by_guards(env, universal, binder, body, &mut range)?;
            }
            _ => (range.low, range.high) = domain(&ty).unzip(),
        }
        let (Some(low), Some(high)) = (range.low, range.high) else {
            return self.unsupported(env, binder, "quantifiers over anything but a finite range");
        };
        let count = (high - &low + Number::ONE).max(Number::ZERO);
        let count = u32::try_from(count.numerator()).unwrap_or(u32::MAX);
        self.spend(count as usize)?;
        Ok((0..count)
            .map(|at| Value::scalar(ty.clone(), self.integer(&low + Number::from(at))))
            .collect())
    }

    fn static_number(&mut self, env: Env, id: ExprId) -> Lowering<Option<Number>> {
        let term = self
            .is_static(env, id)?
            .then(|| self.term(env, id))
            .transpose()?;
        Ok(term.and_then(|term| self.contract.terms.as_number(term).cloned()))
    }

    fn narrow_by_type(&mut self, mut env: Env, mut id: TypeId, range: &mut Range) -> Lowering<()> {
        loop {
            self.spend(1)?;
            match &self.tree(env)[id].kind {
                TypeKind::Named(name) => (env, id) = self.named_type(env, name)?,
                TypeKind::Refinement {
                    binder,
                    base,
                    predicate,
                } => {
                    self.narrow_by_guards(env, false, binder.span, *predicate, range)?;
                    id = *base;
                }
                TypeKind::Subrange(low, high) => {
                    let mut number = |bound: &Option<ExprId>| {
                        bound.map_or(Ok(None), |e| self.static_number(env, e))
                    };
                    number(low)?.into_iter().for_each(|low| range.at_least(low));
                    number(high)?
                        .into_iter()
                        .for_each(|high| range.at_most(high));
                    return Ok(());
                }
                _ => return Ok(()),
            }
        }
    }

    /// Uses the comparisons that must hold for `body` to be false (if `universal`) or true.
    fn narrow_by_guards(
        &mut self,
        env: Env,
        universal: bool,
        binder: Span,
        body: ExprId,
        range: &mut Range,
    ) -> Lowering<()> {
        use Binary::*;
        let (tree, checked) = (self.tree(env), self.checked(env));
        let mut pending = vec![(body, !universal)];
        while let Some((id, holds)) = pending.pop() {
            self.spend(1)?;
            let (less, more, gap) = match (&tree[id].kind, &tree[id].operands[..], holds) {
                (ExprKind::Binary(Less), &[a, b], true)
                | (ExprKind::Binary(Greater), &[b, a], true) => (a, b, 1),
                (ExprKind::Binary(AtMost), &[a, b], true)
                | (ExprKind::Binary(AtLeast), &[b, a], true) => (a, b, 0),
                (kind, operands, _) => {
                    let truths: &[bool] = match (kind, holds) {
                        (ExprKind::Binary(And | LazyAnd), true) => &[true, true],
                        (ExprKind::Binary(Or | LazyOr), false) => &[false, false],
                        (ExprKind::Binary(Implies | LazyImplies), false) => &[true, false],
                        (ExprKind::Unary(Unary::Not), _) => &[!holds],
                        (ExprKind::Quantifier { universal, .. }, _) if *universal != holds => {
                            &[holds]
                        }
                        _ => &[],
                    };
                    pending.extend(operands.iter().copied().zip(truths.iter().copied()));
                    continue;
                }
            };
            let (gap, is_binder) = (Number::from(gap), |id| {
                checked.meaning(id) == Meaning::Bound(binder)
            });
            if is_binder(less)
                && let Some(bound) = self.static_number(env, more)?
            {
                range.at_most(bound - gap);
            } else if is_binder(more)
                && let Some(bound) = self.static_number(env, less)?
            {
                range.at_least(bound + gap);
            }
        }
        Ok(())
    }
}
