//! Finds AADL packages among the files of a project.

use std::path::PathBuf;
use std::sync::Arc;

use super::files::Files;
use crate::languages::agree::syntax::model::Package;
use crate::languages::agree::{Missing, Project};
use crate::source::FileId;

/// Searches on behalf of one file.
pub struct Search<'a> {
    files: &'a mut Files,
    project: &'a mut Project,
    levels: Vec<PathBuf>,
}

impl<'a> Search<'a> {
    pub fn new(files: &'a mut Files, project: &'a mut Project, file: FileId) -> Self {
        Self {
            levels: project.levels(files[file].path.as_deref()),
            files,
            project,
        }
    }

    /// A built-in package, or else the one in the nearest folder.
    pub fn find(&mut self, name: &str) -> Result<Arc<Package>, Missing> {
        let built_in = self.files.built_in();
        if let Some(package) = declared(self.files, built_in, name).pop() {
            return Ok(package);
        }
        for level in &self.levels {
            let listing = self.project.listing(level);
            for equally_near in listing.chunk_by(|a, b| a.0 == b.0) {
                let mut found = Vec::new();
                for (_, path) in equally_near {
                    let file = self.files.listed(path);
                    found.extend(declared(self.files, file, name));
                }
                found.dedup_by_key(|package| package.span);
                match &found[..] {
                    [] => {}
                    [only] => return Ok(only.clone()),
                    [a, b, ..] => return Err(Missing::Ambiguous([a.name.span, b.name.span])),
                }
            }
        }
        Err(Missing::Absent)
    }
}

fn declared(files: &mut Files, file: FileId, name: &str) -> Vec<Arc<Package>> {
    let parsed = files.aadl(file);
    let named = (parsed.packages.iter()).filter(|p| p.name.text.eq_ignore_ascii_case(name));
    named.cloned().collect()
}
