//! Workers on Linux and macOS.

use std::fs::File;
use std::os::fd::AsFd;
use std::os::unix::process::ExitStatusExt;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus};
use std::{env, io};

/// A worker keeps to its memory by itself here, and ends when its input does. The system's limit
/// on addresses would count the stacks and tables that are only reserved.
pub struct Confinement;

pub fn spawn_confined(command: &mut Command, _most_bytes: u64) -> io::Result<(Child, Confinement)> {
    Ok((command.spawn()?, Confinement))
}

/// The program that is running. An upgrade removes its file, but Linux can still start it.
pub fn own_program() -> PathBuf {
    match env::current_exe() {
        Ok(path) if path.exists() || !cfg!(target_os = "linux") => path,
        Ok(_) => "/proc/self/exe".into(),
        Err(_) => env::args_os().next().unwrap_or_default().into(),
    }
}

/// The only way to standard output from now on. What Z3 prints goes to standard error.
pub fn take_standard_output() -> io::Result<File> {
    let own = io::stdout().as_fd().try_clone_to_owned()?;
    // SAFETY: both are standard streams, which stay open.
    match unsafe { libc::dup2(libc::STDERR_FILENO, libc::STDOUT_FILENO) } {
        -1 => Err(io::Error::last_os_error()),
        _ => Ok(own.into()),
    }
}

/// Skips Z3's destructors, which other threads may still be in the way of.
pub fn exit_at_once() -> ! {
    // SAFETY: `_exit` has no preconditions.
    unsafe { libc::_exit(0) }
}

/// Whether something outside ended the process, such as a user or a system short of memory.
pub fn was_killed(status: ExitStatus) -> bool {
    status.signal() == Some(libc::SIGKILL)
}

/// Whether there is a process with this id, whoever owns it.
pub fn is_running(process: u32) -> bool {
    let Ok(process @ 1..) = libc::pid_t::try_from(process) else {
        return false;
    };
    // SAFETY: the signal 0 is never sent.
    let found = unsafe { libc::kill(process, 0) } == 0;
    found || io::Error::last_os_error().kind() == io::ErrorKind::PermissionDenied
}

/// Linux's `getrusage` would count the peak of the process that spawned this one.
#[cfg(target_os = "linux")]
pub fn resident_bytes() -> Option<u64> {
    let sizes = std::fs::read_to_string("/proc/self/statm").ok()?;
    let pages: u64 = sizes.split(' ').nth(1)?.parse().ok()?;
    // SAFETY: `sysconf` has no preconditions.
    Some(pages * u64::try_from(unsafe { libc::sysconf(libc::_SC_PAGESIZE) }).ok()?)
}

/// The peak so far.
#[cfg(not(target_os = "linux"))]
pub fn resident_bytes() -> Option<u64> {
    // SAFETY: zeroes are a valid `rusage`, and `getrusage` writes only to it.
    let peak = unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_SELF, &mut usage);
        usage.ru_maxrss
    };
    let unit = if cfg!(target_os = "macos") { 1 } else { 1024 };
    Some(u64::try_from(peak).ok()? * unit)
}
