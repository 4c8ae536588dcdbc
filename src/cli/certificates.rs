//! `viable check --certificates`: gives each certificate a file.

use std::fs;
use std::io::{self, Write};
use std::path::{Path, PathBuf};

use rustc_hash::FxHashSet;

use super::files::{failed, write_whole};
use crate::outcome::Verdict;
use crate::report::{FileReport, certificate};

/// Leaves room for two of them in the 255 bytes of a file's name.
const LONGEST_PART: usize = 100;

pub struct Certificates<'a> {
    folder: &'a Path,
    /// For each file that was read, where the certificate of each contract goes until it has gone.
    places: Vec<Vec<Option<PathBuf>>>,
    /// In lower case, since some file systems know no difference.
    taken: FxHashSet<String>,
    pub has_failed: bool,
}

impl<'a> Certificates<'a> {
    pub fn new(folder: &'a Path) -> io::Result<Self> {
        fs::create_dir_all(folder).map_err(|error| failed("make the folder", folder, &error))?;
        Ok(Self {
            folder,
            places: Vec::new(),
            taken: FxHashSet::default(),
            has_failed: false,
        })
    }

    /// Names are given in the order of reading, so they do not depend on which check ends first.
    pub fn expect(&mut self, file: &FileReport) {
        let stem = Path::new(&file.path).file_stem().unwrap_or_default();
        let stem = portable(&stem.to_string_lossy());
        let places = file.contracts.iter().map(|checked| {
            let base = format!("{stem}-{}", portable(&checked.contract.name));
            let numbered = (2..).map(|number| format!("{base}-{number}"));
            let mut names = [base.clone()].into_iter().chain(numbered);
            let name = names.find(|name| self.taken.insert(name.to_lowercase()))?;
            Some(self.folder.join(name + ".smt2"))
        });
        let places = places.collect();
        self.places.push(places);
    }

    /// Takes the certificate out of a contract's latest outcome, if it has one.
    pub fn store(&mut self, files: &mut [FileReport], (file, index): (usize, usize)) {
        let report = &mut files[file];
        let found = report.contracts[index].outcome.certificate.take();
        let checked = &report.contracts[index];
        let is_decided = !matches!(checked.outcome.verdict, None | Some(Verdict::Unknown(_)));
        let is_due = found.is_some() || is_decided && checked.elapsed.is_some();
        let Some(place) = self.places[file][index].take_if(|_| is_due) else {
            return;
        };
        let stored = match found {
            Some(found) => {
                let script = certificate::render(&report.sources, checked, &found);
                write_whole(&place, script.as_bytes())
            }
            None => Err(io::Error::other("the check ended before it was ready")),
        };
        match stored {
            Ok(()) => report.contracts[index].certificate = Some(place.display().to_string()),
            Err(error) => {
                self.has_failed = true;
                // The exit code says it too, should standard error be closed.
                let _ = writeln!(io::stderr(), "error: {}", failed("write", &place, &error));
            }
        }
    }
}

fn portable(name: &str) -> String {
    let keep = |c: char| if c.is_alphanumeric() { c } else { '_' };
    let name: String = name.chars().map(keep).collect();
    name[..name.floor_char_boundary(LONGEST_PART)].to_owned()
}
