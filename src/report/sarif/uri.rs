//! Paths as SARIF wants them: URI references with no `.` or `..` in them.

use std::env;
use std::path::{Component, Path, PathBuf};

use crate::source::paths;

/// Relative to the working folder, unless `path` is absolute or leads out of it.
pub fn of(path: &Path) -> String {
    let path = without_parents(path, &env::current_dir().unwrap_or_default());
    let parts = path.components().filter(|&part| part != Component::CurDir);
    paths::to_uri(&parts.collect::<PathBuf>())
}

fn without_parents(path: &Path, here: &Path) -> PathBuf {
    if !path.components().any(|part| part == Component::ParentDir) {
        return path.to_owned();
    }
    let mut resolved = here.to_owned();
    for component in path.components() {
        if component == Component::ParentDir {
            // The parent of a linked folder is that of its target.
            resolved = paths::real(&resolved).unwrap_or(resolved);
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
        assert_eq!(uri("./ab:c//./c d#.lus"), "ab%3Ac/c%20d%23.lus");
        assert_eq!(uri("src/../docs/..x.lus"), "docs/..x.lus");
        let root = paths::to_uri(&std::path::absolute("/").unwrap());
        assert_eq!(uri("/no/such/../é.lus"), root + "no/%C3%A9.lus");
        let outside = uri("../x.lus");
        assert!(outside.starts_with("file:///") && !outside.contains(".."));
    }

    #[cfg(unix)]
    #[test]
    fn a_link_is_followed_before_its_parent_is_taken() {
        let folder = tempfile::tempdir().unwrap();
        let here = folder.path().canonicalize().unwrap();
        std::fs::create_dir_all(here.join("a/b")).unwrap();
        std::os::unix::fs::symlink("a/b", here.join("link")).unwrap();
        let resolved = without_parents("link/../x.lus".as_ref(), &here);
        assert_eq!(resolved, Path::new("a/x.lus"));
    }
}
