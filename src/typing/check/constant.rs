//! The values of simple integer constants, for array sizes and subranges.

use super::scope::Stage;
use super::{Checker, Interface, Meaning, Rule};
use crate::syntax::tree::{Binary, ExprId, ExprKind, Namespace, Unary};
use crate::syntax::with_stack;

impl Checker<'_, '_> {
    /// The value of a checked expression. What this cannot work out is left to the lowering.
    pub fn constant(&mut self, id: ExprId) -> Option<i128> {
        let (mut first, mut chain) = (id, Vec::new());
        while let ExprKind::Binary(operator) = self.tree[first].kind {
            chain.push((operator, self.tree[first].operands[1]));
            first = self.tree[first].operands[0];
        }
        with_stack(|| {
            let mut value = self.constant_operand(first)?;
            for &(operator, operand) in chain.iter().rev() {
                let operand = self.constant(operand)?;
                value = match operator {
                    Binary::Add => value.checked_add(operand),
                    Binary::Subtract => value.checked_sub(operand),
                    Binary::Multiply => value.checked_mul(operand),
                    Binary::Divide | Binary::IntDivide => value.checked_div_euclid(operand),
                    Binary::Modulo => value.checked_rem_euclid(operand),
                    _ => None,
                }?;
            }
            Some(value)
        })
    }

    fn constant_operand(&mut self, id: ExprId) -> Option<i128> {
        let expr = &self.tree[id];
        match (&expr.kind, self.out.meaning(id)) {
            (ExprKind::Int(number), _) => number.numerator().try_into().ok(),
            (ExprKind::Unary(Unary::Negate), _) => self.constant(expr.operands[0])?.checked_neg(),
            (_, Meaning::Reading(chosen)) => self.constant(chosen),
            (ExprKind::Name(_), Meaning::Variable(index)) => self.local_constant(index),
            (ExprKind::Name(name), Meaning::Global) => match self.known(Namespace::Value, name)? {
                Interface::Constant(_, value) => *value,
                _ => None,
            },
            _ => None,
        }
    }

    fn local_constant(&mut self, index: usize) -> Option<i128> {
        let variable = &self.out.variables[index];
        match (self.stages[index], &variable.rule) {
            (Stage::Evaluated(value), _) => value,
            (Stage::Typed, Some(Rule::Equation { value, .. })) if variable.constant => {
                let value = value.expr;
                self.stages[index] = Stage::Evaluated(None);
                let outer =
                    std::mem::replace(&mut self.context, super::Context::new(variable.part));
                self.expression(value);
                self.context = outer;
                let number = self.constant(value);
                self.stages[index] = Stage::Evaluated(number);
                number
            }
            _ => None,
        }
    }
}
