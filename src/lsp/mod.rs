//! The language server: the protocol, and the timing of checks. Knows nothing of Z3.
//!
//! One thread owns the [`Session`](session::Session) and takes edits, requests and results in
//! order. A request is answered by a handler, which sees only a [`View`](view::View). Another
//! thread runs tokio, which speaks the protocol. After a pause in typing, contracts are lowered on
//! a third. So no request waits for the solver, and nothing is locked.

mod abilities;
mod backend;
mod buffers;
mod capabilities;
mod checks;
mod client_log;
mod commands;
mod convert;
mod document;
mod errand;
mod extensions;
mod folders;
mod handlers;
mod implementations;
mod input;
mod lifetime;
mod locator;
mod main_loop;
mod outbox;
mod requests;
mod session;
mod settings;
mod token_history;
mod view;
mod what_if;

use std::io;
use std::process::ExitCode;
use std::sync::Arc;

use tower_lsp::{LspService, Server};

use backend::Backend;
use lifetime::Lifetime;

/// Serves one client on the standard streams, until it says `exit`, closes them or ends.
pub fn serve() -> io::Result<ExitCode> {
    let runtime = tokio::runtime::Builder::new_current_thread()
        .enable_all()
        .build()?;
    let lifetime = Arc::new(Lifetime::default());
    runtime.block_on(async {
        let (service, socket) = LspService::build(|client| Backend::new(client, lifetime.clone()))
            .custom_method("viable/contracts", Backend::contracts)
            .custom_method("viable/whatIf", Backend::what_if)
            .custom_method("viable/implementation", Backend::implementation)
            .custom_method("viable/simulate", Backend::simulate)
            .custom_method("viable/traces", Backend::traces)
            .custom_method("window/workDoneProgress/cancel", Backend::cancel_progress)
            .custom_method(input::MALFORMED, Backend::malformed)
            .finish();
        let serving = Server::new(input::well_formed_stdin(), tokio::io::stdout(), socket)
            .concurrency_level(64)
            .serve(service);
        tokio::select! {
            () = serving => {}
            () = lifetime.client_ended() => {}
        }
    });
    runtime.shutdown_background();
    Ok(lifetime.exit_code())
}
