//! Bounds on integer terms, by interval arithmetic.

use dashu_base::{DivEuclid, Sign};
use dashu_int::IBig;
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Op, Sort, Term, Terms};

/// How far below an `if` its condition is used, and how far into a condition or a sum facts go.
const DEPTH: u32 = 4;

/// Both ends are included. `None` is no bound.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Interval {
    pub low: Option<IBig>,
    pub high: Option<IBig>,
}

fn both(a: &Option<IBig>, b: &Option<IBig>, join: fn(IBig, IBig) -> IBig) -> Option<IBig> {
    Some(join(a.clone()?, b.clone()?))
}

impl Interval {
    pub fn new(low: IBig, high: IBig) -> Self {
        let (low, high) = (Some(low), Some(high));
        Self { low, high }
    }

    fn point(value: IBig) -> Self {
        Self::new(value.clone(), value)
    }

    fn as_point(&self) -> Option<&IBig> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    fn is_empty(&self) -> bool {
        self.high.is_some() && self.low > self.high
    }

    pub fn hull(&self, other: &Self) -> Self {
        Self {
            low: both(&self.low, &other.low, Ord::min),
            high: both(&self.high, &other.high, Ord::max),
        }
    }

    pub fn meet(&self, other: &Self) -> Self {
        Self {
            low: self.low.clone().max(other.low.clone()),
            high: self.high.iter().chain(&other.high).min().cloned(),
        }
    }

    fn plus(&self, other: &Self) -> Self {
        Self {
            low: both(&self.low, &other.low, |a, b| a + b),
            high: both(&self.high, &other.high, |a, b| a + b),
        }
    }

    fn scaled(&self, factor: &IBig) -> Self {
        let [low, high] = [&self.low, &self.high].map(|end| end.as_ref().map(|end| end * factor));
        match factor.sign() {
            Sign::Positive => Self { low, high },
            Sign::Negative => Self {
                low: high,
                high: low,
            },
        }
    }

    fn times(&self, other: &Self) -> Option<Self> {
        let by_ends = |a: &Self, b: &Self| {
            Some((a.scaled(b.low.as_ref()?)).hull(&a.scaled(b.high.as_ref()?)))
        };
        by_ends(self, other).or_else(|| by_ends(other, self))
    }

    fn divided(&self, op: Op, divisor: &Self) -> Option<Self> {
        let divisor = divisor.as_point().filter(|&d| *d > IBig::ZERO)?;
        let [low, high] =
            [&self.low, &self.high].map(|end| Some(end.as_ref()?.div_euclid(divisor)));
        Some(match op {
            Op::Mod => Self::new(IBig::ZERO, divisor - IBig::ONE),
            _ => Self { low, high },
        })
    }
}

type Facts = Vec<(Term, Interval)>;

/// What some formulas say about the values of integer terms.
#[derive(Default)]
pub struct Bounds {
    known: FxHashMap<Term, Interval>,
    values: FxHashMap<Term, Interval>,
}

impl Bounds {
    pub fn new(
        terms: &Terms,
        given: impl IntoIterator<Item = (Term, Interval)>,
        formulas: &[Term],
    ) -> Self {
        let mut bounds = Self {
            known: given.into_iter().collect(),
            values: FxHashMap::default(),
        };
        let literals = terms.literals(formulas.iter().map(|&formula| (formula, true)));
        // The second round carries a bound from one variable to another.
        for _ in 0..2 {
            let mut facts = Facts::new();
            for &(atom, holds) in &literals {
                bounds.learn(terms, atom, holds, 0, &mut facts);
            }
            bounds.values.clear();
            for (term, fact) in facts {
                let known = bounds.known.entry(term).or_default();
                *known = known.meet(&fact);
            }
        }
        bounds
    }

    pub fn of(&mut self, terms: &Terms, root: Term) -> Interval {
        let is_done = |term| terms.sort(term) != Sort::Int || self.values.contains_key(&term);
        for term in terms.cone_until([root], is_done) {
            // A condition may compare this term's operands, but never the term itself.
            let mut value = self.compute(terms, term, &Facts::new(), DEPTH);
            if let Some(known) = self.known.get(&term) {
                value = value.meet(known);
            }
            self.values.insert(term, value);
        }
        self.values.get(&root).cloned().unwrap_or_default()
    }

    fn under(&mut self, terms: &Terms, term: Term, facts: &Facts, depth: u32) -> Interval {
        let mut value = self.of(terms, term);
        if !facts.is_empty() && depth > 0 {
            value = value.meet(&self.compute(terms, term, facts, depth - 1));
        }
        let relevant = facts.iter().filter(|(about, _)| *about == term);
        relevant.fold(value, |value, (_, fact)| value.meet(fact))
    }

