//! Finds and kills processes, on any system.

use std::thread;
use std::time::Duration;

use sysinfo::{Pid, Process, ProcessRefreshKind, ProcessStatus, ProcessesToUpdate, System};

/// The first answer of `look` for a `viable` that has not ended.
fn find<T>(look: impl Fn(&Process) -> Option<T>) -> Option<T> {
    let mut system = System::new();
    let little = ProcessRefreshKind::nothing().without_tasks();
    system.refresh_processes_specifics(ProcessesToUpdate::All, true, little);
    let all = system.processes().values();
    all.filter(|one| one.status() != ProcessStatus::Zombie)
        .filter(|one| one.name().to_string_lossy().starts_with("viable"))
        .find_map(look)
}

fn eventually<T>(look: impl Fn() -> Option<T>) -> T {
    let mut looks = (0..6000).map(|_| {
        thread::sleep(Duration::from_millis(10));
        look()
    });
    looks.find_map(|found| found).expect("it never happened")
}

pub fn wait_for_worker_of(parent: u32) -> u32 {
    let is_worker = |one: &Process| one.parent() == Some(Pid::from_u32(parent));
    eventually(|| find(|one| is_worker(one).then(|| one.pid().as_u32())))
}

pub fn wait_for_end(process: u32) {
    let is_running = || find(|one| (one.pid().as_u32() == process).then_some(())).is_some();
    eventually(|| (!is_running()).then_some(()));
}

pub fn kill(process: u32) {
    let killed = find(|one| (one.pid().as_u32() == process).then(|| one.kill()));
    assert_eq!(killed, Some(true));
}
