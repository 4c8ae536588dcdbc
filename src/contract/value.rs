use dashu_base::{Abs, BitTest, UnsignedAbs};
use dashu_int::UBig;
use serde::{Deserialize, Serialize};

/// An exact rational. Integers are the ones whose denominator is 1.
pub type Number = dashu_ratio::RBig;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub enum Sort {
    Bool,
    Int,
    Real,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub enum Value {
    Bool(bool),
    Number(Number),
}

static ZERO: Number = Number::ZERO;

impl Value {
    /// `false` or 0.
    pub fn simplest(sort: Sort) -> Self {
        match sort {
            Sort::Bool => Self::Bool(false),
            Sort::Int | Sort::Real => Self::Number(Number::ZERO),
        }
    }

    pub fn is_true(&self) -> bool {
        matches!(self, Self::Bool(true))
    }

    /// The value of a numeric term.
    pub fn number(&self) -> &Number {
        match self {
            Self::Number(number) => number,
            Self::Bool(_) => &ZERO,
        }
    }
}

/// The Euclidean remainder, which is never negative. `divisor` must not be zero.
pub fn remainder(dividend: &Number, divisor: &Number) -> Number {
    let size = divisor.clone().abs();
    dividend - Number::from((dividend / &size).floor()) * size
}

/// `None` if it would take more than `most_places` digits after the point, or never end.
pub fn decimal(number: &Number, most_places: usize) -> Option<String> {
    let power = |places: usize| UBig::from(10u8).pow(places);
    let places = (1..=most_places).find(|&n| (power(n) % number.denominator()).is_zero())?;
    let digits = number.numerator().unsigned_abs() * power(places) / number.denominator();
    let digits = format!("{:0>1$}", digits.to_string(), places + 1);
    let (whole, fraction) = digits.split_at(digits.len() - places);
    let sign = if *number < Number::ZERO { "-" } else { "" };
    Some(format!("{sign}{whole}.{fraction}"))
}

/// Such as `≈0.9900790257989591`, for a fraction with more digits than anybody reads.
pub fn approximation(number: &Number) -> Option<String> {
    const MOST_BITS: usize = 128;
    let near = (number.denominator().bit_len() > MOST_BITS).then(|| number.to_f64().value())?;
    near.is_normal().then(|| format!("≈{near:?}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_real_is_a_decimal_only_where_that_is_exact() {
        let shown = |fraction: &str| decimal(&fraction.parse().unwrap(), 20);
        assert_eq!(shown("5/2").unwrap(), "2.5");
        assert_eq!(shown("-1/80").unwrap(), "-0.0125");
        assert_eq!(shown("0").unwrap(), "0.0");
        assert_eq!(shown("-30").unwrap(), "-30.0");
        assert_eq!(shown("1/3"), None);
    }
}
