//! Linear combinations, and the normal form of comparisons.

use std::collections::BTreeMap;

use dashu_base::{Abs, Gcd, UnsignedAbs};
use dashu_int::UBig;

use super::{Evaluator, Number, Op, Sort, Term, Terms, remainder};

/// `constant + Σ coefficient · atom`. An atom is a leaf or any term that is not linear.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Linear {
    pub coefficients: BTreeMap<Term, Number>,
    pub constant: Number,
}

/// How a linear combination compares with zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Relation {
    AtMost,
    Below,
    Equal,
    Unequal,
}

impl Linear {
    pub fn number(constant: Number) -> Self {
        Self {
            coefficients: BTreeMap::new(),
            constant,
        }
    }

    pub fn atom(atom: Term) -> Self {
        Self {
            coefficients: [(atom, Number::ONE)].into(),
            constant: Number::ZERO,
        }
    }

    pub fn of(terms: &Terms, root: Term) -> Self {
        Self::weighted(terms, [(root, Number::ONE)].into())
    }

    /// Expands users before their operands, so that a shared subterm is visited once.
    fn weighted(terms: &Terms, mut pending: BTreeMap<Term, Number>) -> Self {
        let mut sum = Self::default();
        while let Some((term, weight)) = pending.pop_last() {
            if weight.is_zero() {
                continue;
            }
            let mut add = |term, weight| *pending.entry(term).or_default() += weight;
            let known = |term| terms.as_number(term);
            match (terms.op(term), terms.operands(term)) {
                _ if let Some(number) = known(term) => sum.constant += weight * number,
                (Some(Op::Add | Op::ToReal), operands) => {
                    operands.iter().for_each(|&t| add(t, weight.clone()));
                }
                (Some(Op::Mul), &[a, b]) if let Some(factor) = known(a) => add(b, weight * factor),
                (Some(Op::Mul), &[a, b]) if let Some(factor) = known(b) => add(a, weight * factor),
                (Some(Op::Div), &[a, b]) if let Some(by) = known(b).filter(|n| !n.is_zero()) => {
                    add(a, weight / by);
                }
                _ => {
                    sum.coefficients.insert(term, weight);
                }
            }
        }
        sum
    }

    /// Reads a numeric comparison, or the negation of one.
    pub fn comparison(terms: &Terms, literal: Term) -> Option<(Self, Relation)> {
        let (atom, positive) = terms.polarity(literal);
        let (op, &[a, b]) = (terms.op(atom)?, terms.operands(atom)) else {
            return None;
        };
        let (a, b, relation) = match (op, positive) {
            _ if terms.sort(a) == Sort::Bool => return None,
            (Op::Le, true) => (a, b, Relation::AtMost),
            (Op::Le, false) => (b, a, Relation::Below),
            (Op::Lt, true) => (a, b, Relation::Below),
            (Op::Lt, false) => (b, a, Relation::AtMost),
            (Op::Eq, true) => (a, b, Relation::Equal),
            (Op::Eq, false) => (a, b, Relation::Unequal),
            _ => return None,
        };
        let difference = [(a, Number::ONE), (b, Number::NEG_ONE)];
        Some((Self::weighted(terms, difference.into()), relation))
    }

    pub fn plus(mut self, factor: &Number, other: &Self) -> Self {
        self.constant += factor * &other.constant;
        for (&atom, coefficient) in &other.coefficients {
            *self.coefficients.entry(atom).or_default() += factor * coefficient;
        }
        self.coefficients.retain(|_, factor| !factor.is_zero());
        self
    }

    pub fn minus(self, other: &Self) -> Self {
        self.plus(&Number::NEG_ONE, other)
    }

    pub fn times(&self, factor: &Number) -> Self {
        Self::default().plus(factor, self)
    }

    pub fn negated(&self) -> Self {
        self.times(&Number::NEG_ONE)
    }

    pub fn shifted(mut self, by: impl Into<Number>) -> Self {
        self.constant += by.into();
        self
    }

    /// The value of `atom` that makes this zero.
    pub fn solved_for(&self, atom: Term) -> Option<Self> {
        let mut rest = self.clone();
        let coefficient = rest.coefficients.remove(&atom)?;
        Some(rest.times(&(Number::NEG_ONE / coefficient)))
    }

