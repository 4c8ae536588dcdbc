//! Folds and documentation, from the comments and blocks that a language finds.

use crate::source::{Span, Text};
use crate::typing::{Definition, Fold, FoldKind};

pub fn folds_of(text: &Text, blocks: &[Span], comments: &[Span]) -> Vec<Fold> {
    let of = |kind| move |&span: &Span| Fold { span, kind };
    let mut folds: Vec<Fold> = blocks.iter().map(of(FoldKind::Code)).collect();
    folds.extend(comments.iter().map(of(FoldKind::Comment)));
    folds.retain(|fold| text.line_of(fold.span.start) < text.line_of(fold.span.end));
    folds.sort_by_key(|fold| fold.span.start);
    folds.dedup();
    folds
}

/// Comments that stand alone on adjacent lines are one.
pub fn runs(text: &Text, comments: Vec<Span>) -> Vec<Span> {
    let mut runs: Vec<Span> = Vec::new();
    for comment in comments {
        match runs.last_mut() {
            Some(run)
                if starts_line(text, run.start) && are_adjacent(text, run.end, comment.start) =>
            {
                run.end = comment.end
            }
            _ => runs.push(comment),
        }
    }
    runs
}

fn starts_line(text: &Text, offset: u32) -> bool {
    let line = text.line_range(text.line_of(offset));
    text.slice(Span::relative(line.start as u32, offset))
        .trim_end()
        .is_empty()
}

/// Whether there is nothing but white space between two places, and no empty line.
fn are_adjacent(text: &Text, end: u32, start: u32) -> bool {
    text.slice(Span::relative(end, start)).trim().is_empty()
        && text.line_of(start) <= text.line_of(end) + 1
}

pub fn comment_on(text: &Text, comments: &[Span], definition: &Definition) -> Option<String> {
    let name = definition.name_span;
    let line = text.line_of(definition.span.start);
    let before = Span::relative(text.line_range(line).start as u32, definition.span.start);
    // What stands above a node's first line is about the node, and not about its parameters.
    let shares_line = definition
        .parent
        .is_some_and(|parent| text.line_of(parent.start) == line);
    let above = comments.iter().find(|comment| {
        !shares_line
            && comment.end <= before.start
            && are_adjacent(text, comment.end, before.start)
            && starts_line(text, comment.start)
    });
    let after = comments
        .iter()
        .find(|c| c.start >= name.end && text.line_of(c.start) == text.line_of(name.end));
    let plain = plain_text(text.slice(*above.or(after)?));
    (!plain.is_empty()).then_some(plain)
}

fn plain_text(comment: &str) -> String {
    let lines = comment
        .lines()
        .flat_map(|line| line.split('\r'))
        .map(|line| {
            let line = line.trim();
            let line = ["(*", "/*", "//"]
                .iter()
                .find_map(|open| line.strip_prefix(open))
                .unwrap_or(line);
            let line = ["*)", "*/"]
                .iter()
                .find_map(|close| line.strip_suffix(close))
                .unwrap_or(line);
            let line = if line.starts_with("--") {
                line.trim_start_matches('-')
            } else {
                line
            };
            line.trim_start_matches('*').trim()
        });
    lines.collect::<Vec<_>>().join("\n").trim().to_owned()
}
