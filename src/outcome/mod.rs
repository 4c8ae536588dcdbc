//! What a check is asked and what it finds: plain data that crosses from a worker to a report.
//!
//! Numbers that name clauses, signals or `pre`s index the lists of the checked contract.
//! All text is plain, and may hold the user's own names.

mod options;
mod trace;

use serde::{Deserialize, Serialize};

pub use options::{Detail, Engine, Options};
pub use trace::{Demand, Fold, Step, Trace};

/// Everything found so far. A check sends a whole new copy each time it learns something.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    /// `None` until the engines have ended.
    pub verdict: Option<Verdict>,
    /// The algorithm that gave the verdict.
    pub engine: Engine,
    /// Some component is known to survive this many steps.
    pub safe_steps: u64,
    /// With an unknown verdict: a stuck trace that a better component might avoid.
    pub suspicion: Option<Trace>,
    pub conflicts: Vec<Conflict>,
    /// The best comes first.
    pub repairs: Vec<Repair>,
    pub guards: Vec<Guard>,
    pub initialisations: Vec<Initialisation>,
    pub vacuities: Vec<Vacuity>,
    /// Sentences about the whole contract, such as that no assumption can help.
    pub notes: Vec<String>,
    /// All that was asked for is here. False if a limit or a crash cut the check short.
    pub complete: bool,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Verdict {
    Realizable,
    Unrealizable,
    Unknown(Reason),
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Reason {
    Time,
    Depth,
    Memory,
    Nonlinear,
    /// The simplified base check got stuck, which is no proof.
    Unconfirmed,
    /// The answer depends on a callee without a body in a way that was not settled.
    Callee,
    /// The solver gave up or crashed, or a proof failed its check.
    Solver(String),
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Conflict {
    /// In ascending order. Type clauses are members only if they conflict by themselves.
    pub guarantees: Vec<usize>,
    /// Whether dropping each member was shown to make the rest realizable.
    pub minimal: bool,
    /// `None` until a trace has been found and replayed.
    pub trace: Option<Trace>,
}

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
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Resolves {
    Contract,
    Conflict,
}

/// A verified fix that rewrites each guard site `e` of a guarantee to `condition => (e)`.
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

/// A verified fix that rewrites unguarded `pre e` to `(value -> pre e)`.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Initialisation {
    pub conflict: usize,
    /// Each unguarded `pre` with its value, as a literal.
    pub values: Vec<(usize, String)>,
    pub resolves: Resolves,
}

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Vacuity {
    /// By step `step`, counted from 0, these assumptions leave no legal input on any run.
    Contradictory { assumptions: Vec<usize>, step: u64 },
    /// The component can force a step at which these assumptions leave no legal input.
    ComponentBlocks { assumptions: Vec<usize> },
    /// This guarantee's or mode's condition never holds.
    NeverApplies { guarantee: usize },
    /// No mode applies in this legal situation, given as a formula such as `a = 0 and not b`.
    UncoveredModes { situation: String },
    /// This one of the contract's types has no value.
    EmptyType { index: usize },
}
