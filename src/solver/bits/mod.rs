//! Formulas as Boolean circuits.

mod blast;
mod circuit;
#[cfg(test)]
mod tests;
mod word;

pub use blast::{Blaster, Coding};
pub use circuit::{Circuit, Gate, Wire};
