//! NASA FRET's requirements, from `.fret` files and from FRET's JSON exports.

mod completion;
mod component;
mod dialect;
mod export;
mod file;
mod import;
mod index;
mod language;
mod model;
mod paraphrase;
mod syntax;
#[cfg(test)]
mod tests;
mod translate;

pub use import::import;
pub use language::{FretExport, Fretish};
