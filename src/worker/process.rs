//! A worker as its supervisor holds it: a process, with a thread on each of its streams so that
//! the supervisor never waits for it.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Write};
use std::process::{Child, ChildStdin, Command, ExitStatus, Stdio};
use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{env, thread};

use tracing::level_filters::LevelFilter;

use super::protocol::{GREETING, Message, Request, WORKER_VARIABLE};
use super::system;
use crate::contract::Contract;

/// Dropping it kills the process.
pub struct Worker {
    child: Arc<Mutex<Child>>,
    requests: Sender<Request<Arc<Contract>>>,
    _confinement: system::Confinement,
}

/// What a worker has said, or else, in words, why it says no more.
pub type Heard = Result<Message, String>;

impl Worker {
    pub fn start(memory_mb: u64, tell: impl Fn(Heard) + Send + 'static) -> io::Result<Self> {
        let level = LevelFilter::current();
        let mut command = own_command();
        command
            .env(WORKER_VARIABLE, level.to_string())
            .stdin(Stdio::piped())
            .stdout(Stdio::piped())
            // Whoever reads this process's standard error must not wait for a worker's tear-down.
            .stderr(match level {
                LevelFilter::OFF => Stdio::null(),
                _ => Stdio::piped(),
            });
        let (mut child, _confinement) =
            system::spawn_confined(&mut command, memory_mb.saturating_mul(1_000_000))?;
        tracing::debug!("worker {} has started", child.id());
        let (streams, errors) = (
            child.stdin.take().zip(child.stdout.take()),
            child.stderr.take(),
        );
        let (requests, unsent) = mpsc::channel();
        let child = Arc::new(Mutex::new(child));
        let worker = Self {
            child: Arc::clone(&child),
            requests,
            _confinement,
        };
        let (input, output) = streams.ok_or(io::ErrorKind::BrokenPipe)?;
        thread::Builder::new().spawn(move || {
            read_messages(output, &tell);
            tell(Err(describe_end(reap(&child))));
        })?;
        // A failed write shows as the worker's death.
        thread::Builder::new().spawn(move || write_requests(input, &unsent))?;
        if let Some(errors) = errors {
            thread::Builder::new().spawn(move || log_lines(errors))?;
        }
        Ok(worker)
    }

    pub fn ask(&self, request: Request<Arc<Contract>>) {
        drop(self.requests.send(request));
    }
}

impl Drop for Worker {
    fn drop(&mut self) {
        // It may have ended already. The thread that reads it waits for its tear-down.
        let _ = lock(&self.child).kill();
    }
}

/// A program that embeds Viable gets its own arguments again, so that it reaches `viable::run` by
/// the same way. Viable's own workers say what they are in a list of processes.
fn own_command() -> Command {
    let mut command = Command::new(system::own_program());
    match system::is_standalone() {
        true => command.arg("worker"),
        false => command.args(env::args_os().skip(1)),
    };
    command
}

fn lock(child: &Mutex<Child>) -> MutexGuard<'_, Child> {
    child.lock().unwrap_or_else(PoisonError::into_inner)
}

fn write_requests(
    input: ChildStdin,
    requests: &Receiver<Request<Arc<Contract>>>,
) -> io::Result<()> {
    let mut input = BufWriter::with_capacity(1 << 16, input);
    for request in requests {
        serde_json::to_writer(&mut input, &request)?;
        input.write_all(b"\n")?;
        input.flush()?;
    }
    Ok(())
}

fn read_messages(output: impl Read, tell: impl Fn(Heard)) {
    let mut lines = whole_lines(output);
    if lines.any(|line| line == GREETING.as_bytes()) {
        for line in lines {
            let message = serde_json::from_slice(&line);
            tell(message.map_err(|error| format!("the worker sent a bad message: {error}")));
        }
    }
}

/// Without the one that a death has cut short.
fn whole_lines(stream: impl Read) -> impl Iterator<Item = Vec<u8>> {
    let mut stream = BufReader::with_capacity(1 << 16, stream);
    std::iter::from_fn(move || {
        let mut line = Vec::new();
        stream.read_until(b'\n', &mut line).ok()?;
        (line.pop() == Some(b'\n')).then_some(line)
    })
}

fn log_lines(errors: impl Read) {
    for line in whole_lines(errors) {
        tracing::warn!("a worker printed: {}", String::from_utf8_lossy(&line));
    }
}

fn reap(child: &Mutex<Child>) -> io::Result<ExitStatus> {
    let mut child = lock(child);
    // A process that is ending already keeps its own status.
    let _ = child.kill();
    child.wait()
}

fn describe_end(status: io::Result<ExitStatus>) -> String {
    match status {
        Ok(status) if system::was_killed(status) => "the worker was killed".to_owned(),
        Ok(status) => format!("the worker crashed with {status}"),
        Err(_) => "the worker crashed".to_owned(),
    }
}

#[cfg(test)]
mod tests {
    use std::cell::RefCell;

    use super::*;

    #[test]
    fn only_whole_lines_after_the_greeting_are_messages() {
        let output = format!("a banner\n{GREETING}\n{{\"Ended\":\"Time\"}}\nnoise\n{{\"Found\":");
        let heard = RefCell::new(Vec::new());
        read_messages(output.as_bytes(), |one| heard.borrow_mut().push(one));
        assert!(matches!(heard.take()[..], [Ok(Message::Ended(_)), Err(_)]));
    }
}
