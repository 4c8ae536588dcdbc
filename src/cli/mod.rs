//! Argument handling.

use std::process::ExitCode;

/// Runs the `viable` command with this process's arguments.
pub fn run() -> ExitCode {
    if std::env::args().nth(1).as_deref() == Some("worker") {
        let _ = crate::worker::serve();
    }
    ExitCode::from(2)
}
