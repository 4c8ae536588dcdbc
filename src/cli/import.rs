//! `viable import`.

use std::fs;
use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use super::arguments::ImportArguments;
use super::files::{failed, read_limited, shown, write_whole};
use crate::languages::fret;
use crate::report::neutralise;
use crate::source::{Column, Diagnostic, Text, decode};

pub fn run(arguments: &ImportArguments) -> io::Result<ExitCode> {
    let paths = [Some(&arguments.project), arguments.variables.as_ref()];
    let paths: Vec<&Path> = paths.into_iter().flatten().map(AsRef::as_ref).collect();
    let texts: Vec<String> = paths
        .iter()
        .map(|path| read(path))
        .collect::<io::Result<_>>()?;
    let files = fret::import(&texts[0], texts.get(1).map(String::as_str)).map_err(|error| {
        let file = error.span.file.0 as usize;
        located(&error, paths[file], &texts[file])
    })?;
    let folder = arguments.output.clone().unwrap_or_default();
    let targets: Vec<_> = files
        .iter()
        .map(|file| folder.join(&file.file_name))
        .collect();
    let mut taken = targets
        .iter()
        .filter(|path| path.symlink_metadata().is_ok());
    if let Some(path) = taken.next().filter(|_| !arguments.force) {
        return Err(io::Error::other(format!(
            "{} exists, so nothing was written; choose another folder with -o, or replace it with --force",
            shown(path)
        )));
    }
    fs::create_dir_all(&folder).map_err(|error| failed("make", &folder, &error))?;
    for (file, path) in files.iter().zip(&targets) {
        write_whole(path, file.text.as_bytes()).map_err(|error| failed("write", path, &error))?;
    }
    for (file, path) in files.iter().zip(&targets) {
        let (count, plural) = (
            file.requirements,
            if file.requirements == 1 { "" } else { "s" },
        );
        writeln!(io::stdout(), "{}: {count} requirement{plural}", shown(path))?;
    }
    Ok(ExitCode::SUCCESS)
}

fn read(path: &Path) -> io::Result<String> {
    let bytes = fs::File::open(path).and_then(read_limited);
    bytes
        .map(decode)
        .map_err(|error| failed("read", path, &error))
}

fn located(error: &Diagnostic, path: &Path, text: &str) -> io::Error {
    let place = Text::new(text.to_owned()).position(error.span.start, Column::Characters);
    let (line, column) = (place.line + 1, place.column + 1);
    let hint = error
        .hint
        .as_ref()
        .map_or(String::new(), |hint| format!("; {hint}"));
    let message = neutralise(&error.message);
    io::Error::other(format!("{}:{line}:{column}: {message}{hint}", shown(path)))
}
