//! Operators on scalars.

use dashu_base::BitTest;
use rustc_hash::FxHashMap;

use super::value::sort;
use super::{Env, Lowerer, Lowering, Value};
use crate::contract::{Op, Term, VariableKind};
use crate::source::Span;
use crate::syntax::limits::NUMBER_BITS;
use crate::syntax::tree::{Binary, ExprId, ExprKind, Unary};
use crate::typing::error::{Error, Limit};
use crate::typing::types::Type;

/// The results of divisions by zero and of bad indices.
#[derive(Default)]
pub struct UndefinedValues {
    /// By the operator, or `None` for an index, and the operands.
    values: FxHashMap<(Option<Op>, Vec<Term>), Value>,
    pub reads: usize,
}

impl Lowerer<'_> {
    pub fn unary(&mut self, operator: Unary, operand: &Value) -> Value {
        let (terms, a) = (&mut self.contract.terms, operand.term());
        match (operator, &operand.ty) {
            (Unary::Not, _) => Value::truth(terms.not(a)),
            (Unary::Negate, Type::Int | Type::Real) => {
                Value::scalar(operand.ty.clone(), terms.scale(-1, a))
            }
            (Unary::ToInt, Type::Real) => Value::scalar(Type::Int, terms.apply(Op::Floor, &[a])),
            (Unary::ToInt, _) => Value::scalar(Type::Int, a),
            (Unary::ToReal, Type::Real) => operand.clone(),
            (Unary::ToReal, _) => Value::scalar(Type::Real, terms.apply(Op::ToReal, &[a])),
            _ => self.machine_unary(operator, operand),
        }
    }

    /// Evaluates `a + b + c` from the left, with no recursion along it, to one flat term.
    pub fn chain(&mut self, env: Env, id: ExprId) -> Lowering<Value> {
        let (tree, mut first, mut links) = (self.tree(env), id, Vec::new());
        while let ExprKind::Binary(operator) = tree[first].kind {
            links.push((operator, tree[first].operands[1], first));
            first = tree[first].operands[0];
        }
        let mut value = self.expression(env, first)?;
        let mut first = Some(first);
        while let Some((operator, operand, link)) = links.pop() {
            let sole_left = first.take();
            if sole_left.is_none() {
                self.note_origin(env, tree[link].operands[0], &value);
            }
            let mut next = self.expression(env, operand)?;
            let is_constant = |value: &Value| {
                (value.terms().iter()).all(|&term| self.contract.terms.as_constant(term).is_some())
            };
            // Constants are folded one at a time, so that none can grow unseen.
            let flat = flat_op(operator, &value.ty)
                .filter(|_| !is_constant(&value) || !is_constant(&next));
            let Some(op) = flat else {
                if value.ty.as_compound().is_some() {
                    self.expect(env, &next.ty, &value.ty, tree[operand].span)?;
                }
                let result = self.binary(env, operator, &value, &next)?;
                if result.ty == Type::Bool && operator != Binary::Arrow {
                    let sides = [(sole_left, &value), (Some(operand), &next)];
                    self.note_comparison(env, sides, result.term());
                }
                value = result;
                self.limit_number(env, &value, tree[operand].span)?;
                continue;
            };
            let (mut operator, mut terms) = (operator, vec![value.term()]);
            loop {
                terms.push(match operator {
                    Binary::Subtract => self.contract.terms.scale(-1, next.term()),
                    _ => next.term(),
                });
                let Some(link) = links.pop_if(|link| flat_op(link.0, &value.ty) == Some(op)) else {
                    break;
                };
                (operator, next) = (link.0, self.expression(env, link.1)?);
            }
            value = Value::scalar(value.ty, self.contract.terms.apply(op, &terms));
        }
        Ok(value)
    }

    fn limit_number(&self, env: Env, value: &Value, span: Span) -> Lowering<()> {
        let number = value
            .terms()
            .first()
            .and_then(|&term| self.contract.terms.as_number(term));
        let bits = number.map_or(0, |n| {
            n.numerator().bit_len().max(n.denominator().bit_len())
        });
        match bits > NUMBER_BITS {
            true => self.fail(env, span, Error::Limit(Limit::NumberBits)),
            false => Ok(()),
        }
    }

    fn binary(
        &mut self,
        env: Env,
        operator: Binary,
        left: &Value,
        right: &Value,
    ) -> Lowering<Value> {
        use Binary::*;
        match operator {
            When => return Ok(left.clone()),
            Arrow => return self.select(self.clock(env).first, left, right),
            Equal => return Ok(Value::truth(self.equal(left, right)?)),
            NotEqual | Xor => {
                let equal = self.equal(left, right)?;
                return Ok(Value::truth(self.contract.terms.not(equal)));
            }
            _ => {}
        }
        let (terms, a, b) = (&mut self.contract.terms, left.term(), right.term());
        let number = |term| Value::scalar(left.ty.clone(), term);
        Ok(match (operator, &left.ty) {
            (Implies | LazyImplies, _) => Value::truth(terms.implies(a, b)),
            (Or | LazyOr, _) => Value::truth(terms.or([a, b])),
            (And | LazyAnd, _) => Value::truth(terms.and([a, b])),
            (Less, _) => Value::truth(terms.apply(Op::Lt, &[a, b])),
            (Greater, _) => Value::truth(terms.apply(Op::Lt, &[b, a])),
            (AtMost, _) => Value::truth(terms.at_most(a, b)),
            (AtLeast, _) => Value::truth(terms.at_most(b, a)),
            (_, Type::Machine(machine)) => self.machine_binary(operator, *machine, a, right)?,
            (Add, _) => number(terms.apply(Op::Add, &[a, b])),
            (Subtract, _) => number(terms.subtract(a, b)),
            (Multiply, _) => number(terms.apply(Op::Mul, &[a, b])),
            (_, ty) => {
                let op = match (operator, ty) {
                    (Modulo, _) => Op::Mod,
                    (_, Type::Real) => Op::Div,
                    _ => Op::IntDiv,
                };
                let result = terms.apply(op, &[a, b]);
                number(self.unless_zero(op, [a, b], ty, result)?)
            }
        })
    }

    /// `result`, or where the divisor is zero a value that the environment picks.
    pub fn unless_zero(
        &mut self,
        op: Op,
        operands: [Term; 2],
        ty: &Type,
        result: Term,
    ) -> Lowering<Term> {
        let zero = self.contract.terms.number(0, sort(ty));
        let is_zero = self.contract.terms.equal(operands[1], zero);
        self.comparisons.note_fixed(is_zero);
        if is_zero == Term::FALSE {
            return Ok(result);
        }
        let undefined = self.undefined(Some(op), operands.to_vec(), ty)?;
        Ok(self.contract.terms.ite(is_zero, undefined.term(), result))
    }

    pub fn undefined(&mut self, op: Option<Op>, operands: Vec<Term>, ty: &Type) -> Lowering<Value> {
        self.undefined.reads += 1;
        let key = (op, operands);
        if let Some(value) = self
            .undefined
            .values
            .get(&key)
            .filter(|value| value.ty == *ty)
        {
            return Ok(value.clone());
        }
        let value = self.declare(ty, Some(VariableKind::Undefined))?;
        self.undefined.values.insert(key, value.clone());
        Ok(value)
    }
}

/// The operator of the flat term that a chain of `operator` makes, if there is one.
fn flat_op(operator: Binary, ty: &Type) -> Option<Op> {
    match (operator, ty) {
        (Binary::And | Binary::LazyAnd, _) => Some(Op::And),
        (Binary::Or | Binary::LazyOr, _) => Some(Op::Or),
        (Binary::Add | Binary::Subtract, Type::Int | Type::Real) => Some(Op::Add),
        _ => None,
    }
}
