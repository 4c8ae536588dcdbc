//! Tests of the real binary, in one program so that it is linked once.

mod agree;
mod callees;
mod certificates;
mod cli;
mod command;
mod cvc5;
mod dialects;
mod explanations;
mod format;
mod fret;
mod lsp;
mod next_steps;
mod processes;
mod synthesis;
mod verdicts;
mod worker;
