use std::time::Duration;

use serde::{Deserialize, Serialize};

use super::{Order, WhatIf};

#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Options {
    pub engine: Engine,
    pub detail: Detail,
    /// For the whole check, explanations included.
    pub timeout: Duration,
    /// For the paper's two algorithms.
    pub max_depth: u64,
    pub max_conflicts: usize,
    pub certificate: bool,
    /// Asks for an implementation too.
    pub synthesis: Option<Order>,
    /// How many cores this check may keep busy.
    pub threads: usize,
    /// Asks for an answer to this, in place of a verdict.
    pub what_if: Option<WhatIf>,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            engine: Engine::Auto,
            detail: Detail::All,
            timeout: Duration::from_secs(60),
            max_depth: 200,
            max_conflicts: 8,
            certificate: false,
            synthesis: None,
            threads: 2,
            what_if: None,
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "kebab-case")]
pub enum Engine {
    #[default]
    Auto,
    KInduction,
    Viability,
    Fixpoint,
    Diagrams,
}

/// How much a check explains.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Detail {
    Verdict,
    Conflict,
    All,
}
