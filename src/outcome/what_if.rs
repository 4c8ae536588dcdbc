//! A reader's own outputs in a stuck trace, and the environment's answer.

use serde::{Deserialize, Serialize};

use super::{Move, Trace};
use crate::contract::Value;

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct WhatIf {
    /// The guarantees of the conflict.
    pub guarantees: Vec<usize>,
    /// The run so far, whose last step has other outputs now.
    pub moves: Vec<Move>,
    /// Output signals with their new values. The others keep theirs where they can.
    pub choices: Vec<(usize, Value)>,
}

impl WhatIf {
    /// `None` if `trace` has no such step, or is too large to be played again.
    pub fn new(
        guarantees: &[usize],
        trace: &Trace,
        step: usize,
        choices: Vec<(usize, Value)>,
    ) -> Option<Self> {
        Some(Self {
            guarantees: guarantees.to_vec(),
            moves: trace.moves.get(..=step)?.to_vec(),
            choices,
        })
    }
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Answer {
    /// Has the chosen outputs. It ends with them if they are `broken`, and else where it is stuck.
    pub trace: Trace,
    /// The guarantees that the chosen outputs break at once, whatever the other outputs are.
    /// It is `Some` and empty if they break only an assumption on the outputs.
    pub broken: Option<Vec<usize>>,
}
