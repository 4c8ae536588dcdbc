//! The predefined functions that look back, no further than the start of their scope.

use super::Translator;
use super::formula::Source;
use crate::contract::Sort::Bool;
use crate::source::{Code, Span};
use crate::syntax::tree::ExprId;

/// Of a delay that needs a register for each step.
const LONGEST_DELAY: u64 = 10_000;

impl Translator<'_> {
    /// `persisted` or `occurred`, over the steps from `bounds[0]` ago to the last bound ago.
    pub fn window(
        &mut self,
        source: &Source,
        is_every: bool,
        bounds: &[ExprId],
        formula: ExprId,
    ) -> ExprId {
        let place = source.place(source.tree[bounds[0]].span);
        let (newest, oldest) = match Vec::from_iter(bounds.iter().map(|&id| source.natural(id)))[..]
        {
            [Some(oldest)] => (0, oldest),
            [Some(newest), Some(oldest)] if newest <= oldest => (newest, oldest),
            _ => {
                let message = "expected a whole number of steps, or two with the smaller first";
                return self.refuse(Code::TypeMismatch, place, message.to_owned());
            }
        };
        let (formula, delay) = (
            self.shared(source, formula, Bool),
            self.delay_within_limit(newest, place),
        );
        let (build, length) = (&mut self.build, u128::from(oldest - newest) + 1);
        let (sought, always) = (
            if is_every {
                build.not(formula)
            } else {
                formula
            },
            build.truth(true),
        );
        let sought = build.delayed(sought, delay, always);
        match (is_every, source.scope_start) {
            (true, Some(start)) if newest == 0 => {
                let wait = build.countdown(&[(sought, length), (start, length - 1)]);
                let is_waiting = build.is_running(wait);
                build.not(is_waiting)
            }
            (true, start) => {
                let mut fails = build.lately(sought, length);
                if let Some(start) = start {
                    let is_young = build.lately(start, oldest.into());
                    fails = build.or(fails, is_young);
                }
                build.not(fails)
            }
            (false, Some(start)) => {
                let goes_on = build.not(start);
                let (is_in_scope, is_recent) =
                    (build.since(goes_on, formula), build.lately(sought, length));
                build.and(is_in_scope, is_recent)
            }
            (false, None) => build.lately(sought, length),
        }
    }

    pub fn delay_within_limit(&mut self, steps: u64, place: Span) -> u64 {
        if steps <= LONGEST_DELAY {
            return steps;
        }
        let message =
            format!("this form must remember each step, and the limit for that is {LONGEST_DELAY}");
        self.refuse(Code::Limit, place, message);
        0
    }

    /// In a scope it holds if there was no such step, and in a scope's own formula it does not.
    pub fn previous_occurrence(
        &mut self,
        source: &Source,
        event: ExprId,
        formula: ExprId,
    ) -> ExprId {
        let (build, is_absent) = (&mut self.build, source.scope_start.is_some());
        let (default, start) = (build.truth(is_absent), source.scope_start);
        let latest = build.define(Bool, |build, itself| {
            let kept = build.previous(default, itself);
            let kept = start.map_or(kept, |start| build.or(start, kept));
            build.choose(event, formula, kept)
        });
        let earlier = build.held(latest);
        start.map_or(earlier, |start| build.or(start, earlier))
    }
}
