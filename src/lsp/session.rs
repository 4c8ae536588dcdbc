//! All of the server's state, and when contracts are lowered, checked and shown.

use std::time::{Duration, Instant};

use serde_json::Value;
use tower_lsp::ls_types::notification::PublishDiagnostics;

use super::abilities::Abilities;
use super::checks::{Checks, Trigger};
use super::document::{Document, Documents, Phase};
use super::extensions::{FileStatus, Status};
use super::folders::Folders;
use super::handlers::results;
use super::implementations::Implementations;
use super::outbox::Outbox;
use super::settings::Settings;
use super::view::View;
use crate::outcome::Options;
use crate::worker::Wake;
use crate::workspace::{Snapshot, Workspace};

/// How long typing must stop before contracts are lowered and checked.
const PAUSE: Duration = Duration::from_millis(300);

pub struct Session {
    pub workspace: Workspace,
    pub documents: Documents,
    pub folders: Folders,
    pub checks: Checks,
    pub implementations: Implementations,
    pub outbox: Outbox,
    pub abilities: Abilities,
    settings: Settings,
    pause_ends: Option<Instant>,
    wake: Wake,
}

impl Session {
    pub fn new(outbox: Outbox, folders: Folders, abilities: Abilities, wake: Wake) -> Self {
        Self {
            workspace: Workspace::default(),
            documents: Documents::new(),
            folders,
            checks: Checks::new(wake.clone()),
            implementations: Implementations::default(),
            outbox,
            abilities,
            settings: Settings::default(),
            pause_ends: None,
            wake,
        }
    }

    pub fn view(&self, snapshot: Snapshot) -> View<'_> {
        View {
            snapshot,
            documents: &self.documents,
            abilities: self.abilities,
        }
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

    /// When [`Self::advance`] must be called even if no message has come.
    pub fn next_deadline(&self) -> Option<Instant> {
        (self
            .pause_ends
            .into_iter()
            .chain(self.checks.next_deadline()))
        .min()
    }

    /// Does what time, the workers and the lowering threads have made due.
    pub fn advance(&mut self) {
        let pauses = (self.pause_ends.take_if(|end| *end <= Instant::now())).is_some();
        let mut lowered = Vec::new();
        for document in self.documents.values_mut() {
            if pauses && document.phase == Phase::Typing {
                document.phase = Phase::Paused;
            }
            if document.phase == Phase::Paused {
                // After a panic, this is not tried again and again.
                document.phase = Phase::Settled;
                let snapshot = self.workspace.snapshot(&[document.file]);
                document.phase = Phase::Paused;
                if document.lower_in_background(snapshot, &self.wake) {
                    lowered.push(document.file);
                }
            }
        }
        if !lowered.is_empty() {
            self.check_where(Trigger::Pause, |document| lowered.contains(&document.file));
        }
        self.checks.advance();
        self.outbox.set_activity(self.checks.activity());
    }

    /// Brings the results of the document at this index up to date with its text.
    pub fn renew(&mut self, at: usize) {
        let document = &mut self.documents[at];
        document.renew(&self.workspace.snapshot(&[document.file]));
        self.outbox.results_changed();
        // The client sees for itself when the document's own text has changed.
        if !document.dependencies.is_empty() {
            self.outbox.colours_changed();
        }
    }

    /// Lowers the chosen documents, and checks their contracts as far as `trigger` asks.
    pub fn check_where(&mut self, trigger: Trigger, chosen: impl Fn(&Document) -> bool) {
        let options = self.options(trigger);
        for at in 0..self.documents.len() {
            if !chosen(&self.documents[at]) {
                continue;
            }
            self.documents[at].phase = Phase::Settled;
            self.renew(at);
            if trigger > Trigger::Pause || self.settings.check_while_typing {
                self.checks
                    .request(&self.documents[at].contracts(), &options, trigger);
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
                return self
                    .outbox
                    .warn(format!("Viable ignores its new settings: {error}"));
            }
            Some(Ok(new)) => std::mem::replace(&mut self.settings, new),
        };
        let new = &self.settings;
        if old.engine != new.engine {
            self.checks.forget_all();
        }
        if old.project != new.project {
            let folders = new.project.iter().filter_map(|folder| {
                let found = self.folders.resolve(folder);
                if found.is_none() {
                    self.outbox.warn(format!(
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

    /// Tells the client of all that has changed.
    pub fn publish(&mut self) {
        self.update_results();
        for at in 0..self.documents.len() {
            if std::mem::take(&mut self.documents[at].unpublished) {
                self.publish_document(at);
            }
        }
    }

    fn publish_document(&mut self, at: usize) {
        let snapshot = self.workspace.snapshot(&[self.documents[at].file]);
        let view = self.view(snapshot);
        let Some((uri, document)) = self.documents.get_index(at) else {
            return;
        };
        (self.outbox).notify::<PublishDiagnostics>(results::diagnostics(&view, uri, document));
        if !self.abilities.status {
            return;
        }
        let (uri, contracts) = (uri.clone(), results::statuses(&view, document));
        let sent = &mut self.documents[at].sent_status;
        // A running check may have found a fix, which a panel must fetch.
        if *sent != contracts || contracts.iter().any(|c| c.running && !c.traced.is_empty()) {
            sent.clone_from(&contracts);
            self.outbox.notify::<Status>(FileStatus { uri, contracts });
        }
    }
}
