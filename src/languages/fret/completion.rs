//! What may come next in a `.fret` file.

use super::component::Role;
use super::syntax::{Token, Token::*};
use crate::languages::expected::{Expected, up_to_open_bracket};
use crate::typing::SymbolKind;

const DECLARATIONS: &[&str] = &[
    "requirement",
    "assumption",
    "input",
    "output",
    "internal",
    "function",
    "component",
];
const TYPES: &[&str] = &["boolean", "integer", "double"];
const OPENINGS: &[&str] = &[
    "the", "when", "whenever", "upon", "if", "unless", "in", "while", "before", "after", "only",
    "except",
];
const TIMINGS: &[&str] = &[
    "always",
    "immediately",
    "at the next timepoint",
    "never",
    "within",
    "for",
    "after",
    "until",
    "before",
    "eventually",
    "satisfy",
];
pub const OPERANDS: &[&str] = &[
    "true",
    "false",
    "FTP",
    "preBool",
    "preInt",
    "preReal",
    "persisted",
    "occurred",
    "prevOcc",
    "absInt",
    "absReal",
    "minInt",
    "minReal",
    "maxInt",
    "maxReal",
    "ite",
];
const LUSTRE: &[&str] = &[
    "and", "or", "not", "xor", "pre", "if", "then", "else", "div", "mod", "true", "false",
];
const VALUES: &[SymbolKind] = &[SymbolKind::Variable, SymbolKind::Node];

pub fn expects_on_line(line: &str) -> Option<Expected> {
    line.is_empty().then_some(Expected::Word(DECLARATIONS))
}

pub fn expects(before: &[&str]) -> Expected {
    let is = |at: usize, word: &str| before[at].eq_ignore_ascii_case(word);
    // A sentence may have a variable `input`, but no colon.
    let Some(colon) = before.iter().rposition(|word| *word == ":") else {
        return Expected::NewName;
    };
    let is_heading = |at: usize| is(at, "requirement") || is(at, "assumption");
    let starts =
        |at: &usize| is_heading(*at) || is(*at, "component") || Role::named(before[*at]).is_some();
    let Some(keyword) = (0..colon.saturating_sub(1)).rfind(starts) else {
        return Expected::NewName;
    };
    let rest = &before[colon + 1..];
    if before
        .len()
        .checked_sub(1)
        .is_some_and(|last| starts(&last))
    {
        Expected::NewName
    } else if is_heading(keyword) && before[keyword..colon].contains(&":") {
        Expected::Word(&["rationale:", "comments:", "parent:", "status:"])
    } else if is_heading(keyword) {
        in_sentence(rest)
    } else if rest.is_empty() {
        Expected::Word(TYPES)
    } else if rest.contains(&"=") {
        Expected::Name(VALUES, LUSTRE)
    } else {
        Expected::Word(&["description:"])
    }
}

fn in_sentence(words: &[&str]) -> Expected {
    let tokens: Vec<Token> = words
        .iter()
        .map(|word| Token::of_word(word, false))
        .collect();
    let words_only = Expected::Word;
    let Some((&last, written)) = tokens.last().zip(words.last()) else {
        return words_only(OPENINGS);
    };
    let (has_shall, has_satisfy) = (tokens.contains(&Shall), tokens.contains(&Satisfy));
    let is_number = written.starts_with(|first: char| first.is_ascii_digit());
    let ends_operand =
        written.ends_with(|end: char| end.is_alphanumeric() || "_%)\"”".contains(end));
    match (last, tokens.len().checked_sub(2).map(|at| tokens[at])) {
        (Shall, _) => words_only(TIMINGS),
        (At, _) => words_only(&["the"]),
        (The, Some(At)) => words_only(&["next timepoint", "first timepoint", "last timepoint"]),
        (Next | First | Last, Some(The)) if has_shall => words_only(&["timepoint"]),
        (The, _) => Expected::Name(&[SymbolKind::Component], &[]),
        (_, Some(The)) if !has_shall => words_only(&["shall"]),
        (Only, _) => words_only(&["in", "while", "before", "after"]),
        (Except | Not, _) => words_only(&["in"]),
        (In | During, _) => Expected::Name(&[SymbolKind::Variable], &[]),
        (Is, _) => words_only(&["true", "false"]),
        (And | Or, _) => words_only(&["when", "whenever", "if", "unless"]),
        (Within | For | After, _) if has_shall => Expected::NewName,
        (_, Some(Within | For | After)) if has_shall && is_number => words_only(&["ticks"]),
        (When | Whenever | Upon | If | Unless | While | Before | After | Until, _)
        | (Satisfy | Then | Xor | Mod | Of, _) => Expected::Name(VALUES, OPERANDS),
        _ if !ends_operand && *written != "," && *written != "." => {
            Expected::Name(VALUES, OPERANDS)
        }
        _ if *written == "," && up_to_open_bracket(words).is_some() => {
            Expected::Name(VALUES, OPERANDS)
        }
        _ if has_satisfy => words_only(&["rationale:", "then"]),
        _ if has_shall => words_only(&["satisfy"]),
        _ => words_only(&["the", "when", "whenever", "mode", "shall"]),
    }
}
