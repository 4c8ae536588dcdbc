//! The thread that owns the session.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread;
use std::time::{Duration, Instant};

use super::session::Session;
use crate::worker::Wake;

/// Edits that arrive together get one set of diagnostics, but a flood does not hold them back.
const MOST_AT_ONCE: usize = 64;

type Task = Box<dyn FnOnce(&mut Session) + Send>;

/// The way to the session. Tasks run in the order in which they are posted. Dropping it ends the
/// session, and so its workers.
pub struct Inbox(Arc<Sender<Task>>);

impl Inbox {
    pub fn start(session: impl FnOnce(Wake) -> Session) -> Self {
        let (sender, tasks) = mpsc::channel::<Task>();
        let sender = Arc::new(sender);
        let weak = Arc::downgrade(&sender);
        let session = session(Arc::new(move || {
            weak.upgrade().map(|sender| sender.send(Box::new(|_| {})));
        }));
        let runtime = tokio::runtime::Handle::current();
        thread::spawn(move || {
            let _context = runtime.enter();
            run(session, &tasks);
        });
        Self(sender)
    }

    pub fn post(&self, task: impl FnOnce(&mut Session) + Send + 'static) {
        // The receiver lives as long as this does.
        let _ = self.0.send(Box::new(task));
    }
}

fn run(mut session: Session, tasks: &Receiver<Task>) {
    loop {
        let left = (session.next_deadline()).map(|at| at.saturating_duration_since(Instant::now()));
        let first = match tasks.recv_timeout(left.unwrap_or(Duration::MAX)) {
            Ok(task) => Some(task),
            Err(RecvTimeoutError::Timeout) => None,
            Err(RecvTimeoutError::Disconnected) => return,
        };
        for task in first.into_iter().chain(tasks.try_iter()).take(MOST_AT_ONCE) {
            survive(&mut session, task);
        }
        survive(&mut session, Session::advance);
        survive(&mut session, Session::publish);
    }
}

/// A bug fails one request, and the buffers stay in step with the editor.
fn survive(session: &mut Session, task: impl FnOnce(&mut Session)) {
    // The panic hook has logged it.
    let _ = catch_unwind(AssertUnwindSafe(|| task(session)));
}
