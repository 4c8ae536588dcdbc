//! Spots lost cubes that repeat from layer to layer with their limits shifted.

use super::{Lost, Stage};
use crate::contract::{Linear, Number, Op, Term, Terms};
use crate::engine::logic::Bound;

/// The longest cycle of layers that is looked for.
const LONGEST_PERIOD: usize = 6;

/// A cube of the last period, and how far each literal's limit moves in a period.
#[derive(Clone)]
pub struct Drift(Vec<(Term, Number)>);

/// The drifting cubes of each layer of a period, oldest first.
pub type Family = Vec<Vec<Drift>>;

impl Drift {
    /// The cube after `periods` more periods.
    pub fn after(&self, terms: &mut Terms, periods: &Linear) -> Vec<Term> {
        (self.0.iter())
            .map(|(literal, shift)| {
                let (atom, positive) = terms.polarity(*literal);
                let Some((difference, relation)) = Linear::comparison(terms, atom) else {
                    return *literal;
                };
                let moved = difference.plus(&-shift, periods).compare(terms, relation);
                terms.signed(moved, positive)
            })
            .collect()
    }
}

/// The families that the last three periods show, for each length of period.
pub fn families(terms: &Terms, stages: &[Stage]) -> Vec<Family> {
    let layers: Vec<Vec<Outline>> = (stages.iter().rev().take(3 * LONGEST_PERIOD))
        .map_while(|stage| match stage {
            Stage::Layer(cubes) => Some(cubes.iter().map(|c| Outline::of(terms, c)).collect()),
            Stage::Ramp(_) => None,
        })
        .collect();
    let family = |period: usize| -> Option<Family> {
        let drifts = |age: usize| {
            let (old, older) = (&layers[age + period], &layers[age + 2 * period]);
            let drifts: Vec<Drift> = layers[age]
                .iter()
                .filter_map(|c| c.drift(old, older))
                .collect();
            (!drifts.is_empty()).then_some(drifts)
        };
        (0..period).rev().map(drifts).collect()
    };
    (1..=layers.len() / 3).filter_map(family).collect()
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
                Some(bound) if terms.op(bound.sum) != Some(Op::Mod) => {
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
