//! The files behind the paths of a command line.

use std::io;
use std::path::{Path, PathBuf};

use walkdir::WalkDir;

use crate::languages::{self, Language};

pub const STANDARD_INPUT: &str = "-";

/// A folder stands for its files in a `wanted` language, in the order of their names. Hidden files
/// and folders are left out.
pub fn expand(
    path: &Path,
    wanted: fn(&'static dyn Language) -> bool,
) -> Vec<(PathBuf, Option<io::Error>)> {
    if path == Path::new(STANDARD_INPUT) || !path.is_dir() {
        return vec![(path.to_owned(), None)];
    }
    let entries = WalkDir::new(path).sort_by_file_name().into_iter();
    let is_hidden = |name: &std::ffi::OsStr| name.as_encoded_bytes().starts_with(b".");
    entries
        .filter_entry(|entry| entry.depth() == 0 || !is_hidden(entry.file_name()))
        .filter_map(|entry| match entry {
            Ok(entry) => (languages::of_path(entry.path()).is_some_and(wanted)
                && entry.path().is_file())
            .then(|| (entry.into_path(), None)),
            Err(error) => Some((error.path()?.to_owned(), error.into_io_error())),
        })
        .collect()
}
