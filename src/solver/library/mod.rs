//! Loads Z3 when it is first needed.
//!
//! Loading it takes longer than checking an easy contract, and only a worker ever calls it. So the
//! program is not linked to it, which also spares each system's linker from finding it.

mod functions;

use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use crate::source::paths;
use functions::Functions;

/// The file that the program was built with.
const BUILT_WITH: &str = env!("VIABLE_Z3_LIBRARY");

/// An error says why Z3 cannot be used.
pub fn load() -> Result<(), &'static str> {
    functions().as_ref().map(drop).map_err(String::as_str)
}

fn functions() -> &'static Result<Functions, String> {
    static FUNCTIONS: OnceLock<Result<Functions, String>> = OnceLock::new();
    FUNCTIONS.get_or_init(|| {
        let path = location();
        tracing::debug!("loading {}", path.display());
        let loaded = open(&path);
        loaded.map_err(|error| format!("cannot load Z3 from {}: {error}", path.display()))
    })
}

/// A package carries its own copy, which must win.
fn location() -> PathBuf {
    let built_with = Path::new(BUILT_WITH);
    let program = std::env::current_exe().map(|path| paths::real(&path).unwrap_or(path));
    let beside = (program.ok().zip(built_with.file_name()))
        .map(|(program, name)| program.with_file_name(name))
        .filter(|beside| beside.exists() || !built_with.exists());
    let chosen = beside.unwrap_or_else(|| built_with.to_owned());
    std::path::absolute(&chosen).unwrap_or(chosen)
}

fn open(path: &Path) -> Result<Functions, libloading::Error> {
    // SAFETY: the file is Z3, whose initialisers have no conditions.
    unsafe {
        #[cfg(not(windows))]
        let library = libloading::Library::new(path)?;
        // Its C++ runtime lies beside it.
        #[cfg(windows)]
        let library = {
            use libloading::os::windows::{LOAD_WITH_ALTERED_SEARCH_PATH, Library};
            Library::load_with_flags(path, LOAD_WITH_ALTERED_SEARCH_PATH)?.into()
        };
        Functions::of(Box::leak(Box::new(library)))
    }
}
