//! The fields of a FRETish sentence, and what its timing comes to.

use crate::source::Span;
use crate::syntax::tree::{ExprId, Tree};

#[derive(Clone, Debug)]
pub struct Sentence {
    pub tree: Tree,
    pub scope: Option<(Scope, Formula)>,
    pub condition: Option<Condition>,
    pub timing: Timing,
    /// Of the timing, or of `satisfy` if it is left out.
    pub timing_span: Span,
    pub has_timing: bool,
    pub response: Formula,
}

#[derive(Clone, Copy, Debug)]
pub struct Formula {
    pub root: ExprId,
    /// With the parentheses around it.
    pub span: Span,
}

/// Which steps a requirement is about, given when its mode holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scope {
    In,
    NotIn,
    Before,
    After,
    OnlyIn,
    OnlyBefore,
    OnlyAfter,
}

#[derive(Clone, Debug)]
pub struct Condition {
    pub formula: Formula,
    /// What that is made of: the word that joins each clause to those before it, its formula as it
    /// is written, and the value that this must have.
    pub clauses: Vec<(&'static str, Formula, bool)>,
    /// With `whenever` it triggers at each step where it holds, and otherwise as it becomes true.
    pub is_holding: bool,
}

#[derive(Clone, Copy, Debug)]
pub enum Timing {
    Immediately,
    Next,
    Always,
    Never,
    Eventually,
    Finally,
    Until(Formula),
    Before(Formula),
    For(Duration),
    Within(Duration),
    After(Duration),
}

#[derive(Clone, Copy, Debug)]
pub struct Duration {
    /// FRET drops the unit, so this counts steps.
    pub steps: u64,
    pub span: Span,
    pub unit: &'static str,
}

/// When the response is due, counted from a trigger.
#[derive(Clone, Copy, Debug)]
pub enum Duty {
    AtOnce,
    Next,
    Onwards,
    Until(Formula),
    Before(Formula),
    For(Duration),
    Within(Duration),
    /// Not for so long, and then at the next step.
    After(Duration),
    /// Anything but that.
    NotAfter(Duration),
}

impl Scope {
    pub fn is_only(self) -> bool {
        matches!(self, Self::OnlyIn | Self::OnlyBefore | Self::OnlyAfter)
    }
}

impl Sentence {
    pub fn is_only(&self) -> bool {
        self.scope.is_some_and(|(scope, _)| scope.is_only())
    }

    pub fn duration(&self) -> Option<Duration> {
        match self.timing {
            Timing::For(time) | Timing::Within(time) | Timing::After(time) => Some(time),
            _ => None,
        }
    }

    /// The duty, and the truth value of the response that it asks for.
    ///
    /// FRET's check treats each step as the last, so what is due in the end is due now. An `only`
    /// scope demands the opposite of its timing, outside the mode.
    pub fn duty(&self) -> (Duty, bool) {
        let is_only = self.is_only();
        match (self.timing, is_only) {
            (Timing::Immediately, _) => (Duty::AtOnce, !is_only),
            (Timing::Next, _) => (Duty::Next, !is_only),
            (Timing::Finally, _) => (Duty::Onwards, !is_only),
            (Timing::Always, false) => (Duty::Onwards, true),
            (Timing::Always, true) => (Duty::AtOnce, false),
            (Timing::Never, false) | (Timing::Eventually, true) => (Duty::Onwards, false),
            (Timing::Never, true) | (Timing::Eventually, false) => (Duty::AtOnce, true),
            (Timing::Until(stop), false) | (Timing::Before(stop), true) => {
                (Duty::Until(stop), !is_only)
            }
            (Timing::Before(stop), false) | (Timing::Until(stop), true) => {
                (Duty::Before(stop), !is_only)
            }
            (Timing::For(time), false) | (Timing::Within(time), true) => {
                (Duty::For(time), !is_only)
            }
            (Timing::Within(time), false) | (Timing::For(time), true) => {
                (Duty::Within(time), !is_only)
            }
            (Timing::After(time), false) => (Duty::After(time), true),
            (Timing::After(time), true) => (Duty::NotAfter(time), true),
        }
    }
}
