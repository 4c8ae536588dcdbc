//! Integer arithmetic on wires. A word is as wide as its values need, so nothing wraps round.

use dashu_base::{BitTest, DivRemEuclid, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use super::{Circuit, Wire};

/// The number `low + code`, where the code is written in binary.
#[derive(Clone, Debug)]
pub struct Word {
    pub low: IBig,
    /// The code is at most this.
    span: UBig,
    /// The least significant first.
    code: Vec<Wire>,
}

fn ones(width: usize) -> UBig {
    (UBig::ONE << width) - UBig::ONE
}

impl Word {
    pub fn new(low: IBig, code: Vec<Wire>) -> Self {
        Self::at_most(low, ones(code.len()), code)
    }

    fn at_most(low: IBig, span: UBig, mut code: Vec<Wire>) -> Self {
        code.truncate(span.bit_len());
        while code.last() == Some(&Wire::FALSE) {
            code.pop();
        }
        let span = span.min(ones(code.len()));
        Self { low, span, code }
    }

    pub fn constant(value: IBig) -> Self {
        Self::new(value, Vec::new())
    }

    /// The constant as a code.
    fn binary(value: &UBig) -> Self {
        let code = (0..value.bit_len()).map(|at| Wire::constant(value.bit(at)));
        Self::at_most(IBig::ZERO, value.clone(), code.collect())
    }

    pub fn width(&self) -> usize {
        self.code.len()
    }

    fn digit(&self, at: usize) -> Wire {
        self.code.get(at).copied().unwrap_or(Wire::FALSE)
    }

    pub fn is_odd(&self) -> Wire {
        if (&self.low).unsigned_abs().bit(0) {
            !self.digit(0)
        } else {
            self.digit(0)
        }
    }

    fn shifted(mut self, by: &IBig) -> Self {
        self.low += by;
        self
    }

    pub fn negated(&self) -> Self {
        let low = -(&self.low + IBig::from(ones(self.width())));
        Self::new(low, self.code.iter().map(|&wire| !wire).collect())
    }
}

impl Circuit {
    pub fn add(&mut self, a: &Word, b: &Word) -> Word {
        let span = &a.span + &b.span;
        let mut carry = Wire::FALSE;
        let digit = |at| {
            let differ = self.xor(a.digit(at), b.digit(at));
            let digit = self.xor(differ, carry);
            carry = self.ite(differ, carry, a.digit(at));
            digit
        };
        let code = (0..span.bit_len()).map(digit).collect();
        Word::at_most(&a.low + &b.low, span, code)
    }

    /// The same number, counted from `low`, which is at most its own.
    fn counted_from(&mut self, a: &Word, low: &IBig) -> Word {
        let gap = Word::binary(&(&a.low - low).unsigned_abs());
        Word {
            low: low.clone(),
            ..self.add(a, &gap)
        }
    }

    fn aligned(&mut self, a: &Word, b: &Word) -> [Word; 2] {
        [a, b].map(|word| self.counted_from(word, (&a.low).min(&b.low)))
    }

    pub fn select(&mut self, condition: Wire, a: &Word, b: &Word) -> Word {
        if condition.plain() == Wire::TRUE {
            return if condition == Wire::TRUE { a } else { b }.clone();
        }
        let [a, b] = self.aligned(a, b);
        let digits = 0..a.width().max(b.width());
        let code = digits.map(|at| self.ite(condition, a.digit(at), b.digit(at)));
        let code = code.collect();
        Word::at_most(a.low, a.span.max(b.span), code)
    }

    pub fn below(&mut self, a: &Word, b: &Word) -> Wire {
        let high = |word: &Word| &word.low + IBig::from(word.span.clone());
        if high(a) < b.low || a.low >= high(b) {
            return Wire::constant(a.low < b.low);
        }
        let [a, b] = self.aligned(a, b);
        (0..a.width().max(b.width())).fold(Wire::FALSE, |below, at| {
            let differ = self.xor(a.digit(at), b.digit(at));
            self.ite(differ, b.digit(at), below)
        })
    }

    pub fn equal(&mut self, a: &Word, b: &Word) -> Wire {
        let [a, b] = self.aligned(a, b);
        (0..a.width().max(b.width())).rfold(Wire::TRUE, |equal, at| {
            let differ = self.xor(a.digit(at), b.digit(at));
            self.and(equal, !differ)
        })
    }

    /// The product of the two codes.
    fn code_product(&mut self, a: &Word, b: &Word) -> Word {
        let mut sum = Word::constant(IBig::ZERO);
        for at in (0..b.width()).filter(|&at| b.digit(at) != Wire::FALSE) {
            let mut row = vec![Wire::FALSE; at];
            row.extend(a.code.iter().map(|&digit| self.and(digit, b.digit(at))));
            sum = self.add(&sum, &Word::at_most(IBig::ZERO, &a.span << at, row));
        }
        Word::at_most(IBig::ZERO, sum.span.min(&a.span * &b.span), sum.code)
    }

    pub fn multiply(&mut self, a: &Word, b: &Word) -> Word {
        let mut product = self.code_product(a, b).shifted(&(&a.low * &b.low));
        for (word, factor) in [(a, &b.low), (b, &a.low)] {
            let size = self.code_product(word, &Word::binary(&factor.unsigned_abs()));
            let is_negative = factor.sign() == Sign::Negative;
            product = self.add(&product, &if is_negative { size.negated() } else { size });
        }
        product
    }

    /// The low `width` digits of the two's complement of `a`.
    fn wrapped(&mut self, a: &Word, width: usize) -> Word {
        let rest = (&a.low).div_rem_euclid(IBig::ONE << width).1;
        let mut code = self.add(a, &Word::binary(&rest)).code;
        code.truncate(width);
        Word::new(IBig::ZERO, code)
    }

    /// Long division of the two codes.
    fn code_division(&mut self, a: &Word, b: &Word) -> [Word; 2] {
        let (mut quotient, mut rest) = (a.code.clone(), Vec::new());
        let negated = Word::new(IBig::ZERO, b.code.clone()).negated();
        let divisor = Word::at_most(IBig::ZERO, b.span.clone(), b.code.clone());
        for digit in quotient.iter_mut().rev() {
            let part = Word::new(IBig::ZERO, [&[*digit], &rest[..]].concat());
            *digit = !self.below(&part, &divisor);
            let less = self.add(&part, &negated);
            let less = self.wrapped(&less, b.width());
            rest = self.select(*digit, &less, &part).code;
            rest.truncate(b.width());
        }
        [quotient, rest].map(|code| Word::new(IBig::ZERO, code))
    }

    /// The Euclidean quotient and remainder. They mean nothing where `b` is zero.
    pub fn divide(&mut self, a: &Word, b: &Word) -> [Word; 2] {
        if b.width() == 0 && b.low > IBig::ZERO {
            return self.divide_by(a, &(&b.low).unsigned_abs());
        }
        let zero = Word::constant(IBig::ZERO);
        let [a_negative, b_negative] = [a, b].map(|word| self.below(word, &zero));
        // Below zero, `a` is `-1 - n` for a natural `n`.
        let mirrored = |word: &Word| word.negated().shifted(&IBig::NEG_ONE);
        let sizes = [(a_negative, mirrored(a), a), (b_negative, b.negated(), b)];
        let [natural, size] = sizes.map(|(is_negative, opposite, word)| {
            let width = ((&word.low).unsigned_abs() + &word.span).bit_len();
            let size = self.select(is_negative, &opposite, word);
            self.wrapped(&size, width)
        });
        let [quotient, rest] = self.code_division(&natural, &size);
        let quotient = self.select(a_negative, &mirrored(&quotient), &quotient);
        let other_rest = self.add(&size, &mirrored(&rest));
        [
            self.select(b_negative, &quotient.negated(), &quotient),
            self.select(a_negative, &other_rest, &rest),
        ]
    }

    fn divide_by(&mut self, a: &Word, divisor: &UBig) -> [Word; 2] {
        let (whole, rest) = (&a.low).div_rem_euclid(IBig::from(divisor.clone()));
        let a = self.add(a, &Word::binary(&rest));
        let places = divisor.bit_len() - 1;
        let [quotient, rest] = if *divisor == UBig::ONE << places {
            let (low, high) = a.code.split_at(places.min(a.width()));
            [high.to_vec(), low.to_vec()]
        } else {
            self.code_division(&a, &Word::binary(divisor))
                .map(|word| word.code)
        };
        [
            Word::at_most(whole, &a.span / divisor, quotient),
            Word::at_most(IBig::ZERO, divisor - UBig::ONE, rest),
        ]
    }
}
