//! Paths and their URIs, on systems that spell one file in many ways.

use std::io;
use std::path::{Path, PathBuf};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC
    .remove(b'.')
    .remove(b'-')
    .remove(b'_')
    .remove(b'~')
    .remove(b'/');
/// Whether the system's usual disks take names that differ only in case as one.
const IGNORES_CASE: bool = cfg!(any(windows, target_os = "macos"));

/// The canonical path of what exists, as a user would write it.
pub fn real(path: impl AsRef<Path>) -> io::Result<PathBuf> {
    let real = dunce::canonicalize(path)?;
    let share = real.to_str().and_then(|it| it.strip_prefix(r"\\?\UNC\"));
    Ok(share.map_or(real.clone(), |share| format!(r"\\{share}").into()))
}

/// What all spellings of a path share on a disk that ignores case.
pub fn without_case(path: &Path) -> PathBuf {
    path.to_string_lossy().to_lowercase().into()
}

/// Whether two paths differ in nothing that their disk heeds. Any system can have both kinds of disk.
pub fn spell_the_same(one: &Path, other: &Path) -> bool {
    if one == other || without_case(one) != without_case(other) {
        return one == other;
    }
    match (one.metadata(), other.metadata()) {
        // To open a pipe would be to wait.
        (Ok(about), Ok(_)) if !about.is_file() && !about.is_dir() => false,
        (Ok(a), Ok(b)) if a.file_type() == b.file_type() => {
            same_file::is_same_file(one, other).unwrap_or(false)
        }
        (Err(_), Err(_)) => IGNORES_CASE,
        _ => false,
    }
}

/// The rest of `path`, if it lies in `folder` or is that itself.
pub fn within<'a>(folder: &Path, path: &'a Path) -> Option<&'a Path> {
    let same = path.ancestors().find(|it| spell_the_same(it, folder))?;
    path.strip_prefix(same).ok()
}

/// A `file:` URI, or a relative reference for a relative path.
pub fn to_uri(path: &Path) -> String {
    uri_of(&path.to_string_lossy(), cfg!(windows))
}

/// From the decoded host and path of a `file:` URI.
pub fn from_uri(host: &str, path: &str) -> PathBuf {
    match cfg!(windows) {
        true => windows_path(host, path).into(),
        false => path.into(),
    }
}

fn uri_of(path: &str, is_windows: bool) -> String {
    let escaped = |part: &str| utf8_percent_encode(part, ESCAPED).to_string();
    if !is_windows {
        let scheme = if path.starts_with('/') { "file://" } else { "" };
        return format!("{scheme}{}", escaped(path));
    }
    let path = path.replace('\\', "/").replacen("//?/UNC/", "//", 1);
    let path = path.strip_prefix("//?/").unwrap_or(&path);
    match drive(path) {
        Some((letter, rest)) => format!("file:///{letter}:{}", escaped(rest)),
        None if path.starts_with("//") => format!("file:{}", escaped(path)),
        None => uri_of(path, false),
    }
}

fn windows_path(host: &str, path: &str) -> String {
    let inner = path.trim_start_matches('/');
    let is_local = host.is_empty() || host.eq_ignore_ascii_case("localhost");
    let whole = match drive(inner) {
        Some((letter, rest)) if is_local => format!("{letter}:{rest}"),
        // Emacs leaves the host empty, and puts the whole share into the path.
        _ if host.is_empty() && path.starts_with("//") => format!("//{inner}"),
        _ if host.is_empty() => path.to_owned(),
        _ => format!("//{host}/{inner}"),
    };
    whole.replace('/', r"\")
}

/// The drive's letter in upper case, and what follows its colon.
fn drive(path: &str) -> Option<(char, &str)> {
    let letter = path.chars().next().filter(char::is_ascii_alphabetic)?;
    Some((letter.to_ascii_uppercase(), path[1..].strip_prefix(':')?))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_windows_path_becomes_a_uri() {
        for (path, uri) in [
            (r"c:\a b\é.lus", "file:///C:/a%20b/%C3%A9.lus"),
            (r"\\?\D:\a#.lus", "file:///D:/a%23.lus"),
            (r"\\host\share\a.lus", "file://host/share/a.lus"),
            (r"\\?\UNC\host\c$\a.lus", "file://host/c%24/a.lus"),
            (r"models\a.lus", "models/a.lus"),
        ] {
            assert_eq!(uri_of(path, true), uri);
        }
        assert_eq!(uri_of(r"/c:\a", false), "file:///c%3A%5Ca");
    }

    #[test]
    fn each_editors_uri_gives_its_windows_path() {
        for (host, path, expected) in [
            ("", "/c:/a b/x.lus", r"C:\a b\x.lus"),
            ("localhost", "/C:/x.lus", r"C:\x.lus"),
            ("host", "/share/x.lus", r"\\host\share\x.lus"),
            ("localhost", "/c$/x.lus", r"\\localhost\c$\x.lus"),
            ("", "//host/share/x.lus", r"\\host\share\x.lus"),
            ("", "/é", r"\é"),
        ] {
            assert_eq!(windows_path(host, path), expected);
        }
    }

    #[test]
    fn the_disk_says_whether_case_matters() {
        let folder = tempfile::tempdir().unwrap();
        let [lower, upper, other] = ["é.lus", "É.LUS", "e.lus"].map(|it| folder.path().join(it));
        for (path, text) in [(&lower, "lower"), (&upper, "upper"), (&other, "")] {
            std::fs::write(path, text).unwrap();
        }
        let was_overwritten = std::fs::read(&lower).unwrap() == b"upper";
        assert_eq!(spell_the_same(&lower, &upper), was_overwritten);
        assert!(!spell_the_same(&lower, &other));
    }
}
