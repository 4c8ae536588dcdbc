//! The past and choices, in a notation that has functions for them.

use super::{Binding, Nesting, Printer, Text, literal};
use crate::contract::{Functions, Node, Op, Sort, Term, Terms, Value};

/// Whether other notations have an operator of their own for `term`.
pub fn are_needed(terms: &Terms, term: Term) -> bool {
    terms.is_leaf(term) || matches!(terms.op(term), Some(Op::Ite | Op::ToReal))
}

impl Printer<'_> {
    pub(super) fn with_functions(
        &self,
        functions: &Functions,
        terms: &Terms,
        term: Term,
        nesting: Nesting,
    ) -> Option<Text> {
        let (sort, guarded) = (
            terms.sort(term),
            Nesting {
                guarded: true,
                ..nesting
            },
        );
        let previous = |start: Text, register: Term, nesting| {
            let stored = self.delayed(terms, register, nesting)?;
            Some(call(functions.previous[sort as usize], [start, stored]))
        };
        match (terms.node(term), terms.operands(term)) {
            (Node::First, _) => Some(Text(functions.first.to_owned(), Binding::Atom)),
            // It is not read at the first step, so any value will do there.
            (Node::Variable(..), _) => {
                previous(literal(&Value::simplest(sort), sort), term, nesting)
            }
            (_, &[Term::FIRST, start, later])
                if self.stored(later).is_some() && self.signal(later).is_none() =>
            {
                previous(self.write(terms, start, nesting)?, later, guarded)
            }
            (_, &[condition, a, b]) if sort == Sort::Bool || !self.is_source => {
                let later = if condition == Term::FIRST {
                    guarded
                } else {
                    nesting
                };
                let [condition, a, b] = [(condition, nesting), (a, nesting), (b, later)]
                    .map(|(term, nesting)| self.write(terms, term, nesting));
                Some(call(functions.choice, [condition?, a?, b?]))
            }
            _ => None,
        }
    }

    /// Whether `literal` denies a register, whose function is written to start at `false`.
    pub fn starts_true(&self, terms: &Terms, literal: Term) -> bool {
        let (atom, is_positive) = terms.polarity(literal);
        let is_bare = self.signal(atom).is_none() && self.signal(literal).is_none();
        !is_positive && is_bare && self.stored(atom).is_some()
    }

    pub(super) fn by_step_with(
        &self,
        functions: &Functions,
        first: Option<Text>,
        later: Option<Text>,
    ) -> Text {
        let is_first = Text(functions.first.to_owned(), Binding::Atom);
        match (first, later) {
            (Some(first), Some(later)) => call(functions.choice, [is_first, first, later]),
            (Some(first), None) => Text(
                format!("{} => {}", is_first.0, first.within(Binding::Junction)),
                Binding::Loose,
            ),
            (None, Some(later)) => Text::joined(vec![is_first, later], self.spelling().or),
            (None, None) => literal(&Value::Bool(true), Sort::Bool),
        }
    }
}

fn call<const COUNT: usize>(function: &str, arguments: [Text; COUNT]) -> Text {
    Text(
        format!("{function}({})", arguments.map(|text| text.0).join(", ")),
        Binding::Atom,
    )
}
