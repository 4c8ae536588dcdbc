//! Argument handling, and the order of work in `viable check`. Knows nothing of Z3.

mod arguments;
mod certificates;
mod check;
mod files;
mod format;
mod import;
mod inputs;
mod output;
mod paths;
mod synthesize;

use std::io::{self, Write};
use std::process::ExitCode;

use clap::Parser;

use crate::{log, lsp, worker};
use arguments::Command;

/// Wrong usage, or a file that cannot be checked.
const EXIT_ERROR: u8 = 2;
/// What a shell reports for a program that a closed pipe has ended.
const EXIT_CLOSED_PIPE: u8 = 141;

/// Runs the `viable` command with this process's arguments.
///
/// Contracts are checked in worker processes, each of which is this program started again with
/// the same arguments. In a worker, this call does not return. So call it before reading standard
/// input, and before anything else that must happen only once.
pub fn run() -> ExitCode {
    worker::serve_if_worker();
    // Windows' shells leave `*.lus` to the program.
    let result = match Command::parse_from(wild::args_os()) {
        Command::Check(arguments) => {
            install_log();
            check::run(&arguments)
        }
        Command::Synthesize(arguments) => {
            install_log();
            synthesize::run(&arguments)
        }
        Command::Fmt { check, paths } => format::run(&paths, check),
        Command::Import(arguments) => import::run(&arguments),
        Command::Lsp { .. } => lsp::serve(),
    };
    result.unwrap_or_else(|error| {
        if error.kind() == io::ErrorKind::BrokenPipe {
            return EXIT_CLOSED_PIPE.into();
        }
        // With standard error gone too, there is nobody left to tell.
        let _ = writeln!(io::stderr(), "error: {error}");
        EXIT_ERROR.into()
    })
}

fn install_log() {
    if let Some(level) = log::requested() {
        log::install(level, log::to_standard_error);
    }
}