    pub fn value(&self, terms: &Terms, at: &mut Evaluator) -> Number {
        (self.coefficients.iter()).fold(self.constant.clone(), |sum, (&atom, coefficient)| {
            sum + coefficient * at.value(terms, atom).number()
        })
    }

    fn has_integer_atoms(&self, terms: &Terms) -> bool {
        (self.coefficients.keys()).all(|&atom| terms.sort(atom) == Sort::Int)
    }

    pub fn is_integer(&self, terms: &Terms) -> bool {
        self.has_integer_atoms(terms)
            && self.constant.is_int()
            && self.coefficients.values().all(Number::is_int)
    }

    /// For [`Sort::Int`], this must be an integer.
    pub fn to_term(&self, terms: &mut Terms, sort: Sort) -> Term {
        let mut summands = Vec::new();
        for (&atom, coefficient) in &self.coefficients {
            let atom = if terms.sort(atom) == sort {
                atom
            } else {
                terms.apply(Op::ToReal, &[atom])
            };
            summands.push(if coefficient.is_one() {
                atom
            } else {
                terms.scale(coefficient.clone(), atom)
            });
        }
        if !self.constant.is_zero() || summands.is_empty() {
            summands.push(terms.number(self.constant.clone(), sort));
        }
        terms.apply(Op::Add, &summands)
    }

    /// The least positive factor that clears the coefficients' denominators.
    fn common_denominator(&self) -> Number {
        (self.coefficients.values()).fold(Number::ONE, |scale, coefficient| {
            let missing = (coefficient * &scale).denominator().clone();
            scale * Number::from(missing)
        })
    }

    /// Rounds down. Whole multiples of integer atoms stay outside the rounding.
    pub fn floor(&self, terms: &mut Terms) -> Self {
        let mut whole = Self::number(self.constant.floor().into());
        for (&atom, coefficient) in &self.coefficients {
            if terms.sort(atom) == Sort::Int && coefficient.is_int() {
                whole.coefficients.insert(atom, coefficient.clone());
            }
        }
        let rest = self.clone().minus(&whole);
        if rest.coefficients.is_empty() {
            return whole;
        }
        let rounded = if rest.has_integer_atoms(terms) {
            let divisor = rest.common_denominator();
            let mut dividend = rest.times(&divisor);
            dividend.constant = dividend.constant.floor().into();
            let operands = [
                dividend.to_term(terms, Sort::Int),
                terms.number(divisor, Sort::Int),
            ];
            terms.apply(Op::IntDiv, &operands)
        } else {
            let rest = rest.to_term(terms, Sort::Real);
            terms.apply(Op::Floor, &[rest])
        };
        whole.plus(&Number::ONE, &Self::atom(rounded))
    }

    pub fn ceiling(&self, terms: &mut Terms) -> Self {
        self.negated().floor(terms).negated()
    }

    /// This integer modulo a positive constant, with its coefficients reduced.
    pub fn modulo(&self, terms: &mut Terms, modulus: &Number) -> Self {
        let reduce = |n: &Number| remainder(n, modulus);
        let mut reduced = Self::number(reduce(&self.constant));
        for (&atom, coefficient) in &self.coefficients {
            reduced = reduced.plus(&reduce(coefficient), &Self::atom(atom));
        }
        if let Some(inner) = reduced.without_remainder(terms, modulus) {
            return inner.modulo(terms, modulus);
        }
        let operands = [
            reduced.to_term(terms, Sort::Int),
            terms.number(modulus.clone(), Sort::Int),
        ];
        let wrapped = terms.apply(Op::Mod, &operands);
        Self::of(terms, wrapped)
    }

    /// Modulo `modulus`, a remainder by the same number is as good as its dividend.
    fn without_remainder(&self, terms: &Terms, modulus: &Number) -> Option<Self> {
        self.coefficients.iter().find_map(|(&atom, weight)| {
            match (terms.op(atom)?, terms.operands(atom)) {
                (Op::Mod, &[dividend, by]) if terms.as_number(by) == Some(modulus) => Some(
                    self.clone()
                        .plus(weight, &Self::of(terms, dividend).minus(&Self::atom(atom))),
                ),
                _ => None,
            }
        })
    }

