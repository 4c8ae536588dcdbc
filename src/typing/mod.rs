//! Names, types, cycles and the symbol index of the shared tree. Knows no language.

pub mod check;
mod index;
pub mod program;
pub mod types;

pub use index::{Definition, Fold, FoldKind, Index, Reference, SymbolKind, Token, TokenClass};
