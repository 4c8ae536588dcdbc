//! Puts the chunks of a file together into packages.

use std::sync::Arc;

use super::annex::Spec;
use super::file::File;
use super::model::{Classifier, Entry, Property, Rename};
use crate::source::{Code, Diagnostic, FileId, Span};
use crate::syntax::tree::Name;

/// A package or a property set.
#[derive(Debug)]
pub struct Package {
    pub name: Name,
    /// Unlike all other spans in it, this is a place in its file.
    pub span: Span,
    /// Its name after `end`.
    pub ending: Option<Span>,
    pub withs: Vec<Name>,
    pub renames: Vec<Rename>,
    pub classifiers: Vec<Arc<Classifier>>,
    /// The statements of its AGREE library.
    pub specs: Vec<Arc<Spec>>,
    pub properties: Vec<Arc<Property>>,
    /// Whether a syntax error outside its classifiers and statements may have hidden one.
    pub broken: bool,
}

/// The packages of a file, and its syntax errors.
pub fn packages(file: FileId, parsed: &File) -> (Vec<Package>, Vec<Diagnostic>) {
    let (mut packages, mut errors) = (Vec::<Package>::new(), Vec::new());
    // An error may have hidden the start or the end that seems to be missing.
    let mut is_explained = false;
    let mut last_end = None;
    for chunk in &parsed.chunks {
        errors.extend(chunk.diagnostics.iter().cloned());
        is_explained |= !chunk.diagnostics.is_empty();
        let place = |span: Span| span.placed(file, chunk.start);
        for entry in chunk.entries.iter() {
            let open = packages.last_mut().filter(|last| last.ending.is_none());
            match (entry, open) {
                (Entry::Start(name, span), open) => {
                    errors.extend(open.map(|open| unended(open, last_end.take())));
                    packages.push(Package::new(name.clone(), place(*span)));
                    is_explained = !chunk.diagnostics.is_empty();
                }
                (Entry::End(name, span), Some(open)) => {
                    open.span.end = place(*span).end;
                    if name.text.eq_ignore_ascii_case(&open.name.text) {
                        open.ending = Some(name.span);
                    } else if !is_explained {
                        errors.push(unended(open, Some(name)));
                    }
                    last_end = open.ending.is_none().then_some(name);
                }
                (_, Some(open)) => {
                    open.add(entry);
                    open.span.end = chunk.start + chunk.len;
                    last_end = None;
                }
                (_, None) if is_explained => {}
                (_, None) => {
                    let message = "this lies outside any package; expected `package` before it";
                    errors.push(Diagnostic::error(Code::Syntax, entry.name_span(), message));
                    is_explained = true;
                }
            }
        }
        let declares = |entry: &Entry| matches!(entry, Entry::Classifier(_) | Entry::Spec(_));
        if let Some(last) = packages.last_mut() {
            last.broken |= !chunk.diagnostics.is_empty() && !chunk.entries.iter().any(declares);
        }
    }
    let open = packages.last().filter(|last| last.ending.is_none());
    errors.extend(open.map(|open| unended(open, last_end)));
    errors.dedup();
    (packages, errors)
}

fn unended(package: &Package, found: Option<&Name>) -> Diagnostic {
    let name = &package.name.text;
    let (span, message) = match found {
        Some(found) => (
            found.span,
            format!("expected `{name}`, found `{}`", found.text),
        ),
        None => (
            package.name.span,
            format!("expected `end {name};` at the end of this"),
        ),
    };
    Diagnostic::error(Code::Syntax, span, message)
}

impl Package {
    fn new(name: Name, span: Span) -> Self {
        Self {
            name,
            span,
            ending: None,
            withs: Vec::new(),
            renames: Vec::new(),
            classifiers: Vec::new(),
            specs: Vec::new(),
            properties: Vec::new(),
            broken: false,
        }
    }

    fn add(&mut self, entry: &Entry) {
        match entry {
            Entry::With(names) => self.withs.extend_from_slice(names),
            Entry::Rename(rename) => self.renames.push(rename.clone()),
            Entry::Classifier(classifier) => self.classifiers.push(classifier.clone()),
            Entry::Spec(spec) => self.specs.push(spec.clone()),
            Entry::Property(property) => self.properties.push(property.clone()),
            Entry::Start(..) | Entry::End(..) | Entry::LibraryStart(_) | Entry::LibraryEnd(_) => {}
        }
    }
}

impl Entry {
    fn name_span(&self) -> Span {
        match self {
            Self::Start(name, _) | Self::End(name, _) => name.span,
            Self::With(names) => names[0].span,
            Self::Rename(Rename::Package { target, .. } | Rename::All(target)) => target.span,
            Self::Rename(Rename::Classifier { target, .. }) => target.span(),
            Self::Classifier(classifier) => classifier.name.span,
            Self::Spec(spec) => spec.span,
            Self::LibraryStart(span) | Self::LibraryEnd(span) => *span,
            Self::Property(property) => property.name.span,
        }
    }
}
