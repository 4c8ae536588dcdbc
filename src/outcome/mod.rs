//! What a check is asked and what it finds: plain data that crosses from a worker to a report.
//!
//! Numbers that name clauses, signals or `pre`s index the lists of the checked contract.
//! All text is plain, and may hold the user's own names.

mod certificate;
mod fixes;
mod implementation;
mod options;
mod trace;
mod what_if;

use std::sync::Arc;

use serde::{Deserialize, Serialize};

pub use certificate::{Certificate, Passage};
pub use fixes::{Change, ChangeKind, Disabled, Guard, Initialisation, Repair, Resolves};
pub use implementation::{Host, Implementation, Machine, Order, Refusal, Target};
pub use options::{Detail, Engine, Options};
pub use trace::{Cause, Demand, Fold, Move, Part, Step, Trace};
pub use what_if::{Answer, WhatIf};

/// Everything found so far. A check sends a whole new copy each time it learns something.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Outcome {
    /// `None` until the engines have ended.
    pub verdict: Option<Verdict>,
    /// The algorithm that gave the verdict.
    pub engine: Engine,
    /// It is large, so only one outcome of a check carries it.
    pub certificate: Option<Certificate>,
    /// Some component is known to survive this many steps.
    pub safe_steps: u64,
    /// With an unknown verdict: a stuck trace that a better component might avoid.
    pub suspicion: Option<Trace>,
    pub conflicts: Vec<Conflict>,
    /// The best comes first.
    pub repairs: Vec<Repair>,
    pub guards: Vec<Guard>,
    pub initialisations: Vec<Initialisation>,
    pub changes: Vec<Change>,
    /// How many of the first conflicts have all their fixes.
    pub fixed_conflicts: usize,
    /// To [`Options::what_if`]. If there is none, a note says why.
    pub answer: Option<Answer>,
    /// For [`Options::synthesis`], once the contract is known to be realizable.
    pub implementation: Option<Result<Arc<Implementation>, Refusal>>,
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
    /// Those that read inputs and no output.
    pub on_inputs: Vec<usize>,
    /// `None` until a trace has been found and replayed.
    pub trace: Option<Trace>,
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
