use crate::contract::Role;
use crate::source::Span;
use crate::typing::{SymbolKind, TokenClass};
use crate::workspace::Snapshot;

#[derive(Clone, Copy)]
pub enum Colour {
    Plain(TokenClass),
    Name {
        kind: SymbolKind,
        role: Option<Role>,
        declares: bool,
    },
}

/// The tokens that meet `within`, in text order. None is empty or spans lines.
pub fn highlight(snapshot: &Snapshot, within: Span) -> Vec<(Span, Colour)> {
    let (text, index) = (snapshot.text(within.file), snapshot.index(within.file));
    let mut pieces = Vec::new();
    for token in snapshot.tokens(within.file) {
        if token.span.end < within.start || token.span.start > within.end {
            continue;
        }
        let named = match token.class {
            TokenClass::Name => index.target_at(token.span.start),
            _ => None,
        };
        let colour = named.and_then(|(span, target)| {
            let definition = snapshot.definition(target)?;
            Some(Colour::Name {
                kind: definition.kind,
                role: definition.role,
                declares: span == target,
            })
        });
        let mut start = token.span.start;
        for line in text.slice(token.span).split(['\r', '\n']) {
            let end = start + line.len() as u32;
            if start < end {
                let span = Span {
                    start,
                    end,
                    ..within
                };
                pieces.push((span, colour.unwrap_or(Colour::Plain(token.class))));
            }
            start = end + 1;
        }
    }
    pieces
}
