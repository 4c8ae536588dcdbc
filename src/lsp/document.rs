//! One open buffer, and the lowering of its contracts.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, TryRecvError};
use std::thread;
use std::time::Instant;

use indexmap::IndexMap;
use tower_lsp::ls_types::Uri;

use super::convert;
use super::extensions::ContractStatus;
use super::token_history::TokenHistory;
use crate::ide::{Change, Results};
use crate::source::{FileId, paths};
use crate::worker::Wake;
use crate::workspace::{Contracts, Identified, Snapshot};

pub type Documents = IndexMap<Uri, Document>;

/// The place of a document, even if `uri` is not spelt as when it was opened: `C:` is also `c%3A`.
pub fn find(documents: &Documents, uri: &Uri) -> Option<usize> {
    documents.get_index_of(uri).or_else(|| {
        let wanted = convert::path(uri)?;
        let is_same = |path: PathBuf| paths::spell_the_same(&path, &wanted);
        (documents.keys()).position(|open| convert::path(open).is_some_and(is_same))
    })
}

pub struct Document {
    pub file: FileId,
    pub version: i32,
    pub results: Results,
    pub phase: Phase,
    /// The client has not yet heard of a change.
    pub unpublished: bool,
    pub sent_status: Vec<ContractStatus>,
    pub sent_tokens: TokenHistory,
    /// As of the last lowering.
    pub dependencies: Vec<FileId>,
    /// The latest, which may be those of an earlier text.
    contracts: Arc<Contracts>,
    /// From a thread that is lowering them.
    awaited: Option<Receiver<Contracts>>,
    last_edit: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Phase {
    /// It is to be checked when typing stops.
    Typing,
    /// Typing has stopped, and it is to be checked once it has been lowered.
    Paused,
    Settled,
}

impl Document {
    pub fn new(file: FileId, version: i32) -> Self {
        Self {
            file,
            version,
            results: Results::default(),
            phase: Phase::Settled,
            unpublished: true,
            sent_status: Vec::new(),
            sent_tokens: TokenHistory::default(),
            dependencies: Vec::new(),
            contracts: Arc::default(),
            awaited: None,
            last_edit: 0,
        }
    }

    /// Takes note of an edit to any file.
    pub fn follow(&mut self, change: Change) {
        if change.replaced.file == self.file {
            self.last_edit = change.replaced.start;
        } else if !self.dependencies.contains(&change.replaced.file) {
            return;
        }
        self.results.follow(change);
        (self.unpublished, self.phase) = (true, Phase::Typing);
    }

    /// Brings the results up to date with the text, and lowers now what has not been yet.
    pub fn renew(&mut self, snapshot: &Snapshot) {
        if !snapshot.has_contracts(self.file, &self.contracts) {
            self.awaited = None;
            self.contracts = Arc::new(lower(snapshot, self.file, &self.contracts));
        }
        (self.results).renew(&self.contracts, snapshot.text(self.file));
        self.dependencies = snapshot.dependencies(self.file).collect();
        self.unpublished = true;
    }

    /// Whether the text has been lowered. If not, another thread does that and then calls `wake`.
    pub fn lower_in_background(&mut self, snapshot: Snapshot, wake: &Wake) -> bool {
        match self.awaited.as_ref().map(Receiver::try_recv) {
            None => {}
            Some(Err(TryRecvError::Empty)) => return false,
            // Those of an earlier text still save work.
            Some(Ok(contracts)) => (self.contracts, self.awaited) = (Arc::new(contracts), None),
            // A panic would only come again.
            Some(Err(TryRecvError::Disconnected)) => {
                (self.phase, self.awaited) = (Phase::Settled, None);
                return false;
            }
        }
        if snapshot.has_contracts(self.file, &self.contracts) {
            return true;
        }
        let (sender, awaited) = mpsc::channel();
        let (file, earlier, wake) = (self.file, Arc::clone(&self.contracts), Arc::clone(wake));
        self.awaited = Some(awaited);
        thread::spawn(move || {
            // The hook logs a panic, and the receiver is gone if a save has overtaken this.
            let work = move || drop(sender.send(lower(&snapshot, file, &earlier)));
            let _ = catch_unwind(AssertUnwindSafe(work));
            wake();
        });
        false
    }

    /// From the one that was edited last, round to the one before it.
    pub fn contracts(&self) -> Vec<Identified> {
        let all = &self.results.contracts;
        let started = all.partition_point(|tracked| tracked.span.start <= self.last_edit);
        let (earlier, later) = all.split_at(started.saturating_sub(1));
        let ordered = later.iter().chain(earlier);
        ordered
            .filter_map(|tracked| tracked.current.clone())
            .collect()
    }
}

fn lower(snapshot: &Snapshot, file: FileId, earlier: &Contracts) -> Contracts {
    let began = Instant::now();
    let contracts = snapshot.contracts(file, earlier);
    let (lowered, all) = (contracts.lowered, contracts.declared.len());
    tracing::debug!(
        "lowered {lowered} of {all} contracts in {:.1?}",
        began.elapsed()
    );
    contracts
}
