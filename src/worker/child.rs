//! The worker's side. One thread reads requests, one checks, and the first watches the limits.
//!
//! Each check has a new thread, and so a new Z3 context: its result does not depend on what the
//! worker did before.

use std::fs::File;
use std::io::{self, BufRead, Write};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{env, panic, thread};

use super::protocol::{GREETING, Message, Request, WORKER_VARIABLE, lifetime};
use super::system;
use crate::contract::Contract;
use crate::outcome::{Outcome, Reason};
use crate::{explain, log, solver};

const WATCH_INTERVAL: Duration = Duration::from_millis(5);
/// A worker that has no request by then uses the wait to start Z3. Many small contracts never need
/// it, and must not wait for it.
const WARM_UP_DELAY: Duration = Duration::from_millis(8);
/// The share of the limit at which to stop, since memory grows between two looks at it.
const MEMORY_PERCENT: u64 = 92;
/// Once a worker has grown by more, starting a new one is quicker than tidying up.
/// The code counts too, and that of a debug build is far larger.
const MOST_GROWTH_BYTES: u64 = if cfg!(debug_assertions) { 96 } else { 64 } << 20;
/// Its size before any check, which differs much between systems.
static FRESH_BYTES: LazyLock<u64> = LazyLock::new(|| system::resident_bytes().unwrap_or(0));

/// Returns only if no supervisor has started this process.
pub fn serve_if_worker() {
    let Ok(level) = env::var(WORKER_VARIABLE) else {
        return;
    };
    let Ok(channel) = Channel::open().map(Arc::new) else {
        system::exit_at_once()
    };
    if let Ok(level) = level.parse() {
        let channel = Arc::clone(&channel);
        log::install(level, move |level, text| {
            let (level, text) = (level.to_string(), text.to_owned());
            channel.lock().send(&Message::Log { level, text });
        });
    }
    let on_panic = Arc::clone(&channel);
    panic::set_hook(Box::new(move |info| {
        let said = format!("the worker {info}").replace('\n', " ");
        on_panic.lock().send(&Message::Log {
            level: tracing::Level::ERROR.to_string(),
            text: said.clone(),
        });
        on_panic.lock().end(Reason::Solver(said))
    }));
    LazyLock::force(&FRESH_BYTES);
    let (sender, requests) = mpsc::channel();
    let reader = Arc::clone(&channel);
    thread::spawn(move || read_requests(&sender, &reader));
    loop {
        if let Err(error) = serve_one(&requests, &channel) {
            let why = format!("cannot start a thread: {error}");
            channel.lock().end(Reason::Solver(why));
        }
    }
}

fn read_requests(requests: &Sender<Request<Contract>>, channel: &Channel) -> ! {
    loop {
        let mut line = String::new();
        if io::stdin().lock().read_line(&mut line).is_err() || !line.ends_with('\n') {
            // The parent has ended.
            system::exit_at_once();
        }
        match serde_json::from_str(&line) {
            Ok(request) => drop(requests.send(request)),
            Err(error) => {
                let why = format!("the worker got a bad request: {error}");
                channel.lock().end(Reason::Solver(why))
            }
        }
    }
}

fn serve_one(requests: &Receiver<Request<Contract>>, channel: &Arc<Channel>) -> io::Result<()> {
    let (assign, assignment) = mpsc::channel();
    let (running, ended) = mpsc::channel::<()>();
    let reporter = Arc::clone(channel);
    let builder = thread::Builder::new().stack_size(solver::STACK_BYTES);
    let checker = builder.spawn(move || {
        let _running = running;
        let request = assignment.recv_timeout(WARM_UP_DELAY).or_else(|_| {
            solver::warm_up();
            assignment.recv()
        });
        if let Ok(request) = request {
            check(&request, &reporter);
        }
    })?;
    let Ok(request) = requests.recv() else {
        system::exit_at_once()
    };
    let (most, deadline) = (
        most_bytes(&request),
        Instant::now() + lifetime(&request.options),
    );
    channel.lock().is_checking = true;
    drop(assign.send(request));
    loop {
        if system::resident_bytes().is_some_and(|bytes| bytes > most) {
            channel.end_check(Reason::Memory);
        }
        // The supervisor may be held up, by a long file or a pager.
        if Instant::now() >= deadline {
            channel.end_check(Reason::Time);
        }
        if ended.recv_timeout(WATCH_INTERVAL) != Err(RecvTimeoutError::Timeout) {
            // A panic has ended the process before this.
            drop(checker.join());
            return Ok(());
        }
    }
}

fn most_bytes(request: &Request<Contract>) -> u64 {
    request.memory_mb.saturating_mul(10_000 * MEMORY_PERCENT)
}

fn check(request: &Request<Contract>, channel: &Channel) {
    // Z3 runs beside the diagrams, and their proofs take room as terms too.
    solver::diagram::limit_memory(most_bytes(request) / 3);
    explain::check(&request.contract, &request.options, &|outcome| {
        if !outcome.complete || outcome.verdict.is_none() {
            return channel.lock().send(&Message::Found(outcome));
        }
        // Neither memory nor an engine that is slow to stop may burden the next check.
        let most = (*FRESH_BYTES + MOST_GROWTH_BYTES).min(most_bytes(request) / 4);
        let stays = system::resident_bytes().is_some_and(|bytes| bytes <= most)
            && !solver::has_spawned_work();
        let mut stream = channel.lock();
        stream.is_checking = false;
        stream.send(&Message::Complete { outcome, stays });
        if !stays {
            system::exit_at_once();
        }
    });
    channel.end_check(Reason::Solver("the check gave no verdict".into()));
}

struct Channel(Mutex<Stream>);

struct Stream {
    file: File,
    /// Once a check is complete, the supervisor takes any message to be about the next one.
    is_checking: bool,
}

impl Channel {
    fn open() -> io::Result<Self> {
        let mut file = system::take_standard_output()?;
        file.write_all(format!("\n{GREETING}\n").as_bytes())?;
        let is_checking = false;
        Ok(Self(Mutex::new(Stream { file, is_checking })))
    }

    fn lock(&self) -> MutexGuard<'_, Stream> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Ends the process, unless its check is complete.
    fn end_check(&self, reason: Reason) {
        let mut stream = self.lock();
        if stream.is_checking {
            stream.end(reason);
        }
    }
}

impl Stream {
    fn end(&mut self, reason: Reason) -> ! {
        self.send(&Message::Ended(reason));
        system::exit_at_once()
    }

    fn send(&mut self, message: &Message<&Outcome>) {
        let sent = serde_json::to_vec(message).is_ok_and(|mut line| {
            line.push(b'\n');
            self.file.write_all(&line).is_ok()
        });
        if !sent {
            system::exit_at_once();
        }
    }
}
