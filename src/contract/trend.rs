//! Evaluates many steps at once, where every variable changes by a fixed amount at each.

use dashu_base::Abs;
use rustc_hash::FxHashMap;

use super::{Evaluator, Number, Op, Term, Terms, Value, remainder};

/// At time `t` a term is `value + t · slope`, for each whole `t` from 0 to the horizon.
pub struct Trend {
    start: Evaluator,
    slopes: FxHashMap<Term, Number>,
    /// `None` is for ever. It comes nearer as more terms are evaluated.
    pub horizon: Option<Number>,
}

impl Trend {
    pub fn new(leaves: impl IntoIterator<Item = (Term, Value, Number)>) -> Self {
        let (values, slopes): (Vec<_>, _) = (leaves.into_iter())
            .map(|(leaf, value, slope)| ((leaf, value), (leaf, slope)))
            .unzip();
        Self {
            start: Evaluator::new(values),
            slopes,
            horizon: None,
        }
    }

    pub fn line(&mut self, terms: &Terms, root: Term) -> (Value, Number) {
        let value = self.start.value(terms, root).clone();
        for term in terms.cone_until([root], |t| self.slopes.contains_key(&t)) {
            let slope = self.slope(terms, term);
            self.slopes.insert(term, slope);
        }
        (value, self.slopes[&root].clone())
    }

    pub fn holds(&mut self, terms: &Terms, formula: Term) -> bool {
        self.line(terms, formula).0.is_true()
    }

    fn slope(&mut self, terms: &Terms, term: Term) -> Number {
        let operands = terms.operands(term);
        let slopes: Vec<Number> = operands.iter().map(|t| self.slopes[t].clone()).collect();
        let Some(op) = terms
            .op(term)
            .filter(|_| !slopes.iter().all(Number::is_zero))
        else {
            return Number::ZERO;
        };
        let mut at = |place: usize| self.start.number(terms, operands[place]);
        match op {
            Op::Add | Op::ToReal => slopes.iter().fold(Number::ZERO, |sum, slope| sum + slope),
            Op::Ite => slopes[if self.start.holds(terms, operands[0]) {
                1
            } else {
                2
            }]
            .clone(),
            Op::Mul if slopes[0].is_zero() => at(0) * &slopes[1],
            Op::Mul if slopes[1].is_zero() => at(1) * &slopes[0],
            Op::Div if slopes[1].is_zero() && !at(1).is_zero() => &slopes[0] / at(1),
            Op::Eq | Op::Le | Op::Lt => {
                let gap = at(0) - at(1);
                self.keep_sign(&gap, &(&slopes[0] - &slopes[1]));
                Number::ZERO
            }
            Op::Floor => {
                let dividend = at(0);
                self.quotient(&dividend, &slopes[0], &Number::ONE)
            }
            Op::IntDiv | Op::Mod if slopes[1].is_zero() && !at(1).is_zero() => {
                let (dividend, divisor) = (at(0), at(1));
                let quotient = self.quotient(&dividend, &slopes[0], &divisor);
                if op == Op::Mod {
                    &slopes[0] - quotient * divisor
                } else {
                    quotient
                }
            }
            _ => {
                self.end_at(Number::ZERO);
                Number::ZERO
            }
        }
    }

    /// The slope of a Euclidean quotient, which stays in its period unless it moves by whole ones.
    fn quotient(&mut self, dividend: &Number, slope: &Number, divisor: &Number) -> Number {
        let periods = slope / divisor;
        if periods.is_int() {
            return periods;
        }
        let size = divisor.clone().abs();
        let remainder = remainder(dividend, divisor);
        if *slope < Number::ZERO {
            self.end_at((remainder / -slope).floor().into());
        } else {
            self.keep_sign(&(remainder - size), slope);
        }
        Number::ZERO
    }

    fn keep_sign(&mut self, value: &Number, slope: &Number) {
        if !slope.is_zero() {
            let root = -value / slope;
            if root >= Number::ZERO {
                self.end_at((Number::from(root.ceil()) - Number::ONE).max(Number::ZERO));
            }
        }
    }

    fn end_at(&mut self, time: Number) {
        self.horizon = self.horizon.take().into_iter().chain([time]).min();
    }
}
