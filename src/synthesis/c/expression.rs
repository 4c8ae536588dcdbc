//! Spells expressions. Whatever a compiler would warn of gets parentheses.

use dashu_base::UnsignedAbs;
use dashu_int::UBig;
use pretty::{Arena, DocAllocator};

use super::Writer;
use crate::contract::text::{Binding, Text, literal};
use crate::contract::{Number, Op, Sort, Value};
use crate::synthesis::listing::{Expr, Kind};

const WIDTH: usize = 100;
const INDENT: isize = 4;
/// A real with a longer text is rounded here, and not by the compiler.
const LONGEST_REAL: usize = 60;

/// A call of a helper that may report an overflow.
pub fn checked(function: &str, arguments: &[&str]) -> Text {
    let text = format!("{function}({}, &overflow)", arguments.join(", "));
    Text(text, Binding::Atom)
}

fn call(function: &str, arguments: &[&str]) -> Text {
    let text = format!("{function}({})", arguments.join(", "));
    Text(text, Binding::Atom)
}

fn argument(text: Text) -> String {
    text.within(Binding::Junction)
}

impl Writer<'_> {
    /// An infinity stays one through a sum or a product, so only the whole of those is checked.
    pub(super) fn text(&self, expr: &Expr) -> Text {
        match expr {
            Expr::Sum(Sort::Real, parts) if parts.len() > 1 => self.checked_real(expr),
            Expr::Apply(Op::Mul | Op::Div, Sort::Real, _) => self.checked_real(expr),
            _ => self.unchecked(expr),
        }
    }

    fn checked_real(&self, expr: &Expr) -> Text {
        checked("checked_real", &[&self.unchecked(expr).0])
    }

    fn is_wide(&self) -> bool {
        self.numbers.limbs.is_some()
    }

    fn unchecked(&self, expr: &Expr) -> Text {
        let within = |expr, binding| self.text(expr).within(binding);
        let choice = |condition: String, a, b: &Expr| {
            let otherwise = match b {
                Expr::If(_) => self.text(b).0,
                _ => self.text(b).within(Binding::Junction),
            };
            let text = format!(
                "{condition} ? {} : {otherwise}",
                within(a, Binding::Comparison)
            );
            Text(text, Binding::Loose)
        };
        match expr {
            Expr::Literal(Value::Number(number), Sort::Int, _) => self.integer(number),
            Expr::Literal(value, sort, _) => real_or_truth(value, *sort),
            Expr::Member(shape, number) => {
                Text(self.types.member(*shape, *number).into(), Binding::Atom)
            }
            Expr::Variable(term) => Text(self.variables[term].clone(), Binding::Atom),
            Expr::Pre(term) => Text(format!("state->{}", self.memories[term]), Binding::Atom),
            Expr::Arrow(sides) => choice("state->first".into(), &sides[0], &sides[1]),
            Expr::If(parts) => choice(within(&parts[0], Binding::Comparison), &parts[1], &parts[2]),
            Expr::Compare(sign, kind, sides) => {
                let sign = sign.spelled(["==", "!="]);
                let text = match *kind == Kind::INT && self.is_wide() {
                    true => {
                        let [a, b] = [0, 1].map(|at| argument(self.text(&sides[at])));
                        format!("compare({a}, {b}) {sign} 0")
                    }
                    false => {
                        let [a, b] = [0, 1].map(|at| within(&sides[at], Binding::Sum));
                        format!("{a} {sign} {b}")
                    }
                };
                Text(text, Binding::Comparison)
            }
            Expr::Sum(sort, summands) => self.sum(*sort, summands),
            Expr::Apply(op, sort, operands) => self.applied(*op, *sort, operands),
        }
    }

    fn integer(&self, number: &Number) -> Text {
        let (whole, binding) = (number.numerator(), Binding::Prefix);
        let plain = match i64::try_from(whole).map(i64::unsigned_abs) {
            Ok(..=0x7fff_ffff) => whole.to_string(),
            Ok(..=0x7fff_ffff_ffff_ffff) => format!("INT64_C({whole})"),
            _ => {
                let (mut rest, mut limbs) = (whole.unsigned_abs(), Vec::new());
                while rest != UBig::ZERO {
                    limbs.push(format!("{:#x}", &rest % (1u64 << 32)));
                    rest >>= 32;
                }
                let (is_negative, limbs) = (*number < Number::ZERO, limbs.join(", "));
                return Text(
                    format!("(integer){{ {is_negative}, {{ {limbs} }} }}"),
                    binding,
                );
            }
        };
        match self.is_wide() {
            true => call("from_signed", &[&plain]),
            false => Text(plain, binding),
        }
    }

    fn sum(&self, sort: Sort, summands: &[(bool, Expr)]) -> Text {
        let mut total: Option<Text> = None;
        for (is_negative, summand) in summands {
            let part = self.unchecked(summand);
            total = Some(match (sort, total, is_negative) {
                (_, None, false) => part,
                (Sort::Real, None, true) => {
                    Text(format!("-{}", part.within(Binding::Atom)), Binding::Product)
                }
                (Sort::Real, Some(total), _) => {
                    let sign = if *is_negative { "-" } else { "+" };
                    let (a, b) = (total.within(Binding::Sum), part.within(Binding::Product));
                    Text(format!("{a} {sign} {b}"), Binding::Sum)
                }
                (_, Some(total), false) => {
                    checked("checked_add", &[&argument(total), &argument(part)])
                }
                (_, total, true) => {
                    let total = total.unwrap_or_else(|| self.integer(&Number::ZERO));
                    checked("checked_subtract", &[&argument(total), &argument(part)])
                }
            });
        }
        total.unwrap_or_else(|| self.text(&Expr::simplest(Kind::Plain(sort))))
    }

    fn applied(&self, op: Op, sort: Sort, operands: &[Expr]) -> Text {
        let operand = |at: usize| self.unchecked(&operands[at]);
        let infix = |sign: &str, inner, outer| {
            let parts = (0..operands.len()).map(|at| operand(at).within(inner));
            Text(Vec::from_iter(parts).join(sign), outer)
        };
        let helper = |name| checked(name, &[&argument(operand(0)), &argument(operand(1))]);
        let negated = || format!("!{}", operand(0).within(Binding::Atom));
        match op {
            Op::Not => Text(negated(), Binding::Comparison),
            Op::And => infix(" && ", Binding::Comparison, Binding::Junction),
            Op::Or => infix(" || ", Binding::Comparison, Binding::Junction),
            Op::Implies => {
                let text = format!(
                    "{} || {}",
                    negated(),
                    operand(1).within(Binding::Comparison)
                );
                Text(text, Binding::Junction)
            }
            Op::Mul if sort == Sort::Real => infix(" * ", Binding::Prefix, Binding::Product),
            Op::Mul => helper("checked_multiply"),
            Op::Div if matches!(&operands[1], Expr::Literal(by, ..) if is_ordinary(by.number())) => {
                infix(" / ", Binding::Prefix, Binding::Product)
            }
            Op::Div => helper("checked_quotient"),
            Op::IntDiv => helper("checked_div"),
            Op::Mod => call("modulo", &[&argument(operand(0)), &argument(operand(1))]),
            Op::ToReal if self.is_wide() => {
                checked("checked_real", &[&call("to_real", &[&operand(0).0]).0])
            }
            Op::ToReal => {
                let text = format!("(double){}", operand(0).within(Binding::Atom));
                Text(text, Binding::Prefix)
            }
            Op::Floor => match checked("checked_floor", &[&operand(0).0]) {
                floor if self.is_wide() => call("from_signed", &[&floor.0]),
                floor => floor,
            },
            Op::Ite | Op::Eq | Op::Le | Op::Lt | Op::Add => {
                unreachable!("{op:?} has an expression of its own")
            }
        }
    }
}

