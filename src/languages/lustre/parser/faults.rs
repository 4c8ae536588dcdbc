//! Decides which parts of which items a syntax error stops.

use super::Input;
use super::error::is_stray;
use crate::languages::lustre::{Lexeme, Token};
use crate::syntax::grammar::Mistake;
use crate::syntax::tree::{Item, ItemKind, Part};

/// Counts every mistake, also those that get no diagnostic of their own.
pub fn mark_mistakes(items: &mut [Item], mistakes: &[Mistake], input: &Input) {
    for mistake in mistakes {
        let (before, rest) = input.lexemes.split_at(mistake.at);
        if !is_stray(mistake) || continues_node(rest, input.text) {
            before
                .last()
                .into_iter()
                .for_each(|last| mark(items, last.start));
            rest.first()
                .into_iter()
                .for_each(|found| mark(items, found.start));
        }
    }
}

/// Whether text after the end of a node looks like more of it, cut off by an early `*)` or `tel`.
fn continues_node(rest: &[Lexeme], text: &str) -> bool {
    use Token::*;
    let belongs = |lexeme: &Lexeme| {
        matches!(
            lexeme.token,
            Property | Assert | Realizable | CloseAnnotation | Tel
        ) || matches!(lexeme.text(text), "assume" | "guarantee" | "noc")
    };
    rest.iter().any(belongs) && rest.iter().all(|lexeme| lexeme.token != Returns)
}

pub fn mark(items: &mut [Item], offset: u32) {
    let first = items.partition_point(|item| item.span.end < offset);
    // `type a, b = …` makes several items of one text.
    let holders = items[first..].iter_mut();
    for item in holders.take_while(|item| item.span.start <= offset) {
        let part = part_at(item, offset);
        if !item.faults.contains(&part) {
            item.faults.push(part);
        }
    }
}

fn part_at(item: &Item, offset: u32) -> Part {
    let ItemKind::Node(node) = &item.kind else {
        return Part::Header;
    };
    let holds = |&part: &Part| node.block(part).is_some_and(|b| b.span.touches(offset));
    [Part::Body, Part::Contract]
        .into_iter()
        .find(holds)
        .unwrap_or(Part::Header)
}
