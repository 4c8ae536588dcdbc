//! Sends the log to the client, and tells the user of a panic.

use std::panic;
use std::sync::Once;

use tokio::sync::mpsc;
use tower_lsp::Client;
use tower_lsp::ls_types::MessageType;
use tracing::Level;

use crate::log;

const APOLOGY: &str = "Viable has met a bug of its own, and goes on. Its log has the details.";

/// Must be called inside the tokio runtime.
pub fn install(client: Client) {
    let (lines, mut unsent) = mpsc::unbounded_channel::<(Level, String)>();
    let requested = log::requested();
    log::install(requested.unwrap_or(Level::INFO), move |level, text| {
        if requested.is_some() {
            log::to_standard_error(level, text);
        }
        // The receiver ends only with the server.
        let _ = lines.send((level, text.to_owned()));
    });
    let (runtime, user) = (tokio::runtime::Handle::current(), client.clone());
    let (earlier_hook, apology) = (panic::take_hook(), Once::new());
    panic::set_hook(Box::new(move |info| {
        // The panic may be in the very thread that talks to the client.
        earlier_hook(info);
        tracing::error!("the server {info}");
        apology.call_once(|| {
            let user = user.clone();
            runtime.spawn(async move { user.show_message(MessageType::ERROR, APOLOGY).await });
        });
    }));
    tokio::spawn(async move {
        while let Some((level, text)) = unsent.recv().await {
            let kind = match level {
                Level::ERROR => MessageType::ERROR,
                Level::WARN => MessageType::WARNING,
                Level::INFO => MessageType::INFO,
                Level::DEBUG | Level::TRACE => MessageType::LOG,
            };
            client.log_message(kind, text).await;
        }
    });
}
