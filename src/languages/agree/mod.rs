//! AGREE contracts in AADL models. This resolves names across packages and turns each component
//! into a node with a contract, which is then checked and lowered just as Lustre is.

mod completion;
mod dialect;
mod eclipse;
mod index;
mod language;
mod model;
mod parsed;
mod project;
mod spelling;
mod syntax;
#[cfg(test)]
mod tests;
mod translate;
mod unit;

pub use language::Aadl;