    fn compute(&mut self, terms: &Terms, term: Term, facts: &Facts, depth: u32) -> Interval {
        if let Some(number) = terms.as_number(term) {
            return Interval::point(number.floor());
        }
        let mut of = |operand: Term| self.under(terms, operand, facts, depth);
        match (terms.op(term), terms.operands(term)) {
            (Some(Op::Add), all) => {
                (all.iter()).fold(Interval::point(IBig::ZERO), |sum, &t| sum.plus(&of(t)))
            }
            (Some(Op::Mul), &[a, b]) => of(a).times(&of(b)).unwrap_or_default(),
            (Some(op @ (Op::IntDiv | Op::Mod)), &[a, b]) => {
                of(a).divided(op, &of(b)).unwrap_or_default()
            }
            (Some(Op::Ite), &[condition, a, b]) => {
                let [a, b] = [(a, true), (b, false)].map(|(branch, holds)| {
                    let mut facts = facts.clone();
                    if terms.as_constant(branch).is_none() {
                        self.learn(terms, condition, holds, DEPTH, &mut facts);
                    }
                    self.under(terms, branch, &facts, depth)
                });
                match (a.is_empty(), b.is_empty()) {
                    (true, _) => b,
                    (_, true) => a,
                    _ => a.hull(&b),
                }
            }
            _ => Interval::default(),
        }
    }

    fn learn(&mut self, terms: &Terms, formula: Term, holds: bool, depth: u32, facts: &mut Facts) {
        match (terms.op(formula), terms.operands(formula), holds) {
            (Some(Op::Not), &[inner], _) => self.learn(terms, inner, !holds, depth, facts),
            (Some(Op::And), all, true) | (Some(Op::Or), all, false) if depth > 0 => {
                (all.iter()).for_each(|&part| self.learn(terms, part, holds, depth - 1, facts));
            }
            (Some(op @ (Op::Eq | Op::Le | Op::Lt)), &[a, b], _) if terms.sort(a) == Sort::Int => {
                let (a, b) = if holds { (a, b) } else { (b, a) };
                let (of_a, of_b) = (self.of(terms, a), self.of(terms, b));
                let gap = IBig::from((op == Op::Lt) == holds);
                let limits = match (op, holds) {
                    (Op::Eq, true) => [of_b, of_a],
                    (Op::Eq, false) => [without(&of_a, &of_b), without(&of_b, &of_a)],
                    _ => [
                        Interval {
                            low: None,
                            high: of_b.high.map(|high| high - &gap),
                        },
                        Interval {
                            low: of_a.low.map(|low| low + &gap),
                            high: None,
                        },
                    ],
                };
                for (term, limit) in [a, b].into_iter().zip(limits) {
                    self.confine(terms, term, limit, DEPTH, facts);
                }
            }
            _ => {}
        }
    }

    fn confine(
        &mut self,
        terms: &Terms,
        term: Term,
        limit: Interval,
        depth: u32,
        facts: &mut Facts,
    ) {
        if limit == Interval::default() || terms.as_constant(term).is_some() {
            return;
        }
        let is_minus_one = |t| {
            terms
                .as_number(t)
                .is_some_and(|n| n.floor() == IBig::NEG_ONE)
        };
        match (terms.op(term), terms.operands(term)) {
            _ if depth == 0 => {}
            (Some(Op::Add), &[a, b]) => {
                for (part, other) in [(a, b), (b, a)] {
                    let rest = limit.plus(&self.of(terms, other).scaled(&IBig::NEG_ONE));
                    self.confine(terms, part, rest, depth - 1, facts);
                }
            }
            (Some(Op::Mul), &[factor, part]) if is_minus_one(factor) => {
                self.confine(terms, part, limit.scaled(&IBig::NEG_ONE), depth - 1, facts);
            }
            _ => {}
        }
        facts.push((term, limit));
    }
}

/// The `values` that differ from `other`, if that is a single number at one of their ends.
fn without(values: &Interval, other: &Interval) -> Interval {
    let at = |end: &Option<IBig>| {
        other
            .as_point()
            .filter(|&point| end.as_ref() == Some(point))
    };
    Interval {
        low: at(&values.low).map(|low| low + IBig::ONE),
        high: at(&values.high).map(|high| high - IBig::ONE),
    }
}

impl Terms {
    /// Formulas, each with the truth that it must have for all of `formulas` to have theirs.
    pub fn literals(&self, formulas: impl IntoIterator<Item = (Term, bool)>) -> Vec<(Term, bool)> {
        let mut pending = Vec::from_iter(formulas);
        pending.reverse();
        let (mut seen, mut found) = (FxHashSet::default(), Vec::new());
        while let Some((formula, holds)) = pending.pop() {
            match (self.op(formula), self.operands(formula), holds) {
                _ if !seen.insert((formula, holds)) => {}
                (Some(Op::Not), &[inner], _) => pending.push((inner, !holds)),
                (Some(Op::And), all, true) | (Some(Op::Or), all, false) => {
                    pending.extend(all.iter().rev().map(|&part| (part, holds)));
                }
                (Some(Op::Implies), &[a, b], false) => pending.extend([(b, false), (a, true)]),
                _ => found.push((formula, holds)),
            }
        }
        found
    }
}
