use rustc_hash::FxHashSet;

use super::names::{self, Scopes, is_visible, reach, split_last_name};
use crate::source::FileId;
use crate::typing::{Definition, SymbolKind, TokenClass};
use crate::workspace::Snapshot;

pub enum Completion<'a> {
    Name(&'a Definition),
    Keyword(&'static str),
}

/// What may be written at `offset`, nearest first. The editor filters by what has been typed.
pub fn complete(snapshot: &Snapshot, file: FileId, offset: u32) -> Vec<Completion<'_>> {
    if is_in_prose(snapshot, file, offset) {
        return Vec::new();
    }
    let text = snapshot.text(file);
    let (before, typed) = split_last_name(&text.as_str()[..offset as usize]);
    let scopes = Scopes::of(snapshot, file);
    let is_mode = |found: &&Definition| found.kind == SymbolKind::Mode;
    let members = if let Some(value) = before.strip_suffix('.') {
        fields(snapshot, &scopes, file, value)
            .unwrap_or_else(|| names::members_after(snapshot, &scopes, value))
    } else if let Some(qualifier) = before.strip_suffix("::") {
        match names::members_after(snapshot, &scopes, qualifier) {
            members if members.is_empty() => {
                visible(&scopes, file, offset).filter(is_mode).collect()
            }
            members => members,
        }
    } else if typed.starts_with(|first: char| first.is_ascii_digit()) {
        Vec::new()
    } else {
        let keywords = snapshot.language(file).keywords().iter().copied();
        let names = visible(&scopes, file, offset).filter(|found| !is_mode(found));
        return names
            .map(Completion::Name)
            .chain(keywords.map(Completion::Keyword))
            .collect();
    };
    members.into_iter().map(Completion::Name).collect()
}

fn is_in_prose(snapshot: &Snapshot, file: FileId, offset: u32) -> bool {
    let tokens = snapshot.tokens(file);
    let started = tokens.partition_point(|token| token.span.start < offset);
    tokens[..started].last().is_some_and(|token| {
        let is_line_comment = snapshot.text(file).slice(token.span).starts_with("--");
        let end = token.span.end + u32::from(is_line_comment);
        matches!(token.class, TokenClass::Comment | TokenClass::String) && offset < end
    })
}

fn visible<'a>(
    scopes: &Scopes<'a>,
    file: FileId,
    offset: u32,
) -> impl Iterator<Item = &'a Definition> {
    let is_being_named =
        |found: &Definition| found.name_span.file == file && found.name_span.touches(offset);
    let mut found: Vec<_> = (scopes.all())
        .filter(|found| is_visible(found, file, offset) && !is_being_named(found))
        .collect();
    found.sort_by_key(|found| reach(found));
    let mut seen = FxHashSet::default();
    found.retain(|found| seen.insert((&found.name, found.kind == SymbolKind::Type)));
    found.into_iter()
}

/// The fields of the value, such as `a.b[i].c`, with which `text` ends.
fn fields<'a>(
    snapshot: &'a Snapshot,
    scopes: &Scopes<'a>,
    file: FileId,
    text: &str,
) -> Option<Vec<&'a Definition>> {
    let mut path = Vec::new();
    let mut rest = text;
    let root = loop {
        let (before, name) = split_last_name(without_indices(rest));
        match before.strip_suffix('.') {
            Some(outer) if !name.is_empty() => rest = outer,
            _ => break name,
        }
        path.push(name);
    };
    let language = snapshot.language(file);
    let fields_of = |value: &Definition| {
        let record = snapshot.definition(value.record?)?;
        Some(names::children(snapshot, record).collect::<Vec<_>>())
    };
    let mut fields = fields_of(scopes.resolve(root, text.len() as u32)?)?;
    for name in path.into_iter().rev() {
        fields = fields_of(fields.iter().find(|f| language.same_name(&f.name, name))?)?;
    }
    Some(fields)
}

fn without_indices(text: &str) -> &str {
    let mut depth = 0_usize;
    let last = text.char_indices().rfind(|&(_, character)| {
        match character {
            ']' => depth += 1,
            '[' if depth > 0 => depth -= 1,
            _ => return depth == 0,
        }
        false
    });
    &text[..last.map_or(0, |(at, character)| at + character.len_utf8())]
}
