//! Comments that look like part of a contract, and so would silently leave it weaker.

use super::lexer::Lexeme;
use crate::source::{Code, Diagnostic, Span};

pub fn lookalike(comment: Lexeme, text: &str) -> Option<Diagnostic> {
    let source = comment.text(text);
    let (opening, content) = source.split_at_checked(2)?;
    let content = content.trim_start_matches([' ', '\t']);
    let unmarked = content.trim_start_matches(['%', '!', '@', ' ']);
    let rest = unmarked.trim_start_matches(|c: char| c.is_ascii_alphabetic());
    let (word, is_marked) = (
        &unmarked[..unmarked.len() - rest.len()],
        unmarked != content,
    );
    let is = |wanted: &str| word == wanted || is_marked && word.eq_ignore_ascii_case(wanted);
    let line = rest
        .lines()
        .next()
        .unwrap_or("")
        .trim_end_matches([' ', '\t', '*', ')', '/']);
    let is_statement = rest.starts_with([' ', '\t']) && line.ends_with(';');
    // Without a sign, only one name after it sets it apart from prose.
    let is_code = is_marked || !line.trim_end_matches(';').trim().contains(' ');
    let (what, hint) = if is("PROPERTY") && is_statement && is_code {
        ("a property", "write `--%PROPERTY`, with no space")
    } else if is_marked && is("REALIZABLE") && line.ends_with(';') {
        ("a list of inputs", "write `--%REALIZABLE`, with no space")
    } else if is_marked && (is("guarantee") || is("assume")) && is_statement {
        (
            "part of a contract",
            "put it between `(*@contract` and `*)`",
        )
    } else if is("contract")
        && opening.ends_with('*')
        && has_clause(rest)
        && (is_marked || source[2..].starts_with(word))
    {
        ("a contract", "write `(*@contract`, with no space")
    } else {
        return None;
    };
    let span = Span::relative(comment.start, comment.end - rest.len() as u32);
    let message = format!("this looks like {what}, but it is a comment and is not checked");
    Some(Diagnostic::warning(Code::IgnoredAnnotation, span, message).with_hint(hint))
}

fn has_clause(text: &str) -> bool {
    let is_keyword = |word: &str| matches!(word, "assume" | "guarantee" | "ensure" | "import");
    text.contains(';') && text.split_whitespace().any(is_keyword)
}
