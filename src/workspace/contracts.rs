//! A file's contracts for an editor, which lowers again only those that an edit has changed.

use std::cell::Cell;
use std::io::BufWriter;
use std::ptr;
use std::sync::Arc;

use rustc_hash::FxHashMap;
use sha2::{Digest, Sha256};

use super::analysis::Analysis;
use super::source_file::SourceFile;
use super::unchanged::{Basis, Unchanged};
use crate::contract::Contract;
use crate::lower::Declared;
use crate::source::{Diagnostic, FileId, Span};
use crate::syntax::limits::FILE_INLINED_SIZE;

/// A digest of a contract's serialised form, which holds no positions.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Meaning([u8; 32]);

impl Meaning {
    fn of(contract: &Contract) -> Option<Self> {
        let mut digest = BufWriter::new(Sha256::new());
        serde_json::to_writer(&mut digest, contract).ok()?;
        Some(Self(digest.into_inner().ok()?.finalize().into()))
    }
}

#[derive(Default)]
pub struct Contracts {
    /// The name of each that the file declares, and the contract unless an error stops it.
    pub declared: Vec<(Span, Option<Identified>)>,
    /// What only lowering finds.
    pub diagnostics: Vec<Diagnostic>,
    /// How many were lowered, and not taken over.
    pub lowered: usize,
    basis: Option<Basis>,
    reusable: FxHashMap<Key, Product>,
}

pub type Identified = (Meaning, Arc<Contract>);

/// What a [`Declared`] says, as numbers.
type Key = (usize, usize, usize);

fn key(Declared { root, dialect }: Declared, entry: usize) -> Key {
    (entry, root.part as usize, ptr::from_ref(dialect).addr())
}

/// All that lowering one contract gives.
struct Product {
    contract: Option<Identified>,
    diagnostics: Vec<Diagnostic>,
    work: u64,
}

impl Contracts {
    pub(super) fn new(analysis: &Arc<Analysis>, files: &[SourceFile], earlier: &Self) -> Self {
        let (model, basis) = (&analysis.model, Basis::new(analysis, files));
        let unchanged = (earlier.basis.as_ref()).map(|old| Unchanged::between(old, &basis));
        let unchanged = unchanged.unwrap_or_default();
        let texts = |file: FileId| Arc::clone(&files[file.0 as usize].text);
        let (mut all, mut spent) = (Self::default(), 0);
        for (number, &declared) in model.contracts().iter().enumerate() {
            let (entry, name) = (
                declared.root.entry,
                model.program().name_span(declared.root),
            );
            if !model.program().can_lower(declared.root) {
                all.declared.push((name, None));
                continue;
            }
            // Past the file's allowance, what a contract gives depends on the others.
            let stands_alone = spent <= FILE_INLINED_SIZE && !model.reads_whole_program(number);
            let old = unchanged.old_entry(entry).filter(|_| stands_alone);
            let kept = old.and_then(|old| earlier.reusable.get(&key(declared, old)));
            let product = kept.and_then(|kept| kept.moved(&unchanged));
            let product = product.unwrap_or_else(|| {
                all.lowered += 1;
                let mut after = spent;
                let (contract, diagnostics) = model.lower(number, &texts, &mut after);
                Product {
                    contract: contract.and_then(|new| Some((Meaning::of(&new)?, Arc::new(new)))),
                    diagnostics,
                    work: after - spent,
                }
            });
            spent += product.work;
            all.declared.push((name, product.contract.clone()));
            all.diagnostics.extend(product.diagnostics.iter().cloned());
            if stands_alone {
                all.reusable.insert(key(declared, entry), product);
            }
        }
        all.diagnostics = analysis.localise(files, all.diagnostics);
        all.basis = Some(basis);
        all
    }

    pub(super) fn rest_on(&self, analysis: &Arc<Analysis>) -> bool {
        (self.basis.as_ref()).is_some_and(|basis| Arc::ptr_eq(&basis.analysis, analysis))
    }
}

impl Product {
    /// `None` if it has a span that cannot be followed.
    fn moved(&self, unchanged: &Unchanged) -> Option<Self> {
        let is_lost = Cell::new(false);
        let follow = |span| {
            let moved = unchanged.moved(span);
            is_lost.set(is_lost.get() || moved.is_none());
            moved.unwrap_or(span)
        };
        let contract = self.contract.as_ref().map(|(meaning, old)| {
            let mut new = Contract::clone(old);
            (new.spans_mut().into_iter()).for_each(|span| *span = follow(*span));
            (*meaning, Arc::new(new))
        });
        let diagnostics = self.diagnostics.iter().map(|old| old.clone().moved(follow));
        let moved = Self {
            contract,
            diagnostics: diagnostics.collect(),
            work: self.work,
        };
        (!is_lost.get()).then_some(moved)
    }
}

#[cfg(test)]
mod tests;
