//! What the margins of a `.fret` file say: where each declaration starts, and where its notes do.

use std::ops::Range;

use super::super::component::{LABELS, Note};
use crate::source::{Code, Diagnostic, Span};
use crate::typing::{Token, TokenClass};

const TAB_WIDTH: usize = 4;

/// Each line without its ending, and where it starts.
fn lines(text: &str) -> impl Iterator<Item = (usize, &str)> {
    let mut start = 0;
    text.split_inclusive(['\n', '\r']).filter_map(move |line| {
        let own = start;
        start += line.len();
        let ends_pair = line == "\n" && text[..own].ends_with('\r');
        (!ends_pair).then(|| (own, line.trim_end_matches(['\n', '\r'])))
    })
}

pub fn line_ending(text: &str) -> &'static str {
    match text.find(['\n', '\r']).map(|at| &text[at..]) {
        Some(rest) if rest.starts_with("\r\n") => "\r\n",
        Some(rest) if rest.starts_with('\r') => "\r",
        _ => "\n",
    }
}

/// An editor may pass a byte-order mark on.
pub fn without_mark(text: &str) -> &str {
    text.trim_start_matches('\u{feff}')
}

pub fn starts_declaration(text: &str) -> bool {
    let text = without_mark(text);
    text.starts_with(|first: char| !first.is_whitespace()) && !text.starts_with("//")
}

/// They cover the text. All but the first start with a declaration.
pub fn chunks(text: &str) -> Vec<Range<usize>> {
    let starts = lines(text).filter(|&(start, line)| start > 0 && starts_declaration(line));
    let mut start = 0;
    let ends = starts.map(|(start, _)| start).chain([text.len()]);
    ends.map(|end| std::mem::replace(&mut start, end)..end)
        .collect()
}

pub fn last_declaration(text: &str) -> &str {
    let starts = text
        .rmatch_indices(['\n', '\r'])
        .map(|(at, _)| &text[at + 1..]);
    without_mark(
        starts
            .into_iter()
            .find(|rest| starts_declaration(rest))
            .unwrap_or(text),
    )
}

fn indentation(line: &str) -> usize {
    let margin = line.chars().take_while(|one| one.is_whitespace());
    margin
        .map(|one| if one == '\t' { TAB_WIDTH } else { 1 })
        .sum()
}

/// The label with which `line` starts, and the rest of the line after its colon.
fn labelled(line: &str) -> Option<(&'static str, &str)> {
    let (word, rest) = line.split_once(':')?;
    let label = LABELS
        .into_iter()
        .find(|one| one.eq_ignore_ascii_case(word.trim()))?;
    Some((label, rest))
}

/// Whether a line of code that reads like this would be taken for a note.
pub fn is_label(line: &str) -> bool {
    labelled(line).is_some()
}

/// The notes at the end of a declaration.
#[derive(Default)]
pub struct Notes {
    /// Where they start, and the code ends.
    pub start: usize,
    pub notes: Vec<Note>,
    pub tokens: Vec<Token>,
    pub errors: Vec<Diagnostic>,
    /// Where the comments at the left margin start that end the chunk, and are about the next.
    pub closing_comments: usize,
}

impl Notes {
    pub fn of(chunk: &str) -> Self {
        let mut all: Vec<(usize, &str)> = lines(chunk).collect();
        let closing = all
            .iter()
            .rev()
            .take_while(|(_, line)| line.starts_with("//"));
        let closing_comments = closing.last().map_or(chunk.len(), |&(start, _)| start);
        let first = all.iter().skip(1).position(|(_, line)| is_label(line));
        all.drain(..first.map_or(all.len(), |at| at + 1));
        let mut notes = Self {
            start: all.first().map_or(chunk.len(), |&(start, _)| start),
            closing_comments,
            ..Self::default()
        };
        let mut rest = &all[..];
        while let Some((&(start, line), later)) = rest.split_first() {
            rest = later;
            if let Some((label, first)) = labelled(line) {
                let is_inside = |(_, own): &&(usize, &str)| {
                    own.trim().is_empty() || indentation(own) > indentation(line)
                };
                let inside;
                (inside, rest) = later.split_at(later.iter().take_while(is_inside).count());
                notes.add(label, (start, line), first, inside);
            } else if line.trim_start().starts_with("//") {
                notes.mark(TokenClass::Comment, start, line);
            } else if !line.trim().is_empty() {
                let message = "this line follows a note, but is no part of it";
                let hint = "indent it further than the note's label, or move it above the notes";
                let error = Diagnostic::error(Code::Syntax, trimmed(start, line), message);
                notes.errors.push(error.with_hint(hint));
            }
        }
        notes
    }

    fn mark(&mut self, class: TokenClass, start: usize, text: &str) {
        let span = trimmed(start, text);
        (self.tokens).extend((span.start < span.end).then_some(Token { span, class }));
    }

    /// `first` is what follows the label on its `line`.
    fn add(
        &mut self,
        label: &'static str,
        (start, line): (usize, &str),
        first: &str,
        later: &[(usize, &str)],
    ) {
        let after_colon = line.len() - first.len();
        self.mark(TokenClass::Annotation, start, &line[..after_colon - 1]);
        let own = [(start + after_colon, first)]
            .into_iter()
            .chain(later.iter().copied());
        let written: Vec<(usize, &str)> = own.filter(|(_, line)| !line.trim().is_empty()).collect();
        let (Some(&opening), Some(&closing)) = (written.first(), written.last()) else {
            return;
        };
        // The blanks at the end belong to it, so that nothing is completed there.
        let span = Span::relative(
            trimmed(opening.0, opening.1).start,
            trimmed(closing.0, closing.1).end,
        );
        self.tokens.push(Token {
            span: Span::relative(span.start, (closing.0 + closing.1.len()) as u32),
            class: TokenClass::Comment,
        });
        let blanks = |line: &str| line.chars().take_while(|one| one.is_whitespace()).count();
        let filled = later.iter().filter(|(_, line)| !line.trim().is_empty());
        let margin = filled.map(|(_, line)| blanks(line)).min().unwrap_or(0);
        let mut text = first.trim().to_owned();
        for (_, line) in later {
            text.push('\n');
            text.extend(line.trim_end().chars().skip(margin));
        }
        let text = text.trim().to_owned();
        self.notes.push(Note { label, text, span });
    }
}

/// The place of `text`, which lies at `start`, without the blanks around it.
pub fn trimmed(start: usize, text: &str) -> Span {
    let start = start + text.len() - text.trim_start().len();
    Span::relative(start as u32, (start + text.trim().len()) as u32)
}
