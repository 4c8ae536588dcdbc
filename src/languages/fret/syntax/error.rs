//! Syntax errors that teach the grammar.

use std::sync::Arc;

use super::input::Input;
use super::names::quoted;
use super::token::{SENTENCE_WORDS, Token, Token::*};
use crate::source::{Code, Diagnostic, Edit, Fix};
use crate::syntax::grammar::{Mistake, Phrase, one_of};
use crate::syntax::signs;
use crate::typing::check::nearest;

const TEMPLATE: &str =
    "a requirement reads `[scope] [condition] the COMPONENT shall [timing] satisfy RESPONSE`";
const TIMINGS: &str = "the timings are `immediately`, `at the next timepoint`, `always`, `never`, \
    `within N ticks`, `for N ticks`, `after N ticks`, `until …` and `before …`";
const LONGEST_QUOTE: usize = 30;

#[derive(Clone, Copy)]
pub enum Wanted {
    Expression,
    Component,
    Mode,
    Scope,
    Timing,
    Duration,
    Unit,
    Bound,
}

impl Phrase for Wanted {
    fn number(self) -> u8 {
        self as u8
    }
}

/// Of these, the first that fits is named.
const PHRASES: [(Wanted, &str); 8] = [
    (Wanted::Expression, "an expression"),
    (Wanted::Mode, "the name of a mode"),
    (Wanted::Scope, "`in`, `while`, `before` or `after`"),
    (Wanted::Component, "the component's name"),
    (Wanted::Timing, "a timing or `satisfy`"),
    (Wanted::Duration, "a number of ticks"),
    (Wanted::Unit, "a unit such as `ticks`"),
    (Wanted::Bound, "a bound such as `>= 0.9`"),
];

const WORDS: [(Token, &str); 17] = [
    (Close, "`)`"),
    (Shall, "`shall`"),
    (Satisfy, "`satisfy`"),
    (Then, "`then`"),
    (Else, "`else`"),
    (The, "`the`"),
    (First, "`first`"),
    (Next, "`next`"),
    (Last, "`last`"),
    (Previous, "`previous`"),
    (Timepoint, "`timepoint`"),
    (Occurrence, "`occurrence`"),
    (Of, "`of`"),
    (Probability, "`probability`"),
    (When, "`when`"),
    (In, "`in`"),
    (True, "`true` or `false`"),
];

pub fn describe(mistake: &Mistake, input: &Input) -> Diagnostic {
    let (at, span) = (mistake.at, input.span(mistake.at..mistake.at + 1));
    if input.token(at) == Some(Unclosed) {
        return Diagnostic::error(Code::Syntax, span, "this quotation is not closed");
    } else if let Some(foreign) = foreign_sign(mistake, input) {
        return foreign;
    }
    let error = match (expectation(mistake), input.token(at)) {
        (None, _) => {
            let what = if input.is_lustre {
                "assignment"
            } else {
                "sentence"
            };
            let message = format!("this text is left over after the end of the {what}");
            Diagnostic::error(Code::Syntax, input.span(at..input.tokens.len()), message)
        }
        (Some(expected), Some(_)) => {
            let message = format!("expected {expected}, found {}", quote(input.slice(at)));
            Diagnostic::error(Code::Syntax, span, message)
        }
        (Some(expected), None) if at > 0 => {
            let message = format!("expected {expected} after {}", quote(input.slice(at - 1)));
            Diagnostic::error(Code::Syntax, input.span(at - 1..at), message)
        }
        (Some(expected), None) => {
            Diagnostic::error(Code::Syntax, span, format!("expected {expected}"))
        }
    };
    match input.is_lustre {
        true => error.with_hint("an assignment is a Lustre expression, such as `a and not b`"),
        false => with_advice(error, mistake, input),
    }
}

fn quote(written: &str) -> String {
    match written.char_indices().nth(LONGEST_QUOTE) {
        Some((cut, _)) => format!("`{}…`", &written[..cut]),
        None => format!("`{written}`"),
    }
}

/// `None` where the text could have ended.
fn expectation(mistake: &Mistake) -> Option<String> {
    let phrase = PHRASES.iter().find(|(one, _)| mistake.wants_phrase(*one));
    let words = WORDS.iter().filter(|(one, _)| mistake.wants(*one));
    let words: Vec<&str> = words.map(|(_, word)| *word).collect();
    match phrase {
        Some((_, phrase)) => Some((*phrase).to_owned()),
        None if !words.is_empty() => Some(one_of(&words)),
        None => mistake.wants(Comma).then(|| "`,`".to_owned()),
    }
}

/// A sign or word from another language, which one of this language can replace.
fn foreign_sign(mistake: &Mistake, input: &Input) -> Option<Diagnostic> {
    // These two also join conditions, so it is what follows them that does not fit.
    let follows_joint = mistake.wants(Whenever)
        && mistake.at > 1
        && matches!(input.token(mistake.at - 1), Some(And | Or));
    // And `when not` may start a scope.
    let follows_not =
        mistake.at > 1 && mistake.wants(In) && input.token(mistake.at - 1) == Some(Not);
    let at = mistake.at - usize::from(follows_joint || follows_not);
    let (token, written) = (input.token(at)?, input.slice(at));
    let lower = written.to_ascii_lowercase();
    let in_lustre = match lower.as_str() {
        "&" | "&&" => "and",
        "|" | "||" => "or",
        "!" | "~" => "not",
        "⇔" if !input.is_lustre => "<=>",
        "<=>" | "<->" => "=",
        "%" => "mod",
        other => signs::meant_by(other).unwrap_or(other),
    };
    let meant = match (in_lustre, input.is_lustre) {
        ("and", false) => "&",
        ("or", false) => "|",
        ("not", false) => "!",
        ("<>", false) => "!=",
        ("=", false) if token == Equivalent => "<=>",
        (same, _) => same,
    };
    let span = input.span(at..at + 1);
    let (language, place) = match input.is_lustre {
        true => ("Lustre", "an assignment, which is Lustre,"),
        false => ("FRETish", "a FRETish formula"),
    };
    let meant = Some(meant).filter(|meant| *meant != lower);
    if token == Invalid {
        let error = signs::pasted_into(language, written, meant, span);
        return Some(match written.starts_with(char::is_alphabetic) {
            true => error.with_hint("a name in double quotes may hold any character"),
            false => error,
        });
    }
    let meant = meant?;
    let message = format!("{place} has `{meant}` in place of `{written}`");
    let mut error = signs::pasted_into(language, written, Some(meant), span);
    (error.message, error.hint) = (message, None);
    Some(error)
}

