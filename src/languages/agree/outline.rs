//! What the editor needs from an AADL file: definitions, references, colours and comments.

use std::sync::Arc;

use super::component::as_written;
use super::{AadlModel, holds};
use crate::languages::agree::syntax::model::{Category, Classifier, Package};
use crate::languages::agree::syntax::{self as agree, File, Lexeme};
use crate::source::{Span, Text};
use crate::syntax::tree::Name;
use crate::typing::{Definition, Index, Reference, SymbolKind, Token, TokenClass};

/// Adds packages and the references that translation resolved to what the checker found.
pub fn index(model: &AadlModel, checked: Index, text: &Text) -> Index {
    let packages = &model.parsed.packages;
    let mut definitions = model.translation.definitions.clone();
    for package in packages {
        definitions.push(bare(&package.name, package.span, SymbolKind::Package));
    }
    let own = checked.definitions.into_iter();
    let own = own.filter(|found| found.name_span.start < found.name_span.end);
    // The rest are classifiers that are no type or node, such as implementations with no annex.
    let classifiers = packages.iter().flat_map(|package| &package.classifiers);
    let rest = classifiers.map(|one| bare(&one.name, one.span, kind(one)));
    definitions.extend(own.chain(rest).map(|found| in_place(found, packages, text)));
    definitions.sort_by_key(|definition| definition.name_span);
    definitions.dedup_by_key(|definition| definition.name_span);

    let mut references = model.translation.references.clone();
    references.sort_by_key(|reference| reference.span);
    // The checker's reference to a qualified name covers all its parts.
    let is_new = |found: &Reference| {
        let next = references.partition_point(|known| known.span.end <= found.span.start);
        let overlaps =
            (references.get(next)).is_some_and(|known| known.span.start < found.span.end);
        let is_word = !text.slice(found.span).contains(['(', ':']);
        found.span.file == model.file && found.span.start < found.span.end && is_word && !overlaps
    };
    let others: Vec<Reference> = checked.references.into_iter().filter(is_new).collect();
    references.extend(others);
    // The `T` of an implementation `T.i` is part of that definition's name.
    references.retain(|found| {
        let next = definitions.partition_point(|known| known.name_span.end <= found.span.start);
        (definitions.get(next)).is_none_or(|known| known.name_span.start >= found.span.end)
    });
    references.extend(endings(packages));
    references.sort_by_key(|reference| reference.span);
    references.dedup_by_key(|reference| reference.span);
    Index {
        definitions,
        references,
    }
}

fn bare(name: &Name, span: Span, kind: SymbolKind) -> Definition {
    Definition {
        name: name.text.clone(),
        kind,
        name_span: name.span,
        span,
        parent: None,
        scope: None,
        detail: Arc::default(),
        role: None,
        record: None,
    }
}

fn kind(classifier: &Classifier) -> SymbolKind {
    match classifier.category {
        Category::Component => SymbolKind::Component,
        Category::Data | Category::FeatureGroup => SymbolKind::Type,
    }
}

/// Gives a definition its written name, and its classifier or package as its parent and scope.
fn in_place(mut found: Definition, packages: &[Arc<Package>], text: &Text) -> Definition {
    if !matches!(found.kind, SymbolKind::Assumption | SymbolKind::Guarantee) {
        found.name = text.slice(found.name_span).into();
    }
    found.detail = as_written(&found.detail).into();
    let Some(package) = packages.iter().find(|p| holds(p.span, found.name_span)) else {
        return found;
    };
    let around = (package.classifiers).partition_point(|one| one.span.end < found.name_span.start);
    let around = package.classifiers.get(around);
    let (parent, scope) = match around.filter(|one| holds(one.span, found.name_span)) {
        Some(one) if one.name.span == found.name_span => {
            (found.kind, found.detail) = (kind(one), Arc::default());
            (package.name.span, package.span)
        }
        Some(one) => (one.name.span, one.span),
        None => (package.name.span, package.span),
    };
    found.parent.get_or_insert(parent);
    found.scope.get_or_insert(scope);
    found
}

/// The names after `end`.
fn endings(packages: &[Arc<Package>]) -> impl Iterator<Item = Reference> {
    let named = packages.iter().flat_map(|package| {
        let classifiers = package.classifiers.iter();
        (classifiers.map(|one| (one.ending, one.name.span)))
            .chain([(package.ending, package.name.span)])
    });
    named.filter_map(|(span, target)| {
        Some(Reference {
            span: span?,
            target,
            writes: false,
        })
    })
}

pub fn tokens(parsed: &File, text: &Text) -> Vec<Token> {
    let token = |&lexeme: &Lexeme| {
        let span = lexeme.span;
        class(lexeme, text).map(|class| Token { span, class })
    };
    parsed.lexemes.iter().filter_map(token).collect()
}

fn class(lexeme: Lexeme, text: &Text) -> Option<TokenClass> {
    use agree::Token::*;
    let written = text.slice(lexeme.span);
    let is_type = |name: &&str| lexeme.in_annex && written.eq_ignore_ascii_case(name);
    Some(match lexeme.token {
        Word if ["bool", "int", "real"].iter().any(is_type) => TokenClass::Type,
        Word if lexeme.is_keyword(text.as_str()) => TokenClass::Keyword,
        Word => TokenClass::Name,
        Integer | Decimal => TokenClass::Number,
        String => TokenClass::String,
        Comment => TokenClass::Comment,
        OpenAnnex | CloseAnnex => TokenClass::Annotation,
        Symbol if written.contains(['-', '+', '*', '/', '^', '=', '<', '>']) => {
            TokenClass::Operator
        }
        Symbol | Foreign | Invalid => return None,
    })
}

pub fn comments(parsed: &File) -> impl Iterator<Item = Span> {
    let comments = (parsed.lexemes.iter()).filter(|lexeme| lexeme.token == agree::Token::Comment);
    comments.map(|lexeme| lexeme.span)
}
