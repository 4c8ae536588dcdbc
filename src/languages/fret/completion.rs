//! What may come next in a `.fret` file.

use super::file::{is_label, last_declaration};
use super::syntax::{Input, Lexicon, Token, Token::*};
use crate::languages::Expected;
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
const NOTES: &[&str] = &["rationale:", "comments:", "parent:", "status:"];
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

/// `text` is all that stands before the word at the cursor.
pub fn expects(text: &str) -> Expected {
    if text.is_empty() || text.ends_with(['\n', '\r']) {
        return Expected::Word(DECLARATIONS);
    }
    let declaration = last_declaration(text);
    let keyword = declaration.split_whitespace().next().unwrap_or_default();
    let is_claim = ["requirement", "assumption"]
        .iter()
        .any(|one| one.eq_ignore_ascii_case(keyword));
    let starts_line = text.trim_end_matches([' ', '\t']).ends_with(['\n', '\r']);
    let has_notes = declaration.split(['\n', '\r']).skip(1).any(is_label);
    let Some((_, rest)) = declaration.split_once(':') else {
        return Expected::NewName;
    };
    let lexicon = Lexicon {
        is_lustre: !is_claim,
        has_comments: true,
    };
    let tokens = Input::new(rest, lexicon, |at| at as u32).tokens;
    let is_whole = tokens.last().is_some_and(|&last| ends_operand(last));
    match is_claim {
        _ if has_notes && !starts_line => Expected::NewName,
        true if has_notes || starts_line && is_whole && tokens.contains(&Satisfy) => {
            Expected::Word(NOTES)
        }
        true => in_sentence(&tokens),
        false if tokens.is_empty() && !has_notes => Expected::Word(TYPES),
        false if tokens.contains(&Equal) && !has_notes => Expected::Name(VALUES, LUSTRE),
        false if starts_line => Expected::Word(&["description:"]),
        false => Expected::NewName,
    }
}

fn ends_operand(token: Token) -> bool {
    token.is_name() || matches!(token, Number | Close | True | False | FullStop)
}

fn in_sentence(tokens: &[Token]) -> Expected {
    use Expected::{Name, NewName, Word as Words};
    let (has_shall, has_satisfy) = (tokens.contains(&Shall), tokens.contains(&Satisfy));
    let count = |bracket| tokens.iter().filter(|&&token| token == bracket).count();
    match tokens {
        [] => Words(OPENINGS),
        [.., Shall] => Words(TIMINGS),
        [.., At] => Words(&["the"]),
        [.., At, The] if has_satisfy || !has_shall => Words(&["previous occurrence of"]),
        [.., At, The] => Words(&["next timepoint", "first timepoint", "last timepoint"]),
        [.., At, The, Previous] => Words(&["occurrence of"]),
        [.., At, The, _] => Words(&["timepoint"]),
        [.., The] => Name(&[SymbolKind::Component], &[]),
        [.., Shall, The, _] => Words(TIMINGS),
        [.., The, _] => Words(&["shall"]),
        [.., Only] => Words(&["in", "while", "before", "after"]),
        [.., Except | Not] => Words(&["in"]),
        [.., In | During] => Name(&[SymbolKind::Variable], &[]),
        [.., Is] => Words(&["true", "false"]),
        [.., And | Or] => Words(&["when", "whenever", "if", "unless"]),
        [.., Within | For | After] if has_shall => NewName,
        [.., Within | For | After, Number] if has_shall => Words(&["ticks"]),
        [.., Always | Never | Immediately | Eventually | Finally] => Words(&["satisfy"]),
        [.., Comma] if count(Open) > count(Close) || has_satisfy => Name(VALUES, OPERANDS),
        [.., last] if !ends_operand(*last) && *last != Comma => Name(VALUES, OPERANDS),
        _ if has_satisfy => Words(&["then", "xor", "mod"]),
        _ if has_shall => Words(&["satisfy"]),
        _ => Words(&["the", "when", "whenever", "mode", "shall"]),
    }
}
