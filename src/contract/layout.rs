//! How a finite game is written in bits.

use dashu_int::IBig;

use super::{Cuts, Term};

/// One binary digit of a number's code, or the truth of a formula.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Bit {
    pub of: Term,
    pub place: u32,
    /// Whether this is the value that it has one step later.
    pub is_next: bool,
}

impl Bit {
    pub fn truth(formula: Term) -> Self {
        Self {
            of: formula,
            place: 0,
            is_next: false,
        }
    }

    pub fn next(self) -> Self {
        Self {
            is_next: true,
            ..self
        }
    }
}

/// The values from `low` up that `width` bits can tell apart.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Window {
    pub low: IBig,
    pub width: u32,
}

impl Window {
    pub fn high(&self) -> IBig {
        &self.low + (IBig::ONE << self.width as usize) - IBig::ONE
    }

    /// The least significant first.
    pub fn bits(&self, of: Term) -> impl DoubleEndedIterator<Item = Bit> + use<> {
        (0..self.width).map(move |place| Bit {
            place,
            ..Bit::truth(of)
        })
    }
}

/// Advice on how to check a proof on decision diagrams. Bad advice only makes a check slow.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Layout {
    /// It serves the formulas that read no others.
    pub variables: Vec<Term>,
    pub windows: Vec<(Term, Window)>,
    /// The code of a real variable is its cell among these.
    pub cuts: Cuts,
    pub order: Vec<Bit>,
    /// For each bit of the state, the formula that says that a later step sets it.
    pub next: Vec<(Bit, Term)>,
}
