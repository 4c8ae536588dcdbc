//! The files of a language below a folder, kept until the next reload.

use std::path::{Path, PathBuf};

use rustc_hash::FxHashMap;
use walkdir::{DirEntry, WalkDir};

use crate::languages::{self, Language, Listing};

/// Bound the search of a folder that turns out to be no project.
const MOST_ENTRIES: usize = 20_000;
const MOST_DEPTH: usize = 12;

/// By the language's id and the folder.
#[derive(Default)]
pub struct Listings(FxHashMap<(&'static str, PathBuf), Listing>);

impl Listings {
    pub fn get(&mut self, language: &dyn Language, folder: &Path) -> Listing {
        let known = self.0.entry((language.id(), folder.to_owned()));
        known.or_insert_with(|| list(language.id(), folder)).clone()
    }

    /// Lists each known folder again, and tells whether a file has come or gone.
    pub fn reload(&mut self) -> bool {
        let mut changed = false;
        for ((language, folder), listing) in &mut self.0 {
            changed |= std::mem::replace(listing, list(language, folder)) != *listing;
        }
        changed
    }
}

fn list(language: &str, folder: &Path) -> Listing {
    let is_wanted = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    // Files come first, so that a folder with too much below it still gives its own.
    let order = |entry: &DirEntry| (entry.file_type().is_dir(), entry.file_name().to_owned());
    let walk = WalkDir::new(folder)
        .max_depth(MOST_DEPTH)
        .sort_by_key(order);
    let entries = walk.into_iter().filter_entry(is_wanted).take(MOST_ENTRIES);
    let mut files: Vec<(usize, PathBuf)> = (entries.flatten())
        .filter(|entry| languages::of_path(entry.path()).is_some_and(|own| own.id() == language))
        .map(|entry| (entry.depth(), entry.into_path()))
        .collect();
    files.sort();
    files.into()
}
