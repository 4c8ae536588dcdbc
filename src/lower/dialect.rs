//! The points on which dialects give one text different meanings.

use crate::contract::Notation;
use crate::typing::Wording;
use crate::typing::program::Root;

/// It has no default, so that a new dialect must choose every rule.
pub struct Dialect {
    pub notation: Notation,
    pub wording: Wording,
    pub start_values: StartValues,
    /// Whether the start value of an unguarded `pre x` lies in the subrange or refinement of `x`.
    pub starts_within_type: bool,
    /// Whether two calls with the same text are one instance, and so share their unknown values.
    pub equal_calls_are_one: bool,
    /// Whether a clocked call takes its default at the very first step, even inside another.
    pub defaults_ignore_outer_clock: bool,
    /// Whether `-a mod b` is `-(a mod b)`.
    pub minus_binds_loosely: bool,
    /// Whether the subrange or refinement of a contract's defined variable is a guarantee.
    pub ghost_types_are_guarantees: bool,
    /// Whether that of a local in the node's body is one, whatever the local's equation.
    pub local_types_are_guarantees: bool,
    /// Whether the environment picks what a callee leaves without an equation. If not, it is an error.
    pub allows_open_calls: bool,
    /// Whether the properties in a body are guarantees, also in a called node.
    pub properties_are_guarantees: bool,
}

/// How many values the environment picks for unguarded `pre`s to start at.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StartValues {
    /// So `pre x = pre x` holds, and `pre (x + 1)` is `pre x + 1`.
    PerVariable,
    PerOccurrence,
}

/// A contract that a file declares, whether or not it can be checked.
#[derive(Clone, Copy)]
pub struct Declared {
    pub root: Root,
    pub dialect: &'static Dialect,
}
