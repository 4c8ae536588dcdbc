//! What the server tells the client unasked. Sending never blocks the session.

use std::pin::Pin;
use std::time::Duration;

use serde_json::json;
use tokio::sync::{mpsc, watch};
use tokio::time::{sleep, timeout};
use tower_lsp::Client;
use tower_lsp::ls_types::notification::{Notification, Progress, ShowMessage};
use tower_lsp::ls_types::*;

use super::abilities::Abilities;
use super::convert;

/// A shorter check shows no progress.
const PROGRESS_DELAY: Duration = Duration::from_millis(500);
const REFRESH_INTERVAL: Duration = Duration::from_millis(200);

type Letter = Pin<Box<dyn Future<Output = ()> + Send>>;

pub struct Outbox {
    client: Client,
    letters: mpsc::UnboundedSender<Letter>,
    activity: watch::Sender<Option<String>>,
    results: watch::Sender<()>,
    colours: watch::Sender<()>,
}

impl Outbox {
    pub fn new(client: Client, abilities: Abilities) -> Self {
        let (letters, mut unsent) = mpsc::unbounded_channel::<Letter>();
        tokio::spawn(async move {
            while let Some(letter) = unsent.recv().await {
                letter.await;
            }
        });
        let outbox = Self {
            client,
            letters,
            activity: watch::Sender::new(None),
            results: watch::Sender::new(()),
            colours: watch::Sender::new(()),
        };
        if abilities.progress {
            tokio::spawn(show_progress(
                outbox.client.clone(),
                outbox.activity.subscribe(),
            ));
        }
        if abilities.refreshes_lenses {
            outbox.refresh_on::<request::CodeLensRefresh>(&outbox.results);
        }
        if abilities.refreshes_hints {
            outbox.refresh_on::<request::InlayHintRefreshRequest>(&outbox.results);
        }
        if abilities.refreshes_tokens {
            outbox.refresh_on::<request::SemanticTokensRefresh>(&outbox.colours);
        }
        outbox
    }

    /// Notifications arrive in the order of these calls.
    pub fn notify<N: Notification<Params: Send> + 'static>(&self, params: N::Params) {
        let client = self.client.clone();
        let letter = async move { client.send_notification::<N>(params).await };
        // The receiver ends only with the server.
        let _ = self.letters.send(Box::pin(letter));
    }

    pub fn warn(&self, message: String) {
        let typ = MessageType::WARNING;
        self.notify::<ShowMessage>(ShowMessageParams { typ, message });
    }

    pub fn apply(&self, edit: WorkspaceEdit) {
        let client = self.client.clone();
        tokio::spawn(async move { client.apply_edit(edit).await });
    }

    pub fn watch_files(&self) {
        let client = self.client.clone();
        let pattern = convert::source_pattern();
        let registration = Registration {
            id: "files".into(),
            method: notification::DidChangeWatchedFiles::METHOD.into(),
            register_options: Some(json!({"watchers": [{"globPattern": pattern}]})),
        };
        tokio::spawn(async move { client.register_capability(vec![registration]).await });
    }

    /// What is being checked, if anything.
    pub fn set_activity(&self, activity: Option<String>) {
        if *self.activity.borrow() != activity {
            self.activity.send_replace(activity);
        }
    }

    pub fn results_changed(&self) {
        self.results.send_replace(());
    }

    pub fn colours_changed(&self) {
        self.colours.send_replace(());
    }

    fn refresh_on<R>(&self, signal: &watch::Sender<()>)
    where
        R: request::Request<Params = (), Result = ()> + 'static,
    {
        let (client, mut signal) = (self.client.clone(), signal.subscribe());
        tokio::spawn(async move {
            // A client that refuses is not asked again.
            while signal.changed().await.is_ok() && client.send_request::<R>(()).await.is_ok() {
                sleep(REFRESH_INTERVAL).await;
            }
        });
    }
}

async fn show_progress(client: Client, mut activity: watch::Receiver<Option<String>>) {
    let mut number = 0;
    while activity.wait_for(Option::is_some).await.is_ok() {
        if (timeout(PROGRESS_DELAY, activity.wait_for(Option::is_none)).await).is_ok() {
            continue;
        }
        number += 1;
        let token = ProgressToken::String(format!("viable/check/{number}"));
        if (client.create_work_done_progress(token.clone()).await).is_err() {
            return;
        }
        let send = |progress| {
            let value = ProgressParamsValue::WorkDone(progress);
            let token = token.clone();
            client.send_notification::<Progress>(ProgressParams { token, value })
        };
        let mut message = activity.borrow_and_update().clone();
        send(WorkDoneProgress::Begin(WorkDoneProgressBegin {
            title: "Checking".into(),
            cancellable: Some(true),
            message: message.clone(),
            percentage: None,
        }))
        .await;
        while message.is_some() && activity.changed().await.is_ok() {
            message = activity.borrow_and_update().clone();
            if message.is_some() {
                send(WorkDoneProgress::Report(WorkDoneProgressReport {
                    cancellable: Some(true),
                    message: message.clone(),
                    percentage: None,
                }))
                .await;
            }
        }
        send(WorkDoneProgress::End(WorkDoneProgressEnd::default())).await;
    }
}
