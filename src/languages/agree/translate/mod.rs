//! Turns one AADL file, and what it needs of others, into items with unique names.
//!
//! Each declaration is translated by itself, and again only when it or an answer that it got has
//! changed. Otherwise its items are the same as before, so the checker keeps its results too.

mod advice;
mod built_in;
mod component;
mod context;
mod copy;
mod data;
mod definition;
mod gather;
mod lookup;
mod members;
mod modes;
mod names;
mod ports;
mod problem;
mod property;
mod record;
mod scope;
mod shapes;
mod translation;
mod wording;

pub use gather::translate;
pub use translation::Translation;
