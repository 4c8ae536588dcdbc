//! Lexers, parsers and the syntax tree. Knows no types.

pub mod agree;
pub mod limits;
pub mod lustre;
pub mod tree;

/// Runs `recurse` on a stack with room for it. Every recursive walk of a tree goes through here.
pub fn with_stack<T>(recurse: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(256 << 10, 4 << 20, recurse)
}
