//! The definitions and references of an AADL file.

use std::sync::Arc;

use super::parsed::ParsedFile;
use super::spelling::as_written;
use super::syntax::model::{Category, Classifier};
use super::translate::Translation;
use super::unit::Unit;
use crate::source::{Pieces, Span, Text};
use crate::syntax::tree::Name;
use crate::typing::{Definition, Index, Reference, SymbolKind};

/// Adds packages, and the references that translation resolved, to what the checker found.
pub fn complete(
    checked: Index,
    parsed: &ParsedFile,
    translation: &Translation,
    pieces: &Pieces,
    text: &Text,
) -> Index {
    let units = &parsed.contents().units;
    let outline = Outline { units, pieces };
    let mut definitions: Vec<Definition> = translation
        .definitions()
        .map(|d| outline.moved(d))
        .collect();
    for package in units.iter().map(|unit| &unit.package) {
        definitions.push(outline.bare(&package.name, package.span, SymbolKind::Package));
    }
    let own = checked.definitions.into_iter();
    let own = own.filter(|found| found.name_span.start < found.name_span.end);
    // The rest are classifiers that are no type or node, such as implementations with no annex.
    let classifiers = units.iter().flat_map(|unit| &unit.package.classifiers);
    let rest = classifiers.map(|one| outline.bare(&one.name, one.span, kind(one)));
    definitions.extend(own.chain(rest).map(|found| outline.in_place(found, text)));
    definitions.sort_by_key(|definition| definition.name_span);
    definitions.dedup_by_key(|definition| definition.name_span);

    let resolved = translation.references().map(|pair| outline.reference(pair));
    let mut references: Vec<Reference> = resolved.filter(|r| r.span.file == parsed.file).collect();
    references.sort_by_key(|reference| reference.span);
    // The checker's reference to a qualified name covers all its parts.
    let is_new = |found: &Reference| {
        let next = references.partition_point(|known| known.span.end <= found.span.start);
        let overlaps =
            (references.get(next)).is_some_and(|known| known.span.start < found.span.end);
        let is_word = || !text.slice(found.span).contains(['(', ':']);
        found.span.file == parsed.file
            && found.span.start < found.span.end
            && is_word()
            && !overlaps
    };
    let others: Vec<Reference> = checked.references.into_iter().filter(is_new).collect();
    references.extend(others);
    // The `T` of an implementation `T.i` is part of that definition's name.
    references.retain(|found| {
        let next = definitions.partition_point(|known| known.name_span.end <= found.span.start);
        (definitions.get(next)).is_none_or(|known| known.name_span.start >= found.span.end)
    });
    references.extend(outline.endings());
    references.sort_by_key(|reference| reference.span);
    references.dedup_by_key(|reference| reference.span);
    Index {
        definitions,
        references,
    }
}

pub fn holds(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.touches(inner.start)
}

fn kind(classifier: &Classifier) -> SymbolKind {
    match classifier.category {
        Category::Component => SymbolKind::Component,
        Category::Data | Category::FeatureGroup => SymbolKind::Type,
    }
}

struct Outline<'a> {
    units: &'a [Arc<Unit>],
    pieces: &'a Pieces,
}

impl Outline<'_> {
    fn bare(&self, name: &Name, span: Span, kind: SymbolKind) -> Definition {
        Definition {
            name: name.text.clone(),
            kind,
            name_span: self.pieces.place(name.span),
            span: self.pieces.place(span),
            parent: None,
            scope: None,
            detail: Arc::default(),
            role: None,
            record: None,
        }
    }

    fn moved(&self, definition: &Definition) -> Definition {
        let place = |span| self.pieces.place(span);
        Definition {
            name_span: place(definition.name_span),
            span: place(definition.span),
            parent: definition.parent.map(place),
            scope: definition.scope.map(place),
            record: definition.record.map(place),
            ..definition.clone()
        }
    }

    fn reference(&self, (span, target): (Span, Span)) -> Reference {
        Reference {
            span: self.pieces.place(span),
            target: self.pieces.place(target),
            writes: false,
        }
    }

    /// Gives a definition its written name, and its classifier or package as its parent and scope.
    fn in_place(&self, mut found: Definition, text: &Text) -> Definition {
        if !matches!(found.kind, SymbolKind::Assumption | SymbolKind::Guarantee) {
            found.name = text.slice(found.name_span).into();
        }
        found.detail = as_written(&found.detail).into();
        let (place, name) = (|span| self.pieces.place(span), found.name_span);
        let before = (self.units).partition_point(|unit| unit.package.span.end <= name.start);
        let Some(package) = self.units.get(before).map(|unit| &unit.package) else {
            return found;
        };
        let before = (package.classifiers).partition_point(|one| place(one.span).end < name.start);
        let around = package.classifiers.get(before);
        let (parent, scope) = match around.filter(|one| holds(place(one.span), name)) {
            Some(one) if place(one.name.span) == name => {
                (found.kind, found.detail) = (kind(one), Arc::default());
                (package.name.span, package.span)
            }
            Some(one) => (one.name.span, one.span),
            None => (package.name.span, package.span),
        };
        found.parent.get_or_insert(place(parent));
        found.scope.get_or_insert(place(scope));
        found
    }

    /// The names after `end`.
    fn endings(&self) -> impl Iterator<Item = Reference> {
        let named = self.units.iter().flat_map(|unit| {
            let classifiers = unit.package.classifiers.iter();
            (classifiers.map(|one| (one.ending, one.name.span)))
                .chain([(unit.package.ending, unit.package.name.span)])
        });
        named.filter_map(|(span, target)| Some(self.reference((span?, target))))
    }
}
