//! Paths as SARIF wants them: URI references with no `.` or `..` in them.

use std::path::{Component, Path, PathBuf};
use std::{env, fs};

use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, utf8_percent_encode};

const ESCAPED: &AsciiSet = &NON_ALPHANUMERIC.remove(b'.').remove(b'-').remove(b'_');

/// Relative to the working folder, unless `path` is absolute or leads out of it.
pub fn of(path: &Path) -> String {
    let path = without_parents(path, &env::current_dir().unwrap_or_default());
    let segments = path.components().filter_map(|component| match component {
        Component::RootDir | Component::CurDir => None,
        _ => Some(component.as_os_str().to_string_lossy()),
    });
    let segments: Vec<String> = segments
        .map(|segment| utf8_percent_encode(&segment, ESCAPED).to_string())
        .collect();
    let scheme = if path.has_root() { "file:///" } else { "" };
    format!("{scheme}{}", segments.join("/"))
}

fn without_parents(path: &Path, here: &Path) -> PathBuf {
    if !path.components().any(|part| part == Component::ParentDir) {
        return path.to_owned();
    }
    let mut resolved = here.to_owned();
    for component in path.components() {
        if component == Component::ParentDir {
            // The parent of a linked folder is that of its target.
            resolved = fs::canonicalize(&resolved).unwrap_or(resolved);
            resolved.pop();
        } else {
            resolved.push(component);
        }
    }
    match resolved.strip_prefix(here) {
        Ok(inside) if path.is_relative() => inside.to_owned(),
        _ => resolved,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dots_go_and_other_signs_are_escaped() {
        let uri = |path: &str| of(path.as_ref());
        assert_eq!(uri("./a:b//./c d#.lus"), "a%3Ab/c%20d%23.lus");
        assert_eq!(uri("src/../docs/..x.lus"), "docs/..x.lus");
        assert_eq!(uri("/no/such/../é.lus"), "file:///no/%C3%A9.lus");
        let outside = uri("../x.lus");
        assert!(outside.starts_with("file:///") && !outside.contains(".."));
    }

    #[cfg(unix)]
    #[test]
    fn a_link_is_followed_before_its_parent_is_taken() {
        let folder = tempfile::tempdir().unwrap();
        let here = folder.path().canonicalize().unwrap();
        fs::create_dir_all(here.join("a/b")).unwrap();
        std::os::unix::fs::symlink("a/b", here.join("link")).unwrap();
        let resolved = without_parents("link/../x.lus".as_ref(), &here);
        assert_eq!(resolved, Path::new("a/x.lus"));
    }
}
