//! A set of items that see each other: a file with all that it includes.
//!
//! Making one checks only the items that are new, or for which another's interface has changed.

mod index;
mod report;

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::check::{Answer, Checked, check};
use super::error::Error;
use crate::source::{FileId, Pieces, Severity, Span};
use crate::syntax::limits::INLINED_SIZE;
use crate::syntax::tree::{Item, ItemKind, Name, Namespace, Part, TypeKind};
use crate::syntax::with_stack;

#[derive(Clone)]
pub struct Placed {
    pub item: Arc<Item>,
    pub file: FileId,
    pub origin: Origin,
}

/// Where an item's spans count from.
#[derive(Clone)]
pub enum Origin {
    At(u32),
    /// For an item that is made of text from several places.
    Pieces(Arc<Pieces>),
}

impl Placed {
    pub fn span(&self, span: Span) -> Span {
        match &self.origin {
            Origin::At(start) => span.placed(self.file, *start),
            Origin::Pieces(pieces) => pieces.place(span),
        }
    }
}

#[derive(Default)]
pub struct Program {
    pub entries: Vec<Entry>,
    /// The item that declares each name, and the name's span in it.
    table: FxHashMap<(Namespace, Arc<str>), (usize, Span)>,
    duplicates: Vec<(Span, Error)>,
}

pub struct Entry {
    pub placed: Placed,
    pub checked: Arc<Checked>,
    /// For each [`Part`], whether it or anything that it needs has an error.
    stopped: [bool; 3],
    /// For each [`Part`], its size with all calls written out.
    sizes: [u64; 3],
}

/// The part of an item that is a contract.
#[derive(Clone, Copy)]
pub struct Root {
    pub entry: usize,
    pub part: Part,
}

impl Program {
    pub fn new(items: Vec<Placed>, previous: &Self) -> Self {
        let mut program = Self::default();
        program.table.reserve(previous.table.len());
        let unchecked = Arc::<Checked>::default();
        for placed in items {
            program.entries.push(Entry {
                placed,
                checked: unchecked.clone(),
                stopped: [false; 3],
                sizes: [0; 3],
            });
            program.declare_last();
        }
        let earlier = previous.entries.iter();
        let mut run = Run {
            earlier: earlier
                .map(|e| (Arc::as_ptr(&e.placed.item), &e.checked))
                .collect(),
            visits: vec![Visit::New; program.entries.len()],
            program: &mut program,
        };
        (0..run.visits.len()).for_each(|entry| run.ensure(entry));
        program
    }

    fn declare_last(&mut self) {
        let entry = self.entries.len() - 1;
        let placed = self.entries[entry].placed.clone();
        each_name(&placed.item, |namespace, name| {
            let key = (namespace, name.text.clone());
            let (first, span) = *self.table.entry(key).or_insert((entry, name.span));
            if (first, span) != (entry, name.span) {
                let span = self.entries[first].placed.span(span);
                let twice = Error::DeclaredTwice {
                    name: name.text.clone(),
                    first: span,
                };
                self.duplicates.push((placed.span(name.span), twice));
                // Either could be the one that was meant.
                self.entries[first].stopped = [true; 3];
                self.entries[entry].stopped = [true; 3];
            }
        });
    }

    pub fn find(&self, namespace: Namespace, name: &Arc<str>) -> Option<usize> {
        self.table
            .get(&(namespace, name.clone()))
            .map(|&(entry, _)| entry)
    }

    /// Whether no error stops the contract.
    pub fn can_lower(&self, root: Root) -> bool {
        !self.entries[root.entry].stopped[root.part as usize] && !self.is_too_large(root)
    }

    fn is_too_large(&self, root: Root) -> bool {
        self.entries[root.entry].sizes[root.part as usize] > INLINED_SIZE
    }
}

