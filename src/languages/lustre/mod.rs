//! One grammar for JKind's and Kind 2's Lustre.

mod file;
mod keywords;
mod lexer;
mod parser;
mod split;
mod token;

pub use file::{Chunk, File};
pub use keywords::{KEYWORDS, is_name};
pub use lexer::Lexeme;
pub use token::Token;
