//! Real numbers that are only compared with a few constants are as good as finite.

use dashu_int::IBig;

use super::{Number, Op, Sort, Term, Terms, Window};

/// Constants that cut the real line into cells, which are numbered in their order. A cell with an
/// odd number is one of the constants, and one with an even number is a gap beside them.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Cuts(Vec<Number>);

impl FromIterator<Number> for Cuts {
    fn from_iter<I: IntoIterator<Item = Number>>(constants: I) -> Self {
        let mut constants = Vec::from_iter(constants);
        constants.sort();
        constants.dedup();
        Self(constants)
    }
}

impl Cuts {
    pub fn last_cell(&self) -> usize {
        2 * self.0.len()
    }

    /// Holds the number of every cell.
    pub fn window(&self) -> Window {
        Window {
            low: IBig::ZERO,
            width: usize::BITS - self.last_cell().leading_zeros(),
        }
    }

    pub fn cell_of(&self, value: &Number) -> usize {
        (self.0.binary_search(value)).map_or_else(|gap| 2 * gap, |at| 2 * at + 1)
    }

    /// The number of the cell that the term `real` lies in.
    pub fn cell_term(&self, terms: &mut Terms, real: Term) -> Term {
        let mut cell = terms.number(self.last_cell(), Sort::Int);
        for below in (0..self.last_cell()).rev() {
            let end = terms.number(self.0[below / 2].clone(), Sort::Real);
            let is_within = terms.apply([Op::Lt, Op::Le][below % 2], &[real, end]);
            let number = terms.number(below, Sort::Int);
            cell = terms.ite(is_within, number, cell);
        }
        cell
    }

    /// A number of this cell, or of the last.
    pub fn sample(&self, cell: usize) -> Number {
        let cell = cell.min(self.last_cell());
        let below = (cell / 2).checked_sub(1).map(|at| self.0[at].clone());
        match (below, self.0.get(cell / 2).cloned()) {
            (_, Some(constant)) if cell % 2 == 1 => constant,
            (Some(low), Some(high)) if Number::from(low.floor()) + Number::ONE >= high => {
                (low + high) / Number::from(2)
            }
            (Some(low), _) => Number::from(low.floor()) + Number::ONE,
            (None, Some(high)) => Number::from(high.ceil()) - Number::ONE,
            (None, None) => Number::ZERO,
        }
    }
}
