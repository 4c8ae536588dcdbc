//! Spots lost cubes that repeat from layer to layer with their limits shifted.

use super::Lost;
use crate::contract::{Linear, Number, Term, Terms};
use crate::engine::logic::Bound;

/// The longest cycle of stages that is looked for.
const LONGEST_PERIOD: usize = 10;

/// The cubes of the last `period` stages that move steadily from period to period.
pub struct Family {
    pub period: usize,
    pub drifts: Vec<Drift>,
}

/// A cube's literals, and how far each one's limit moves in a period.
pub struct Drift(Vec<(Term, Number)>);

impl Family {
    /// The cubes after `periods` more periods.
    pub fn after(&self, terms: &mut Terms, periods: &Linear) -> Vec<Vec<Term>> {
        let mut moved = |(literal, shift): &(Term, Number)| {
            let (atom, positive) = terms.polarity(*literal);
            let Some((difference, relation)) = Linear::comparison(terms, atom) else {
                return *literal;
            };
            let moved = difference.plus(&-shift, periods).compare(terms, relation);
            terms.signed(moved, positive)
        };
        self.drifts
            .iter()
            .map(|drift| drift.0.iter().map(&mut moved).collect())
            .collect()
    }
}

/// The families that the last three periods show, for each length of period.
pub fn families(terms: &Terms, stages: &[Vec<Lost>]) -> Vec<Family> {
    let outlines: Vec<Vec<Outline>> = (stages.iter().rev().take(3 * LONGEST_PERIOD))
        .map(|stage| stage.iter().map(|cube| Outline::of(terms, cube)).collect())
        .collect();
    let family = |period: usize| {
        let mut drifts = Vec::new();
        for age in 0..period {
            let (old, older) = (&outlines[age + period], &outlines[age + 2 * period]);
            let count = drifts.len();
            drifts.extend(
                outlines[age]
                    .iter()
                    .filter_map(|cube| cube.drift(old, older)),
            );
            if drifts.len() == count {
                return None;
            }
        }
        Some(Family { period, drifts })
    };
    (1..=outlines.len() / 3)
        .filter_map(family)
        .take(2)
        .collect()
}

/// A cube as its shape and its limits.
struct Outline {
    shape: Vec<(Term, Option<(u8, bool)>)>,
    limits: Vec<Number>,
    literals: Vec<Term>,
}

impl Outline {
    fn of(terms: &Terms, cube: &Lost) -> Self {
        let mut rows: Vec<_> = (cube.literals.iter())
            .map(|&literal| match Bound::of(terms, literal) {
                Some(bound) if !bound.is_congruence(terms) => {
                    let shape = (bound.sum, Some((bound.op as u8, bound.positive)));
                    (shape, bound.limit.clone(), literal)
                }
                _ => ((literal, None), Number::ZERO, literal),
            })
            .collect();
        rows.sort();
        let (shape, limits, literals) = rows.into_iter().collect();
        Self {
            shape,
            limits,
            literals,
        }
    }

    fn shifts_from(&self, earlier: &Self) -> Option<Vec<Number>> {
        let shifts = self.limits.iter().zip(&earlier.limits).map(|(a, b)| a - b);
        (self.shape == earlier.shape).then(|| shifts.collect())
    }

    fn drift(&self, old: &[Self], older: &[Self]) -> Option<Drift> {
        old.iter().find_map(|old| {
            let shifts = self.shifts_from(old)?;
            let steady =
                (older.iter()).any(|older| old.shifts_from(older).as_ref() == Some(&shifts));
            steady.then(|| Drift(self.literals.iter().copied().zip(shifts).collect()))
        })
    }
}