/// Neither 0 nor so far from 1 that a `double` would lose it.
fn is_ordinary(number: &Number) -> bool {
    number.to_f64().value().is_normal()
}

fn real_or_truth(value: &Value, sort: Sort) -> Text {
    let (exact, rounded) = (literal(value, sort), value.number().to_f64().value());
    match exact.0.len() <= LONGEST_REAL {
        true => exact,
        false if rounded.is_finite() => Text(format!("{rounded:e}"), Binding::Product),
        false => checked("checked_real", &["DBL_MAX * 2.0"]),
    }
}

/// A statement of `step`, on lines that break at its outermost operators first.
pub fn laid_out(statement: &str) -> String {
    let arena = Arena::<()>::new();
    let (mut outer, mut current) = (Vec::new(), arena.nil());
    let mut rest = statement;
    for piece in statement.split_inclusive([' ', '(', ')']) {
        let (word, end) = piece.split_at(piece.len() - 1);
        rest = &rest[piece.len()..];
        let starts_line = [": ", "&& ", "|| "]
            .iter()
            .any(|sign| rest.starts_with(sign));
        current = match end {
            "(" => {
                outer.push(current + piece);
                arena.nil()
            }
            ")" => {
                let inner = (current + piece).nest(INDENT).group();
                outer.pop().unwrap_or(arena.nil()) + inner
            }
            " " if starts_line => current + word + arena.line(),
            " " if word.ends_with(',') => current + word + arena.softline(),
            _ => current + piece,
        };
    }
    let whole = arena.text("    ") + current.nest(2 * INDENT).group();
    format!("{}\n", whole.pretty(WIDTH))
}
