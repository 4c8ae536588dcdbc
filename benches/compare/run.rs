//! Runs one command, and takes its verdict, whole-process time and peak memory.

use std::ffi::OsString;
use std::io::{self, Read, Seek};
use std::os::unix::process::CommandExt;
use std::process::{Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::thread;
use std::time::{Duration, Instant};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Verdict {
    Realizable,
    Unrealizable,
}

pub struct Run {
    /// `None` if the tool gave no answer in time.
    pub verdict: Option<Verdict>,
    pub seconds: f64,
    /// The resident peak of the largest single process, workers and solvers included.
    pub megabytes: f64,
}

impl Verdict {
    pub fn name(verdict: Option<Self>) -> &'static str {
        match verdict {
            Some(Self::Realizable) => "realizable",
            Some(Self::Unrealizable) => "unrealizable",
            None => "-",
        }
    }

    pub fn in_report(json: &str) -> Option<Self> {
        let report: serde_json::Value = serde_json::from_str(json).ok()?;
        let contracts = report["files"][0]["contracts"].as_array()?.iter();
        let verdicts: Vec<&str> = contracts.filter_map(|c| c["verdict"].as_str()).collect();
        Self::in_prose(&verdicts.join(" "))
    }

    /// A file is unrealizable if any contract is, and realizable only if none is left open.
    pub fn in_prose(text: &str) -> Option<Self> {
        let text = text.to_lowercase();
        let words = || text.split(|c: char| !c.is_alphanumeric() && c != '_');
        let says = |wanted| words().any(|word| word == wanted);
        let is_open = ["unknown", "incomplete", "timeout"].into_iter().any(says)
            || text.contains("could not determine");
        match says("unrealizable") {
            true => Some(Self::Unrealizable),
            false => (says("realizable") && !is_open).then_some(Self::Realizable),
        }
    }
}

pub fn once(
    command: &[OsString],
    limit: Duration,
    read: impl Fn(&str) -> Option<Verdict>,
) -> io::Result<Run> {
    adopt_orphans();
    let (program, arguments) = command.split_first().ok_or(io::ErrorKind::InvalidInput)?;
    let mut output = tempfile::tempfile()?;
    let mut command = Command::new(program);
    command.args(arguments).process_group(0);
    command.stdin(Stdio::null()).stderr(Stdio::null());
    command.stdout(output.try_clone()?);
    let began = Instant::now();
    let child = command
        .spawn()
        .map_err(|error| io::Error::new(error.kind(), format!("{}: {error}", program.display())))?;
    let group = child.id() as libc::pid_t;
    let (ended, ending) = mpsc::channel::<()>();
    let killer = thread::spawn(move || {
        let overran = ending.recv_timeout(limit) == Err(RecvTimeoutError::Timeout);
        // SAFETY: this is the group that was made above.
        unsafe { libc::kill(-group, libc::SIGKILL) };
        overran
    });
    let mut peak = wait(group).unwrap_or(0.0);
    let seconds = began.elapsed().as_secs_f64();
    drop(ended);
    let overran = killer.join().unwrap_or(true);
    while let Some(megabytes) = wait(-group) {
        peak = peak.max(megabytes);
    }
    let mut bytes = Vec::new();
    output.rewind()?;
    output.read_to_end(&mut bytes)?;
    Ok(Run {
        verdict: read(&String::from_utf8_lossy(&bytes)).filter(|_| !overran),
        seconds,
        megabytes: peak,
    })
}

/// A process's peak shows only to whoever waits for it, and `viable` waits for no worker.
fn adopt_orphans() {
    #[cfg(target_os = "linux")]
    // SAFETY: this only sets a flag of this process.
    unsafe {
        libc::prctl(libc::PR_SET_CHILD_SUBREAPER, 1 as libc::c_ulong);
    }
}

/// Waits for one process, and gives its peak in megabytes.
fn wait(which: libc::pid_t) -> Option<f64> {
    let unit = if cfg!(target_os = "macos") {
        1.0
    } else {
        1024.0
    };
    // SAFETY: zeroes are a valid `rusage`, and `wait4` writes only to what it is given.
    unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        (libc::wait4(which, &mut 0, 0, &mut usage) > 0)
            .then_some(usage.ru_maxrss as f64 * unit / 1e6)
    }
}
