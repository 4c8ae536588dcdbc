//! A worker for a supervisor that has threads, and so must start the binary anew.

use std::path::PathBuf;
use std::process::{self, Stdio};
use std::{env, io};

use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::process::{Child, ChildStdout, Command};
use tokio::time::{Instant, timeout_at};

use super::protocol::{Progress, Request, lifetime};
use crate::contract::Contract;
use crate::outcome::{Options, Outcome, Reason};

/// A running check. Dropping it kills its worker.
pub struct Check {
    /// `None` once the final outcome has been handed out.
    worker: Option<io::Result<(Child, ChildStdout)>>,
    progress: Progress,
    deadline: Instant,
}

impl Check {
    /// Must be called inside a tokio runtime. A failure to start becomes an unknown verdict.
    pub fn start(contract: &Contract, options: &Options, memory_mb: u64) -> Self {
        let request = Request {
            contract,
            options: options.clone(),
            memory_mb,
            parent: process::id(),
        };
        Self {
            worker: Some(spawn(&request)),
            progress: Progress::default(),
            deadline: Instant::now() + lifetime(options),
        }
    }

    /// The next snapshot, or `None` after the final one, which always has a verdict. Cancel safe.
    pub async fn next(&mut self) -> Option<Outcome> {
        match self.worker.as_mut()? {
            Ok((child, stream)) => {
                let news = listen(child, stream, &mut self.progress);
                if timeout_at(self.deadline, news).await.is_err() {
                    self.progress.end(Reason::Time);
                }
            }
            Err(error) => (self.progress).fail(format!("cannot start a worker: {error}")),
        }
        if Instant::now() >= self.deadline {
            self.progress.end(Reason::Time);
        }
        if self.progress.finished {
            self.worker = None;
        }
        Some(self.progress.outcome.clone())
    }

    /// Whether the snapshot last handed out was the final one.
    pub fn is_finished(&self) -> bool {
        self.worker.is_none()
    }
}

fn spawn(request: &Request<&Contract>) -> io::Result<(Child, ChildStdout)> {
    let mut child = Command::new(own_binary())
        .arg("worker")
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .kill_on_drop(true)
        .spawn()?;
    let mut line = serde_json::to_vec(request)?;
    line.push(b'\n');
    let streams = child.stdin.take().zip(child.stdout.take());
    let (mut input, output) = streams.ok_or(io::ErrorKind::BrokenPipe)?;
    // A failed write shows as the worker's death.
    tokio::spawn(async move { input.write_all(&line).await });
    Ok((child, output))
}

/// An upgrade removes the file of a running server, but Linux can still start it.
fn own_binary() -> PathBuf {
    let on_disk = env::current_exe().ok().filter(|path| path.exists());
    on_disk.unwrap_or_else(|| "/proc/self/exe".into())
}

async fn listen(child: &mut Child, stream: &mut ChildStdout, progress: &mut Progress) {
    let mut buffer = vec![0; 1 << 16];
    loop {
        match stream.read(&mut buffer).await {
            Ok(0) | Err(_) => return progress.died(child.wait().await.ok()),
            Ok(count) if progress.receive(&buffer[..count]) => return,
            Ok(_) => {}
        }
    }
}
