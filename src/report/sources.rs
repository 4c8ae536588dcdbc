use std::sync::{Arc, LazyLock};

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
        self.0.get(&file).map_or("(unknown file)", |(path, _)| path)
    }

    pub fn paths(&self) -> impl Iterator<Item = &str> {
        self.0.values().map(|(path, _)| &**path)
    }

    pub fn text(&self, file: FileId) -> &Text {
        static EMPTY: LazyLock<Text> = LazyLock::new(|| Text::new(String::new()));
        self.0.get(&file).map_or(&EMPTY, |(_, text)| text)
    }

    /// The nearest span that lies in its file and splits no character. A front end's slip must
    /// not cost the user the whole report.
    pub(super) fn clamp(&self, span: Span) -> Span {
        let range = self.text(span.file).clamp(span.range());
        let (start, end) = (range.start as u32, range.end as u32);
        Span { start, end, ..span }
    }

    pub(super) fn region(&self, span: Span) -> Region {
        let span = self.clamp(span);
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
