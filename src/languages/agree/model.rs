//! One AADL file, checked together with what it needs of others.

use std::sync::Arc;

use super::dialect::AGREE;
use super::eclipse::Projects;
use super::index;
use super::parsed::ParsedFile;
use super::project::Search;
use super::spelling::{as_written, counted_from_one, last_segment};
use super::translate::{Translation, translate};
use crate::contract::{ClauseKind, Contract};
use crate::languages::Model;
use crate::lower::{Declared, Texts, lower};
use crate::source::{Diagnostic, FileId, Pieces, Span, Text};
use crate::syntax::tree::{Item, Part};
use crate::typing::Index;
use crate::typing::program::{Origin, Placed, Program, Root};

pub struct AadlModel {
    /// The file itself, then those whose packages were looked at.
    files: Vec<Arc<ParsedFile>>,
    pieces: Arc<Pieces>,
    translation: Translation,
    /// Everything but the implementations, on which no contract depends.
    program: Program,
    contracts: Vec<Declared>,
    pub projects: Projects,
}

impl AadlModel {
    pub fn new(mut search: Search, previous: Option<&Self>) -> Self {
        let own = search.files[0].clone();
        let earlier = previous.map(|model| &model.translation);
        let translation = translate(
            own.contents(),
            &mut |key, reach| search.find(key, reach),
            earlier,
        );
        let files: Vec<Arc<ParsedFile>> = search.files.into_values().collect();
        let mut pieces = Pieces::default();
        files.iter().for_each(|file| file.add_pieces(&mut pieces));
        let pieces = Arc::new(pieces);
        let items = placed(&translation.items[..translation.needed_items], &pieces);
        let declared = |&entry: &usize| Declared {
            root: Root {
                entry,
                part: Part::Contract,
            },
            dialect: &AGREE,
        };
        Self {
            program: Program::new(items, previous.map_or(&Program::default(), |p| &p.program)),
            contracts: translation.contracts.iter().map(declared).collect(),
            projects: search.projects,
            files,
            pieces,
            translation,
        }
    }

    /// Gives a lowered contract the names that its author knows.
    fn finish(&self, contract: &mut Contract, root: Root) {
        contract.name = last_segment(&contract.name).to_owned();
        for signal in &mut contract.signals {
            signal.name = counted_from_one(&as_written(&signal.name));
            for member in &mut signal.members {
                member.spelling = as_written(&member.spelling);
                member.name = last_segment(&member.spelling).to_owned();
            }
        }
        let own = (self.pieces).place(self.translation.items[root.entry].span);
        for clause in (contract.assumptions.iter_mut()).chain(&mut contract.guarantees) {
            if clause.kind == ClauseKind::Type {
                clause.name = counted_from_one(&as_written(&clause.name));
            }
            // An inherited guarantee sees other names, and binds other components too.
            (clause.guard_sites).retain(|site| index::holds(own, site.span));
        }
    }
}

impl Model for AadlModel {
    fn other_files(&self) -> Vec<FileId> {
        self.files[1..].iter().map(|other| other.file).collect()
    }

    fn diagnostics(&self) -> Vec<Diagnostic> {
        let syntax = self.files.iter().flat_map(|file| &file.contents().errors);
        let own = syntax.cloned().chain(self.translation.diagnostics());
        let own = own.map(|found| found.moved(|span| self.pieces.place(span)));
        let roots: Vec<Root> = self.contracts.iter().map(|one| one.root).collect();
        let checked = self.program.diagnostics(&roots, &AGREE.wording);
        own.chain(checked).collect()
    }

    fn way_to(&self, place: Span) -> Option<Span> {
        let mut borrowed = self.translation.borrowed.iter();
        let (_, name) = borrowed.find(|(span, _)| index::holds(self.pieces.place(*span), place))?;
        Some(self.pieces.place(*name))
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
        let declared = self.contracts[number];
        let (mut contract, diagnostics) = lower(&self.program, declared, texts, spent);
        (contract.iter_mut()).for_each(|one| self.finish(one, declared.root));
        (contract, diagnostics)
    }

    fn index(&self, text: &Text) -> Index {
        let whole = Program::new(placed(&self.translation.items, &self.pieces), &self.program);
        let checked = whole.index(self.files[0].file, text);
        index::complete(
            checked,
            &self.files[0],
            &self.translation,
            &self.pieces,
            text,
        )
    }
}

fn placed(items: &[Arc<Item>], pieces: &Arc<Pieces>) -> Vec<Placed> {
    let place = |item: &Arc<Item>| Placed {
        item: item.clone(),
        file: pieces.place(item.span).file,
        origin: Origin::Pieces(pieces.clone()),
    };
    items.iter().map(place).collect()
}
