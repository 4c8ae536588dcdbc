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
