//! What the editor needs from a file's syntax: colours, folds and comments.

use std::ops::Range;
use std::sync::Arc;

use super::lexer::Lexeme;
use super::{Chunk, File, token};
use crate::languages::Parsed;
use crate::source::{FileId, Span, Text};
use crate::syntax::tree::{Item, ItemKind, Part, StatementKind};
use crate::typing::{Token, TokenClass};

impl Parsed for File {
    fn reparsed(
        mut self: Arc<Self>,
        text: &str,
        removed: Range<usize>,
        inserted: usize,
    ) -> Arc<dyn Parsed> {
        Arc::make_mut(&mut self).reparse(text, removed, inserted);
        self
    }

    fn tokens(&self, file: FileId, text: &Text) -> Vec<Token> {
        let lexemes = self.chunks.iter().flat_map(|c| c.lexemes(text.as_str()));
        let token = |lexeme: Lexeme| {
            let (span, class) = (lexeme.span().placed(file, 0), class(lexeme, text.as_str())?);
            Some(Token { span, class })
        };
        lexemes.filter_map(token).collect()
    }

    fn blocks(&self, file: FileId) -> Vec<Span> {
        let mut blocks = Vec::new();
        for chunk in &self.chunks {
            let spans = chunk.items.iter().flat_map(|item| blocks_of(item));
            blocks.extend(spans.map(|span| span.placed(file, chunk.start)));
        }
        blocks
    }

    fn comments(&self, file: FileId, text: &Text, near: Option<u32>) -> Vec<Span> {
        // The comment above a declaration belongs to the chunk before it.
        let chunks = near.map_or(&self.chunks[..], |offset| {
            let after = self.chunks.partition_point(|chunk| chunk.start <= offset);
            &self.chunks[after.saturating_sub(2)..after]
        });
        let lexemes = chunks.iter().flat_map(|chunk| chunk.lexemes(text.as_str()));
        let comments = lexemes.filter(|lexeme| lexeme.token == token::Token::Comment);
        comments.map(|one| one.span().placed(file, 0)).collect()
    }

    fn paths(&self, file: FileId, text: &Text) -> Vec<Span> {
        let path = |chunk: &Chunk| {
            let path = &chunk.include.as_ref().filter(|one| !one.is_library)?.path;
            let quoted = path.span.placed(file, chunk.start);
            let start = quoted.start + text.slice(quoted).find(&*path.text)? as u32;
            Some(Span::relative(0, path.text.len() as u32).placed(file, start))
        };
        self.chunks.iter().filter_map(path).collect()
    }

    fn knows_every_use(&self, _: Span) -> bool {
        true
    }
}

fn class(lexeme: Lexeme, text: &str) -> Option<TokenClass> {
    use token::Token::*;
    Some(match lexeme.token {
        Name => TokenClass::Name,
        Integer | Decimal => TokenClass::Number,
        String => TokenClass::String,
        Comment => TokenClass::Comment,
        Bool | Int | Real | Machine => TokenClass::Type,
        OpenContract | CloseAnnotation | Property | Main | Realizable | Ivc => {
            TokenClass::Annotation
        }
        Semicolon | Comma | Colon | ColonColon | Dot | Invalid => return None,
        token if token.nesting() != 0 => return None,
        _ if lexeme.text(text).starts_with(char::is_alphabetic) => TokenClass::Keyword,
        _ => TokenClass::Operator,
    })
}

fn blocks_of(item: &Item) -> Vec<Span> {
    use StatementKind::{Branch, Frame, Mode};
    let mut spans = vec![item.span];
    if let ItemKind::Node(node) = &item.kind {
        let parts = [Part::Contract, Part::Body].map(|part| node.block(part));
        spans.extend(parts.iter().flatten().map(|block| block.span));
        let statements = parts.iter().flatten().flat_map(|block| &block.statements);
        let nested =
            statements.filter(|s| matches!(s.kind, Mode { .. } | Branch { .. } | Frame { .. }));
        spans.extend(nested.map(|statement| statement.span));
    }
    spans
}
