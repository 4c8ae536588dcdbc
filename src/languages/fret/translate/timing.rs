//! What a sentence demands of each step.
//!
//! FRET gives its check a formula about the whole past, and demands it at every step. Only the first
//! step at which that fails matters, and the formulas here first fail at the same one.

use super::Translator;
use super::formula::Source;
use crate::contract::Sort;
use crate::languages::fret::syntax::{Duration, Duty, Formula, Scope, Sentence};
use crate::syntax::tree::{Binary, ExprId, ExprKind};

/// Flags that say where a requirement stands. Each is false outside the scope, so that nothing is
/// carried from one stretch of it to the next.
#[derive(Clone, Copy)]
struct Situation {
    inside: ExprId,
    trigger: ExprId,
    /// Without a condition, only the start of a stretch triggers.
    has_condition: bool,
}

impl Translator<'_> {
    pub fn sentence(&mut self, mut source: Source, sentence: &Sentence) -> ExprId {
        let (inside, start) = match sentence.scope {
            Some((scope, mode)) => {
                let mode = self.field(&source, mode);
                self.scope(scope, mode)
            }
            None => {
                let first = self.build.is_first_step();
                (self.build.truth(true), self.build.flag(first))
            }
        };
        source.scope_start = Some(start);
        let mut now = Situation {
            inside,
            trigger: start,
            has_condition: sentence.condition.is_some(),
        };
        let (duty, is_wanted) = sentence.duty();
        if let Some(condition) = &sentence.condition {
            let mut holds = self.field(&source, condition.formula);
            if sentence.scope.is_some() {
                let both = self.build.and(inside, holds);
                holds = self.build.flag(both);
            }
            // What lasts to the end of the scope need not be triggered again.
            now.trigger = match condition.is_holding || matches!(duty, Duty::Onwards) {
                true => holds,
                false => self.build.rises(holds),
            };
        } else if let Some((Scope::Before, _)) = sentence.scope {
            now.trigger = self.build.rises(inside);
        }
        let mut response = self.field(&source, sentence.response);
        let is_memoryless = matches!(
            duty,
            Duty::AtOnce | Duty::Next | Duty::Onwards | Duty::Until(_) | Duty::For(_)
        );
        if !is_wanted {
            let opposite = self.build.not(response);
            response = self.build.flag(opposite);
        } else if is_memoryless {
            let place = source.place(sentence.response.span);
            self.landmarks.responses.insert(self.build.span, place);
        }
        self.demand(&source, duty, now, response)
    }

    fn field(&mut self, source: &Source, formula: Formula) -> ExprId {
        let translated = self.formula(source, formula.root, Sort::Bool);
        self.build.flag(translated)
    }

    /// Whether a step is in the scope, and FRET's mark for the start of a stretch of it.
    fn scope(&mut self, scope: Scope, mode: ExprId) -> (ExprId, ExprId) {
        let build = &mut self.build;
        let crossed = match scope {
            Scope::In | Scope::NotIn | Scope::OnlyIn => mode,
            Scope::Before | Scope::OnlyBefore => build.once(mode),
            Scope::After | Scope::OnlyAfter => {
                let earlier = build.held(mode);
                let ends = build.and_not(earlier, mode);
                build.once(ends)
            }
        };
        let inside = match scope {
            Scope::In | Scope::After | Scope::OnlyBefore => crossed,
            _ => {
                let opposite = build.not(crossed);
                build.flag(opposite)
            }
        };
        let start = match scope {
            Scope::Before | Scope::OnlyAfter => build.is_first_step(),
            _ => build.rises(inside),
        };
        (inside, build.flag(start))
    }

    fn demand(&mut self, source: &Source, duty: Duty, now: Situation, response: ExprId) -> ExprId {
        let applies = match duty {
            Duty::AtOnce => now.trigger,
            Duty::Next => {
                let triggered = self.build.held(now.trigger);
                self.build.and(now.inside, triggered)
            }
            Duty::Onwards if !now.has_condition => now.inside,
            Duty::Onwards => self.build.throughout(now.inside, now.trigger),
            Duty::Until(stop) => {
                let stop = self.field(source, stop);
                let goes_on = self.build.and_not(now.inside, stop);
                self.build.throughout(goes_on, now.trigger)
            }
            Duty::Before(stop) => {
                let stop = self.field(source, stop);
                let (is_owed, allowed) = (self.owed(now, response).0, self.build.not(stop));
                return self.build.implies(is_owed, allowed);
            }
            Duty::For(time) => self.lasts(now, time),
            Duty::Within(time) => {
                let (is_owed, waited) = self.waiting(now, response);
                let (limit, place) = (
                    self.build.integer(time.steps.into()),
                    source.place(time.span),
                );
                self.build.tree.exprs[limit.0 as usize].span = place;
                self.landmarks.constants.insert(place);
                let is_late = self.build.binary(waited, Binary::AtLeast, limit);
                self.build.and(is_owed, is_late)
            }
            Duty::After(time) => {
                let (is_early, absent) = (self.lasts(now, time), self.build.not(response));
                let is_due = self.has_waited_past(now, response, time);
                let cases = [(is_early, absent), (is_due, response)];
                let [early, due] = cases.map(|(when, what)| self.build.implies(when, what));
                return self.build.and(early, due);
            }
            Duty::NotAfter(time) => {
                let is_due = self.was_unanswered_for_just(source, now, response, time);
                let absent = self.build.not(response);
                return self.build.implies(is_due, absent);
            }
        };
        self.build.implies(applies, response)
    }

    /// Whether a trigger has had no response before this step, and whether one lies before it.
    fn owed(&mut self, now: Situation, response: ExprId) -> (ExprId, ExprId) {
        let mut is_carried = now.trigger;
        let is_owed = self.build.define(Sort::Bool, |build, itself| {
            let unmet = build.and_not(itself, response);
            let was_unmet = build.held(unmet);
            let carried = build.and(now.inside, was_unmet);
            is_carried = build.flag(carried);
            build.or(now.trigger, is_carried)
        });
        (is_owed, is_carried)
    }

    /// Whether a response is owed, and the age of the oldest trigger that waits for it.
    fn waiting(&mut self, now: Situation, response: ExprId) -> (ExprId, ExprId) {
        let (is_owed, is_carried) = self.owed(now, response);
        let waited = self.build.count(is_carried);
        self.show_timer(waited, "waited");
        (is_owed, waited)
    }

    fn has_waited_past(&mut self, now: Situation, response: ExprId, time: Duration) -> ExprId {
        let (waited, limit) = (
            self.waiting(now, response).1,
            self.build.integer(time.steps.into()),
        );
        self.build.binary(waited, Binary::Greater, limit)
    }

    /// Whether the latest trigger is at most `time` old.
    fn lasts(&mut self, now: Situation, time: Duration) -> ExprId {
        let outside = self.build.not(now.inside);
        let steps = u128::from(time.steps) + 1;
        let left = self.build.countdown(&[(outside, 0), (now.trigger, steps)]);
        self.show_timer(left, "steps left");
        self.build.is_running(left)
    }

    /// Whether some trigger is one step older than `time`, and has had no response before this step.
    fn was_unanswered_for_just(
        &mut self,
        source: &Source,
        now: Situation,
        response: ExprId,
        time: Duration,
    ) -> ExprId {
        let is_quiet = self.build.and_not(now.inside, response);
        let is_quiet = self.build.flag(is_quiet);
        let unmet = self.build.and(now.trigger, is_quiet);
        let is_ripe = if now.has_condition {
            let steps = self.delay_within_limit(time.steps, source.place(time.span));
            self.build.delayed(unmet, steps, is_quiet)
        } else {
            let (is_loud, steps) = (self.build.not(is_quiet), u128::from(time.steps) + 1);
            let left = self.build.countdown(&[(is_loud, 0), (unmet, steps)]);
            self.show_timer(left, "steps left");
            let one = self.build.integer(1);
            self.build.binary(left, Binary::Equal, one)
        };
        let was_ripe = self.build.held(is_ripe);
        self.build.and(now.inside, was_ripe)
    }

    fn show_timer(&mut self, counter: ExprId, meaning: &str) {
        if let ExprKind::Name(name) = &self.build.tree[counter].kind {
            let shown = format!("{} ({meaning})", self.build.owner);
            self.landmarks.timers.insert((**name).into(), shown);
        }
    }
}
