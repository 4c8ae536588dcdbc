use std::ops::Range;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct FileId(pub u32);

/// A range of bytes in a file's decoded text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Span {
    pub file: FileId,
    pub start: u32,
    pub end: u32,
}

impl Span {
    /// A span that counts from the start of a piece of text, until it is [placed](Self::placed).
    pub fn relative(start: u32, end: u32) -> Self {
        let file = FileId::default();
        Self { file, start, end }
    }

    /// This relative span in the file, given where its piece of text starts.
    pub fn placed(self, file: FileId, origin: u32) -> Self {
        let (start, end) = (origin + self.start, origin + self.end);
        Self { file, start, end }
    }

    pub fn range(self) -> Range<usize> {
        self.start as usize..self.end as usize
    }

    /// Whether a cursor at `offset` is in this span or at either end of it.
    pub fn touches(self, offset: u32) -> bool {
        self.start <= offset && offset <= self.end
    }
}
