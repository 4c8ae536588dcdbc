//! Spells expressions. Whatever the dialects could group differently gets parentheses.

use super::Writer;
use crate::contract::text::{Binding, Text, literal};
use crate::contract::{Op, Term};
use crate::syntax::tree::Namespace;
use crate::synthesis::listing::Expr;

impl Writer<'_> {
    /// The right side of a variable's equation.
    pub(super) fn value(&self, variable: Term) -> String {
        let equation = &self.listing.equations[&variable];
        let machine = self.machine_value(variable, equation);
        machine.unwrap_or_else(|| self.text(equation)).0
    }

    pub(super) fn operand_of_pre(&self, stored: &Expr) -> Text {
        match stored {
            Expr::Variable(variable) => Text(self.variables[variable].clone(), Binding::Atom),
            other => self.text(other),
        }
    }

    /// `text` reads `expr`. If that is a machine integer, arithmetic on it would wrap around.
    fn widened(&self, expr: &Expr, text: Text) -> Text {
        match expr {
            Expr::Variable(variable) if self.casts.contains_key(variable) => {
                Text(format!("int({})", text.0), Binding::Prefix)
            }
            _ => text,
        }
    }

    fn is_global(&self, name: &str) -> bool {
        self.surroundings.declares(Namespace::Value, name) && !self.names.is_taken(name)
    }

    fn within(&self, expr: &Expr, binding: Binding) -> String {
        self.text(expr).within(binding)
    }

    /// An `if` may stand last, where nothing follows that it could swallow.
    fn last(&self, expr: &Expr) -> String {
        match expr {
            Expr::If(_) => self.text(expr).0,
            _ => self.within(expr, Binding::Junction),
        }
    }

    pub(super) fn text(&self, expr: &Expr) -> Text {
        match expr {
            Expr::Literal(_, _, Some(name)) if self.is_global(name) => {
                Text(name.clone(), Binding::Atom)
            }
            Expr::Literal(value, sort, _) => literal(value, *sort),
            Expr::Member(shape, number) => Text(self.types.member(*shape, *number), Binding::Atom),
            Expr::Variable(_) => self.widened(expr, self.operand_of_pre(expr)),
            Expr::Pre(term) => {
                let stored = &self.listing.memories[term].stored;
                let operand = self.operand_of_pre(stored).within(Binding::Atom);
                self.widened(stored, Text(format!("pre {operand}"), Binding::Prefix))
            }
            Expr::Arrow(sides) => {
                let first = self.within(&sides[0], Binding::Sum);
                let text = format!("{first} -> {}", self.last(&sides[1]));
                Text(text, Binding::Loose)
            }
            Expr::If(parts) => {
                let [condition, then] = [0, 1].map(|at| self.within(&parts[at], Binding::Junction));
                let text = format!("if {condition} then {then} else {}", self.last(&parts[2]));
                Text(text, Binding::Loose)
            }
            Expr::Compare(sign, _, sides) => {
                let plain = || sides.each_ref().map(|side| self.text(side));
                let sides = self.machine_sides(sides).unwrap_or_else(plain);
                let [a, b] = sides.map(|side| side.within(Binding::Sum));
                let text = format!("{a} {} {b}", sign.spelled(["=", "<>"]));
                Text(text, Binding::Comparison)
            }
            Expr::Sum(_, summands) => {
                let summand = |(at, (is_negative, summand)): (usize, &(bool, Expr))| {
                    let (sign, binding) = match (at, is_negative) {
                        (0, false) => ("", Binding::Sum),
                        (0, true) => ("-", Binding::Prefix),
                        (_, false) => (" + ", Binding::Product),
                        (_, true) => (" - ", Binding::Product),
                    };
                    sign.to_owned() + &self.within(summand, binding)
                };
                let text = summands.iter().enumerate().map(summand).collect();
                Text(text, Binding::Sum)
            }
            Expr::Apply(op, _, operands) => self.applied(*op, operands),
        }
    }

    fn applied(&self, op: Op, operands: &[Expr]) -> Text {
        let infix = |sign: &str, inner, outer| {
            let operands = operands.iter().map(|operand| self.within(operand, inner));
            Text(Vec::from_iter(operands).join(sign), outer)
        };
        let call = |name: &str| {
            let text = format!("{name}({})", self.text(&operands[0]).0);
            Text(text, Binding::Prefix)
        };
        let has_floor = self.listing.contract.notation.has_floor;
        match op {
            Op::Not => {
                let operand = self.within(&operands[0], Binding::Prefix);
                Text(format!("not {operand}"), Binding::Comparison)
            }
            Op::And => infix(" and ", Binding::Comparison, Binding::Junction),
            Op::Or => infix(" or ", Binding::Comparison, Binding::Junction),
            Op::Implies => infix(" => ", Binding::Junction, Binding::Loose),
            Op::Mul => infix(" * ", Binding::Prefix, Binding::Product),
            Op::Div => infix(" / ", Binding::Prefix, Binding::Product),
            Op::IntDiv => infix(" div ", Binding::Prefix, Binding::Product),
            Op::Mod => infix(" mod ", Binding::Prefix, Binding::Product),
            Op::ToReal => call("real"),
            Op::Floor if has_floor || self.surroundings.host.is_none() => call("floor"),
            Op::Floor => call("int"),
            Op::Ite | Op::Eq | Op::Le | Op::Lt | Op::Add => {
                unreachable!("{op:?} has an expression of its own")
            }
        }
    }
}
