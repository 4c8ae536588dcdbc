//! Looking up names, for text that the index does not cover because it is still being typed.

use crate::languages::Language;
use crate::source::FileId;
use crate::typing::{Definition, Index};
use crate::workspace::Snapshot;

pub fn children<'a>(
    snapshot: &'a Snapshot,
    parent: &'a Definition,
) -> impl Iterator<Item = &'a Definition> {
    snapshot.index(parent.name_span.file).children(parent)
}

/// The definitions that a file sees.
pub struct Scopes<'a> {
    file: FileId,
    language: &'static dyn Language,
    indexes: Vec<&'a Index>,
}

impl<'a> Scopes<'a> {
    pub fn of(snapshot: &'a Snapshot, file: FileId) -> Self {
        let files = [file].into_iter().chain(snapshot.dependencies(file));
        Self {
            file,
            language: snapshot.language(file),
            indexes: files.map(|file| &**snapshot.index(file)).collect(),
        }
    }

    pub fn all(&self) -> impl Iterator<Item = &'a Definition> {
        self.indexes.iter().flat_map(|index| &index.definitions)
    }

    pub fn named(&self, name: &str) -> impl Iterator<Item = &'a Definition> {
        (self.all()).filter(move |found| self.language.same_name(&found.name, name))
    }

    /// What a bare `name` at `offset` means.
    pub fn resolve(&self, name: &str, offset: u32) -> Option<&'a Definition> {
        (self.named(name))
            .filter(|found| is_visible(found, self.file, offset))
            .min_by_key(|found| reach(found))
    }
}

pub fn is_visible(definition: &Definition, file: FileId, offset: u32) -> bool {
    (definition.scope).is_none_or(|s| s.file == file && s.start < s.end && s.touches(offset))
}

/// Of two definitions with one name, the one with less reach hides the other.
pub fn reach(definition: &Definition) -> u32 {
    definition.scope.map_or(u32::MAX, |s| s.end - s.start)
}

pub fn is_name_character(character: char) -> bool {
    character.is_ascii_alphanumeric() || matches!(character, '_' | '~')
}

/// Splits off the name at the end of `text`, which may be empty.
pub fn split_last_name(text: &str) -> (&str, &str) {
    text.split_at(text.trim_end_matches(is_name_character).len())
}

/// What comes right after `qualifier::`, given the text up to the end of the qualifier.
pub fn members_after<'a>(
    snapshot: &'a Snapshot,
    scopes: &Scopes<'a>,
    before: &str,
) -> Vec<&'a Definition> {
    let (_, qualifier) = split_last_name(before);
    let is_qualifier = |found: &&Definition| {
        let last = found.name.rsplit("::").next().unwrap_or_default();
        found.role.is_none() && scopes.language.same_name(last, qualifier)
    };
    let parents = scopes.all().filter(is_qualifier);
    parents.flat_map(|p| children(snapshot, p)).collect()
}
