//! Writes machine integers with the operators of their own types.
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

impl<'a> Word<'a> {
    /// From a cast such as `int8` or `uint@<5>`.
    fn new(cast: &'a str) -> Option<Self> {
        let bits: usize = cast
            .trim_matches(|c: char| !c.is_ascii_digit())
            .parse()
            .ok()?;
        let count = IBig::ONE << bits;
        let low = if cast.starts_with('u') {
            IBig::ZERO
        } else {
            -&count / 2
        };
        Some(Self { cast, low, count })
    }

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
    /// `None` unless `variable` is a machine integer.
    pub(super) fn machine_value(&self, variable: Term, equation: &Expr) -> Option<Text> {
        let word = Word::new(self.casts.get(&variable)?)?;
        Some(self.word(&word.unwrapped(equation), word.cast))
    }

    /// The operands of a comparison as machine integers, if both are or fit one type.
    pub(super) fn machine_sides(&self, sides: &[Expr; 2]) -> Option<[Text; 2]> {
        let word = Word::new(self.cast_of(&sides[0])?)?;
        let fits = as_integer(&sides[1]).is_some_and(|n| as_integer(&word.literal(n)) == Some(n));
        (fits || self.cast_of(&sides[1]) == Some(word.cast))
            .then(|| sides.each_ref().map(|side| self.word(side, word.cast)))
    }

    fn cast_of(&self, read: &Expr) -> Option<&str> {
        match read {
            Expr::Variable(variable) => self.casts.get(variable).copied(),
            Expr::Pre(term) => self.cast_of(&self.listing.memories[term].stored),
            _ => None,
        }
    }

    fn word(&self, expr: &Expr, cast: &str) -> Text {
        let is_word = self.cast_of(expr) == Some(cast);
        let within = |part, binding| self.word(part, cast).within(binding);
        match expr {
            Expr::Variable(_) if is_word => self.operand_of_pre(expr),
            Expr::Pre(term) if is_word => {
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