    /// The `x` of an atom that means `floor(x)`.
    pub fn unrounded(terms: &Terms, atom: Term) -> Option<Self> {
        match (terms.op(atom)?, terms.operands(atom)) {
            (Op::Floor, &[real]) => Some(Self::of(terms, real)),
            (Op::IntDiv, &[dividend, divisor]) => {
                let divisor = terms.as_number(divisor).filter(|&n| *n > Number::ZERO)?;
                Some(Self::of(terms, dividend).times(&(Number::ONE / divisor)))
            }
            _ => None,
        }
    }

    /// The literal `self ⋈ 0` in normal form: coprime coefficients on the left, a constant on the
    /// right, and no strict comparison of integers.
    pub fn compare(&self, terms: &mut Terms, relation: Relation) -> Term {
        if relation == Relation::Unequal {
            let equal = self.compare(terms, Relation::Equal);
            return terms.not(equal);
        }
        let mut left = self.primitive(relation == Relation::Equal);
        let mut right = -std::mem::take(&mut left.constant);
        let integer = left.has_integer_atoms(terms);
        let op = match relation {
            Relation::Below if !integer => Op::Lt,
            Relation::Below | Relation::AtMost => Op::Le,
            _ if integer && !right.is_int() => return Term::FALSE,
            _ => Op::Eq,
        };
        if integer && op == Op::Le {
            right = match relation {
                Relation::Below => Number::from(right.ceil()) - Number::ONE,
                _ => right.floor().into(),
            };
            if let Some(plainer) = left.clone().shifted(-&right).without_rounding(terms) {
                return plainer;
            }
        }
        let sort = if integer { Sort::Int } else { Sort::Real };
        let operands = [left.to_term(terms, sort), terms.number(right, sort)];
        terms.apply(op, &operands)
    }

    fn primitive(&self, positive_lead: bool) -> Self {
        let Some(lead) = self.coefficients.values().next() else {
            return self.clone();
        };
        let scale = self.common_denominator();
        let divisor = (self.coefficients.values()).fold(UBig::ZERO, |divisor, coefficient| {
            divisor.gcd((coefficient * &scale).numerator().unsigned_abs())
        });
        let flip = positive_lead && *lead < Number::ZERO;
        let scale = scale / Number::from(divisor);
        self.times(&if flip { -scale } else { scale })
    }

    /// For an integer `n`, `floor(x) <= n` is `x < n + 1`, and `n <= floor(x)` is `n <= x`.
    fn without_rounding(mut self, terms: &mut Terms) -> Option<Term> {
        let (atom, exact) = self.coefficients.iter().find_map(|(&atom, coefficient)| {
            let exact = Self::unrounded(terms, atom)?;
            coefficient.clone().abs().is_one().then_some((atom, exact))
        })?;
        let sign = self.coefficients.remove(&atom)?;
        let exact = self.plus(&sign, &exact);
        Some(if sign.is_one() {
            exact.shifted(-1).compare(terms, Relation::Below)
        } else {
            exact.compare(terms, Relation::AtMost)
        })
    }
}

impl Terms {
    /// A literal's atom, and whether it stands without `not`.
    pub fn polarity(&self, literal: Term) -> (Term, bool) {
        match self.op(literal) {
            Some(Op::Not) => (self.operands(literal)[0], false),
            _ => (literal, true),
        }
    }

    /// `formula` if `positive`, else its negation.
    pub fn signed(&mut self, formula: Term, positive: bool) -> Term {
        if positive { formula } else { self.not(formula) }
    }

    /// A comparison in normal form. Any other literal stays as it is.
    pub fn normalised(&mut self, literal: Term) -> Term {
        match Linear::comparison(self, literal) {
            Some((difference, relation)) => difference.compare(self, relation),
            None => literal,
        }
    }

    /// Whether `term` itself multiplies or divides by something that is not a constant.
    pub fn is_nonlinear(&self, term: Term) -> bool {
        let varies = |&t: &Term| self.as_constant(t).is_none();
        match self.op(term) {
            Some(Op::Mul) => self.operands(term).iter().all(varies),
            Some(Op::Div | Op::IntDiv | Op::Mod) => varies(&self.operands(term)[1]),
            _ => false,
        }
    }
}

impl Relation {
    pub fn holds(self, value: &Number) -> bool {
        match self {
            Self::AtMost => *value <= Number::ZERO,
            Self::Below => *value < Number::ZERO,
            Self::Equal => value.is_zero(),
            Self::Unequal => !value.is_zero(),
        }
    }
}
