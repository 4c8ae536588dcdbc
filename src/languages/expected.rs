//! What may be written next, judged by the words before it, since text that is being typed seldom
//! parses.

use crate::typing::SymbolKind;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Expected {
    /// The name of something new, which only its author knows.
    NewName,
    /// A declared type, or one of these words.
    Type(&'static [&'static str]),
    /// One of these words.
    Word(&'static [&'static str]),
    /// A name of one of these kinds, or one of these words.
    Name(&'static [SymbolKind], &'static [&'static str]),
    Anything,
}

/// The words up to the innermost bracket that is still open, which is the last of them.
pub fn up_to_open_bracket<'a>(before: &'a [&'a str]) -> Option<&'a [&'a str]> {
    let mut depth = 0;
    let open = before.iter().rposition(|&word| {
        depth += i32::from(matches!(word, ")" | "]" | "}"));
        depth -= i32::from(matches!(word, "(" | "[" | "{"));
        depth < 0
    })?;
    Some(&before[..=open])
}

/// The words after the last of `marks`, with that one first.
pub fn since<'a>(before: &'a [&'a str], marks: &[&str]) -> &'a [&'a str] {
    let last = before.iter().rposition(|word| marks.contains(word));
    &before[last.unwrap_or(0)..]
}
