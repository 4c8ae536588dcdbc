//! The languages that Viable reads. Each has one folder, and meets the rest through [`Language`].

pub mod agree;
mod expected;
mod interface;
pub mod lustre;

use std::path::Path;

pub use expected::Expected;
pub use interface::{Formatter, Language, Listing, Model, Neighbours, Parsed};

/// The first is the language of a text that nothing names.
pub const LANGUAGES: [&dyn Language; 2] = [&lustre::Lustre, &agree::Aadl];

/// The language that a file's extension stands for.
pub fn of_path(path: &Path) -> Option<&'static dyn Language> {
    let extension = path.extension()?;
    let matches = |known: &&str| extension.eq_ignore_ascii_case(known);
    (LANGUAGES.into_iter()).find(|language| language.extensions().iter().any(matches))
}

pub fn of_path_or_default(path: Option<&Path>) -> &'static dyn Language {
    path.and_then(of_path).unwrap_or(LANGUAGES[0])
}

pub fn with_id(id: &str) -> Option<&'static dyn Language> {
    LANGUAGES.into_iter().find(|language| language.id() == id)
}
