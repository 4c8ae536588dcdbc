//! FRETish sentences and the Lustre of assignments, wherever their text is stored.

mod error;
mod expression;
mod grammar;
mod implications;
mod input;
mod names;
mod operators;
mod reading;
mod sentence;
mod state;
mod token;

pub use input::{Input, Lexeme, Lexicon};
pub use names::{canonical, is_name, quoted, unquoted};
pub use reading::{Assignment, Body, Reading};
pub use sentence::{Duration, Duty, Formula, Scope, Sentence, Timing};
pub use token::{Token, quoted_length};

/// The callee of `a ^ b` in a parsed tree. No name is spelt like it.
pub const POWER: &str = "^";
