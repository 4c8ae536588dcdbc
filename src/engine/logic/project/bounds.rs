//! Eliminates a variable that has only lower and upper bounds.

use super::Elimination;
use crate::contract::{Linear, Number, Relation, Sort, Term};

/// Up to this many pairs of bounds are combined exactly.
const EXACT_PAIRS: usize = 12;

struct Limit {
    at: Linear,
    strict: bool,
}

impl Elimination<'_> {
    pub(super) fn combine_bounds(&mut self, x: Term) -> Term {
        let sort = self.terms.sort(x);
        let (mut lower, mut upper) = self.take_bounds(x);
        let (terms, model) = (&*self.terms, &mut *self.model);
        lower.sort_by_cached_key(|low| (-low.at.value(terms, model), !low.strict));
        upper.sort_by_cached_key(|high| (high.at.value(terms, model), !high.strict));
        if self.tightest_only {
            lower.truncate(1);
            upper.truncate(1);
        }
        if lower.len() * upper.len() <= EXACT_PAIRS.max(lower.len() + upper.len()) {
            for low in &lower {
                upper.iter().for_each(|high| self.order(low, high));
            }
        } else if let Some((tightest, others)) = lower.split_first() {
            upper.iter().for_each(|high| self.order(tightest, high));
            for low in others {
                let strict = low.strict && !tightest.strict;
                self.require(&low.at.clone().minus(&tightest.at), relation(strict));
            }
        }
        let any_strict = lower.iter().chain(&upper).any(|limit| limit.strict);
        let margin = i8::from(any_strict);
        let choice = match (
            self.extreme(&lower, sort, true),
            self.extreme(&upper, sort, false),
        ) {
            (Some(low), Some(high)) if any_strict => {
                (low.plus(&Number::ONE, &high)).times(&(Number::ONE / Number::from(2)))
            }
            (Some(low), _) => low.shifted(margin),
            (None, Some(high)) => high.shifted(-margin),
            (None, None) => return self.pin(x),
        };
        choice.to_term(self.terms, sort)
    }

    /// Removes the literals on `x`. The bounds on an integer come back whole and not strict.
    fn take_bounds(&mut self, x: Term) -> (Vec<Limit>, Vec<Limit>) {
        let (mut lower, mut upper) = (Vec::new(), Vec::new());
        for literal in std::mem::take(&mut self.literals) {
            let Some((difference, relation, at)) = Linear::comparison(self.terms, literal)
                .and_then(|(d, relation)| d.solved_for(x).map(|at| (d, relation, at)))
            else {
                self.literals.push(literal);
                continue;
            };
            let is_upper = match relation {
                Relation::Unequal => {
                    self.model.number(self.terms, x) < at.value(self.terms, self.model)
                }
                _ => difference.coefficients[&x] > Number::ZERO,
            };
            let is_real = self.terms.sort(x) == Sort::Real;
            let strict = relation != Relation::AtMost;
            let at = match (is_upper, strict) {
                _ if is_real => at,
                (true, true) => at.ceiling(self.terms).shifted(-1),
                (true, false) => at.floor(self.terms),
                (false, true) => at.floor(self.terms).shifted(1),
                (false, false) => at.ceiling(self.terms),
            };
            let strict = strict && is_real;
            if is_upper { &mut upper } else { &mut lower }.push(Limit { at, strict });
        }
        (lower, upper)
    }

    fn order(&mut self, low: &Limit, high: &Limit) {
        let gap = low.at.clone().minus(&high.at);
        self.require(&gap, relation(low.strict || high.strict));
    }

    fn extreme(&mut self, limits: &[Limit], sort: Sort, greatest: bool) -> Option<Linear> {
        let mut best = limits.first()?.at.to_term(self.terms, sort);
        for limit in &limits[1..] {
            let other = limit.at.to_term(self.terms, sort);
            let below = self.terms.at_most(best, other);
            let (a, b) = if greatest {
                (other, best)
            } else {
                (best, other)
            };
            best = self.terms.ite(below, a, b);
        }
        Some(Linear::of(self.terms, best))
    }
}

fn relation(strict: bool) -> Relation {
    if strict {
        Relation::Below
    } else {
        Relation::AtMost
    }
}
