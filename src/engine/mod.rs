//! Decides realizability. Knows nothing of text or LSP. `docs/algorithms.md` has the arguments.

mod agenda;
mod algorithms;
mod decompose;
pub mod fixpoint;
mod game;
mod graph;
mod invariants;
mod k_induction;
pub mod logic;
mod one_step;
mod portfolio;
mod race;
mod rules;
mod shards;
mod simplify;
mod viability;

use crate::contract::Term;
use crate::outcome::Engine;
use crate::solver::Stop;
pub use fixpoint::Refutation;
pub use game::{Game, Part, Step};
pub use invariants::Guesses;
pub use one_step::{OneStep, Stuck};
pub use portfolio::Decider;
pub use rules::Rules;
pub use simplify::{conjuncts, derive_registers, simplify};

pub enum Decision {
    Realizable(Engine),
    Unrealizable(Box<Refutation>),
    Unknown {
        stop: Stop,
        /// A run that gets stuck: for each step, formulas that pin its variables.
        suspicion: Option<Vec<Vec<Term>>>,
    },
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
pub type Progress<'a> = &'a dyn Fn(u64);
