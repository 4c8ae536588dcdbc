//! The language server: the protocol, and the timing of checks. Knows nothing of Z3.
//!
//! One thread owns the [`Session`](session::Session) and takes edits, requests and results in
//! order. Another runs tokio, which speaks the protocol and supervises the workers. So no request
//! waits for the solver, and nothing is locked.

mod backend;
mod capabilities;
mod checks;
mod client_log;
mod convert;
mod documents;
mod extensions;
mod features;
mod input;
mod outbox;
mod project;
mod session;
mod settings;
mod tokens;

use std::io;
use std::process::ExitCode;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use tower_lsp::{LspService, Server};

use backend::Backend;

/// Serves one client on the standard streams, until it says `exit` or closes them.
pub fn serve() -> io::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    let shut_down = Arc::new(AtomicBool::new(false));
    runtime.block_on(async {
        let (service, socket) = LspService::build(|client| Backend::new(client, shut_down.clone()))
            .custom_method("viable/traces", Backend::traces)
            .custom_method("window/workDoneProgress/cancel", Backend::cancel_progress)
            .custom_method(input::MALFORMED, Backend::malformed)
            .finish();
        Server::new(input::well_formed_stdin(), tokio::io::stdout(), socket)
            .concurrency_level(64)
            .serve(service)
            .await;
    });
    runtime.shutdown_background();
    Ok(match shut_down.load(Ordering::Relaxed) {
        true => ExitCode::SUCCESS,
        false => ExitCode::FAILURE,
    })
}
