//! Checks assume/guarantee contracts for realizability.
//!
//! The stable interfaces are the command line, its JSON report and the language server.
//! `docs/architecture.md` describes the modules.

mod certificate;
mod cli;
mod contract;
mod engine;
mod explain;
#[doc(hidden)]
pub mod fuzz;
mod ide;
mod languages;
mod log;
mod lower;
mod lsp;
mod outcome;
mod proof;
mod report;
mod solver;
mod source;
mod syntax;
mod synthesis;
mod typing;
mod worker;
mod workspace;

pub use cli::run;
