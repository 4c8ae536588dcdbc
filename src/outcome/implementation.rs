//! What synthesis is asked, and what it gives.

use std::path::PathBuf;
use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Outcome, Verdict};
use crate::contract::{Assignment, Terms};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Order {
    pub target: Target,
    /// `None` if the node must stand alone.
    pub host: Option<Host>,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Target {
    #[default]
    Lustre,
    C,
}

/// The Lustre source that a node is to be appended to.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Host {
    /// With their texts: the file itself, then those that it includes.
    pub files: Vec<(Option<PathBuf>, String)>,
    /// For each of the contract's ports, its type as it is written.
    pub types: Vec<Option<String>>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Implementation {
    /// Of the node, or of its file.
    pub name: String,
    pub text: String,
    pub machine: Machine,
}

/// What the node was read back as.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Machine {
    /// The contract's, and more.
    pub terms: Terms,
    /// Each output of the contract's ports, as a term over the inputs and the memory.
    pub outputs: Assignment,
    /// The node's own registers, each with what it stores.
    pub memory: Assignment,
}

/// Why a realizable contract has no implementation.
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Refusal {
    /// Completes "No implementation was written, because …".
    pub why: String,
    pub remedy: Option<String>,
}

impl Outcome {
    /// Of a check that was asked for one, and has ended.
    pub fn implemented(&self) -> Result<&Arc<Implementation>, Refusal> {
        let (why, remedy) = match (&self.implementation, &self.verdict) {
            (Some(made), _) => return made.as_ref().map_err(Clone::clone),
            (None, Some(Verdict::Realizable)) => (
                "the time or the memory ran out",
                Some("allow more of either"),
            ),
            (None, Some(Verdict::Unrealizable)) => ("the contract is unrealizable", None),
            (None, _) => ("the contract was not decided", None),
        };
        Err(Refusal {
            why: why.into(),
            remedy: remedy.map(Into::into),
        })
    }
}
