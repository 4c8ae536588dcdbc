//! Generalises one model to a region, with no solver.

mod cube;
mod extremes;
mod implicant;
mod project;
#[cfg(test)]
mod tests;
mod witness;

pub use cube::{Bound, subsumes, with_fixed_values, without_equalities, without_implied};
pub use extremes::extremes;
pub use implicant::implicant;
pub use project::{Projection, project};
pub use witness::{Chooser, Witness};
