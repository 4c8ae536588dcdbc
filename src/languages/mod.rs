//! The languages that Viable reads. Each has one folder, and meets the rest through [`Language`].

pub mod agree;
mod expected;
pub mod fret;
mod interface;
pub mod lustre;

use std::path::Path;

pub use expected::Expected;
pub use interface::{Formatter, Language, Listing, Model, Neighbours, Parsed};

/// The first is the language of a text that nothing names.
pub const LANGUAGES: [&dyn Language; 3] = [&lustre::Lustre, &agree::Aadl, &fret::Fretish];

/// Most files with these extensions hold something else, so no search takes them.
const ONLY_BY_NAME: [&dyn Language; 1] = [&fret::FretExport];

/// The language that a file's extension stands for.
pub fn of_path(path: &Path) -> Option<&'static dyn Language> {
    among(&LANGUAGES, path)
}

fn among(languages: &[&'static dyn Language], path: &Path) -> Option<&'static dyn Language> {
    let extension = path.extension()?;
    let matches = |known: &&str| extension.eq_ignore_ascii_case(known);
    (languages.iter().copied()).find(|language| language.extensions().iter().any(matches))
}

pub fn of_path_or_default(path: Option<&Path>) -> &'static dyn Language {
    let named = path.and_then(|path| of_path(path).or_else(|| among(&ONLY_BY_NAME, path)));
    named.unwrap_or(LANGUAGES[0])
}

pub fn with_id(id: &str) -> Option<&'static dyn Language> {
    let mut all = LANGUAGES.into_iter().chain(ONLY_BY_NAME);
    all.find(|language| language.id() == id)
}
