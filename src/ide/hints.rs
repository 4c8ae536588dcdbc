//! The stuck step's values, inside the guarantees of a conflict.

use std::cell::LazyCell;

use rustc_hash::FxHashSet;

use super::names::is_name_character;
use super::results::Results;
use crate::contract::{Contract, Spelling};
use crate::languages::Language;
use crate::outcome::Trace;
use crate::report::{names, neutralise, show_briefly};
use crate::source::{Span, Text};
use crate::typing::{Token, TokenClass};
use crate::workspace::Snapshot;

pub struct Hint {
    pub offset: u32,
    pub label: String,
    pub tooltip: String,
}

/// For one conflict of each contract, a hint after each signal that has a value. Under `pre`, it
/// is the earlier step's. If there are other conflicts, a hint after each guarantee says which.
pub fn stuck_values(snapshot: &Snapshot, results: &Results, within: Span) -> Vec<Hint> {
    let file = within.file;
    let (text, language) = (snapshot.text(file), snapshot.language(file));
    let tokens = LazyCell::new(|| snapshot.tokens(file));
    let mut seen = FxHashSet::default();
    let mut hints = Vec::new();
    for (tracked, shown) in results.shown() {
        let number = tracked.selected_conflict();
        let conflict = shown.answer.outcome.conflicts.get(number);
        let Some((conflict, trace)) = conflict.and_then(|one| Some((one, one.trace.as_ref()?)))
        else {
            continue;
        };
        let index = snapshot.index(file);
        let members = neutralise(&names(&shown.contract.guarantees, &conflict.guarantees));
        // In an imported contract, names are parameters and not this contract's signals.
        let own = index.definition(tracked.span).map(|found| found.span);
        for span in conflict.guarantees.iter().map(|&at| shown.guarantees[at]) {
            let is_own = span.file == file && own.is_some_and(|own| own.touches(span.start));
            let is_wanted = span.start <= within.end && within.start <= span.end;
            if !is_own || !is_wanted || !seen.insert(span) {
                continue;
            }
            let is_signal = |(name, _): &(Span, u64)| {
                (index.target_at(name.start))
                    .and_then(|(_, target)| index.definition(target))
                    .is_none_or(|found| found.role.is_some())
            };
            let signals = reads(text, &tokens, span, shown.contract.notation.spelling())
                .into_iter()
                .filter(is_signal);
            hints.extend(signals.filter_map(|(name, delay)| {
                let signal = text.slice(name);
                let (value, step) = value_of(&shown.contract, trace, language, signal, delay)?;
                Some(Hint {
                    offset: name.end,
                    label: format!("‹{value}›"),
                    tooltip: format!("The value at step {step}, in the conflict of {members}"),
                })
            }));
            hints.extend((tracked.conflicts() > 1).then(|| Hint {
                offset: span.end,
                label: format!("conflict {} of {}", number + 1, tracked.conflicts()),
                tooltip: format!("These values are from the conflict of {members}"),
            }));
        }
    }
    hints.sort_by_key(|hint| hint.offset);
    hints
}

fn value_of(
    contract: &Contract,
    trace: &Trace,
    language: &dyn Language,
    name: &str,
    delay: u64,
) -> Option<(String, u64)> {
    let number = trace.steps.last()?.number.checked_sub(delay)?;
    let step = trace.steps.iter().rfind(|step| step.number == number)?;
    let signals = trace.signals.iter().map(|&at| &contract.signals[at]);
    let (signal, value) =
        (signals.zip(&step.values)).find(|(signal, _)| language.same_name(&signal.name, name))?;
    let value = show_briefly(contract, signal, value.as_ref()?);
    Some((neutralise(&value), number))
}

/// Each name in `span` with its fields and literal indices, and the number of `pre`s over it.
/// It reads tokens, so that it also serves a guarantee that is being edited.
fn reads(text: &Text, tokens: &[Token], span: Span, spelling: &Spelling) -> Vec<(Span, u64)> {
    let is_delay = |name: &str| {
        let mut known = spelling
            .functions
            .iter()
            .flat_map(|functions| functions.previous);
        known.any(|known| known.eq_ignore_ascii_case(name))
    };
    let first = tokens.partition_point(|token| token.span.start < span.start);
    let inside = tokens[first..]
        .iter()
        .take_while(|t| t.span.end <= span.end);
    let mut delays = Delays::default();
    let mut found: Vec<(Span, u64)> = Vec::new();
    let mut read = span.start;
    for token in inside {
        let between = Span {
            start: read,
            end: token.span.start,
            ..span
        };
        text.slice(between)
            .chars()
            .for_each(|mark| delays.pass(mark));
        read = token.span.end;
        let in_path = found.last().is_some_and(|(path, _)| read <= path.end);
        match (token.class, text.slice(token.span)) {
            (TokenClass::Keyword, "pre") => delays.pending += 1,
            (_, "prev") => delays.first_argument = 1,
            (_, name) if is_delay(name) => delays.later_arguments = 1,
            (TokenClass::Operator, mark @ ("(" | ")")) => {
                mark.chars().for_each(|one| delays.pass(one))
            }
            (TokenClass::Keyword, "fby") => return Vec::new(),
            (TokenClass::Comment | TokenClass::Operator, _) => {}
            (TokenClass::Name, _) if !in_path => {
                let rest = &text.as_str()[read as usize..];
                let end = read + selectors(rest) as u32;
                if !text.slice(between).trim_end().ends_with('.') {
                    found.push((Span { end, ..token.span }, delays.now()));
                }
                // A delay also covers the arguments and indices that follow the name.
                if !rest.trim_start().starts_with(['(', '[', '.', '{']) {
                    delays.pending = 0;
                }
            }
            _ => delays.pending = 0,
        }
    }
    found
}

/// The length of the `.field` and `[2]` with which `text` starts.
fn selectors(text: &str) -> usize {
    let mut rest = text;
    loop {
        let field = (rest.strip_prefix('.')).map(|r| r.trim_start_matches(is_name_character));
        let index = (rest.strip_prefix('['))
            .and_then(|r| (r.trim_start_matches(|c: char| c.is_ascii_digit())).strip_prefix(']'));
        match field.or(index) {
            Some(after) => rest = after,
            None => return text.len() - rest.len(),
        }
    }
}

#[derive(Default)]
struct Delays {
    /// For each open bracket, the delay of its contents, that of the present argument, and that
    /// of the later ones.
    open: Vec<(u64, u64, u64)>,
    /// `pre`s that wait for their operand.
    pending: u64,
    first_argument: u64,
    later_arguments: u64,
}

impl Delays {
    fn now(&self) -> u64 {
        self.open.last().map_or(0, |(all, own, _)| all + own) + self.pending
    }

    fn pass(&mut self, mark: char) {
        match mark {
            '(' | '[' | '{' => {
                let delay = self.now();
                self.open
                    .push((delay, self.first_argument, self.later_arguments));
                (self.pending, self.first_argument, self.later_arguments) = (0, 0, 0);
            }
            ')' | ']' | '}' => drop(self.open.pop()),
            ',' => (self.open.last_mut().into_iter()).for_each(|(_, own, later)| *own = *later),
            _ => {}
        }
    }
}
