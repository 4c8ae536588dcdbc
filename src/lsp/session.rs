//! All of the server's state, and the loop that owns it.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};

use indexmap::IndexMap;
use serde_json::Value;
use tokio::runtime::Handle;
use tower_lsp::Client;
use tower_lsp::ls_types::notification::{PublishDiagnostics, ShowMessage};
use tower_lsp::ls_types::{
    InitializeParams, MessageType, PublishDiagnosticsParams, ShowMessageParams, Uri,
};

use super::capabilities::Abilities;
use super::checks::{Checks, Trigger};
use super::documents::Document;
use super::outbox::Outbox;
use super::project::Project;
use super::settings::Settings;
use crate::ide;
use crate::outcome::Options;
use crate::workspace::Workspace;

/// How long typing must stop before contracts are lowered and checked.
const PAUSE: Duration = Duration::from_millis(300);
/// Edits that arrive together get one set of diagnostics, but a flood does not hold them back.
const MOST_AT_ONCE: usize = 64;

type Task = Box<dyn FnOnce(&mut Session) + Send>;

/// The way to the session's thread. Tasks run in the order in which they are posted.
#[derive(Clone)]
pub struct Inbox(mpsc::Sender<Task>);

impl Inbox {
    pub fn post(&self, task: impl FnOnce(&mut Session) + Send + 'static) {
        // The receiver ends only with the process.
        let _ = self.0.send(Box::new(task));
    }
}

pub struct Session {
    pub workspace: Workspace,
    pub documents: IndexMap<Uri, Document>,
    pub project: Project,
    pub checks: Checks,
    pub outbox: Outbox,
    pub abilities: Abilities,
    settings: Settings,
    pause_ends: Option<Instant>,
}

impl Session {
    /// Must be called inside the tokio runtime.
    pub fn start(client: Client, params: &InitializeParams, abilities: Abilities) -> Inbox {
        let (sender, tasks) = mpsc::channel();
        let inbox = Inbox(sender);
        let waker = inbox.clone();
        let session = Self {
            workspace: Workspace::default(),
            documents: IndexMap::new(),
            project: Project::new(params),
            checks: Checks::new(Arc::new(move || waker.post(|_| {}))),
            outbox: Outbox::new(client, abilities),
            abilities,
            settings: Settings::default(),
            pause_ends: None,
        };
        let runtime = Handle::current();
        std::thread::spawn(move || {
            let _context = runtime.enter();
            session.run(&tasks);
        });
        inbox
    }

    fn run(mut self, tasks: &mpsc::Receiver<Task>) {
        loop {
            let next = (self
                .pause_ends
                .into_iter()
                .chain(self.checks.next_deadline()))
            .min();
            let left = next.map(|end| end.saturating_duration_since(Instant::now()));
            let first = match tasks.recv_timeout(left.unwrap_or(Duration::MAX)) {
                Ok(task) => Some(task),
                Err(RecvTimeoutError::Timeout) => None,
                Err(RecvTimeoutError::Disconnected) => return,
            };
            for task in first.into_iter().chain(tasks.try_iter()).take(MOST_AT_ONCE) {
                self.survive(task);
            }
            if (self.pause_ends.take_if(|end| *end <= Instant::now())).is_some() {
                self.survive(Self::pause);
            }
            self.survive(Self::settle);
        }
    }

    /// A bug fails one request, and the buffers stay in step with the editor.
    fn survive(&mut self, task: impl FnOnce(&mut Self)) {
        // The panic hook has logged it.
        let _ = catch_unwind(AssertUnwindSafe(|| task(self)));
    }

    pub fn shut_down(&mut self) {
        self.checks.cancel_all();
        self.documents.clear();
    }

    pub fn wait_for_pause(&mut self) {
        if self.pause_ends.replace(Instant::now() + PAUSE).is_none()
            && self.settings.check_while_typing
        {
            self.checks.prepare();
        }
    }

    fn pause(&mut self) {
        self.check_where(Trigger::Pause, |document| document.awaits_pause);
    }

    /// Lowers the chosen documents, and checks their contracts as far as `trigger` asks.
    pub fn check_where(&mut self, trigger: Trigger, chosen: impl Fn(&Document) -> bool) {
        let options = self.options(trigger);
        for document in self.documents.values_mut().filter(|found| chosen(found)) {
            document.awaits_pause = false;
            document.lower(&mut self.workspace, &self.outbox);
            if trigger > Trigger::Pause || self.settings.check_while_typing {
                self.checks
                    .request(&document.contracts(), &options, trigger);
            }
        }
        let contracts = self.documents.values().flat_map(Document::contracts);
        (self.checks).keep_only(&contracts.map(|(meaning, _)| meaning).collect());
    }

    pub fn options(&self, trigger: Trigger) -> Options {
        let Settings {
            timeout, engine, ..
        } = self.settings;
        let timeout = match trigger {
            Trigger::Pause => timeout.min(self.settings.typing_timeout),
            Trigger::Save | Trigger::Command => timeout,
        };
        Options {
            engine,
            timeout,
            ..Options::default()
        }
    }

    pub fn configure(&mut self, sent: &Value) {
        let old = match Settings::read(sent) {
            None => return,
            Some(Err(error)) => {
                return self.warn(format!("Viable ignores its new settings: {error}"));
            }
            Some(Ok(new)) => std::mem::replace(&mut self.settings, new),
        };
        let new = &self.settings;
        if old.engine != new.engine {
            self.checks.forget_all();
        }
        if old.project != new.project {
            let folders = new.project.iter().filter_map(|folder| {
                let found = self.project.resolve(folder);
                if found.is_none() {
                    self.warn(format!(
                        "Viable finds no project folder {}",
                        folder.display()
                    ));
                }
                found
            });
            let folders = folders.collect();
            self.workspace.set_project(folders);
        }
        if old.engine != new.engine || old.timeout < new.timeout || old.project != new.project {
            self.check_where(Trigger::Save, |_| true);
        }
    }

    fn warn(&self, message: String) {
        let typ = MessageType::WARNING;
        (self.outbox).notify::<ShowMessage>(ShowMessageParams { typ, message });
    }

    /// Starts what is queued, and tells the client of all that has changed.
    fn settle(&mut self) {
        self.checks.advance();
        self.outbox.set_activity(self.checks.activity());
        self.update_results();
        for at in 0..self.documents.len() {
            if std::mem::take(&mut self.documents[at].unpublished) {
                self.publish(at);
            }
        }
    }

    /// Brings what the documents show up to date with the checks.
    pub fn update_results(&mut self) {
        for document in self.documents.values_mut() {
            if document
                .results
                .update(|meaning| self.checks.lookup(meaning))
            {
                document.unpublished = true;
                self.outbox.results_changed();
            }
        }
    }

    fn publish(&mut self, at: usize) {
        let Some((uri, document)) = self.documents.get_index(at) else {
            return;
        };
        let found = ide::diagnostics(&mut self.workspace, document.file, &document.results);
        let mut places = self.places();
        self.outbox
            .notify::<PublishDiagnostics>(PublishDiagnosticsParams {
                uri: uri.clone(),
                diagnostics: found.iter().map(|one| places.diagnostic(one)).collect(),
                version: Some(document.version),
            });
        self.publish_status(at);
    }
}
