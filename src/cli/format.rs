//! `viable fmt`.

use std::fs::{self, File};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use super::EXIT_ERROR;
use super::files::{read_limited, shown, write_whole};
use super::paths::{STANDARD_INPUT, expand};
use crate::languages;
use crate::report::neutralise;
use crate::source::{FileId, apply, decode, encode_like};

const EXIT_UNFORMATTED: u8 = 1;

pub fn run(paths: &[PathBuf], only_checks: bool) -> io::Result<ExitCode> {
    let files = (paths.iter()).flat_map(|path| expand(path, |one| one.formatter().is_some()));
    let mut code = 0;
    for (path, error) in files {
        let name = shown(&path);
        match error.map_or_else(|| format(&path, only_checks), Err) {
            Ok(true) if only_checks => {
                writeln!(io::stdout(), "{name}")?;
                code = code.max(EXIT_UNFORMATTED);
            }
            Ok(_) => {}
            Err(error) if error.kind() == io::ErrorKind::BrokenPipe => return Err(error),
            Err(error) => {
                let why = neutralise(&error.to_string());
                writeln!(io::stderr(), "error: cannot format {name}: {why}")?;
                code = EXIT_ERROR;
            }
        }
    }
    Ok(code.into())
}

/// Tells whether the layout was different.
fn format(path: &Path, only_checks: bool) -> io::Result<bool> {
    let is_piped = path == Path::new(STANDARD_INPUT);
    let formatter = languages::of_path_or_default(Some(path)).formatter();
    let formatter = formatter.ok_or(io::Error::other("its language has no formatter"))?;
    let saved = match is_piped {
        true => read_limited(io::stdin())?,
        false if fs::metadata(path)?.is_file() => read_limited(File::open(path)?)?,
        false => return Err(io::Error::other("it is not a file")),
    };
    let text = decode(saved.clone());
    if encode_like(&saved, &text) != saved {
        return Err(io::Error::other(
            "some of its bytes are not text in its encoding",
        ));
    }
    let new = encode_like(&saved, &apply(&text, &formatter(FileId::default(), &text)));
    if is_piped && !only_checks {
        io::stdout().write_all(&new)?;
        io::stdout().flush()?;
    } else if new != saved && !only_checks {
        write_whole(path, &new)?;
    }
    Ok(new != saved)
}
