//! Lays out Lustre, one declaration at a time.
//!
//! The printer sees stand-ins for the lexemes, and only the white space between them is taken
//! from its output. So nothing else can change.

mod clause;
mod expression;
mod printer;
mod spacing;
mod statement;
#[cfg(test)]
mod tests;

use pretty::Arena;

use super::file::{Chunk, File};
use super::lexer::{Lexeme, lex};
use super::token::Token;
use crate::source::{Edit, FileId, Severity, Span, Text};
use crate::syntax::tree::ItemKind;
use printer::{Printer, STAND_IN};

const WIDTH: usize = 100;

pub fn edits(file: FileId, text: &str) -> Vec<Edit> {
    let newline = Text::new(text.to_owned()).line_ending();
    let mut edits = Vec::new();
    for chunk in File::parse(text).chunks.iter().filter(|one| is_read(one)) {
        let lexemes = chunk.lexemes(text);
        let Some(gaps) = gaps(chunk, &lexemes, text) else {
            continue;
        };
        let starts = [chunk.start]
            .into_iter()
            .chain(lexemes.iter().map(|l| l.end));
        let ends = (lexemes.iter().map(|l| l.start)).chain([chunk.start + chunk.len]);
        for ((start, end), gap) in starts.zip(ends).zip(gaps) {
            let (span, new) = (Span { file, start, end }, gap.replace('\n', newline));
            let old = &text[span.range()];
            // The lexer also skips such things as an end-of-file mark.
            if old != new && old.chars().all(char::is_whitespace) {
                edits.push(Edit { span, text: new });
            }
        }
    }
    edits
}

fn is_read(chunk: &Chunk) -> bool {
    let is_skimmed = |kind: &ItemKind| matches!(kind, ItemKind::Skimmed { .. });
    (chunk.diagnostics.iter()).all(|found| found.severity != Severity::Error)
        && !chunk.items.iter().any(|item| is_skimmed(&item.kind))
}

/// The white space before each lexeme, and after the last. `None` leaves the chunk as it is.
fn gaps(chunk: &Chunk, lexemes: &[Lexeme], text: &str) -> Option<Vec<String>> {
    let last = lexemes.last()?;
    let arena = Arena::new();
    let mut printed = String::new();
    let layout = Printer::new(&arena, lexemes, text)?.declaration();
    layout.render_fmt(WIDTH, &mut printed).ok()?;
    let mut rest = printed.trim_start();
    let mut gaps = Vec::new();
    for &lexeme in lexemes {
        let (gap, after) = rest.split_at(rest.find(STAND_IN)?);
        rest = after.get(printer::width(lexeme, text)..)?;
        // An empty line has no indentation.
        let indent = gap.rsplit('\n').next().unwrap_or_default();
        gaps.push("\n".repeat(gap.matches('\n').count()) + indent);
    }
    let end = (chunk.start + chunk.len) as usize;
    let after = match printer::line_breaks(&text[last.end as usize..end]) {
        _ if end == text.len() => "\n",
        0 if last.token == Token::Comment => " ",
        0 | 1 => "\n",
        _ => "\n\n",
    };
    gaps.push(after.to_owned());
    let words = || lexemes.iter().map(|lexeme| lexeme.text(text));
    let pieces = gaps.iter().zip(words().chain([""]));
    let new: String = pieces.flat_map(|(gap, word)| [gap, word]).collect();
    // Two lexemes that touch may be read as one.
    let is_same = lex(&new).map(|lexeme| lexeme.text(&new)).eq(words());
    is_same.then_some(gaps)
}
