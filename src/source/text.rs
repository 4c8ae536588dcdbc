use std::ops::Range;

use super::Span;

/// A file's text with its line index. A line ends with LF, CRLF or a lone CR.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Text {
    text: String,
    line_starts: Vec<u32>,
}

/// Both numbers start at 0.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

/// What a column counts.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Column {
    Bytes,
    Characters,
    Utf16,
}

impl Column {
    fn width(self, character: char) -> u32 {
        match self {
            Self::Bytes => character.len_utf8() as u32,
            Self::Characters => 1,
            Self::Utf16 => character.len_utf16() as u32,
        }
    }
}

impl Text {
    pub fn new(text: String) -> Self {
        let later = line_starts(&text, 0..text.len());
        let line_starts = std::iter::once(0).chain(later).collect();
        Self { text, line_starts }
    }

    pub fn as_str(&self) -> &str {
        &self.text
    }

    /// The text of `span`, or nothing if it does not fit this text.
    pub fn slice(&self, span: Span) -> &str {
        self.text.get(span.range()).unwrap_or_default()
    }

    /// The bytes of a line, without its ending. A line past the last is empty, at the very end.
    pub fn line_range(&self, line: u32) -> Range<usize> {
        let start_of = |line: usize| {
            (self.line_starts.get(line)).map_or(self.text.len(), |&start| start as usize)
        };
        let start = start_of(line as usize);
        let content = self.text[start..start_of(line as usize + 1)].trim_end_matches(['\r', '\n']);
        start..start + content.len()
    }

    pub fn line_of(&self, offset: u32) -> u32 {
        self.line_starts.partition_point(|&start| start <= offset) as u32 - 1
    }

    /// An offset past the end, or inside a character or a line ending, moves back.
    pub fn position(&self, offset: u32, unit: Column) -> Position {
        let line = self.line_of(offset);
        let range = self.line_range(line);
        let end = self.boundary(range.end.min(offset as usize));
        let before = &self.text[range.start..end];
        let column = match before.is_ascii() {
            true => before.len() as u32,
            false => before.chars().map(|c| unit.width(c)).sum(),
        };
        Position { line, column }
    }

    /// A position past the end of its line or of the text, or inside a character, moves back.
    pub fn offset(&self, position: Position, unit: Column) -> u32 {
        let range = self.line_range(position.line);
        let mut column = 0;
        for (at, character) in self.text[range.clone()].char_indices() {
            column += unit.width(character);
            if column > position.column {
                return (range.start + at) as u32;
            }
        }
        range.end as u32
    }

    /// The ending of the first line, or LF if there is only one line.
    pub fn line_ending(&self) -> &'static str {
        match self.text.as_bytes()[self.line_range(0).end..] {
            [b'\r', b'\n', ..] => "\r\n",
            [b'\r', ..] => "\r",
            _ => "\n",
        }
    }

    /// The nearest range that lies in the text and splits no character.
    pub fn clamp(&self, range: Range<usize>) -> Range<usize> {
        let start = self.boundary(range.start);
        start..self.boundary(range.end).max(start)
    }

    /// Replaces the [clamped](Self::clamp) range, and scans only the new text for line endings.
    pub fn replace(&mut self, range: Range<usize>, new: &str) {
        let range = self.clamp(range);
        self.text.replace_range(range.clone(), new);
        // The byte before the range may be a CR that gains or loses its LF.
        let from = range.start.saturating_sub(1);
        let first = (self.line_starts).partition_point(|&start| start as usize <= from);
        let last = (self.line_starts).partition_point(|&start| start as usize <= range.end);
        for start in &mut self.line_starts[last..] {
            *start = *start - range.len() as u32 + new.len() as u32;
        }
        let scanned = line_starts(&self.text, from..range.start + new.len());
        self.line_starts.splice(first..last, scanned);
    }

    /// The smallest replacement that turns this text into `new`.
    pub fn difference<'a>(&self, new: &'a str) -> (Range<usize>, &'a str) {
        let (old, is_same) = (&self.text, |(a, b): &(u8, u8)| a == b);
        let start = self.boundary(old.bytes().zip(new.bytes()).take_while(is_same).count());
        let from_end = old[start..].bytes().rev().zip(new[start..].bytes().rev());
        let mut kept = from_end.take_while(is_same).count();
        while !old.is_char_boundary(old.len() - kept) {
            kept -= 1;
        }
        (start..old.len() - kept, &new[start..new.len() - kept])
    }

    fn boundary(&self, offset: usize) -> usize {
        (0..=offset.min(self.text.len()))
            .rfind(|&at| self.text.is_char_boundary(at))
            .unwrap_or(0)
    }
}

/// The starts of the lines that follow the endings in `range`.
fn line_starts(text: &str, range: Range<usize>) -> impl Iterator<Item = u32> {
    let bytes = text.as_bytes();
    let ends_line = move |&at: &usize| {
        bytes[at] == b'\n' || bytes[at] == b'\r' && bytes.get(at + 1) != Some(&b'\n')
    };
    range.filter(ends_line).map(|at| at as u32 + 1)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn columns_count_in_each_unit_and_clamp() {
        let text = Text::new("a\r\né𝔸x\rb\n".into());
        for (unit, column) in [
            (Column::Bytes, 6),
            (Column::Characters, 2),
            (Column::Utf16, 3),
        ] {
            assert_eq!(text.position(9, unit), Position { line: 1, column });
            assert_eq!(text.offset(Position { line: 1, column }, unit), 9);
        }
        let offset = |line, column| text.offset(Position { line, column }, Column::Utf16);
        assert_eq!([offset(0, 9), offset(1, 2), offset(2, 0)], [1, 5, 11]);
        assert_eq!(offset(u32::MAX, u32::MAX), 13);
        assert_eq!(text.position(99, Column::Bytes).line, 3);
        assert_eq!(text.line_ending(), "\r\n");
    }

    #[test]
    fn edits_keep_the_line_index_right() {
        let mut random = fastrand::Rng::with_seed(1);
        let mut text = Text::new(String::new());
        for _ in 0..5000 {
            let new: String = (0..random.usize(..4))
                .map(|_| ['a', 'é', '\r', '\n'][random.usize(..4)])
                .collect();
            let start = random.usize(..text.as_str().len() + 2);
            text.replace(start..start + random.usize(..5), &new);
            assert_eq!(text, Text::new(text.as_str().into()));
        }
    }
}
