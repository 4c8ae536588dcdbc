//! Finds the place for a new assumption.

use crate::contract::Insertion;
use crate::lower::{Env, Lowerer, Lowering, ROOT};
use crate::source::{Span, Text};
use crate::syntax::tree::{ItemKind, Part, Statement, StatementKind};

pub fn find_place(lowerer: &mut Lowerer) -> Lowering<()> {
    lowerer.contract.insertion = place(lowerer);
    Ok(())
}

fn place(lowerer: &Lowerer) -> Option<Insertion> {
    use StatementKind::*;
    let (env, statements) = (Env::of(ROOT), lowerer.statements(ROOT));
    // A component's statements include those that it inherits.
    let whole = lowerer.entry(env).placed.item.span;
    let is_own = |s: &&Statement| s.span.file == whole.file && whole.touches(s.span.start);
    let own = || statements.iter().filter(is_own);
    let first = |test: fn(&StatementKind) -> bool| own().find(|s| test(&s.kind));
    let anchor: Option<&Statement> = match lowerer.instances[ROOT].part {
        Part::Body => {
            first(|kind| matches!(kind, Assume(_))).or(first(|kind| !matches!(kind, Declare(..))))
        }
        _ => first(|kind| matches!(kind, Guarantee(_) | Mode { .. } | Import { .. }))
            .or(own().next()),
    };
    let ItemKind::Node(node) = &lowerer.entry(env).placed.item.kind else {
        return None;
    };
    let span = lowerer.placed(
        env,
        anchor.map_or(node.signature, |statement| statement.span),
    );
    let text = (lowerer.texts)(span.file);
    let newline = text.line_ending();
    let line = text.line_range(text.line_of(span.start)).start as u32;
    let indent = text.slice(Span {
        start: line,
        end: span.start,
        ..span
    });
    let (start, before, after) = match anchor {
        None if node.contract.is_some() => return None,
        None => (
            span.end,
            format!("{newline}(*@contract{newline}  "),
            format!("{newline}*)"),
        ),
        Some(_) if indent.trim().is_empty() => {
            let start = above_comments(&text, text.line_of(span.start));
            (start, indent.to_owned(), newline.to_owned())
        }
        Some(_) => (span.start, String::new(), " ".to_owned()),
    };
    let at = Span {
        start,
        end: start,
        ..span
    };
    Some(Insertion { at, before, after })
}

/// The start of `line`, or of the comments just above it, which must stay with their statement.
fn above_comments(text: &Text, line: u32) -> u32 {
    let is_comment = |&line: &u32| {
        let content = text.as_str()[text.line_range(line)].trim_start();
        content.starts_with("--") && !content.starts_with("--%") && !content.contains('*')
    };
    let first = (0..line).rev().take_while(is_comment).last();
    text.line_range(first.unwrap_or(line)).start as u32
}
