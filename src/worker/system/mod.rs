//! All that workers need of the operating system, beyond the standard library's portable part.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod native;

pub use native::{
    Confinement, exit_at_once, is_running, own_program, resident_bytes, spawn_confined,
    take_standard_output, was_killed,
};
