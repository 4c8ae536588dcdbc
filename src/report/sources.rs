use std::sync::Arc;

use rustc_hash::FxHashMap;

use crate::source::{Column, FileId, Span, Text};

/// The files that a report's spans lie in, each with the path to show for it.
#[derive(Default)]
pub struct Sources(FxHashMap<FileId, (String, Arc<Text>)>);

/// Lines and columns start at 1, and columns count characters.
pub struct Region {
    pub line: u32,
    pub column: u32,
    pub end_line: u32,
    pub end_column: u32,
}

impl Sources {
    pub fn add(&mut self, file: FileId, source: impl FnOnce() -> (String, Arc<Text>)) {
        self.0.entry(file).or_insert_with(source);
    }

    pub fn path(&self, file: FileId) -> &str {
        &self.0[&file].0
    }

    pub fn text(&self, file: FileId) -> &Text {
        &self.0[&file].1
    }

    pub(super) fn region(&self, span: Span) -> Region {
        let position = |offset| self.text(span.file).position(offset, Column::Characters);
        let (start, end) = (position(span.start), position(span.end));
        Region {
            line: start.line + 1,
            column: start.column + 1,
            end_line: end.line + 1,
            end_column: end.column + 1,
        }
    }
}
