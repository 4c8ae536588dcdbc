use super::Checker;
use crate::source::Span;
use crate::syntax::limits::MACHINE_BITS;
use crate::syntax::tree::{Binary, ExprId, ExprKind, Machine, Unary};
use crate::typing::error::{Error, Limit, Operand};
use crate::typing::types::Type;

impl Checker<'_, '_> {
    fn operand(&mut self, id: ExprId, class: Operand) -> Type {
        let ty = self.expression(id);
        match (class, &ty) {
            (_, Type::Unknown | Type::Machine(_))
            | (Operand::Number, Type::Int | Type::Real)
            | (Operand::Integer, Type::Int) => ty,
            (wanted, _) => self.error(self.tree[id].span, Error::BadOperand { wanted, found: ty }),
        }
    }

    pub fn unary(&mut self, operator: Unary, operand: ExprId, span: Span) -> Type {
        match operator {
            Unary::Not => {
                self.expect(operand, &Type::Bool);
                Type::Bool
            }
            Unary::Pre => self.expression(operand),
            Unary::Negate => self.operand(operand, Operand::Number),
            Unary::BitNot => self.operand(operand, Operand::Machine),
            Unary::ToInt => self.conversion(operand, Operand::Number, Type::Int),
            Unary::ToReal => self.conversion(operand, Operand::Number, Type::Real),
            Unary::ToMachine(to) => self.conversion(operand, Operand::Integer, Type::Machine(to)),
            Unary::Extract { high, low } => match self.operand(operand, Operand::Machine) {
                Type::Machine(machine) if low <= high && high < machine.bits => {
                    let (signed, bits) = (false, high - low + 1);
                    Type::Machine(Machine { signed, bits })
                }
                Type::Unknown => Type::Unknown,
                ty => self.error(span, Error::NoSuchBits { ty, high, low }),
            },
        }
    }

    fn conversion(&mut self, operand: ExprId, from: Operand, to: Type) -> Type {
        self.operand(operand, from);
        to
    }

    /// Checks `a + b + c` from the left, with no recursion along it.
    pub fn chain(&mut self, id: ExprId) -> Type {
        let (mut link, mut links) = (id, Vec::new());
        while let ExprKind::Binary(operator) = self.tree[link].kind
            && self.out.exprs[link.0 as usize].is_none()
        {
            links.push((link, operator));
            link = self.tree[link].operands[0];
        }
        let mut ty = Type::Unknown;
        for (link, operator) in links.into_iter().rev() {
            let expr = &self.tree[link];
            ty = self.binary(operator, expr.operands[0], expr.operands[1], expr.span);
            if link != id {
                self.record(link, ty.clone().into());
            }
        }
        ty
    }

    fn binary(&mut self, operator: Binary, left: ExprId, right: ExprId, span: Span) -> Type {
        use Binary::*;
        match operator {
            When => {
                self.loosely(&[left, right]);
                self.unsupported(span, "`when` outside a `merge`")
            }
            Arrow => {
                self.has_memory(span);
                let first = self.expression(left);
                let ty = self.with(
                    |c| &mut c.guarded,
                    true,
                    |checker| checker.join(first, right),
                );
                self.loose_arrow(left, right, span);
                ty
            }
            Implies | Or | Xor | And | LazyImplies | LazyOr | LazyAnd => {
                self.expect(left, &Type::Bool);
                let lazy = self.context.lazy || matches!(operator, LazyImplies | LazyOr | LazyAnd);
                self.with(
                    |c| &mut c.lazy,
                    lazy,
                    |checker| checker.expect(right, &Type::Bool),
                );
                Type::Bool
            }
            Equal | NotEqual => {
                let types = [left, right].map(|operand| self.expression(operand));
                self.same(types, [left, right]);
                Type::Bool
            }
            Less | AtMost | Greater | AtLeast => {
                self.both(Operand::Number, [left, right]);
                Type::Bool
            }
            Add | Subtract | Multiply | Divide => self.both(Operand::Number, [left, right]),
            IntDivide | Modulo => self.both(Operand::Integer, [left, right]),
            BitOr | BitAnd => self.both(Operand::Machine, [left, right]),
            ShiftLeft | ShiftRight => {
                let shifted = self.operand(left, Operand::Machine);
                let amount = match shifted {
                    Type::Machine(Machine { bits, .. }) => Type::Machine(Machine {
                        signed: false,
                        bits,
                    }),
                    _ => Type::Unknown,
                };
                self.expect(right, &amount);
                shifted
            }
            Concat => match [left, right].map(|operand| self.operand(operand, Operand::Machine)) {
                [Type::Machine(high), Type::Machine(low)]
                    if high.bits + low.bits <= MACHINE_BITS =>
                {
                    let bits = high.bits + low.bits;
                    Type::Machine(Machine { bits, ..high })
                }
                [Type::Machine(_), Type::Machine(_)] => {
                    self.error(span, Error::Limit(Limit::MachineBits))
                }
                _ => Type::Unknown,
            },
        }
    }

    fn both(&mut self, class: Operand, operands: [ExprId; 2]) -> Type {
        let types = operands.map(|operand| self.operand(operand, class));
        self.same(types, operands)
    }

    fn same(&mut self, [a, b]: [Type; 2], [left, right]: [ExprId; 2]) -> Type {
        match (&a, &b) {
            (Type::Unknown, _) => {
                self.expect_type(&a, &b, left);
                return b;
            }
            _ if a.fits(&b) => {
                self.expect_type(&b, &a, right);
                return a;
            }
            (Type::Int, Type::Real) if matches!(self.tree[left].kind, ExprKind::Int(_)) => {
                self.expect_type(&a, &b, left);
            }
            _ => self.expect_type(&b, &a, right),
        }
        Type::Unknown
    }
}
