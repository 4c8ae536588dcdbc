//! Signs that arrive with text pasted from a requirements document or another language.

use crate::source::{Code, Diagnostic, Edit, Fix, Span};

pub const PASTED_QUOTES: [char; 3] = ['“', '”', '„'];
pub const PASTED_DASHES: [char; 2] = ['–', '—'];

/// Each sign with its name and its spelling in Lustre.
const SIGNS: [(&str, &str, &str); 29] = [
    ("≤", "less-than or equal to", "<="),
    ("⩽", "less-than or slanted equal to", "<="),
    ("≥", "greater-than or equal to", ">="),
    ("⩾", "greater-than or slanted equal to", ">="),
    ("≠", "not equal to", "<>"),
    ("⇒", "rightwards double arrow", "=>"),
    ("⟹", "long rightwards double arrow", "=>"),
    ("→", "rightwards arrow", "->"),
    ("⇔", "left right double arrow", "="),
    ("–", "en dash", "-"),
    ("—", "em dash", "-"),
    ("−", "minus sign", "-"),
    ("‐", "hyphen", "-"),
    ("‑", "non-breaking hyphen", "-"),
    ("×", "multiplication sign", "*"),
    ("·", "middle dot", "*"),
    ("÷", "division sign", "/"),
    ("∧", "logical and", "and"),
    ("∨", "logical or", "or"),
    ("¬", "not sign", "not"),
    ("∀", "for all", "forall"),
    ("∃", "there exists", "exists"),
    ("‘", "left single quotation mark", "'"),
    ("’", "right single quotation mark", "'"),
    ("“", "left double quotation mark", "\""),
    ("”", "right double quotation mark", "\""),
    ("„", "double low quotation mark", "\""),
    ("==", "", "="),
    ("!=", "", "<>"),
];

pub fn meant_by(sign: &str) -> Option<&'static str> {
    let found = SIGNS.iter().find(|(known, ..)| *known == sign);
    found.map(|&(.., meant)| meant)
}

fn describe(sign: &str) -> String {
    let first = sign.chars().next().unwrap_or_default();
    let code = format!("U+{:04X}", first as u32);
    let shown = sign.escape_debug();
    match SIGNS.iter().find(|(known, ..)| sign.starts_with(known)) {
        _ if first.is_ascii_graphic() => format!("`{sign}`"),
        Some((_, name, _)) => format!("`{sign}` ({name}, {code})"),
        None => format!("`{shown}` ({code})"),
    }
}

pub fn pasted(sign: &str, meant: Option<&str>, span: Span) -> Diagnostic {
    pasted_into("Lustre", sign, meant, span)
}

pub fn pasted_into(language: &str, sign: &str, meant: Option<&str>, span: Span) -> Diagnostic {
    let message = format!("{} is not part of {language}", describe(sign));
    let mut diagnostic = Diagnostic::error(Code::Syntax, span, message);
    if let Some(meant) = meant {
        // A word must not run into the names beside it.
        let text = match meant.starts_with(char::is_alphabetic) {
            true => format!(" {meant} "),
            false => meant.to_owned(),
        };
        diagnostic.hint = Some(format!("write `{meant}`"));
        diagnostic.fixes.push(Fix {
            title: format!("Replace with `{meant}`"),
            edits: vec![Edit { span, text }],
        });
    }
    diagnostic
}

/// For a string that starts or ends with a curly quote.
pub fn pasted_quotes(string: &str, span: Span) -> Diagnostic {
    let ends = string.char_indices().take(1);
    let ends = ends.chain(string.char_indices().skip(1).last());
    let edits: Vec<Edit> = ends
        .filter(|(_, quote)| PASTED_QUOTES.contains(quote))
        .map(|(at, quote)| {
            let start = span.start + at as u32;
            let span = Span::relative(start, start + quote.len_utf8() as u32);
            let text = "\"".to_owned();
            Edit { span, text }
        })
        .collect();
    let first = edits[0].span;
    let quote = &string[(first.start - span.start) as usize..(first.end - span.start) as usize];
    let mut diagnostic = pasted(quote, None, first).with_hint("write `\"`");
    let title = "Replace with straight quotes".to_owned();
    diagnostic.fixes.push(Fix { title, edits });
    diagnostic
}
