//! Looking up names, for text that the index does not cover because it is still being typed.

use crate::languages::Language;
use crate::source::FileId;
use crate::typing::{Definition, Index, SymbolKind};
use crate::workspace::Snapshot;

pub fn children<'a>(
    snapshot: &'a Snapshot,
    parent: &'a Definition,
) -> impl Iterator<Item = &'a Definition> {
    snapshot.index(parent.name_span.file).children(parent)
}

/// The signals that the component round `offset` has from those that its heading names, and from
/// theirs in turn.
pub fn inherited(snapshot: &Snapshot, file: FileId, offset: u32) -> Vec<&Definition> {
    let is_component = |found: &&Definition| found.kind == SymbolKind::Component;
    let all = snapshot.index(file).definitions.iter();
    let mut line = Vec::from_iter(
        all.filter(is_component)
            .find(|one| one.span.touches(offset)),
    );
    let mut next = 0;
    while let Some(&heir) = line.get(next) {
        let first = children(snapshot, heir).next();
        let heading = heir.span.start..first.map_or(heir.span.end, |child| child.span.start);
        let references = snapshot.index(heir.span.file).references.iter();
        let named = references.filter(|one| heading.contains(&one.span.start));
        for base in named.filter_map(|one| snapshot.definition(one.target)) {
            if is_component(&base) && !line.contains(&base) {
                line.push(base);
            }
        }
        next += 1;
    }
    let members = (line.into_iter().skip(1)).flat_map(|base| children(snapshot, base));
    members.filter(|member| member.role.is_some()).collect()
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
