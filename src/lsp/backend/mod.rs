//! Hands each message to the session. It does so before any `.await`, which keeps their order.

mod standard;

use std::sync::{Arc, OnceLock};

use serde_json::{Value, json};
use tokio::sync::oneshot;
use tower_lsp::Client;
use tower_lsp::jsonrpc::{Error, ErrorCode, Result};
use tower_lsp::ls_types::*;

use super::checks::Trigger;
use super::extensions::{
    ContractsParams, FileStatus, ImplementationParams, SimulateParams, WhatIfParams,
};
use super::handlers::{results, simulation, traces};
use super::lifetime::Lifetime;
use super::main_loop::Inbox;
use super::session::Session;
use super::view::View;
use super::what_if::Replay;
use crate::report::neutralise;

pub struct Backend {
    client: Client,
    inbox: OnceLock<Inbox>,
    /// They wait for `initialized`, before which a complaint about them would be lost.
    first_settings: OnceLock<Value>,
    lifetime: Arc<Lifetime>,
}

impl Backend {
    pub fn new(client: Client, lifetime: Arc<Lifetime>) -> Self {
        Self {
            client,
            inbox: OnceLock::new(),
            first_settings: OnceLock::new(),
            lifetime,
        }
    }

    fn tell(&self, task: impl FnOnce(&mut Session) + Send + 'static) {
        if let Some(inbox) = self.inbox.get() {
            inbox.post(task);
        }
    }

    async fn ask<T: Send + 'static>(
        &self,
        question: impl FnOnce(&mut Session) -> T + Send + 'static,
    ) -> Result<T> {
        let (reply, answer) = oneshot::channel();
        self.tell(move |session| {
            // The receiver is gone if the client has cancelled the request.
            if !reply.is_closed() {
                session.update_results();
                let _ = reply.send(question(session));
            }
        });
        answer.await.map_err(|_| Error::internal_error())
    }

    /// A request about one document.
    async fn read<T: Send + 'static>(
        &self,
        uri: Uri,
        handler: impl FnOnce(&View, &Uri) -> T + Send + 'static,
    ) -> Result<T> {
        self.ask(move |s| handler(&s.view_of(&uri), &uri)).await
    }

    /// A request about one position.
    async fn read_at<T: Send + 'static>(
        &self,
        at: TextDocumentPositionParams,
        handler: impl FnOnce(&View, &TextDocumentPositionParams) -> T + Send + 'static,
    ) -> Result<T> {
        self.ask(move |s| handler(&s.view_of(&at.text_document.uri), &at))
            .await
    }

    pub async fn traces(&self, p: TextDocumentIdentifier) -> Result<Vec<Value>> {
        self.read(p.uri, traces::traces).await
    }

    pub async fn what_if(&self, p: WhatIfParams) -> Result<Value> {
        let prepared = self.ask(move |s| {
            let options = s.options(Trigger::Command);
            Replay::new(&s.view_of(&p.uri), &p, options).map(|replay| (replay, p))
        });
        let (replay, p) = prepared.await?.map_err(refusal)?;
        let (replay, answer) = aside(move |is_cancelled| {
            let answer = replay.play(is_cancelled);
            (replay, answer)
        })
        .await?;
        let described = self.ask(move |s| replay.describe(&s.view_of(&p.uri), &p, &answer?));
        described.await?.map_err(refusal)
    }

    pub async fn implementation(&self, p: ImplementationParams) -> Result<Value> {
        let (uri, target) = (p.uri.clone(), p.target);
        let prepared = self.ask(move |s| s.commission(&p.uri, &p.contract, Some(target)));
        let commission = prepared.await?.map_err(refusal)?;
        let done = aside(move |is_cancelled| Ok((commission.carry_out(is_cancelled)?, commission)));
        let (made, commission) = done.await?.map_err(refusal)?;
        let answer = json!({"name": made.name, "target": target, "text": made.text});
        let delivered = self.ask(move |s| s.deliver(&uri, commission, made));
        delivered.await?.map(|_| answer).map_err(refusal)
    }

    pub async fn simulate(&self, p: SimulateParams) -> Result<Value> {
        let (uri, steps) = (p.uri.clone(), p.steps);
        let prepared = self.ask(move |s| s.commission(&p.uri, &p.contract, None));
        let commission = prepared.await?.map_err(refusal)?;
        let done = aside(move |is_cancelled| {
            let made = commission.carry_out(is_cancelled)?;
            let run = simulation::play(&commission.contract, &made.machine, &steps);
            Ok((run, made, commission))
        });
        let (run, made, commission) = done.await?.map_err(refusal)?;
        let described = self.ask(move |s| {
            let contract = s.deliver(&uri, commission, made)?;
            Ok(simulation::describe(&s.view_of(&uri), &contract, &run?))
        });
        described.await?.map_err(refusal)
    }

    pub async fn contracts(&self, p: ContractsParams) -> Result<Vec<FileStatus>> {
        self.ask(move |s| match &p.uri {
            Some(uri) => results::contracts(&s.view_of(uri), Some(uri)),
            None => results::contracts(&s.view_of_all(), None),
        })
        .await
    }

    pub async fn cancel_progress(&self, _: WorkDoneProgressCancelParams) {
        self.tell(|s| s.checks.cancel_all());
    }

    pub async fn malformed(&self, was_json: bool) -> Result<()> {
        Err(match was_json {
            true => Error::invalid_request(),
            false => Error::parse_error(),
        })
    }
}

/// Runs `work` on a thread of its own, and tells it whether the request has been cancelled.
async fn aside<T: Send + 'static>(
    work: impl FnOnce(&dyn Fn() -> bool) -> T + Send + 'static,
) -> Result<T> {
    let (reply, done) = oneshot::channel();
    std::thread::spawn(move || {
        let result = work(&|| reply.is_closed());
        let _ = reply.send(result);
    });
    done.await.map_err(|_| Error::internal_error())
}

/// The protocol's `RequestFailed`, whose message is for the user.
fn refusal(message: String) -> Error {
    Error {
        code: ErrorCode::ServerError(-32803),
        message: neutralise(&message).into(),
        data: None,
    }
}
