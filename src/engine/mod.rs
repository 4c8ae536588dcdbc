//! Decides realizability. Knows nothing of text or LSP. `docs/algorithms.md` has the arguments.

mod agenda;
mod decider;
mod decompose;
mod delay_lines;
mod diagrams;
pub mod fixpoint;
mod forward;
mod game;
mod graph;
mod history;
mod invariants;
mod k_induction;
pub mod logic;
mod many_witnesses;
mod methods;
mod one_step;
mod portfolio;
mod race;
mod refutation;
mod rules;
mod shards;
mod simple_component;
mod simplify;
mod strategy;
#[cfg(test)]
mod tests;
mod transfer;
mod viability;

use std::fmt;

use crate::contract::{Basis, Proof, Strategy, Term};
use crate::outcome::Engine;
pub use crate::proof::Rules;
use crate::solver::Stop;
pub use decider::{Decider, Lowered, Question};
pub use game::{Game, Part, Step};
pub use invariants::Guesses;
pub use one_step::{OneStep, Stuck};
pub use refutation::Refutation;
pub use simplify::{conjuncts, derive_registers, simplify};

/// Only one that comes from the [`Decider`] has had its proof checked.
#[derive(Clone)]
pub enum Decision {
    Realizable(Engine, Strategy),
    Unrealizable(Box<Refutation>),
    Unknown {
        stop: Stop,
        /// A run that gets stuck: for each step, formulas that pin its variables.
        suspicion: Option<Vec<Vec<Term>>>,
    },
}

impl Decision {
    /// Carries the proof back through a pass that left this `basis`.
    pub fn after(mut self, mut basis: Basis) -> Self {
        let own = match &mut self {
            Self::Realizable(_, strategy) => &mut strategy.basis,
            Self::Unrealizable(refutation) => &mut refutation.attack.basis,
            Self::Unknown { .. } => return self,
        };
        basis.extend(std::mem::take(own));
        *own = basis;
        self
    }

    pub fn proof(&self) -> Option<Proof> {
        match self {
            Self::Realizable(_, strategy) => Some(Proof::Realizable(strategy.clone())),
            Self::Unrealizable(refutation) => Some(Proof::Unrealizable(refutation.attack.clone())),
            Self::Unknown { .. } => None,
        }
    }

    pub fn is_verdict(&self) -> bool {
        !matches!(self, Self::Unknown { .. })
    }
}

impl fmt::Display for Decision {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Realizable(..) => f.write_str("realizable"),
            Self::Unrealizable(_) => f.write_str("unrealizable"),
            Self::Unknown { stop, .. } => write!(f, "unknown ({stop:?})"),
        }
    }
}

impl From<Stop> for Decision {
    fn from(stop: Stop) -> Self {
        Self::Unknown {
            stop,
            suspicion: None,
        }
    }
}

/// Told how many steps some component is known to survive.
pub type SafeSteps<'a> = &'a dyn Fn(u64);
