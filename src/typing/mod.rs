//! Names, types, cycles and the symbol index of the shared tree. Knows no language.

pub mod check;
pub mod error;
mod index;
pub mod program;
pub mod types;
mod wording;

pub use index::{
    Definition, Fold, FoldKind, Index, Phrase, Reference, SymbolKind, Token, TokenClass,
};
pub use wording::Wording;
