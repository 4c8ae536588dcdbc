//! Runs checks in child processes and streams what they find. Knows nothing of LSP.
//!
//! Z3 can crash, ignore an interrupt or eat all memory, so it never runs in the supervising
//! process. A worker keeps the limits and ends when its parent does, and the [`Supervisor`] kills
//! one that overstays.

mod check;
mod child;
mod process;
mod protocol;
mod supervisor;
mod system;

pub use child::serve_if_worker;
pub use supervisor::{Supervisor, Wake};
pub use system::is_running;

/// The most resident memory that a worker may use, unless the user says otherwise.
pub const DEFAULT_MEMORY_MB: u64 = 500;
