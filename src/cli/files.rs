//! Reads and writes the files that users keep.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use crate::report::neutralise;
use crate::source::paths;
use crate::syntax::limits::FILE_BYTES;

pub fn shown(path: &Path) -> String {
    neutralise(&path.display().to_string())
}

pub fn failed(verb: &str, path: &Path, error: &io::Error) -> io::Error {
    io::Error::other(format!("cannot {verb} {}: {error}", shown(path)))
}

pub fn read_limited(source: impl Read) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    source.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > FILE_BYTES {
        let why = format!("it is larger than the limit of {} MiB", FILE_BYTES >> 20);
        return Err(io::Error::other(why));
    }
    Ok(bytes)
}

/// Whatever happens, the file holds either its old bytes or the new ones. A link stays a link.
pub fn write_whole(path: &Path, bytes: &[u8]) -> io::Result<()> {
    let path = paths::real(path).or_else(|_| std::path::absolute(path))?;
    let old = fs::metadata(&path).ok();
    if old.as_ref().is_some_and(|old| !old.is_file()) {
        return Err(io::Error::other("it is not a file"));
    } else if old.as_ref().is_some_and(|old| old.permissions().readonly()) {
        return Err(io::Error::other("it is read-only"));
    }
    // Unlike a temporary file's, its permissions are those that the user gives any new file.
    let folder = path.parent().unwrap_or(&path);
    let mut new = tempfile::Builder::new().make_in(folder, |path| File::create_new(path))?;
    if let Some(old) = old {
        new.as_file().set_permissions(old.permissions())?;
    }
    new.write_all(bytes)?;
    new.as_file().sync_all()?;
    new.persist(&path)?;
    Ok(())
}
