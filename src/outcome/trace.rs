use serde::{Deserialize, Serialize};

use crate::contract::{Term, Value};

/// A run that ends at a step whose inputs are legal but allow no output.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Trace {
    /// The signals that matter, in the order to show them.
    pub signals: Vec<usize>,
    /// Never empty. Complete up to 200 steps; a longer trace omits the steps inside `folds`.
    pub steps: Vec<Step>,
    pub folds: Vec<Fold>,
    /// What the guarantees need at the last step.
    pub demands: Vec<Demand>,
    /// Sentences about this trace, such as that it relies on an unguarded `pre`.
    pub notes: Vec<String>,
    /// One for each step, to play it again from. Empty if that would be too much.
    pub moves: Vec<Move>,
}

/// The value of each input and output at one step, and at the first of each register.
pub type Move = Vec<(Term, Value)>;

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Step {
    /// Counted from 0.
    pub number: u64,
    /// One for each of the trace's signals. `None` for what depends on the last step's outputs.
    pub values: Vec<Option<Value>>,
}

/// Steps `from` to `to`, both included, that a reader can skip.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Fold {
    pub from: u64,
    pub to: u64,
    /// Such as "same inputs, `idle` rises by 1".
    pub summary: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Demand {
    pub guarantee: usize,
    /// A formula over outputs, such as `fcc_gain = 1.0`. `None` if no output can meet it.
    pub needs: Option<String>,
    /// Why no output can.
    pub cause: Option<Cause>,
    /// The parts that contradict each other, if the guarantee is its own opponent.
    pub parts: Vec<Part>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Part {
    /// Terms from the guarantee down to this part.
    pub path: Vec<Term>,
    pub needs: String,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Cause {
    /// Terms that are false, from the guarantee down to its smallest such part.
    pub path: Vec<Term>,
    /// What makes that part false, such as `limit = 3`.
    pub values: Vec<String>,
}
