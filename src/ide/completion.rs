use rustc_hash::FxHashSet;

use super::names::{self, Scopes, is_visible, reach, split_last_name};
use crate::languages::Expected;
use crate::source::{FileId, Text};
use crate::typing::{Definition, SymbolKind, Token, TokenClass};
use crate::workspace::Snapshot;

pub enum Completion<'a> {
    Name(&'a Definition),
    Keyword(&'static str),
}

/// What may be written at `offset`, nearest first. The editor filters by what has been typed.
pub fn complete(snapshot: &Snapshot, file: FileId, offset: u32) -> Vec<Completion<'_>> {
    let tokens = snapshot.tokens(file);
    if is_in_prose(snapshot.text(file), &tokens, offset) {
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
            members if members.is_empty() => visible(snapshot, &scopes, file, offset)
                .filter(is_mode)
                .collect(),
            members => members,
        }
    } else if typed.starts_with(|first: char| first.is_ascii_digit()) {
        Vec::new()
    } else {
        let language = snapshot.language(file);
        let expected = (language.expects_after(before))
            .unwrap_or_else(|| language.expects(&words_before(text, &tokens, before.len())));
        let words = match expected {
            Expected::NewName => &[],
            Expected::Type(words) | Expected::Word(words) | Expected::Name(_, words) => words,
            Expected::Anything => language.keywords(),
        };
        let fits = |found: &&Definition| match expected {
            Expected::NewName | Expected::Word(_) => false,
            Expected::Type(_) => matches!(found.kind, SymbolKind::Type | SymbolKind::Package),
            Expected::Name(kinds, _) => kinds.contains(&found.kind),
            Expected::Anything => !is_mode(found),
        };
        let names = visible(snapshot, &scopes, file, offset).filter(fits);
        let keywords = words.iter().copied().map(Completion::Keyword);
        return names.map(Completion::Name).chain(keywords).collect();
    };
    members.into_iter().map(Completion::Name).collect()
}

fn is_in_prose(text: &Text, tokens: &[Token], offset: u32) -> bool {
    let started = tokens.partition_point(|token| token.span.start < offset);
    tokens[..started].last().is_some_and(|token| {
        // A line comment, and whatever has not been closed yet, goes on at its end.
        let is_closed = match (token.class, text.slice(token.span).as_bytes()) {
            (TokenClass::String, [_, .., b'"']) => true,
            (TokenClass::Comment, [_, b'*', .., b'*', b')' | b'/']) => true,
            (TokenClass::String | TokenClass::Comment, _) => false,
            _ => return false,
        };
        offset < token.span.end + u32::from(!is_closed)
    })
}

/// The words and signs before `end`, without comments.
fn words_before<'a>(text: &'a Text, tokens: &[Token], end: usize) -> Vec<&'a str> {
    let signs = |from: usize, to: usize| {
        let between = text.as_str().get(from..to).unwrap_or_default();
        between.matches(|sign: char| !sign.is_whitespace())
    };
    let (mut words, mut read) = (Vec::new(), 0);
    for token in tokens
        .iter()
        .take_while(|token| token.span.end as usize <= end)
    {
        words.extend(signs(read, token.span.start as usize));
        words.extend((token.class != TokenClass::Comment).then(|| text.slice(token.span)));
        read = token.span.end as usize;
    }
    words.extend(signs(read, end));
    words
}

fn visible<'a>(
    snapshot: &'a Snapshot,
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
    let own = found
        .iter()
        .take_while(|found| found.role.is_some())
        .count();
    found.splice(own..own, names::inherited(snapshot, file, offset));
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
    let offset = text.len() as u32;
    let mut inherited = names::inherited(snapshot, file, offset).into_iter();
    let root = (scopes.resolve(root, offset))
        .or_else(|| inherited.find(|found| language.same_name(&found.name, root)))?;
    let mut fields = fields_of(root)?;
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
