//! AGREE contracts in AADL models. This resolves names across packages and turns each component
//! into a node with a contract, which is then checked and lowered just as Lustre is.

mod component;
mod copy;
mod data;
mod names;
mod outline;
mod ports;
mod project;
mod property;
mod resolve;
pub mod syntax;
#[cfg(test)]
mod tests;
mod translate;

use std::sync::Arc;

use crate::contract::{ClauseKind, Contract, Dialect};
use crate::languages::agree::syntax::File;
use crate::languages::agree::syntax::model::Category;
use crate::source::{Diagnostic, FileId, Span, Text};
use crate::syntax::tree::Item;
use crate::typing::Index;
use crate::typing::program::{Placed, Program, Root};
use component::as_written;
pub use outline::{comments, tokens};
pub use project::{Missing, Project};
pub use translate::FindPackage;
use translate::Translation;

/// The text of the packages that every project has.
pub const BUILT_IN: &str = include_str!("builtin.aadl");

/// One AADL file, with what it needs of others.
pub struct Model {
    file: FileId,
    parsed: Arc<File>,
    translation: Translation,
}

impl Model {
    pub fn new(file: FileId, parsed: Arc<File>, find_package: &mut FindPackage) -> Self {
        let translation = translate::translate(file, &parsed, find_package);
        Self {
            file,
            parsed,
            translation,
        }
    }

    /// The files of the packages that were looked at.
    pub fn files(&self) -> &[FileId] {
        &self.translation.files
    }

    /// Everything but the implementations, on which no contract depends.
    pub fn program(&self) -> Program {
        let items = &self.translation.items[..self.translation.needed_items];
        Program::new(placed(items), &Program::default())
    }

    pub fn roots(&self) -> Vec<Root> {
        let dialect = Dialect::Agree;
        let root = |&entry: &usize| Root { entry, dialect };
        self.translation.contracts.iter().map(root).collect()
    }

    /// All but the syntax errors of other files.
    pub fn diagnostics(&self, program: &Program) -> Vec<Diagnostic> {
        let classifiers = self.parsed.packages.iter().flat_map(|p| &p.classifiers);
        let passed_over: Vec<Span> = classifiers
            .filter(|one| one.implements().is_some() && one.category != Category::Data)
            .flat_map(|one| one.specs.iter().filter(|spec| spec.broken))
            .map(|spec| spec.span)
            .collect();
        let matters =
            |error: &&Diagnostic| !passed_over.iter().any(|s| s.touches(error.span.start));
        let syntax = self.parsed.diagnostics.iter().filter(matters);
        let known = syntax.chain(&self.translation.diagnostics).cloned();
        known.chain(program.diagnostics(&self.roots())).collect()
    }

    /// The name in this file that makes a place in another file matter, if any does.
    pub fn way_to(&self, place: Span) -> Option<Span> {
        let mut borrowed = self.translation.borrowed.iter();
        let (_, name) = borrowed.find(|(declaration, _)| holds(*declaration, place))?;
        Some(*name)
    }

    pub fn index(&self, program: &Program, text: &Text) -> Index {
        let whole = Program::new(placed(&self.translation.items), program);
        let index = whole.index(self.file, text);
        outline::index(self, index, text)
    }

    /// Gives a lowered contract the names that its author knows.
    pub fn finish(&self, contract: &mut Contract) {
        contract.name = last_segment(&contract.name).to_owned();
        for signal in &mut contract.signals {
            signal.name = counted_from_one(&signal.name);
            for member in &mut signal.members {
                member.spelling = as_written(&member.spelling);
                member.name = last_segment(&member.spelling).to_owned();
            }
        }
        let classifiers = self.parsed.packages.iter().flat_map(|p| &p.classifiers);
        let own = classifiers
            .map(|one| one.span)
            .find(|&span| holds(span, contract.span));
        for clause in contract
            .assumptions
            .iter_mut()
            .chain(&mut contract.guarantees)
        {
            if clause.kind == ClauseKind::Type {
                clause.name = counted_from_one(&clause.name);
            }
            // An inherited guarantee sees other names, and binds other components too.
            (clause.guard_sites).retain(|site| own.is_some_and(|own| holds(own, site.span)));
        }
    }
}

/// `diagnostic` with the names in it as they are written.
pub fn reworded(mut diagnostic: Diagnostic) -> Diagnostic {
    let fixes = diagnostic.fixes.iter_mut().flat_map(|fix| {
        let edits = fix.edits.iter_mut().map(|edit| &mut edit.text);
        edits.chain([&mut fix.title])
    });
    for text in fixes.chain([&mut diagnostic.message]) {
        *text = as_written(text);
    }
    diagnostic
}

fn placed(items: &[Arc<Item>]) -> Vec<Placed> {
    let place = |item: &Arc<Item>| Placed {
        item: item.clone(),
        file: item.span.file,
        origin: None,
    };
    items.iter().map(place).collect()
}

fn holds(outer: Span, inner: Span) -> bool {
    outer.file == inner.file && outer.touches(inner.start)
}

/// `c` of `a::b::c`, or of `enum(a::b, c)`.
fn last_segment(name: &str) -> &str {
    let member = name
        .strip_suffix(')')
        .and_then(|call| call.split_once(", "));
    member.map_or_else(
        || name.rsplit("::").next().unwrap_or(name),
        |(_, last)| last,
    )
}

/// `cells[1].v` for `cells[0].v`, since AGREE's arrays start at 1.
fn counted_from_one(name: &str) -> String {
    let renumber = |piece: &str| {
        let index = piece.split_once(']');
        let index = index.and_then(|(number, rest)| Some((number.parse::<u64>().ok()?, rest)));
        index.map_or(piece.to_owned(), |(number, rest)| {
            format!("{}]{rest}", number + 1)
        })
    };
    name.split('[').map(renumber).collect::<Vec<_>>().join("[")
}
