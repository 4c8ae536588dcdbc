//! Pairs each `if` of a formula with its `then`, which the grammar reads as unrelated operators.

use std::ops::Range;

use super::input::Input;
use super::token::Token::*;
use crate::source::{Code, Diagnostic};

/// The first fault in these tokens, or else the first `if` that FRET does not read as it seems.
pub fn check(input: &Input, tokens: Range<usize>) -> Option<Diagnostic> {
    let place = |at: usize| input.span(at..at + 1);
    let unpaired = |at: usize, message: &str| {
        let error = Diagnostic::error(Code::Syntax, place(at), message);
        Some(error.with_hint("`if a then b` means `a => b`"))
    };
    let (mut open, mut depth, mut doubtful) = (Vec::<(usize, usize)>::new(), 0, None);
    for at in tokens.clone() {
        let innermost = open.last().filter(|&&(_, own)| own == depth).copied();
        match (input.tokens[at], innermost) {
            (If, _) => {
                let is_operand = at > tokens.start
                    && matches!(input.tokens[at - 1], Ampersand | Bar | Xor | Bang);
                doubtful = doubtful.or(is_operand.then_some(at));
                open.push((at, depth));
            }
            (Then, None) => return unpaired(at, "this `then` has no `if`"),
            (Then, Some(_)) => drop(open.pop()),
            (Arrow | Implies | Equivalent, Some((start, _))) => doubtful = doubtful.or(Some(start)),
            (Close | Comma, Some(_)) => break,
            (Open, _) => depth += 1,
            (Close, _) => depth -= 1,
            _ => {}
        }
    }
    if let Some((at, _)) = open.pop() {
        return unpaired(at, "this `if` has no `then`");
    }
    let message = "FRET drops this `if` and reads its `then` as `=>`, so what stands between \
        them is not the condition";
    let warning = Diagnostic::warning(Code::ArrowPrecedence, place(doubtful?), message);
    Some(warning.with_hint("put brackets round `if … then …`, and round its condition"))
}
