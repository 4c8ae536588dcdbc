//! What chumsky grammars over a slice of tokens share: their error, and rules that look ahead.

use std::cell::Cell;
use std::rc::Rc;

use chumsky::DefaultExpected;
use chumsky::extra::{Full, SimpleState};
use chumsky::label::LabelError;
use chumsky::prelude::*;
use chumsky::util::MaybeRef;

use super::limits::NESTING;
use super::with_stack;
use crate::source::{Code, Diagnostic, Edit, Fix, Span};

pub type Extra<State> = Full<Mistake, SimpleState<State>, ()>;

/// A token that a grammar may expect.
pub trait Terminal: Copy {
    /// Below 128.
    fn number(self) -> u8;
}

/// Something longer that a grammar may expect, such as an expression.
pub trait Phrase: Copy {
    /// Below 16.
    fn number(self) -> u8;
}

/// What a grammar expected where it failed. A parser fails many times for each token that it
/// accepts, so this allocates nothing.
#[derive(Clone, Copy, Debug)]
pub struct Mistake {
    /// The number of the token that does not fit.
    pub at: usize,
    tokens: u128,
    phrases: u16,
}

impl Mistake {
    /// Adds nothing to what other rules expected at the same place.
    pub fn silent(span: SimpleSpan) -> Self {
        Self {
            at: span.start,
            tokens: 0,
            phrases: 0,
        }
    }

    pub fn wants(&self, token: impl Terminal) -> bool {
        self.tokens & (1 << token.number()) != 0
    }

    pub fn wants_only(&self, token: impl Terminal) -> bool {
        self.tokens == 1 << token.number() && self.phrases == 0
    }

    pub fn wants_phrase(&self, phrase: impl Phrase) -> bool {
        self.phrases & (1 << phrase.number()) != 0
    }
}

impl<'a, T: Terminal> chumsky::error::Error<'a, &'a [T]> for Mistake {
    fn merge(mut self, other: Self) -> Self {
        self.tokens |= other.tokens;
        self.phrases |= other.phrases;
        self
    }
}

impl<'a, T: Terminal> LabelError<'a, &'a [T], DefaultExpected<'a, T>> for Mistake {
    fn expected_found<E: IntoIterator<Item = DefaultExpected<'a, T>>>(
        expected: E,
        _: Option<MaybeRef<'a, T>>,
        span: SimpleSpan,
    ) -> Self {
        let bits = expected.into_iter().map(|expected| match expected {
            DefaultExpected::Token(token) => 1 << token.number(),
            _ => 0,
        });
        Self {
            tokens: bits.fold(0, |all, bit: u128| all | bit),
            ..Self::silent(span)
        }
    }
}

impl<'a, T: Terminal, P: Phrase> LabelError<'a, &'a [T], P> for Mistake {
    fn expected_found<E: IntoIterator<Item = P>>(
        expected: E,
        _: Option<MaybeRef<'a, T>>,
        span: SimpleSpan,
    ) -> Self {
        let phrases = (expected.into_iter()).fold(0, |all, phrase| all | 1 << phrase.number());
        Self {
            phrases,
            ..Self::silent(span)
        }
    }

    fn label_with(&mut self, label: P) {
        (self.tokens, self.phrases) = (0, 1 << label.number());
    }
}

/// Takes as many tokens as `count` says of the remaining ones, and fails if it says `None`.
pub fn take<'a, T: Terminal + 'a, State: 'a>(
    count: impl Fn(&[T]) -> Option<usize> + Clone + 'a,
) -> impl Parser<'a, &'a [T], SimpleSpan, Extra<State>> + Clone + 'a {
    custom::<_, &'a [T], _, Extra<State>>(move |input| {
        let start = input.cursor();
        let counted = count(input.slice_from(&start..));
        (0..counted.unwrap_or(0)).for_each(|_| input.skip());
        let span = input.span_since(&start);
        counted.map(|_| span).ok_or(Mistake::silent(span))
    })
}

/// How deep a parse is.
#[derive(Default)]
pub struct Depth {
    levels: u32,
    /// Where the limit was passed.
    pub too_deep: Option<Span>,
}

/// A parser's state that keeps a [`Depth`].
pub trait Nesting {
    fn depth(&mut self) -> &mut Depth;

    /// The place of these tokens in the text.
    fn place(&self, tokens: SimpleSpan) -> Span;
}

/// Counts `rule` as `levels` of nesting. Once past the limit, no nested rule is tried again.
pub fn nested<'a, T: Terminal + 'a, State: Nesting + 'a, Parsed: 'a>(
    levels: u32,
    rule: impl Parser<'a, &'a [T], Parsed, Extra<State>> + Clone + 'a,
) -> Boxed<'a, 'a, &'a [T], Parsed, Extra<State>> {
    // A failure inside `custom` or `try_map` would move the rule's mistake to its start. So the
    // attempt always succeeds, and a second rule fails for it.
    let attempt = rule.map(Some).or(empty().map(|()| None));
    let succeeded = Rc::new(Cell::new(false));
    let outcome = Rc::clone(&succeeded);
    let counted = custom::<_, &'a [T], _, Extra<State>>(move |input| {
        let here = input.span_since(&input.cursor());
        let here = input.state().place(here);
        let depth = input.state().depth();
        let mut parsed = None;
        if depth.too_deep.is_some() || depth.levels + levels > NESTING {
            depth.too_deep.get_or_insert(here);
        } else {
            depth.levels += levels;
            parsed = with_stack(|| input.parse(&attempt))?;
            input.state().depth().levels -= levels;
        }
        outcome.set(parsed.is_some());
        Ok(parsed)
    });
    (counted.then_ignore(take(move |_| succeeded.get().then_some(0))))
        .map(|parsed| parsed.expect("the attempt succeeded"))
        .boxed()
}

/// `a`, `a or b`, or `a, b or c`.
pub fn one_of(words: &[&str]) -> String {
    match words.split_last() {
        None => "something else".to_owned(),
        Some((only, [])) => (*only).to_owned(),
        Some((last, others)) => format!("{} or {last}", others.join(", ")),
    }
}

/// The error for the token `found` of `text`, which is `None` at the end. A `;` that would fit at
/// the end of the line before is the likelier fault.
pub fn unexpected(
    text: &str,
    previous: Span,
    found: Option<Span>,
    expected: &str,
    may_end: bool,
) -> Diagnostic {
    let quote = |span: Span| match text[span.range()].char_indices().nth(30) {
        Some((cut, _)) => format!("`{}…`", &text[span.range()][..cut]),
        None => format!("`{}`", &text[span.range()]),
    };
    let on_later_line = found.is_none_or(|found| {
        let between = text.get(previous.end as usize..found.start as usize);
        between.is_some_and(|between| between.contains(['\n', '\r']))
    });
    let after = quote(previous);
    match found {
        _ if on_later_line && may_end => {
            let message = format!("expected `;` after {after}");
            let mut diagnostic = Diagnostic::error(Code::Syntax, previous, message);
            let (start, text) = (previous.end, ";".to_owned());
            let span = Span { start, ..previous };
            diagnostic.fixes.push(Fix {
                title: "Insert `;`".to_owned(),
                edits: vec![Edit { span, text }],
            });
            diagnostic
        }
        Some(found) => {
            let message = format!("expected {expected}, found {}", quote(found));
            Diagnostic::error(Code::Syntax, found, message)
        }
        None => {
            let message = format!("expected {expected} after {after}");
            Diagnostic::error(Code::Syntax, previous, message)
        }
    }
}
