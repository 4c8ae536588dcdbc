//! How the server ends when it is not simply told to.

use std::process::ExitCode;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use crate::worker::is_running;

const LOOK_INTERVAL: Duration = Duration::from_secs(1);

#[derive(Default)]
pub struct Lifetime {
    has_shut_down: AtomicBool,
    client: OnceLock<u32>,
}

impl Lifetime {
    /// A client in another container or on another machine cannot be seen, and is not followed.
    pub fn follow(&self, client: Option<u32>) {
        if let Some(client) = client.filter(|&id| is_running(id)) {
            self.client.get_or_init(|| client);
        }
    }

    /// Some other process may hold the server's input open after the client has gone.
    pub async fn client_ended(&self) {
        while self.client.get().is_none_or(|&id| is_running(id)) {
            tokio::time::sleep(LOOK_INTERVAL).await;
        }
    }

    pub fn shut_down(&self) {
        self.has_shut_down.store(true, Ordering::Relaxed);
    }

    pub fn exit_code(&self) -> ExitCode {
        match self.has_shut_down.load(Ordering::Relaxed) {
            true => ExitCode::SUCCESS,
            false => ExitCode::FAILURE,
        }
    }
}