impl Entry {
    /// The part that a use of its name needs.
    pub fn needed_part(&self) -> Part {
        match &self.placed.item.kind {
            ItemKind::Node(node) if node.body.is_some() => Part::Body,
            ItemKind::Node(_) => Part::Contract,
            _ => Part::Header,
        }
    }

    pub fn is_stopped(&self, part: Part) -> bool {
        self.stopped[part as usize]
    }
}

fn each_name(item: &Item, mut visit: impl FnMut(Namespace, &Name)) {
    match &item.kind {
        ItemKind::Constant { .. } => visit(Namespace::Value, &item.name),
        ItemKind::Node(node) => visit(node.namespace, &item.name),
        ItemKind::Type(ty) => {
            visit(Namespace::Type, &item.name);
            if let TypeKind::Enum(members) = &item.tree[*ty].kind {
                members
                    .iter()
                    .for_each(|member| visit(Namespace::Value, member));
            }
        }
        ItemKind::Skimmed {
            namespace, members, ..
        } => {
            visit(*namespace, &item.name);
            for &(namespace, ref member) in members {
                visit(namespace, member);
            }
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Visit {
    New,
    Open,
    Done,
}

/// Checks items in the order in which they need each other.
struct Run<'a> {
    program: &'a mut Program,
    earlier: FxHashMap<*const Item, &'a Arc<Checked>>,
    visits: Vec<Visit>,
}

impl Run<'_> {
    fn answer(&mut self, namespace: Namespace, name: &Arc<str>) -> Answer {
        let Some(entry) = self.program.find(namespace, name) else {
            return Answer::Missing;
        };
        self.ensure(entry);
        match self.visits[entry] {
            Visit::Done => Answer::Found(self.program.entries[entry].checked.interface.clone()),
            _ => Answer::Circular,
        }
    }

    fn ensure(&mut self, entry: usize) {
        if self.visits[entry] != Visit::New {
            return;
        }
        self.visits[entry] = Visit::Open;
        let item = self.program.entries[entry].placed.item.clone();
        let checked = with_stack(|| {
            // Asking in the old order meets other items just as a fresh check would.
            let still_holds = self
                .earlier
                .get(&Arc::as_ptr(&item))
                .copied()
                .filter(|earlier| {
                    (earlier.uses.iter())
                        .all(|((space, name, _), used)| self.answer(*space, name) == used.answer)
                });
            let lookup = &mut |namespace, name: &Arc<str>| self.answer(namespace, name);
            still_holds
                .cloned()
                .unwrap_or_else(|| Arc::new(check(&item, lookup)))
        });
        self.summarise(entry, checked);
        self.visits[entry] = Visit::Done;
    }

    fn summarise(&mut self, entry: usize, checked: Arc<Checked>) {
        let own = &self.program.entries[entry];
        let (mut stopped, mut sizes) = (own.stopped, checked.sizes);
        let errors = checked
            .problems
            .iter()
            .filter(|p| p.error.severity() == Severity::Error);
        for part in errors
            .map(|problem| problem.part)
            .chain(own.placed.item.faults.iter().copied())
        {
            stopped[part as usize] = true;
        }
        stopped[Part::Header as usize] |= matches!(own.placed.item.kind, ItemKind::Skimmed { .. });
        for ((namespace, name, part), used) in &checked.uses {
            let Some(other) = self.program.find(*namespace, name) else {
                continue;
            };
            let other = &self.program.entries[other];
            let needed = other.needed_part();
            stopped[*part as usize] |= other.stopped[needed as usize];
            if needed != Part::Header {
                let inlined = other.sizes[needed as usize]
                    .max(1)
                    .saturating_mul(used.count);
                sizes[*part as usize] = sizes[*part as usize].saturating_add(inlined);
            }
        }
        let own = &mut self.program.entries[entry];
        own.stopped = stopped.map(|part| part || stopped[Part::Header as usize]);
        (own.sizes, own.checked) = (sizes, checked);
    }
}
