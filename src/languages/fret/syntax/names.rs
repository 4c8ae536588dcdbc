//! The spelling of names. One name has one spelling, whichever quotes it was written in.

use std::sync::Arc;

use logos::Logos;

use super::token::{Token, quoted_length};

fn is_plain(name: &str) -> bool {
    let mut lexer = Token::lexer(name);
    lexer.next() == Some(Ok(Token::Word))
        && lexer.span() == (0..name.len())
        && Token::of_word(name, false).is_name()
}

/// Without its quotes and escapes, if all of `written` is a quotation. It is always one line.
pub fn unquoted(written: &str) -> String {
    let mut characters = written.chars();
    let is_quoted = quoted_length(written) == Some(written.len());
    if is_quoted {
        characters.next();
        characters.next_back();
    }
    let (mut characters, mut content) = (characters.peekable(), String::new());
    while let Some(character) = characters.next() {
        let escaped =
            characters.next_if(|next| is_quoted && character == '\\' && "\"\\".contains(*next));
        let character = escaped.unwrap_or(character);
        content.push(if character.is_control() {
            ' '
        } else {
            character
        });
    }
    content
}

pub fn quoted(content: &str) -> String {
    format!("\"{}\"", content.replace('\\', "\\\\").replace('"', "\\\""))
}

/// As a sentence must have it: in straight quotes if it needs any.
pub fn canonical(written: &str) -> Arc<str> {
    match unquoted(written) {
        content if is_plain(&content) => content.into(),
        content => quoted(&content).into(),
    }
}

/// Whether `written` is one name, both in a sentence and in an assignment.
pub fn is_name(written: &str) -> bool {
    let is_quoted = quoted_length(written) == Some(written.len());
    is_plain(written) && Token::of_word(written, true).is_name()
        || is_quoted && !written.contains(char::is_control)
}
