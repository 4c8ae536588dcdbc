//! Changes to a contract that have been verified to remove a conflict.

use serde::{Deserialize, Serialize};

/// A verified assumption.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Repair {
    /// An expression in the contract's dialect.
    pub assumption: String,
    /// A sentence on what it rules out.
    pub rules_out: String,
    pub resolves: Resolves,
    /// The conflicts that it removes.
    pub conflicts: Vec<usize>,
    /// The one that it was found for.
    pub conflict: usize,
    /// What the contract is about and the assumption forbids.
    pub disables: Vec<Disabled>,
}

/// A guarantee or mode whose condition can no longer hold.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Disabled {
    pub guarantee: usize,
    /// False if it has other cases that still apply.
    pub wholly: bool,
    /// One of the conditions that are lost, if it is short.
    pub case: Option<String>,
    /// Whether it may still hold at the first step.
    pub spares_start: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Resolves {
    Contract,
    Conflict,
}

/// Rewrites each guard site `e` of a guarantee to `condition => (e)`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Guard {
    pub conflict: usize,
    pub guarantee: usize,
    /// The guarantees that then take priority.
    pub yields_to: Vec<usize>,
    /// Has the parentheses that it needs on the left of `=>`.
    pub condition: String,
    pub resolves: Resolves,
}

/// Rewrites unguarded `pre e` to `(value -> pre e)`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Initialisation {
    pub conflict: usize,
    /// Each unguarded `pre` with its value, as a literal.
    pub values: Vec<(usize, String)>,
    pub resolves: Resolves,
}

/// Replaces a piece of a guarantee's text.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Change {
    pub conflict: usize,
    pub guarantee: usize,
    pub kind: ChangeKind,
    pub resolves: Resolves,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub enum ChangeKind {
    /// The guarantee becomes an assumption.
    Assume,
    /// One of the contract's thresholds becomes this literal.
    Threshold { index: usize, value: String },
}
