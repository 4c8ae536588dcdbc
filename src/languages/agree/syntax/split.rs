//! Finds where one declaration ends and the next begins, without parsing either.

use super::lexer::{Lexeme, Lexer};
use super::token::Token;

/// The first declaration of a text, with the comments that follow it. That is a package's first
/// line, a classifier, a property set, a statement of an AGREE library, or what lies between these.
pub struct Cut {
    pub len: u32,
    /// An edit at or after this offset cannot change the cut.
    pub horizon: u32,
    /// Whether the text after it starts inside an AGREE library.
    pub ends_in_library: bool,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Inside {
    Package,
    PropertySet,
    Classifier,
    Library,
}

pub fn first_cut(text: &str, in_library: bool) -> Cut {
    use Token::*;
    let mut lexer = Lexer::new(text, in_library);
    let mut before = Option::None;
    let mut inside = match in_library {
        true => Inside::Library,
        false => Inside::Package,
    };
    // Whether the statement that is being read is the declaration's last.
    let mut is_ending = false;
    let next = loop {
        let Some(lexeme) = lexer.next() else {
            break Option::None;
        };
        let starts = starts(before.unwrap_or(Semicolon), lexeme, lexer.peek(), inside);
        let is_cut = match before {
            // All of a package depends on its first line, which a licence above is no part of.
            Option::None => starts.is_some() && lexeme.start > 0 && !lexeme.in_annex,
            Some(Semicolon) if is_ending => true,
            Some(CloseAnnex) if is_ending => lexeme.token != Semicolon,
            Some(OpenAnnex) if inside == Inside::Package && lexeme.in_annex => true,
            Some(_) => starts.is_some(),
        };
        if is_cut {
            break Some(lexeme);
        }
        inside = starts.unwrap_or(inside);
        is_ending |= match lexeme.token {
            End => before != Some(To) && lexer.peek()[0] != To,
            CloseAnnex => inside == Inside::Library,
            _ => false,
        };
        before = Some(lexeme.token);
    };
    Cut {
        len: next.map_or(text.len() as u32, |next| next.start),
        horizon: next.map_or(u32::MAX, |_| lexer.horizon()),
        ends_in_library: next.is_some_and(|next| next.in_annex),
    }
}

/// What `lexeme` starts, if anything.
fn starts(before: Token, lexeme: Lexeme, [next, _]: [Token; 2], inside: Inside) -> Option<Inside> {
    use Token::*;
    if lexeme.in_annex {
        let defines = matches!(lexeme.token, Const | Type | Enum | Fun | Node | External);
        return (inside == Inside::Library && defines && next != OpenParen).then_some(inside);
    }
    let may_start = inside != Inside::PropertySet
        && matches!(before, Semicolon | Visibility | Word | CloseAnnex);
    match (lexeme.token, next) {
        (Package, Word) if before != Renames => Some(Inside::Package),
        (Visibility, _) if inside == Inside::Package => Some(Inside::Package),
        (Property, Set) => Some(Inside::PropertySet),
        (Category | Data, Word | Implementation | Group)
        | (Virtual, Category)
        | (Feature, Group)
            if may_start =>
        {
            Some(Inside::Classifier)
        }
        _ => Option::None,
    }
}
