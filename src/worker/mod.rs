//! Runs a check in a child process and streams what it finds. Knows nothing of LSP.
//!
//! Z3 can crash, ignore an interrupt or eat all memory, so it never runs in the supervising
//! process. The child keeps the limits and ends when its parent does, and the supervisor kills
//! a child that overstays.

mod child;
mod forked;
mod protocol;
mod spawned;

pub use child::serve;
pub use forked::Pool;
pub use spawned::Check;

/// The most resident memory that a worker may use, unless the user says otherwise.
pub const DEFAULT_MEMORY_MB: u64 = 500;
