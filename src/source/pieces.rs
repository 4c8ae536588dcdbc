//! Spans that stay true while their text moves.

use std::sync::atomic::{AtomicU32, Ordering};

use rustc_hash::FxHashMap;

use super::{FileId, Span};

/// Where pieces of text lie now. A span in a piece has the piece's id in place of a file's, and
/// counts from the piece's start. So one tree can hold spans of many pieces, and outlive edits.
#[derive(Debug, Default)]
pub struct Pieces(FxHashMap<FileId, (FileId, u32)>);

impl Pieces {
    /// An id that no file and no other piece has.
    pub fn new_id() -> FileId {
        static NEXT: AtomicU32 = AtomicU32::new(0);
        FileId(NEXT.fetch_add(1, Ordering::Relaxed) | 1 << 31)
    }

    pub fn add(&mut self, piece: FileId, file: FileId, start: u32) {
        self.0.insert(piece, (file, start));
    }

    /// The place in a file. A span that is one already stays as it is.
    pub fn place(&self, span: Span) -> Span {
        (self.0.get(&span.file)).map_or(span, |&(file, start)| span.placed(file, start))
    }
}
