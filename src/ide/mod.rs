//! Editor features as plain functions of a snapshot, a file and an offset. Knows neither LSP nor I/O.
//!
//! Names come from the front end's [`Index`](crate::typing::Index) and tokens, so every feature
//! serves every language, and works as far as a file with errors could be read.

mod change;
mod completion;
mod diagnostics;
mod highlighting;
mod hints;
mod hover;
mod moves;
mod names;
mod navigation;
mod results;
mod signature;
mod symbols;
#[cfg(test)]
mod tests;
mod traces;
mod tracked;

pub use change::Change;
pub use completion::{Completion, complete};
pub use diagnostics::{diagnostics, fixes, short_of_time};
pub use highlighting::{Colour, highlight};
pub use hints::stuck_values;
pub use hover::hover;
pub use moves::follow_moves;
pub use navigation::{definition_at, occurrences, references, rename, renameable};
pub use results::Results;
pub use signature::signature;
pub use symbols::{Symbol, outline, search};
pub use traces::{Stuck, stuck_traces};
pub use tracked::{CheckResult, State, Tracked};
