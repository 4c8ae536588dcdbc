//! Moves a contract with its text. Each pattern names every field, so that a new one is not missed.

use super::{Clause, Contract, UnguardedPre};
use crate::source::Span;

impl Contract {
    /// Every place in the source that it knows.
    pub fn spans_mut(&mut self) -> Vec<&mut Span> {
        let Self {
            span,
            interface,
            assumptions,
            guarantees,
            unguarded_pres,
            types,
            insertion,
            definitions,
            name: _,
            notation: _,
            assumption_opening: _,
            terms: _,
            variables: _,
            signals: _,
            open_calls: _,
            named_values: _,
            thresholds,
            origins,
            calls,
        } = self;
        let mut spans = vec![span];
        for clause in assumptions.iter_mut().chain(guarantees) {
            let Clause {
                span,
                guard_sites,
                keyword,
                description,
                formula: _,
                name: _,
                term: _,
                kind: _,
            } = clause;
            spans.push(span);
            spans.extend(
                guard_sites
                    .iter_mut()
                    .chain(keyword)
                    .map(|site| &mut site.span),
            );
            spans.extend(description.iter_mut().map(|(span, _)| span));
        }
        for UnguardedPre { site, registers: _ } in unguarded_pres {
            spans.push(&mut site.span);
        }
        spans.extend((interface.ports.iter_mut()).filter_map(|port| port.declared.as_mut()));
        spans.extend(interface.delays.iter_mut().map(|(_, span)| span));
        spans.extend(thresholds.iter_mut().map(|one| &mut one.site.span));
        spans.extend(origins.iter_mut().chain(calls).map(|(_, span)| span));
        spans.extend(types.iter_mut().flat_map(Self::spans_mut));
        spans.extend(insertion.iter_mut().map(|insertion| &mut insertion.at));
        for (clause, definition) in definitions {
            spans.extend([clause, definition]);
        }
        spans
    }
}
