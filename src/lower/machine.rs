//! Machine integers, as integers that wrap around.

use dashu_base::{BitTest, RemEuclid};
use dashu_int::IBig;

use super::{Lowerer, Lowering, Value};
use crate::contract::{Number, Op, Term};
use crate::syntax::tree::{Binary, Machine, Unary};
use crate::typing::types::Type;

fn power(bits: u32) -> Number {
    (IBig::ONE << bits as usize).into()
}

pub fn range(machine: Machine) -> (Number, Number) {
    let low = match machine.signed {
        true => -power(machine.bits - 1),
        false => Number::ZERO,
    };
    (low.clone(), low + power(machine.bits) - Number::ONE)
}

impl Lowerer<'_> {
    fn with_constant(&mut self, op: Op, a: Term, number: Number) -> Term {
        let is_neutral = if op == Op::Add {
            number.is_zero()
        } else {
            op != Op::Mod && number.is_one()
        };
        let b = self.integer(number);
        if is_neutral {
            a
        } else {
            self.contract.terms.apply(op, &[a, b])
        }
    }

    fn wrap(&mut self, machine: Machine, a: Term) -> Value {
        let low = range(machine).0;
        let above = self.with_constant(Op::Add, a, -low.clone());
        let wrapped = self.with_constant(Op::Mod, above, power(machine.bits));
        Value::scalar(
            Type::Machine(machine),
            self.with_constant(Op::Add, wrapped, low),
        )
    }

    /// Wraps a sum or difference, which is at most one round away. Unlike a remainder, cases let
    /// the engines see a counter as one that steps evenly until it overflows.
    fn wrap_once(&mut self, machine: Machine, a: Term, [may_sink, may_rise]: [bool; 2]) -> Value {
        let (low, high) = range(machine);
        let [low, high] = [low, high].map(|end| self.integer(end));
        let round = power(machine.bits);
        let mut wrapped = a;
        for (may_leave, sides, back) in [
            (may_sink, [a, low], round.clone()),
            (may_rise, [high, a], -round),
        ] {
            if may_leave {
                let moved = self.with_constant(Op::Add, a, back);
                let has_left = self.contract.terms.apply(Op::Lt, &sides);
                wrapped = self.contract.terms.ite(has_left, moved, wrapped);
            }
        }
        Value::scalar(Type::Machine(machine), wrapped)
    }

    /// `bits` bits of the two's complement of `a`, from bit `low` up.
    fn bit_field(&mut self, a: Term, low: u32, bits: u32) -> Term {
        let shifted = self.with_constant(Op::IntDiv, a, power(low));
        self.with_constant(Op::Mod, shifted, power(bits))
    }

    pub fn machine_unary(&mut self, operator: Unary, operand: &Value) -> Value {
        let a = operand.term();
        match (operator, &operand.ty) {
            (Unary::ToMachine(machine), _) => self.wrap(machine, a),
            (Unary::Extract { high, low }, _) => {
                let (signed, bits) = (false, high - low + 1);
                Value::scalar(
                    Type::Machine(Machine { signed, bits }),
                    self.bit_field(a, low, bits),
                )
            }
            (Unary::Negate, Type::Machine(machine)) => {
                let negated = self.contract.terms.scale(-1, a);
                self.wrap(*machine, negated)
            }
            (Unary::BitNot, Type::Machine(machine)) => {
                let (low, high) = range(*machine);
                let ones = self.integer(low + high);
                Value::scalar(operand.ty.clone(), self.contract.terms.subtract(ones, a))
            }
            _ => operand.clone(),
        }
    }

    pub fn machine_binary(
        &mut self,
        operator: Binary,
        machine: Machine,
        a: Term,
        right: &Value,
    ) -> Lowering<Value> {
        let (terms, b) = (&mut self.contract.terms, right.term());
        let exact = match (operator, &right.ty) {
            (Binary::Add, _) => {
                let sum = terms.apply(Op::Add, &[a, b]);
                return Ok(self.wrap_once(machine, sum, [machine.signed, true]));
            }
            (Binary::Subtract, _) => {
                let difference = terms.subtract(a, b);
                return Ok(self.wrap_once(machine, difference, [true, machine.signed]));
            }
            (Binary::Multiply, _) => terms.apply(Op::Mul, &[a, b]),
            (Binary::BitAnd | Binary::BitOr, _) => self.bitwise(operator, machine.bits, a, b)?,
            (Binary::ShiftLeft | Binary::ShiftRight, _) => {
                self.shift(operator, machine.bits, a, b)?
            }
            (Binary::Concat, Type::Machine(low)) => {
                let high = terms.scale(power(low.bits), a);
                let parts = [high, self.bit_field(b, 0, low.bits)];
                let (joined, bits) = (
                    self.contract.terms.apply(Op::Add, &parts),
                    machine.bits + low.bits,
                );
                return Ok(self.wrap(Machine { bits, ..machine }, joined));
            }
            _ => {
                let op = if operator == Binary::Modulo {
                    Op::Mod
                } else {
                    Op::IntDiv
                };
                let exact = self.truncated(op, machine.signed, a, b);
                let result = self.wrap(machine, exact);
                let term = self.unless_zero(op, [a, b], &result.ty, result.term())?;
                return Ok(Value::scalar(result.ty, term));
            }
        };
        let may_overflow = matches!(operator, Binary::Multiply | Binary::ShiftLeft);
        Ok(match machine.signed || may_overflow {
            true => self.wrap(machine, exact),
            false => Value::scalar(Type::Machine(machine), exact),
        })
    }

    /// Division rounds towards zero, as in C. So does Euclid's, unless the dividend is negative.
    fn truncated(&mut self, op: Op, signed: bool, a: Term, b: Term) -> Term {
        let zero = self.integer(0);
        let terms = &mut self.contract.terms;
        let plain = terms.apply(op, &[a, b]);
        if !signed {
            return plain;
        }
        let (is_negative, size) = (terms.apply(Op::Lt, &[a, zero]), terms.scale(-1, a));
        let of_size = terms.apply(op, &[size, b]);
        let mirrored = terms.scale(-1, of_size);
        terms.ite(is_negative, mirrored, plain)
    }

    fn bitwise(&mut self, operator: Binary, bits: u32, a: Term, b: Term) -> Lowering<Term> {
        self.spend(8 * bits as usize)?;
        for (word, other) in [(a, b), (b, a)] {
            if let Some(mask) = self.contract.terms.as_number(other) {
                return Ok(self.masked(operator, bits, word, &mask.floor()));
            }
        }
        let op = if operator == Binary::BitAnd {
            Op::And
        } else {
            Op::Or
        };
        let [zero, one] = [0, 1].map(|number| self.integer(number));
        let digit = |at: u32| {
            let set = [a, b].map(|operand| {
                let bit = self.bit_field(operand, at, 1);
                self.contract.terms.equal(bit, one)
            });
            let (set, weight) = (self.contract.terms.apply(op, &set), self.integer(power(at)));
            self.contract.terms.ite(set, weight, zero)
        };
        let digits: Vec<Term> = (0..bits).map(digit).collect();
        Ok(self.contract.terms.apply(Op::Add, &digits))
    }

    /// With a constant, each run of the bits that pass is one field of `word`.
    fn masked(&mut self, operator: Binary, bits: u32, word: Term, mask: &IBig) -> Term {
        let is_and = operator == Binary::BitAnd;
        let mask = mask.rem_euclid(IBig::ONE << bits as usize);
        let passes = |at: &u32| mask.bit(*at as usize) == is_and;
        let mut parts = Vec::new();
        for run in Vec::from_iter((0..bits).filter(passes)).chunk_by(|a, b| a + 1 == *b) {
            let field = self.bit_field(word, run[0], run.len() as u32);
            parts.push(self.with_constant(Op::Mul, field, power(run[0])));
        }
        let set = if is_and { Number::ZERO } else { mask.into() };
        if parts.is_empty() || !set.is_zero() {
            parts.push(self.integer(set));
        }
        self.contract.terms.apply(Op::Add, &parts)
    }

    fn shift(&mut self, operator: Binary, bits: u32, a: Term, amount: Term) -> Lowering<Term> {
        self.spend(4 * bits as usize)?;
        let op = if operator == Binary::ShiftLeft {
            Op::Mul
        } else {
            Op::IntDiv
        };
        let mut result = self.with_constant(op, a, power(bits));
        for places in (0..bits).rev() {
            let (shifted, places) = (
                self.with_constant(op, a, power(places)),
                self.integer(places),
            );
            let chosen = self.contract.terms.equal(amount, places);
            result = self.contract.terms.ite(chosen, shifted, result);
        }
        Ok(result)
    }
}
