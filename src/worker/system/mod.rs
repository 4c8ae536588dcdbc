//! All that workers need of the operating system, beyond the standard library's portable part.

#[cfg_attr(unix, path = "unix.rs")]
#[cfg_attr(windows, path = "windows.rs")]
mod native;

pub use native::{
    Confinement, exit_at_once, is_running, own_program, resident_bytes, spawn_confined,
    take_standard_output, was_killed,
};

/// Whether this is the `viable` command, and not a program that embeds it.
pub fn is_standalone() -> bool {
    let program = own_program();
    (program.file_stem()).is_some_and(|name| name.eq_ignore_ascii_case("viable"))
}
