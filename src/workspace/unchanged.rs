//! Finds the items that mean what they did in an earlier analysis, and where their text has gone.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::analysis::Analysis;
use super::source_file::SourceFile;
use crate::source::{FileId, Span, Text};
use crate::syntax::tree::ItemKind;
use crate::typing::program::{Entry, Program};

/// An analysis with the texts that it was made from.
pub struct Basis {
    pub analysis: Arc<Analysis>,
    texts: FxHashMap<FileId, Arc<Text>>,
}

impl Basis {
    pub fn new(analysis: &Arc<Analysis>, files: &[SourceFile]) -> Self {
        let text = |&(file, _): &(FileId, u64)| (file, Arc::clone(&files[file.0 as usize].text));
        Self {
            texts: analysis.sources.iter().map(text).collect(),
            analysis: Arc::clone(analysis),
        }
    }

    fn program(&self) -> &Program {
        self.analysis.model.program()
    }

    /// The whole lines of an item, and all that lowering may read of the text round it.
    fn surroundings(&self, entry: &Entry) -> Option<(Span, (&str, u32, &str))> {
        let item = entry.placed.span(entry.placed.item.span);
        let text = self.texts.get(&item.file)?;
        let lines = Span {
            start: text.line_range(text.line_of(item.start)).start as u32,
            end: text.line_range(text.line_of(item.end)).end as u32,
            ..item
        };
        let column = item.start - lines.start;
        Some((lines, (text.slice(lines), column, text.line_ending())))
    }
}

#[derive(Default)]
pub struct Unchanged {
    /// For each entry of the new program, its number in the old one, unless it or anything that it
    /// uses has changed.
    old_entries: Vec<Option<usize>>,
    /// The old lines of items, in order, each with its new start.
    moves: Vec<(Span, u32)>,
}

impl Unchanged {
    pub fn between(old: &Basis, new: &Basis) -> Self {
        let identity = |entry: &Entry| Arc::as_ptr(&entry.placed.item);
        let numbered = old.program().entries.iter().enumerate();
        let known: FxHashMap<_, _> = numbered.map(|(at, one)| (identity(one), at)).collect();
        let mut moves = Vec::new();
        let old_entry = |entry: &Entry| {
            let at = *known.get(&identity(entry))?;
            let (from, before) = old.surroundings(&old.program().entries[at])?;
            let (to, after) = new.surroundings(entry)?;
            (from.file == to.file && before == after).then(|| {
                moves.push((from, to.start));
                at
            })
        };
        let old_entries = new.program().entries.iter().map(old_entry).collect();
        moves.sort_unstable();
        let mut unchanged = Self { old_entries, moves };
        unchanged.drop_users_of_changes(old.program(), new.program());
        let constants = dependent_constants(new.program()).map(|at| unchanged.old_entry(at));
        match constants.eq(dependent_constants(old.program()).map(Some)) {
            true => unchanged,
            false => Self::default(),
        }
    }

    fn drop_users_of_changes(&mut self, old: &Program, new: &Program) {
        let mut users = vec![Vec::new(); new.entries.len()];
        let mut changed = Vec::new();
        for (user, entry) in new.entries.iter().enumerate() {
            for (namespace, name, _) in entry.checked.uses.keys() {
                let used = new.find(*namespace, name);
                used.into_iter().for_each(|used| users[used].push(user));
                if used.map(|used| self.old_entries[used]) != old.find(*namespace, name).map(Some) {
                    changed.push(user);
                }
            }
        }
        while let Some(entry) = changed.pop() {
            self.old_entries[entry] = None;
            changed.append(&mut users[entry]);
        }
    }

    pub fn old_entry(&self, entry: usize) -> Option<usize> {
        *self.old_entries.get(entry)?
    }

    /// Where an old span is now, if it lies in an item whose text has only moved.
    pub fn moved(&self, span: Span) -> Option<Span> {
        let key = |span: Span| (span.file, span.start);
        let after = (self.moves).partition_point(|&(lines, _)| key(lines) <= key(span));
        let &(lines, start) = self.moves[..after].last()?;
        (lines.file == span.file && span.end <= lines.end).then(|| Span {
            start: span.start - lines.start + start,
            end: span.end - lines.start + start,
            ..span
        })
    }
}

/// The free constants whose types name something. They bear on contracts that never use them.
fn dependent_constants(program: &Program) -> impl Iterator<Item = usize> {
    (0..program.entries.len()).filter(|&at| {
        let entry = &program.entries[at];
        matches!(
            entry.placed.item.kind,
            ItemKind::Constant { value: None, .. }
        ) && !entry.checked.uses.is_empty()
    })
}
