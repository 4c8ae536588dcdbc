//! The worker's side: one thread checks, and the first one watches the parent and the limits.

use std::borrow::Borrow;
use std::fs::File;
use std::io::{self, BufRead, Write};
use std::os::fd::{AsFd, AsRawFd, OwnedFd};
use std::os::unix::process::parent_id;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};
use std::{panic, thread};

use super::protocol::{Message, Request, lifetime};
use crate::contract::Contract;
use crate::explain;
use crate::outcome::{Outcome, Reason};
use crate::solver::STACK_BYTES;

const WATCH_INTERVAL: Duration = Duration::from_millis(5);
/// The share of the limit at which to stop, since memory grows between two looks at it.
const MEMORY_PERCENT: u64 = 92;

/// The `viable worker` command: a request on standard input, messages on standard output.
pub fn serve() -> io::Result<()> {
    let mut line = String::new();
    io::stdin().lock().read_line(&mut line)?;
    if !line.ends_with('\n') {
        // The parent ended before it had asked.
        return Ok(());
    }
    let request: Request<Contract> = serde_json::from_str(&line)?;
    drop(line);
    let stream = io::stdout().as_fd().try_clone_to_owned()?;
    work(&request, stream)
}

/// Turns this process into a worker.
pub fn work(request: &Request<impl Borrow<Contract> + Sync>, stream: OwnedFd) -> ! {
    // Whatever Z3 prints must reach neither a report nor the messages.
    silence(libc::STDOUT_FILENO);
    let channel = Arc::new(Channel(Mutex::new(stream.into())));
    let on_panic = Arc::clone(&channel);
    panic::set_hook(Box::new(move |info| {
        let said = info.to_string().replace('\n', " ");
        on_panic.end(Reason::Solver(format!("the worker {said}")))
    }));
    let check = || {
        crate::solver::warm_up();
        explain::check(request.contract.borrow(), &request.options, &|outcome| {
            channel.publish(outcome);
        });
        channel.end(Reason::Solver("the check gave no verdict".into()))
    };
    thread::scope(|scope| {
        let checker = thread::Builder::new().stack_size(STACK_BYTES);
        if let Err(error) = checker.spawn_scoped::<_, ()>(scope, check) {
            channel.end(Reason::Solver(format!("cannot start a thread: {error}")));
        }
        watch(request, &channel)
    })
}

fn watch<C>(request: &Request<C>, channel: &Channel) -> ! {
    let most = request.memory_mb.saturating_mul(10_000 * MEMORY_PERCENT);
    let deadline = Instant::now() + lifetime(&request.options);
    loop {
        thread::sleep(WATCH_INTERVAL);
        if parent_id() != request.parent {
            exit();
        }
        // The supervisor may be held up, by a long file or a pager.
        if Instant::now() >= deadline {
            channel.end(Reason::Time);
        }
        if resident_bytes().is_some_and(|bytes| bytes > most) {
            channel.end(Reason::Memory);
        }
    }
}

struct Channel(Mutex<File>);

impl Channel {
    fn publish(&self, outcome: &Outcome) {
        if outcome.complete {
            // Or whoever reads the parent's standard error would wait for this process's tear-down.
            silence(libc::STDERR_FILENO);
        }
        self.send(&Message::Found(outcome));
    }

    fn end(&self, reason: Reason) -> ! {
        silence(libc::STDERR_FILENO);
        self.send(&Message::Ended(reason));
        exit()
    }

    fn send(&self, message: &Message<&Outcome>) {
        let sent = serde_json::to_vec(message).is_ok_and(|mut line| {
            line.push(b'\n');
            let mut stream = self.0.lock().unwrap_or_else(PoisonError::into_inner);
            stream.write_all(&line).is_ok()
        });
        if !sent {
            exit();
        }
    }
}

fn silence(descriptor: libc::c_int) {
    if let Ok(null) = File::options().write(true).open("/dev/null") {
        // SAFETY: `descriptor` is a standard stream, which stays open.
        unsafe { libc::dup2(null.as_raw_fd(), descriptor) };
    }
}

/// Skips Z3's destructors, and the buffers that a fork copied from the parent.
fn exit() -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(0) }
}

/// Linux's `getrusage` would count the peak of the process that spawned this one.
#[cfg(target_os = "linux")]
fn resident_bytes() -> Option<u64> {
    let sizes = std::fs::read_to_string("/proc/self/statm").ok()?;
    let pages: u64 = sizes.split(' ').nth(1)?.parse().ok()?;
    // SAFETY: `sysconf` has no preconditions.
    Some(pages * u64::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).ok()?)
}

#[cfg(not(target_os = "linux"))]
fn resident_bytes() -> Option<u64> {
    // SAFETY: zeroes are a valid `rusage`, and `getrusage` writes only to it.
    let peak = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage.ru_maxrss
    };
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    Some(u64::try_from(peak).ok()? * unit)
}
