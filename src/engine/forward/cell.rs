//! The operations of interval propagation.

use super::range::Range;
use crate::contract::{Number, Relation};

/// Operands are the numbers of earlier cells.
pub enum Cell {
    Free,
    Fixed(Range),
    /// A constant plus multiples of cells. `not x` is `1 - x`.
    Sum(Number, Vec<(Number, usize)>),
    /// Compares a cell with zero.
    Compare(usize, Relation),
    /// Is `decisive` just if one of the operands is.
    Junction(bool, Vec<usize>),
    Ite([usize; 3]),
    Product([usize; 2]),
    Floor(usize),
    /// A cell that is known to lie in a range.
    Within(usize, Range),
}

impl Cell {
    /// What the operands' `values` say about this cell.
    pub fn upwards(&self, values: &[Range]) -> Range {
        match self {
            Self::Free => Range::default(),
            Self::Fixed(range) => range.clone(),
            Self::Sum(constant, parts) => sum(constant, parts.iter(), values),
            Self::Compare(at, relation) => {
                let (value, zero) = (&values[*at], Range::point(0));
                let is_zero = (value.as_point().map(Number::is_zero))
                    .or((!value.contains(&zero)).then_some(false));
                let strictly = *relation == Relation::Below;
                Range::of_truth(match relation {
                    Relation::Equal => is_zero,
                    Relation::Unequal => is_zero.map(|is_zero| !is_zero),
                    _ if value.is_below(&zero, strictly) => Some(true),
                    _ => zero.is_below(value, !strictly).then_some(false),
                })
            }
            Self::Junction(decisive, all) => {
                let is = |value| move |&at: &usize| values[at].as_truth() == Some(value);
                let decided = all.iter().any(is(*decisive)).then_some(*decisive);
                Range::of_truth(decided.or(all.iter().all(is(!decisive)).then_some(!decisive)))
            }
            &Self::Ite([condition, a, b]) => match values[condition].as_truth() {
                Some(holds) => values[if holds { a } else { b }].clone(),
                None => values[a].hull(&values[b]),
            },
            &Self::Product([a, b]) => values[a].times(&values[b]),
            &Self::Floor(at) => values[at].floored(),
            Self::Within(at, range) => {
                let mut value = values[*at].clone();
                value.narrow(range.clone());
                value
            }
        }
    }

    /// What this cell's `own` range says about its operands.
    pub fn downwards(
        &self,
        own: &Range,
        values: &[Range],
        is_whole: impl Fn(usize) -> bool,
    ) -> Vec<(usize, Range)> {
        match (self, own.as_truth()) {
            (Self::Sum(constant, parts), _) => (parts.iter())
                .map(|(factor, at)| {
                    let rest = sum(constant, parts.iter().filter(|part| part.1 != *at), values);
                    let share = own.plus(&rest.scaled(&Number::NEG_ONE));
                    (*at, share.scaled(&(Number::ONE / factor)))
                })
                .collect(),
            (&Self::Compare(at, relation), Some(holds)) => {
                let gap = |strictly: bool| Number::from(u8::from(strictly && is_whole(at)));
                let is_zero = |end: &Option<Number>| end.as_ref().is_some_and(Number::is_zero);
                let (low, high) = match (relation, holds) {
                    (Relation::Equal, true) | (Relation::Unequal, false) => {
                        (Some(Number::ZERO), Some(Number::ZERO))
                    }
                    (Relation::Equal | Relation::Unequal, _) => (
                        is_zero(&values[at].low).then(|| gap(true)),
                        is_zero(&values[at].high).then(|| -gap(true)),
                    ),
                    (_, true) => (None, Some(-gap(relation == Relation::Below))),
                    (_, false) => (Some(gap(relation == Relation::AtMost)), None),
                };
                vec![(at, Range { low, high })]
            }
            (Self::Junction(decisive, all), Some(holds)) => {
                let open = all
                    .iter()
                    .filter(|&&at| values[at].as_truth() != Some(!decisive));
                let is_forced = holds != *decisive || open.clone().count() == 1;
                let forced = if holds == *decisive {
                    open.collect()
                } else {
                    Vec::from_iter(all)
                };
                (forced
                    .into_iter()
                    .filter(|_| is_forced)
                    .map(|&at| (at, own.clone())))
                .collect()
            }
            (&Self::Ite([condition, a, b]), _) => match values[condition].as_truth() {
                Some(holds) => vec![(if holds { a } else { b }, own.clone())],
                None => Vec::new(),
            },
            _ => Vec::new(),
        }
    }
}

fn sum<'a>(
    constant: &Number,
    parts: impl Iterator<Item = &'a (Number, usize)>,
    values: &[Range],
) -> Range {
    parts.fold(
        Range::point(constant.clone()),
        |sum, (factor, at)| match factor.is_one() {
            true => sum.plus(&values[*at]),
            false => sum.plus(&values[*at].scaled(factor)),
        },
    )
}