fn with_advice(error: Diagnostic, mistake: &Mistake, input: &Input) -> Diagnostic {
    let (at, found) = (mistake.at, input.token(mistake.at));
    let (written, has_shall) = (input.slice(at), input.tokens[..at].contains(&Shall));
    let is_modal = ["must", "should", "will", "shalt"]
        .iter()
        .any(|word| word.eq_ignore_ascii_case(written));
    let is_whole =
        input.tokens[..at].contains(&Satisfy) && !mistake.wants_phrase(Wanted::Expression);
    let wants_timing = mistake.wants_phrase(Wanted::Timing);
    let wants_name = [Wanted::Expression, Wanted::Mode].map(|one| mistake.wants_phrase(one));
    let goes_on = |token: Token| token.is_operator() || matches!(token, Close | FullStop);
    if let Some((at, meant)) = misspelt(mistake, input) {
        let message = format!("{} is not a word of FRETish", quote(input.slice(at)));
        let error = Diagnostic::error(Code::Syntax, input.span(at..at + 1), message);
        return (error.with_replacement(&meant)).with_hint(format!("did you mean `{meant}`?"));
    }
    match found {
        _ if is_modal && mistake.wants(Shall) => {
            error.with_replacement("shall").with_hint(TEMPLATE)
        }
        _ if mistake.wants_phrase(Wanted::Unit) => {
            let edit = Edit::after(input.span(at - 1..at), " ticks".to_owned());
            let error = error.with_hint("FRET counts steps, whatever the unit");
            match found {
                Some(Word) => error.with_replacement("ticks"),
                _ => with_fix(error, "Insert `ticks`".to_owned(), edit),
            }
        }
        Some(word)
            if word.is_keyword()
                && wants_name.contains(&true)
                && input.token(at + 1).is_none_or(goes_on) =>
        {
            let hint = format!("`{written}` is a word of FRETish, and a name only in quotes");
            error.with_replacement(&quoted(written)).with_hint(hint)
        }
        Some(Word | Quoted | Bang | Open)
            if mistake.wants(Satisfy) && !input.tokens.contains(&Satisfy) =>
        {
            let edit = Edit::before(error.span, "satisfy ".to_owned());
            with_fix(error, "Insert `satisfy`".to_owned(), edit)
                .with_hint("the response is `satisfy` and a formula, as in `satisfy speed <= 10`")
        }
        Some(When | Whenever | Upon | If | Unless | In | While | During) if has_shall => error
            .with_hint("the scope and the condition come first: `when … the COMPONENT shall …`"),
        Some(In | While | During | Only | Before | After) if !has_shall && at > 0 => {
            error.with_hint("a sentence has one scope, which comes before its condition")
        }
        Some(Always | Never | Immediately | Eventually | Within | For | Until | Before | After)
            if is_whole =>
        {
            error.with_hint("the timing comes between `shall` and `satisfy`")
        }
        Some(Word) if is_whole && written.eq_ignore_ascii_case("else") => {
            error.with_hint("FRETish has no `else`: write `ite(condition, a, b)`")
        }
        _ if wants_timing => error.with_hint(TIMINGS),
        _ if is_whole && expectation(mistake).is_none() => {
            error.with_hint("a requirement is one sentence, and `&` joins two responses")
        }
        _ => error.with_hint(TEMPLATE),
    }
}

fn with_fix(mut error: Diagnostic, title: String, edit: Edit) -> Diagnostic {
    let edits = vec![edit];
    error.fixes.push(Fix { title, edits });
    error
}

/// A word that is nearly one that would fit. At the start, one is taken for the component.
fn misspelt(mistake: &Mistake, input: &Input) -> Option<(usize, Arc<str>)> {
    let near = |at: usize, fits: &dyn Fn(Token) -> bool| {
        let words = SENTENCE_WORDS.iter().filter(|(_, token)| fits(*token));
        let words: Vec<Arc<str>> = words.map(|&(word, _)| word.into()).collect();
        (input.token(at) == Some(Word))
            .then(|| nearest(&input.slice(at).to_ascii_lowercase(), words.iter()))?
            .map(|meant| (at, meant))
    };
    let is_timing = |token| {
        matches!(
            token,
            Always | Never | Immediately | Eventually | Finally | Within | Until | Before | After
        )
    };
    let fits =
        |token| mistake.wants(token) || mistake.wants_phrase(Wanted::Timing) && is_timing(token);
    let opens = |token| {
        matches!(
            token,
            When | Whenever | Upon | Unless | While | During | The
        )
    };
    let earlier = mistake.at.checked_sub(1).filter(|_| mistake.wants(Shall));
    near(mistake.at, &fits).or_else(|| near(earlier?, &opens))
}
