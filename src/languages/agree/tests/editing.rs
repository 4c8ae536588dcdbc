//! How little an edit redoes.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::super::Aadl;
use super::super::project::BUILT_IN;
use super::super::spelling::{as_written, last_segment};
use super::super::syntax::File;
use super::WHOLE_MODEL;
use crate::languages::{Language, Listing, Neighbours, Parsed};
use crate::source::FileId;

/// A file without a path, and the built-in one.
struct TwoFiles([Arc<dyn Parsed>; 2]);

impl Neighbours for TwoFiles {
    fn path(&self, _: FileId) -> Option<&Path> {
        None
    }

    fn file_at(&mut self, _: &Path) -> FileId {
        unreachable!()
    }

    fn unreadable(&self, _: FileId) -> Option<&str> {
        None
    }

    fn built_in(&mut self, _: &'static dyn Language, _: &str) -> FileId {
        FileId(1)
    }

    fn parsed_as(&mut self, _: &'static dyn Language, file: FileId) -> Arc<dyn Parsed> {
        self.0[file.0 as usize].clone()
    }

    fn project_folders(&self) -> &[PathBuf] {
        &[]
    }

    fn listing(&mut self, _: &'static dyn Language, _: &Path) -> Listing {
        unreachable!()
    }
}

/// The first words of the chunks that are parsed again.
fn reparsed(old: &str, new: &str) -> Vec<String> {
    let (before, start) = (File::parse(WHOLE_MODEL), WHOLE_MODEL.find(old).unwrap());
    let (mut after, text) = (before.clone(), WHOLE_MODEL.replacen(old, new, 1));
    after.reparse(&text, start..start + old.len(), new.len());
    (after.chunks.iter())
        .filter(|chunk| before.chunks.iter().all(|old| old.piece != chunk.piece))
        .map(|chunk| text[chunk.start as usize..].split([' ', '(', '\n']).take(2))
        .map(|words| words.collect::<Vec<_>>().join(" "))
        .collect()
}

/// The items that are checked again, which includes all that are translated again.
fn rechecked(old: &str, new: &str) -> Vec<String> {
    let (own, start) = (FileId(0), WHOLE_MODEL.find(old).unwrap());
    let mut files = TwoFiles([
        Aadl.parse(own, WHOLE_MODEL),
        Aadl.parse(FileId(1), BUILT_IN),
    ]);
    let before = Aadl.model(own, &mut files, None);
    let (text, removed) = (WHOLE_MODEL.replacen(old, new, 1), start..start + old.len());
    files.0[0] = files.0[0].clone().reparsed(&text, removed, new.len());
    let after = Aadl.model(own, &mut files, Some(&*before));
    let earlier = &before.program().entries;
    (after.program().entries.iter())
        .filter(|entry| {
            !earlier
                .iter()
                .any(|e| Arc::ptr_eq(&e.checked, &entry.checked))
        })
        .map(|entry| last_segment(&as_written(&entry.placed.item.name.text)).to_owned())
        .collect()
}

#[test]
fn an_edit_reparses_only_the_declaration_that_it_touches() {
    assert_eq!(reparsed("<=> far", "= far"), ["system Modal"]);
    assert_eq!(reparsed("n + n", "(n +"), ["fun twice"]);
    assert_eq!(reparsed("A comment", "Another"), ["const LIMIT"]);
    assert_eq!(reparsed("\"far\"", "\"far"), ["system Modal"]);
    assert_eq!(
        reparsed("end Lamp;", "end Lamp; data D end D;"),
        ["data Lamp", "data D"]
    );
    assert_eq!(reparsed("end Link;", ""), ["feature group"]);
}

#[test]
fn an_edit_rechecks_only_what_sees_the_change() {
    let modal = [
        "REACH",
        "Modal in mode idle",
        "REACH",
        "Modal in mode busy",
        "Tuning::Gain",
    ];
    assert_eq!(rechecked("Has each", "Has every"), [""; 0]);
    assert_eq!(rechecked("n + n", "2 * n"), ["twice"]);
    assert_eq!(rechecked("assert y = part.y", "assert true"), [""; 0]);
    assert_eq!(rechecked("<=> far", "= far"), modal);
    assert_eq!(
        rechecked("y >= twice", "y > twice"),
        [&["REACH", "Base"], &modal[..]].concat()
    );
    assert_eq!(
        rechecked("data Lamp", "data D end D; data Lamp"),
        ["D", "Lamp"]
    );
}
