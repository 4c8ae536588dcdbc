//! Definitions, references and rename.

use super::names::{Scopes, is_visible};
use crate::source::{Edit, FileId, Span};
use crate::typing::{Definition, Reference};
use crate::workspace::Snapshot;

/// The name at `offset`, and its definition.
pub fn definition_at(
    snapshot: &Snapshot,
    file: FileId,
    offset: u32,
) -> Option<(Span, &Definition)> {
    let (span, target) = snapshot.index(file).target_at(offset)?;
    Some((span, snapshot.definition(target)?))
}

/// Where `file` names `target`, in text order. The definition itself counts as a write.
pub fn occurrences(snapshot: &Snapshot, file: FileId, target: Span) -> Vec<Reference> {
    let index = snapshot.index(file);
    let definition = (target.file == file).then_some(Reference {
        span: target,
        target,
        writes: true,
    });
    let references = index.references.iter().filter(|r| r.target == target);
    let mut all: Vec<_> = references.copied().chain(definition).collect();
    all.sort_by_key(|found| found.span);
    all.dedup_by_key(|found| found.span);
    all
}

/// Where any analysed file names `target`, the definition included.
pub fn references(snapshot: &Snapshot, target: Span) -> Vec<Span> {
    let files = snapshot.analysed_files();
    let all = files.flat_map(|file| occurrences(snapshot, file, target));
    all.map(|found| found.span).collect()
}

/// The name at `offset` and its definition, or why it cannot be renamed.
pub fn renameable(
    snapshot: &Snapshot,
    file: FileId,
    offset: u32,
) -> Result<(Span, &Definition), String> {
    let (span, definition) =
        definition_at(snapshot, file, offset).ok_or("There is no name here.")?;
    let home = definition.name_span.file;
    if home != file && snapshot.path(home).is_none() {
        return Err(format!("`{}` is built in.", definition.name));
    }
    if !snapshot.knows_every_use(definition) {
        return Err("Some uses of this name may lie in text that is not read.".into());
    }
    let is_name = snapshot.language(home).is_name(&definition.name);
    match is_name
        && [span, definition.name_span].map(|s| spells(snapshot, s, definition)) == [true; 2]
    {
        true => Ok((span, definition)),
        false => Err("Only a plain name can be renamed.".into()),
    }
}

/// The edits that rename `definition`. Refuses a name that could change what any name means.
pub fn rename(
    snapshot: &Snapshot,
    definition: &Definition,
    name: &str,
) -> Result<Vec<Edit>, String> {
    if !snapshot.language(definition.name_span.file).is_name(name) {
        return Err(format!("`{name}` is not a valid name."));
    }
    let mut spans = references(snapshot, definition.name_span);
    // An alias keeps its own spelling.
    spans.retain(|&span| spells(snapshot, span, definition));
    for places in spans.chunk_by(|one, other| one.file == other.file) {
        let scopes = Scopes::of(snapshot, places[0].file);
        if (scopes.named(name)).any(|other| clashes(definition, other, places)) {
            return Err(format!("`{name}` is already taken."));
        }
    }
    let text = name.to_owned();
    let edit = |span| Edit {
        span,
        text: text.clone(),
    };
    Ok(spans.into_iter().map(edit).collect())
}

fn spells(snapshot: &Snapshot, span: Span, definition: &Definition) -> bool {
    let (language, text) = (snapshot.language(span.file), snapshot.text(span.file));
    language.same_name(text.slice(span), &definition.name)
}

fn clashes(renamed: &Definition, other: &Definition, places: &[Span]) -> bool {
    let has_scope = |found: &Definition| found.scope.is_none_or(|s| s.start < s.end);
    let siblings = renamed.parent == other.parent && has_scope(renamed) == has_scope(other);
    let meet = || places.iter().any(|at| is_visible(other, at.file, at.start));
    // A local name would also hide an outer one anywhere in its scope.
    let hides = || (renamed.scope).is_some_and(|s| is_visible(other, s.file, s.start));
    other.name_span != renamed.name_span && (siblings || has_scope(renamed) && (meet() || hides()))
}
