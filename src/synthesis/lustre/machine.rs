//! Writes an output that is a machine integer with the operators of its own type.
//!
//! Lowering spells out how such a number wraps around. Under a cast, that can go again.

use dashu_base::RemEuclid;
use dashu_int::IBig;

use super::Writer;
use crate::contract::text::{Binding, Text};
use crate::contract::{Op, Sort, Term, Value};
use crate::synthesis::listing::Expr;

struct Word<'a> {
    cast: &'a str,
    low: IBig,
    /// How many values it has.
    count: IBig,
}

fn as_integer(expr: &Expr) -> Option<&IBig> {
    match expr {
        Expr::Literal(Value::Number(number), Sort::Int, _) => Some(number.numerator()),
        _ => None,
    }
}

impl Word<'_> {
    fn literal(&self, number: &IBig) -> Expr {
        let wrapped = &self.low + (number - &self.low).rem_euclid(&self.count);
        Expr::Literal(Value::Number(wrapped.into()), Sort::Int, None)
    }

    /// An expression that the cast takes to the same value.
    fn unwrapped(&self, expr: &Expr) -> Expr {
        match expr {
            Expr::Literal(value, ..) => self.literal(value.number().numerator()),
            Expr::Apply(Op::Mod, _, parts) if as_integer(&parts[1]) == Some(&self.count) => {
                self.unwrapped(&parts[0])
            }
            Expr::Apply(Op::Mul, sort, parts) => {
                let parts = parts.iter().map(|part| self.unwrapped(part));
                Expr::Apply(Op::Mul, *sort, parts.collect())
            }
            Expr::Arrow(sides) => Expr::arrow(self.unwrapped(&sides[0]), self.unwrapped(&sides[1])),
            Expr::If(parts) => match [1, 2].map(|at| self.unwrapped(&parts[at])) {
                [a, b] if a == b => a,
                [a, b] => Expr::If(Box::new([parts[0].clone(), a, b])),
            },
            Expr::Sum(_, summands) => self.sum(summands),
            _ => expr.clone(),
        }
    }

    fn sum(&self, summands: &[(bool, Expr)]) -> Expr {
        let (mut constant, mut rest) = (IBig::ZERO, Vec::new());
        for (is_negative, summand) in summands {
            let parts = match self.unwrapped(summand) {
                Expr::Sum(_, parts) => parts,
                other => vec![(false, other)],
            };
            for (is_inner_negative, part) in parts {
                match (as_integer(&part), is_inner_negative != *is_negative) {
                    (Some(number), true) => constant -= number,
                    (Some(number), false) => constant += number,
                    (None, is_negative) => rest.push((is_negative, part)),
                }
            }
        }
        let upward = IBig::from(constant.rem_euclid(&self.count));
        match &self.count - &upward {
            _ if rest.is_empty() => return self.literal(&upward),
            _ if upward.is_zero() => {}
            downward if downward < upward => rest.push((true, self.literal(&downward))),
            _ => rest.push((false, self.literal(&upward))),
        }
        match &rest[..] {
            [(false, only)] => only.clone(),
            _ => Expr::Sum(Sort::Int, rest),
        }
    }
}

impl Writer<'_> {
    /// `None` unless `output` is a machine integer.
    pub(super) fn machine_value(&self, output: Term, equation: &Expr) -> Option<Text> {
        let cast = self.casts.get(&output)?;
        let (low, high) = self.listing.contract.variable(output)?.domain.as_ref()?;
        let word = Word {
            cast,
            low: low.floor(),
            count: high.floor() - low.floor() + 1,
        };
        Some(self.word(&word.unwrapped(equation), word.cast))
    }

    fn word(&self, expr: &Expr, cast: &str) -> Text {
        let is_word =
            |read: &Expr| matches!(read, Expr::Variable(one) if self.casts.get(one) == Some(&cast));
        let within = |part, binding| self.word(part, cast).within(binding);
        match expr {
            Expr::Variable(_) if is_word(expr) => self.operand_of_pre(expr),
            Expr::Pre(term) if is_word(&self.listing.memories[term].stored) => {
                let stored = self.operand_of_pre(&self.listing.memories[term].stored);
                Text(format!("pre {}", stored.0), Binding::Prefix)
            }
            Expr::Arrow(sides) => {
                let [first, later] = [0, 1].map(|at| within(&sides[at], Binding::Sum));
                Text(format!("{first} -> {later}"), Binding::Loose)
            }
            Expr::If(parts) => {
                let condition = self.text(&parts[0]).within(Binding::Junction);
                let [a, b] = [1, 2].map(|at| within(&parts[at], Binding::Sum));
                Text(format!("if {condition} then {a} else {b}"), Binding::Loose)
            }
            Expr::Sum(_, summands) if !summands[0].0 => {
                let mut text = within(&summands[0].1, Binding::Product);
                for (is_negative, summand) in &summands[1..] {
                    text += if *is_negative { " - " } else { " + " };
                    text += &within(summand, Binding::Product);
                }
                Text(text, Binding::Sum)
            }
            Expr::Apply(Op::Mul, _, factors) => {
                let [a, b] = [0, 1].map(|at| within(&factors[at], Binding::Prefix));
                Text(format!("{a} * {b}"), Binding::Product)
            }
            // A cast takes in all that follows it.
            _ => {
                let operand = self.text(expr).within(Binding::Atom);
                Text(format!("{cast} {operand}"), Binding::Loose)
            }
        }
    }
}
