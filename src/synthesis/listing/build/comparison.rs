//! Comparisons, and the ways between an enum and the numbers that stand for it in a term.

use super::{Builder, Place};
use crate::contract::{Evaluator, Op, Term, Value};
use crate::synthesis::listing::{Expr, Kind, Sign};

impl Builder<'_, '_> {
    pub(super) fn comparison(&mut self, term: Term, holds: bool, place: Place) -> Expr {
        let (terms, operands) = (self.terms, self.terms.operands(term));
        let (mut a, mut b) = (operands[0], operands[1]);
        if let Some(membership) = self.membership(term, holds, place) {
            return membership;
        }
        let mut sign = match terms.op(term) {
            Some(Op::Eq) => Sign::Equal,
            Some(Op::Le) => Sign::AtMost,
            _ => Sign::Less,
        };
        // What changes most comes first.
        let rank = |t| {
            (
                terms.as_constant(t).is_some(),
                self.listing.plan.rules.next(t).is_some(),
            )
        };
        if rank(a) > rank(b) {
            (a, b, sign) = (b, a, sign.mirrored());
        }
        let kind = match self.kind(a) == self.kind(b) && sign == Sign::Equal {
            true => self.kind(a),
            false => Kind::Plain(terms.sort(a)),
        };
        let sides = [(a, b), (b, a)].map(|(side, other)| {
            let about = Some(other);
            self.expr(
                side,
                Place {
                    kind,
                    about,
                    ..place
                },
            )
        });
        Expr::compare(if holds { sign } else { sign.negated() }, kind, sides)
    }

    /// A comparison that reads one enum and nothing else, by the members for which it holds.
    fn membership(&mut self, comparison: Term, holds: bool, place: Place) -> Option<Expr> {
        let terms = self.terms;
        let is_closed = |t| self.open_op(t).is_none() || self.kind(t).as_enum().is_some();
        let inner = terms.cone_until([comparison], |t| t != comparison && is_closed(t));
        let read = inner.iter().flat_map(|&t| terms.operands(t)).copied();
        let mut read = read.filter(|&t| is_closed(t) && terms.as_constant(t).is_none());
        let only = read.next().filter(|&first| read.all(|t| t == first))?;
        let (kind, shape) = (self.kind(only), self.kind(only).as_enum()?);
        let (inside, outside): (Vec<usize>, Vec<usize>) = (0..self.listing.members(shape).len())
            .partition(|&member| {
                let mut at = Evaluator::new([(only, Value::Number(member.into()))]);
                at.holds(terms, comparison) == holds
            });
        let is_listed = inside.len() < outside.len() || inside.len() == outside.len() && holds;
        let (op, sign, members) = match is_listed {
            true => (Op::Or, Sign::Equal, inside),
            false => (Op::And, Sign::Unequal, outside),
        };
        let value = self.expr(only, place.of(kind));
        let test = |member| Expr::compare(sign, kind, [value.clone(), Expr::Member(shape, member)]);
        Some(Expr::junction(op, members.into_iter().map(test)))
    }

    /// Neither dialect has a cast between an enum and its numbers.
    pub(super) fn converted(&self, expr: Expr, from: Kind, to: Kind) -> Expr {
        let Some(shape) = from.as_enum().or(to.as_enum()).filter(|_| from != to) else {
            return expr;
        };
        let value = |kind, number: usize| {
            self.literal(Value::Number(number.into()), Place::new(kind, None))
        };
        let last = self.listing.members(shape).len() - 1;
        (0..last).rfold(value(to, last), |otherwise, number| {
            let test = Expr::compare(Sign::Equal, from, [expr.clone(), value(from, number)]);
            Expr::If(Box::new([test, value(to, number), otherwise]))
        })
    }
}
