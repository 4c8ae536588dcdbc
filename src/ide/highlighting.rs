use rustc_hash::FxHashMap;

use crate::contract::Role;
use crate::source::Span;
use crate::typing::{SymbolKind, TokenClass};
use crate::workspace::Workspace;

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
pub fn highlight(workspace: &mut Workspace, within: Span) -> Vec<(Span, Colour)> {
    let (text, index) = (workspace.text(within.file), workspace.index(within.file));
    let mut indexes = FxHashMap::default();
    let mut pieces = Vec::new();
    for token in workspace.tokens(within.file) {
        if token.span.end < within.start || token.span.start > within.end {
            continue;
        }
        let named = match token.class {
            TokenClass::Name => index.target_at(token.span.start),
            _ => None,
        };
        let colour = named.and_then(|(span, target)| {
            let home = (indexes.entry(target.file)).or_insert_with(|| workspace.index(target.file));
            let definition = home.definition(target)?;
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
