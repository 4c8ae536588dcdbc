//! Workers on Windows, each in a job object of its own.

use std::fs::File;
use std::os::windows::io::{AsHandle, AsRawHandle, BorrowedHandle, HandleOrNull, OwnedHandle};
use std::os::windows::process::CommandExt;
use std::path::PathBuf;
use std::process::{Child, Command, ExitStatus};
use std::sync::OnceLock;
use std::{env, io, ptr};

use windows_sys::Win32::Foundation::{HANDLE, WAIT_TIMEOUT};
use windows_sys::Win32::System::Console::{STD_OUTPUT_HANDLE, SetStdHandle};
use windows_sys::Win32::System::JobObjects::{
    AssignProcessToJobObject, CreateJobObjectW, JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION,
    JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE, JOB_OBJECT_LIMIT_PROCESS_MEMORY,
    JOBOBJECT_EXTENDED_LIMIT_INFORMATION, JobObjectExtendedLimitInformation,
    SetInformationJobObject,
};
use windows_sys::Win32::System::ProcessStatus::{K32GetProcessMemoryInfo, PROCESS_MEMORY_COUNTERS};
use windows_sys::Win32::System::Threading::{
    DETACHED_PROCESS, GetCurrentProcess, OpenProcess, PROCESS_SYNCHRONIZE, TerminateProcess,
    WaitForSingleObject,
};

/// A job can only limit committed memory, which includes tables that were never touched.
const COMMITTED_PER_RESIDENT: u64 = 2;
/// Enough for a worker to start, and to say that it has passed a smaller limit.
const LEAST_COMMITTED_BYTES: u64 = 128 << 20;

/// The system ends the worker once this is closed, as it is when this process dies.
pub struct Confinement {
    _job: Option<OwnedHandle>,
}

pub fn spawn_confined(command: &mut Command, most_bytes: u64) -> io::Result<(Child, Confinement)> {
    // A worker joins its own job only once it exists. Until then this one, which it inherits,
    // ends it with its parent. It would also end the other children of an embedding program.
    static FAMILY: OnceLock<Option<OwnedHandle>> = OnceLock::new();
    FAMILY.get_or_init(|| {
        // SAFETY: this handle is always open.
        let own = unsafe { BorrowedHandle::borrow_raw(GetCurrentProcess()) };
        super::is_standalone().then(|| job_for(own, None).ok())?
    });
    // Under an editor there is no console to share, and each worker would open a window.
    let child = command.creation_flags(DETACHED_PROCESS).spawn()?;
    // Without a job, the worker still watches its own memory and its parent.
    let committed = (most_bytes.saturating_mul(COMMITTED_PER_RESIDENT)).max(LEAST_COMMITTED_BYTES);
    let job = job_for(child.as_handle(), Some(committed))
        .inspect_err(|error| tracing::warn!("a worker runs outside a job object: {error}"));
    Ok((child, Confinement { _job: job.ok() }))
}

fn job_for(process: BorrowedHandle, most_committed: Option<u64>) -> io::Result<OwnedHandle> {
    let mut limits = JOBOBJECT_EXTENDED_LIMIT_INFORMATION::default();
    // The second flag spares the user a dialog for each crash.
    limits.BasicLimitInformation.LimitFlags =
        JOB_OBJECT_LIMIT_KILL_ON_JOB_CLOSE | JOB_OBJECT_LIMIT_DIE_ON_UNHANDLED_EXCEPTION;
    if let Some(bytes) = most_committed {
        limits.BasicLimitInformation.LimitFlags |= JOB_OBJECT_LIMIT_PROCESS_MEMORY;
        limits.ProcessMemoryLimit = bytes.try_into().unwrap_or(usize::MAX);
    }
    // SAFETY: the job is new, both handles are open, and the size is that of `limits`.
    unsafe {
        let job = owned(CreateJobObjectW(ptr::null(), ptr::null()))?;
        succeeded(SetInformationJobObject(
            job.as_raw_handle(),
            JobObjectExtendedLimitInformation,
            (&raw const limits).cast(),
            size_of_val(&limits) as u32,
        ))?;
        succeeded(AssignProcessToJobObject(
            job.as_raw_handle(),
            process.as_raw_handle(),
        ))?;
        Ok(job)
    }
}

pub fn own_program() -> PathBuf {
    env::current_exe().unwrap_or_else(|_| env::args_os().next().unwrap_or_default().into())
}

/// The only way to standard output from now on. What Z3 prints goes to standard error.
pub fn take_standard_output() -> io::Result<File> {
    let own = io::stdout().as_handle().try_clone_to_owned()?;
    // SAFETY: both are standard streams, which stay open.
    unsafe {
        // A C runtime that is loaded already has its own table of streams.
        libc::dup2(2, 1);
        succeeded(SetStdHandle(
            STD_OUTPUT_HANDLE,
            io::stderr().as_raw_handle(),
        ))?;
    }
    Ok(own.into())
}

/// Skips Z3's destructors, which other threads may still be in the way of.
pub fn exit_at_once() -> ! {
    // SAFETY: a process may always end itself.
    unsafe { TerminateProcess(GetCurrentProcess(), 0) };
    std::process::abort()
}

/// Whether something outside ended the process. Whoever does picks the code, and these are the
/// usual ones. A crash has a far larger one.
pub fn was_killed(status: ExitStatus) -> bool {
    matches!(status.code(), Some(-1..=1))
}

/// Whether there is a process with this id, whoever owns it.
pub fn is_running(process: u32) -> bool {
    // SAFETY: the handle is new, and open while it is waited for.
    unsafe {
        match owned(OpenProcess(PROCESS_SYNCHRONIZE, 0, process)) {
            Ok(found) => WaitForSingleObject(found.as_raw_handle(), 0) == WAIT_TIMEOUT,
            Err(error) => error.kind() == io::ErrorKind::PermissionDenied,
        }
    }
}

/// Memory that was paged out counts too, so that the worker stops before its job refuses it more.
pub fn resident_bytes() -> Option<u64> {
    let mut counters = PROCESS_MEMORY_COUNTERS::default();
    let size = size_of_val(&counters) as u32;
    // SAFETY: the size is that of `counters`.
    succeeded(unsafe { K32GetProcessMemoryInfo(GetCurrentProcess(), &mut counters, size) }).ok()?;
    let committed = counters.PagefileUsage as u64;
    Some((counters.WorkingSetSize as u64).max(committed / COMMITTED_PER_RESIDENT))
}

/// `handle` must be null, or open and have no other owner.
unsafe fn owned(handle: HANDLE) -> io::Result<OwnedHandle> {
    // SAFETY: as the caller promises.
    let handle = unsafe { HandleOrNull::from_raw_handle(handle) };
    handle.try_into().map_err(|_| io::Error::last_os_error())
}

fn succeeded(answer: i32) -> io::Result<()> {
    match answer {
        0 => Err(io::Error::last_os_error()),
        _ => Ok(()),
    }
}
