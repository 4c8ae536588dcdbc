//! Workers for a supervisor with one thread, which can fork them. That saves loading Z3 again,
//! which is most of the time of an easy check.

use std::io::{self, PipeReader, Read};
use std::os::fd::AsRawFd;
use std::os::unix::process::ExitStatusExt;
use std::process::{self, ExitStatus};
use std::time::{Duration, Instant};

use super::child;
use super::protocol::{Progress, Request, lifetime};
use crate::contract::Contract;
use crate::outcome::{Options, Outcome, Reason};

/// Checks that run side by side, each under a key. Dropping the pool kills them.
pub struct Pool<K> {
    memory_mb: u64,
    running: Vec<Running<K>>,
    /// Killed workers that were not waited for, since their tear-down takes long.
    dying: Vec<libc::pid_t>,
}

/// A new snapshot of one check.
pub struct News<K> {
    pub key: K,
    pub outcome: Outcome,
    /// The final snapshot, which always has a verdict.
    pub finished: bool,
    pub elapsed: Duration,
}

struct Running<K> {
    key: K,
    /// `None` if it could not be started, or has been reaped.
    worker: Option<(libc::pid_t, PipeReader)>,
    progress: Progress,
    began: Instant,
    deadline: Instant,
}

impl<K: Copy> Pool<K> {
    pub fn new(memory_mb: u64) -> Self {
        Self {
            memory_mb,
            running: Vec::new(),
            dying: Vec::new(),
        }
    }

    /// The running checks, oldest first, each with its age and latest snapshot.
    pub fn running(&self) -> impl ExactSizeIterator<Item = (K, Duration, &Outcome)> {
        (self.running.iter()).map(|run| (run.key, run.began.elapsed(), &run.progress.outcome))
    }

    /// A failure to start becomes an unknown verdict.
    ///
    /// # Safety
    /// No other thread may be running in this process.
    pub unsafe fn start(&mut self, key: K, contract: &Contract, options: &Options) {
        let began = Instant::now();
        let request = Request {
            contract,
            options: options.clone(),
            memory_mb: self.memory_mb,
            parent: process::id(),
        };
        let mut progress = Progress::default();
        // SAFETY: the caller's promise.
        let worker = unsafe { fork(&request) }
            .map_err(|error| progress.fail(format!("cannot start a worker: {error}")))
            .ok();
        self.running.push(Running {
            key,
            worker,
            progress,
            began,
            deadline: began + lifetime(options),
        });
    }

    /// Waits until a check has news, or `patience` is over.
    pub fn wait(&mut self, patience: Duration) -> Vec<News<K>> {
        self.dying.retain(|&pid| reap(pid, libc::WNOHANG).is_none());
        let readable = self.poll(patience);
        let mut news = Vec::new();
        for (run, readable) in self.running.iter_mut().zip(readable) {
            let received = readable && run.read();
            if Instant::now() >= run.deadline {
                run.progress.end(Reason::Time);
            }
            let finished = run.progress.finished;
            if finished {
                self.dying.extend(run.kill());
            }
            if received || finished {
                news.push(News {
                    key: run.key,
                    outcome: run.progress.outcome.clone(),
                    finished,
                    elapsed: run.began.elapsed(),
                });
            }
        }
        self.running.retain(|run| !run.progress.finished);
        news
    }

    /// Which of the running checks can be read without blocking.
    fn poll(&self, mut patience: Duration) -> Vec<bool> {
        let mut streams = Vec::new();
        for run in &self.running {
            let left = run.deadline.saturating_duration_since(Instant::now());
            patience = patience.min(run.worker.as_ref().map_or(Duration::ZERO, |_| left));
            streams.push(libc::pollfd {
                fd: (run.worker.as_ref()).map_or(-1, |(_, stream)| stream.as_raw_fd()),
                events: libc::POLLIN,
                revents: 0,
            });
        }
        let milliseconds = patience.as_micros().div_ceil(1000).min(i32::MAX as u128) as i32;
        // SAFETY: the pointer and the length are those of `streams`. A failure marks none.
        unsafe { libc::poll(streams.as_mut_ptr(), streams.len() as _, milliseconds) };
        streams.iter().map(|stream| stream.revents != 0).collect()
    }
}

impl<K> Running<K> {
    fn read(&mut self) -> bool {
        let Some((pid, stream)) = &mut self.worker else {
            return false;
        };
        let mut buffer = vec![0; 1 << 16];
        match stream.read(&mut buffer) {
            Ok(0) => {
                self.progress.died(reap(*pid, 0));
                self.worker = None;
                true
            }
            Ok(count) => self.progress.receive(&buffer[..count]),
            Err(_) => false,
        }
    }

    fn kill(&mut self) -> Option<libc::pid_t> {
        let (pid, _) = self.worker.take()?;
        // SAFETY: `pid` is a child that has not been reaped, so no other process has its number.
        unsafe { libc::kill(pid, libc::SIGKILL) };
        Some(pid)
    }
}

impl<K> Drop for Running<K> {
    fn drop(&mut self) {
        self.kill();
    }
}

/// # Safety
/// No other thread may be running in this process.
unsafe fn fork(request: &Request<&Contract>) -> io::Result<(libc::pid_t, PipeReader)> {
    let (reader, writer) = io::pipe()?;
    // SAFETY: with one thread, the child inherits no held lock.
    match unsafe { libc::fork() } {
        -1 => Err(io::Error::last_os_error()),
        0 => {
            drop(reader);
            child::work(request, writer.into())
        }
        pid => Ok((pid, reader)),
    }
}

fn reap(pid: libc::pid_t, flags: libc::c_int) -> Option<ExitStatus> {
    let mut status = 0;
    // SAFETY: `waitpid` writes only to `status`.
    (unsafe { libc::waitpid(pid, &mut status, flags) } == pid).then(|| ExitStatus::from_raw(status))
}
