//! AADL, as much as contracts need, and its AGREE annex. The tree keeps what was written.

pub mod annex;
mod file;
mod keywords;
mod lexer;
pub mod model;
mod package;
mod parser;
mod path;
mod split;
mod token;

pub use file::{Chunk, File};
pub use keywords::{AGREE_KEYWORDS, is_name, is_reserved};
pub use lexer::{Lexeme, package_names};
pub use package::{Package, packages};
pub use path::Path;
pub use token::Token;
