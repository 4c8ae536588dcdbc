//! Excerpts of source text, ready for `annotate-snippets`.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Patch, Snippet};

use super::Sources;
use super::escape::{is_active, neutralise};
use crate::source::{Edit, FileId, Span, Text};

/// Of a longer clause, only the first lines are shown.
const MOST_LINES: u32 = 16;
const MOST_COMMENT_LINES: usize = 3;
/// In bytes, of the text on the lines of a patch.
const LONGEST_SURROUNDINGS: usize = 2000;
const KEPT_ON_EACH_SIDE: usize = 60;

pub struct Mark {
    pub kind: AnnotationKind,
    pub span: Span,
    pub label: Option<String>,
}

/// One snippet for each file, in the order of the marks.
pub fn marked(sources: &Sources, marks: &[Mark]) -> Vec<Snippet<'static, Annotation<'static>>> {
    let snippet = |excerpt: Excerpt| {
        let inside = marks.iter().filter(|mark| mark.span.file == excerpt.file);
        excerpt.snippet(sources).annotations(inside.map(|mark| {
            let label = mark.label.as_deref().map(neutralise);
            mark.kind
                .span(excerpt.locate(sources.clamp(mark.span)))
                .label(label)
        }))
    };
    let spans: Vec<Span> = marks.iter().map(|mark| mark.span).collect();
    excerpts(sources, &spans).map(snippet).collect()
}

pub fn patched(sources: &Sources, edits: &[Edit]) -> Vec<Snippet<'static, Patch<'static>>> {
    let snippet = |mut excerpt: Excerpt| {
        let file = excerpt.file;
        let inside = edits.iter().filter(|edit| edit.span.file == file);
        let is_cut = excerpt.narrow(
            sources.text(excerpt.file),
            inside.clone().map(|edit| edit.span),
        );
        let snippet = excerpt.snippet(sources);
        // The heading would give a column of the piece.
        let snippet = if is_cut {
            snippet.path(None::<&str>)
        } else {
            snippet
        };
        snippet.patches(inside.map(|edit| {
            let text = printable(&edit.text.replace("\r\n", "\n"));
            Patch::new(excerpt.locate(sources.clamp(edit.span)), text)
        }))
    };
    let spans: Vec<Span> = edits.iter().map(|edit| edit.span).collect();
    excerpts(sources, &spans).map(snippet).collect()
}

/// Marks that show a clause [whole]. If it is not one line within `width`, only its first word is
/// underlined.
pub fn clause(sources: &Sources, span: Span, width: usize) -> Vec<Mark> {
    let span = sources.clamp(span);
    let text = sources.text(span.file);
    let line = text.line_range(text.line_of(span.start));
    let mut underlined = span;
    if span.end as usize > line.end || line.len() > width {
        let word = text.slice(span).split(char::is_whitespace).next();
        underlined.end = span.start + word.map_or(0, str::len) as u32;
    }
    let underline = Mark {
        kind: AnnotationKind::Primary,
        span: underlined,
        label: None,
    };
    [underline]
        .into_iter()
        .chain(whole(sources, span))
        .collect()
}

/// Marks that show a statement with the comment above it, which often has its meaning in words.
pub fn whole(sources: &Sources, span: Span) -> impl Iterator<Item = Mark> {
    let span = sources.clamp(span);
    let text = sources.text(span.file);
    let (first, last) = (text.line_of(span.start), text.line_of(span.end));
    let above = (0..first).rev().take(MOST_COMMENT_LINES);
    let comments = above.take_while(|&line| is_comment(text, line));
    let lines = (first..=last.min(first + MOST_LINES)).chain(comments);
    lines.map(move |line| {
        let Range { start, end } = text.line_range(line);
        let (start, end) = (start as u32, end as u32);
        Mark {
            kind: AnnotationKind::Visible,
            span: Span { start, end, ..span },
            label: None,
        }
    })
}

fn is_comment(text: &Text, line: u32) -> bool {
    let line = text.as_str()[text.line_range(line)].trim();
    let has_words = line.chars().any(char::is_alphabetic);
    let is_block = |open, close| line.starts_with(open) && line.ends_with(close);
    let is_comment = line.starts_with("--") || is_block("(*", "*)") || is_block("/*", "*/");
    has_words && is_comment && !line.starts_with("--%")
}

/// The whole lines that hold all the spans of one file.
struct Excerpt {
    file: FileId,
    first_line: u32,
    bytes: Range<usize>,
}

fn excerpts(sources: &Sources, spans: &[Span]) -> impl Iterator<Item = Excerpt> {
    let mut hulls: Vec<Span> = Vec::new();
    for span in spans.iter().map(|&span| sources.clamp(span)) {
        match hulls.iter_mut().find(|hull| hull.file == span.file) {
            Some(hull) => {
                (hull.start, hull.end) = (hull.start.min(span.start), hull.end.max(span.end))
            }
            None => hulls.push(span),
        }
    }
    hulls.into_iter().map(|hull| {
        let text = sources.text(hull.file);
        let first_line = text.line_of(hull.start);
        let end = text.line_range(text.line_of(hull.end)).end;
        Excerpt {
            file: hull.file,
            first_line,
            bytes: text.line_range(first_line).start..end,
        }
    })
}

impl Excerpt {
    /// Drops the far ends of very long lines, which the renderer shortens only round a mark.
    fn narrow(&mut self, text: &Text, spans: impl Iterator<Item = Span> + Clone) -> bool {
        let start = spans
            .clone()
            .map(|span| span.start as usize)
            .min()
            .unwrap_or(0);
        let end = spans.map(|span| span.end as usize).max().unwrap_or(0);
        let is_long = self.bytes.len() > end - start + LONGEST_SURROUNDINGS;
        if is_long {
            let first = start
                .saturating_sub(KEPT_ON_EACH_SIDE)
                .max(self.bytes.start);
            self.bytes = text.clamp(first..(end + KEPT_ON_EACH_SIDE).min(self.bytes.end));
        }
        is_long
    }

    fn snippet<T: Clone>(&self, sources: &Sources) -> Snippet<'static, T> {
        let text = &sources.text(self.file).as_str()[self.bytes.clone()];
        Snippet::source(printable(text) + "\n")
            .line_start(self.first_line as usize + 1)
            .path(neutralise(sources.path(self.file)))
    }

    fn locate(&self, span: Span) -> Range<usize> {
        let inside = |at: u32| (at as usize).min(self.bytes.end) - self.bytes.start;
        inside(span.start)..inside(span.end)
    }
}

/// Deals with what the renderer does not: a lone CR and control characters beyond ASCII.
/// Every byte offset stays the same.
fn printable(text: &str) -> String {
    let stand_in = |(at, character): (usize, char)| match character.len_utf8() {
        1 if character == '\r' && !text[at + 1..].starts_with('\n') => '\n',
        2 if is_active(character) => '¿',
        3 if is_active(character) => '\u{fffd}',
        _ => character,
    };
    text.char_indices().map(stand_in).collect()
}
