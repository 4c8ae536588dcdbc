//! How places follow an edit.

use crate::source::{Diagnostic, Span};

/// `replaced` became `length` bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Change {
    pub replaced: Span,
    pub length: u32,
}

impl Change {
    /// Text typed at either end of a span stays outside it. A deleted span becomes empty.
    pub(super) fn shift(self, span: &mut Span) {
        let Span { file, start, end } = self.replaced;
        if span.file != file {
            return;
        }
        let after = |offset: u32| offset.max(end) - end + start + self.length;
        span.start = match span.start < end {
            true => span.start.min(start),
            false => after(span.start),
        };
        span.end = match span.end <= start {
            true => span.end.max(span.start),
            false => after(span.end),
        };
    }

    /// Its fixes were verified for another text, and go.
    pub(super) fn shift_diagnostic(self, diagnostic: &mut Diagnostic) {
        self.shift(&mut diagnostic.span);
        (diagnostic.related.iter_mut()).for_each(|(span, _)| self.shift(span));
        diagnostic.fixes.clear();
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::source::{FileId, Text};

    /// What the bracketed span of `marked` covers once the text has become `new`.
    fn moved(marked: &str, new: &str) -> String {
        let old = marked.replace(['[', ']'], "");
        let span = |start: usize, end: usize| Span {
            file: FileId(0),
            start: start as u32,
            end: end as u32,
        };
        let mut span_of_mark = span(marked.find('[').unwrap(), marked.find(']').unwrap() - 1);
        let (range, inserted) = Text::new(old).difference(new);
        let (replaced, length) = (span(range.start, range.end), inserted.len() as u32);
        Change { replaced, length }.shift(&mut span_of_mark);
        new[span_of_mark.range()].to_owned()
    }

    #[test]
    fn a_span_follows_its_text() {
        assert_eq!(moved("a [bc] d", "é a bc d"), "bc");
        assert_eq!(moved("a [bc] d", "a xbc d"), "bc");
        assert_eq!(moved("a [bc] d", "a bcx d"), "bc");
        assert_eq!(moved("a [bc] d", "a béc d"), "béc");
        assert_eq!(moved("a [bc] d", "ac d"), "c");
        assert_eq!(moved("a [bc] d", "a bd"), "b");
        assert_eq!(moved("a [bc] d", "ad"), "");
        assert_eq!(moved("[é]", "è"), "è");
    }
}
