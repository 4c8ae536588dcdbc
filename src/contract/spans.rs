//! Moves a contract with its text. Each pattern names every field, so that a new one is not missed.

use super::{Clause, Contract, UnguardedPre};
use crate::source::Span;

impl Contract {
    /// Every place in the source that it knows.
    pub fn spans_mut(&mut self) -> Vec<&mut Span> {
        let Self {
            span,
            assumptions,
            guarantees,
            unguarded_pres,
            types,
            insertion,
            definitions,
            name: _,
            notation: _,
            terms: _,
            variables: _,
            signals: _,
            open_calls: _,
        } = self;
        let mut spans = vec![span];
        for clause in assumptions.iter_mut().chain(guarantees) {
            let Clause {
                span,
                guard_sites,
                name: _,
                term: _,
                kind: _,
            } = clause;
            spans.push(span);
            spans.extend(guard_sites.iter_mut().map(|site| &mut site.span));
        }
        for UnguardedPre { site, registers: _ } in unguarded_pres {
            spans.push(&mut site.span);
        }
        spans.extend(types.iter_mut().flat_map(Self::spans_mut));
        spans.extend(insertion.iter_mut().map(|insertion| &mut insertion.at));
        for (clause, definition) in definitions {
            spans.extend([clause, definition]);
        }
        spans
    }
}
