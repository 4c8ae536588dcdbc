//! The syntax tree that all languages share, and helpers for their parsers. Knows no types.

pub mod grammar;
pub mod limits;
pub mod number;
pub mod signs;
pub mod tree;

/// Runs `recurse` on a stack with room for it. Every recursive walk of a tree goes through here.
pub fn with_stack<T>(recurse: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, recurse)
}
