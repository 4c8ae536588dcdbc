//! Closed intervals of rationals. A truth value is 0 or 1.

use dashu_base::BitTest;

use crate::contract::{Number, Sort, Term, Terms};

/// Longer fractions are rounded outwards, to multiples of one over `GRID`.
const FRACTION_BITS: usize = 48;
const GRID: u64 = 1_000_000_000;

/// `None` is no bound.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Range {
    pub low: Option<Number>,
    pub high: Option<Number>,
}

impl Range {
    pub fn point(value: impl Into<Number>) -> Self {
        let value = Some(value.into());
        Self {
            low: value.clone(),
            high: value,
        }
    }

    pub fn of_truth(value: Option<bool>) -> Self {
        Self {
            low: Some(u8::from(value == Some(true)).into()),
            high: Some(u8::from(value != Some(false)).into()),
        }
    }

    pub fn as_point(&self) -> Option<&Number> {
        self.low.as_ref().filter(|_| self.low == self.high)
    }

    pub fn as_truth(&self) -> Option<bool> {
        self.as_point().map(|value| !value.is_zero())
    }

    pub fn is_empty(&self) -> bool {
        self.high.is_some() && self.low > self.high
    }

    pub fn contains(&self, other: &Self) -> bool {
        self.low <= other.low
            && (self.high.is_none() || other.high.is_some() && other.high <= self.high)
    }

    /// Whether all of this lies below all of `other`, or touches it unless `strictly`.
    pub fn is_below(&self, other: &Self, strictly: bool) -> bool {
        matches!((&self.high, &other.low), (Some(a), Some(b)) if a < b || !strictly && a == b)
    }

    pub fn hull(&self, other: &Self) -> Self {
        let high = self.high.as_ref().zip(other.high.as_ref());
        Self {
            low: (&self.low).min(&other.low).clone(),
            high: high.map(|(a, b)| a.max(b).clone()),
        }
    }

    /// Keeps what is in `other` too, and returns whether that is less.
    pub fn narrow(&mut self, other: Self) -> bool {
        let raises = other.low > self.low;
        let lowers = other.high.is_some() && (self.high.is_none() || other.high < self.high);
        if raises {
            self.low = other.low;
        }
        if lowers {
            self.high = other.high;
        }
        raises || lowers
    }

    pub fn plus(&self, other: &Self) -> Self {
        let sum = |a: &Option<Number>, b: &Option<Number>| Some(a.as_ref()? + b.as_ref()?);
        Self {
            low: sum(&self.low, &other.low),
            high: sum(&self.high, &other.high),
        }
    }

    pub fn scaled(&self, factor: &Number) -> Self {
        let [low, high] = [&self.low, &self.high].map(|end| Some(end.as_ref()? * factor));
        match factor.cmp(&Number::ZERO) {
            std::cmp::Ordering::Greater => Self { low, high },
            std::cmp::Ordering::Equal => Self::point(0),
            std::cmp::Ordering::Less => Self {
                low: high,
                high: low,
            },
        }
    }

    pub fn times(&self, other: &Self) -> Self {
        let by_ends = |a: &Self, b: &Self| {
            Some((a.scaled(b.low.as_ref()?)).hull(&a.scaled(b.high.as_ref()?)))
        };
        by_ends(self, other)
            .or_else(|| by_ends(other, self))
            .unwrap_or_default()
    }

    pub fn floored(&self) -> Self {
        let [low, high] = [&self.low, &self.high].map(|end| Some(end.as_ref()?.floor().into()));
        Self { low, high }
    }

    /// Just the integers in this.
    pub fn whole(mut self) -> Self {
        self.low = self
            .low
            .map(|low| if low.is_int() { low } else { low.ceil().into() });
        self.high = self.high.map(|high| {
            if high.is_int() {
                high
            } else {
                high.floor().into()
            }
        });
        self
    }

    pub fn rounded(mut self) -> Self {
        let grid = Number::from(GRID);
        let is_long = |end: &&mut Number| end.denominator().bit_len() > FRACTION_BITS;
        if let Some(low) = self.low.as_mut().filter(is_long) {
            *low = Number::from((&*low * &grid).floor()) / &grid;
        }
        if let Some(high) = self.high.as_mut().filter(is_long) {
            *high = Number::from((&*high * &grid).ceil()) / &grid;
        }
        self
    }

    /// Formulas that say that `leaf` lies in this.
    pub fn literals(&self, terms: &mut Terms, leaf: Term) -> Vec<Term> {
        let sort = terms.sort(leaf);
        if sort == Sort::Bool {
            return Vec::from_iter(self.as_truth().map(|value| terms.signed(leaf, value)));
        }
        let [low, high] = [&self.low, &self.high].map(|end| Some(terms.number(end.clone()?, sort)));
        let sides = [low.map(|low| (low, leaf)), high.map(|high| (leaf, high))];
        (sides
            .into_iter()
            .flatten()
            .map(|(a, b)| terms.at_most(a, b)))
        .collect()
    }
}
