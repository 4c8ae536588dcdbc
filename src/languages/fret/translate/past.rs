//! Past-time operators. A duration costs one counter, whatever its length.
//!
//! Every formula that is given to these must be a [flag](Builder::flag), unless it is read once.

use super::builder::Builder;
use crate::contract::Sort;
use crate::syntax::tree::{Binary, ExprId};

impl Builder {
    /// `event` has held, and `kept` at each step after that.
    pub fn since(&mut self, kept: ExprId, event: ExprId) -> ExprId {
        self.define(Sort::Bool, |build, itself| {
            let earlier = build.held(itself);
            let goes_on = build.and(kept, earlier);
            build.or(event, goes_on)
        })
    }

    /// `event` has held, and `kept` at that step and at each one after it.
    pub fn throughout(&mut self, kept: ExprId, event: ExprId) -> ExprId {
        self.define(Sort::Bool, |build, itself| {
            let earlier = build.held(itself);
            let is_open = build.or(event, earlier);
            build.and(kept, is_open)
        })
    }

    pub fn once(&mut self, event: ExprId) -> ExprId {
        let always = self.truth(true);
        self.since(always, event)
    }

    /// `a` holds, and did not at the step before, if there was one.
    pub fn rises(&mut self, a: ExprId) -> ExprId {
        let earlier = self.held(a);
        let edge = self.and_not(a, earlier);
        self.flag(edge)
    }

    /// A counter that starts at 0 and falls to 0. The first of `resets` that holds sets it.
    pub fn countdown(&mut self, resets: &[(ExprId, u128)]) -> ExprId {
        self.define(Sort::Int, |build, itself| {
            let [zero, one] = [0, 1].map(|value| build.integer(value));
            let [tested, lowered] = [(); 2].map(|()| build.previous(zero, itself));
            let is_running = build.binary(tested, Binary::Greater, zero);
            let lowered = build.binary(lowered, Binary::Subtract, one);
            let fallen = build.choose(is_running, lowered, zero);
            resets
                .iter()
                .rev()
                .fold(fallen, |otherwise, &(when, value)| {
                    let value = build.integer(value);
                    build.choose(when, value, otherwise)
                })
        })
    }

    pub fn is_running(&mut self, countdown: ExprId) -> ExprId {
        let zero = self.integer(0);
        self.binary(countdown, Binary::Greater, zero)
    }

    /// For how many steps in a row `goes_on` has held, this one included.
    pub fn count(&mut self, goes_on: ExprId) -> ExprId {
        self.define(Sort::Int, |build, itself| {
            let [zero, one] = [0, 1].map(|value| build.integer(value));
            let earlier = build.previous(zero, itself);
            let raised = build.binary(earlier, Binary::Add, one);
            build.choose(goes_on, raised, zero)
        })
    }

    /// `event` held at one of the last `steps` steps, this one included.
    pub fn lately(&mut self, event: ExprId, steps: u128) -> ExprId {
        let left = self.countdown(&[(event, steps)]);
        self.is_running(left)
    }

    /// `event` held just `steps` ago, and `kept` at each step after that. No counter can tell this,
    /// since any number of events may be under way.
    pub fn delayed(&mut self, event: ExprId, steps: u64, kept: ExprId) -> ExprId {
        (0..steps).fold(event, |earlier, _| {
            let arrives = self.held(earlier);
            let stays = self.and(kept, arrives);
            self.flag(stays)
        })
    }
}
