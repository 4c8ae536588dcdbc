//! AGREE contracts in AADL models. This resolves names across packages and turns each component
//! into a node with a contract, which is then checked and lowered just as Lustre is.

mod component;
mod copy;
mod data;
mod dialect;
mod language;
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

use indexmap::IndexMap;

use crate::contract::{ClauseKind, Contract};
use crate::languages::agree::syntax::File;
use crate::languages::agree::syntax::model::Category;
use crate::languages::{Model, Neighbours};
use crate::lower::{Declared, Texts, lower};
use crate::source::{Diagnostic, FileId, Span, Text};
use crate::syntax::tree::{Item, Part};
use crate::typing::Index;
use crate::typing::program::{Placed, Program, Root};
use component::as_written;
pub use language::Aadl;
use language::syntax_of;
use project::Search;
use translate::Translation;

/// One AADL file, with what it needs of others.
pub struct AadlModel {
    file: FileId,
    parsed: Arc<File>,
    /// The other files whose packages were looked at.
    others: IndexMap<FileId, Arc<File>>,
    translation: Translation,
    /// Everything but the implementations, on which no contract depends.
    program: Program,
    contracts: Vec<Declared>,
}

impl Model for AadlModel {
    fn other_files(&self) -> Vec<FileId> {
        self.others.keys().copied().collect()
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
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
        let roots: Vec<Root> = self.contracts.iter().map(|one| one.root).collect();
        let foreign = self
            .others
            .values()
            .flat_map(|other| &other.diagnostics)
            .cloned();
        let all = known
            .chain(self.program.diagnostics(&roots, &dialect::AGREE.wording))
            .chain(foreign);
        all.map(reworded).collect()
    }

    fn way_to(&self, place: Span) -> Option<Span> {
        let mut borrowed = self.translation.borrowed.iter();
        let (_, name) = borrowed.find(|(declaration, _)| holds(*declaration, place))?;
        Some(*name)
    }

    fn program(&self) -> &Program {
        &self.program
    }

    fn contracts(&self) -> &[Declared] {
        &self.contracts
    }

    fn lower(
        &self,
        number: usize,
        texts: &Texts,
        spent: &mut u64,
    ) -> (Option<Contract>, Vec<Diagnostic>) {
        let (mut contract, diagnostics) =
            lower(&self.program, self.contracts[number], texts, spent);
        contract.iter_mut().for_each(|one| self.finish(one));
        (contract, diagnostics.into_iter().map(reworded).collect())
    }

    fn index(&self, text: &Text) -> Index {
        let whole = Program::new(placed(&self.translation.items), &self.program);
        let index = whole.index(self.file, text);
        outline::index(self, index, text)
    }
}

impl AadlModel {
    fn new(file: FileId, neighbours: &mut dyn Neighbours) -> Self {
        let parsed = syntax_of(neighbours, file);
        let mut search = Search::new(neighbours, file);
        let translation = translate::translate(file, &parsed, &mut |name| search.find(name));
        let others = translation.files.iter().filter(|&&other| other != file);
        let items = &translation.items[..translation.needed_items];
        let declared = |&entry: &usize| Declared {
            root: Root {
                entry,
                part: Part::Contract,
            },
            dialect: &dialect::AGREE,
        };
        Self {
            file,
            parsed,
            others: others
                .map(|&other| (other, syntax_of(neighbours, other)))
                .collect(),
            program: Program::new(placed(items), &Program::default()),
            contracts: translation.contracts.iter().map(declared).collect(),
            translation,
        }
    }

    /// Gives a lowered contract the names that its author knows.
    fn finish(&self, contract: &mut Contract) {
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
fn reworded(mut diagnostic: Diagnostic) -> Diagnostic {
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
