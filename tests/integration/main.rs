//! Tests of the real binary, in one program so that it is linked once.

mod agree;
mod callees;
mod cli;
mod command;
mod dialects;
mod explanations;
mod format;
mod fret;
mod lsp;
mod next_steps;
mod synthesis;
mod verdicts;
mod worker;
