//! Names, types, cycles and lowering to the flat contract. Knows neither Z3 nor LSP.

mod agree;
mod check;
mod index;
mod lower;
mod program;
#[cfg(test)]
mod tests;
mod types;
mod workspace;

pub use index::{Definition, Fold, FoldKind, Index, Reference, SymbolKind, Token, TokenClass};
pub use workspace::{Language, Workspace};
