//! Keeps the paths in files right when files or folders move.

use std::iter;
use std::path::{Component, Path, PathBuf};

use crate::source::{Edit, Span, paths};
use crate::workspace::Snapshot;

/// The edits to the analysed files, to be made before each of `moves` takes its first path to its
/// second.
pub fn follow_moves(snapshot: &Snapshot, moves: &[(PathBuf, PathBuf)]) -> Vec<Edit> {
    let after = |path: &Path| {
        let moved = |(old, new): &(PathBuf, PathBuf)| Some(new.join(paths::within(old, path)?));
        plain(&moves.iter().find_map(moved).unwrap_or(path.to_owned()))
    };
    let edit = |span: Span| {
        let home = plain(snapshot.path(span.file)?);
        let written = snapshot.text(span.file).slice(span).replace('\\', "/");
        let written = Path::new(&written);
        let (target, home) = (after(&plain(&home.with_file_name(written))), after(&home));
        if plain(&home.with_file_name(written)) == target {
            return None;
        }
        // No relative path leads to another drive.
        let is_far = home.components().next() != target.components().next();
        let text = match written.is_absolute() || is_far {
            true => target.to_str()?.to_owned(),
            false => relative(home.parent()?, &target)?,
        };
        (!text.contains(['"', '\n', '\r'])).then_some(Edit { span, text })
    };
    let paths = snapshot
        .analysed_files()
        .flat_map(|file| snapshot.paths(file));
    paths.filter_map(edit).collect()
}

/// Without `.` and `..`.
fn plain(path: &Path) -> PathBuf {
    let mut plain = PathBuf::new();
    for component in path.components() {
        match component {
            Component::CurDir => {}
            Component::ParentDir => _ = plain.pop(),
            _ => plain.push(component),
        }
    }
    plain
}

/// With `/`, which every system reads.
fn relative(folder: &Path, target: &Path) -> Option<String> {
    let shared = folder
        .components()
        .zip(target.components())
        .take_while(|(a, b)| a == b)
        .count();
    let up = iter::repeat_n(Some(".."), folder.iter().count() - shared);
    let down = target.iter().skip(shared).map(|name| name.to_str());
    Some(up.chain(down).collect::<Option<Vec<_>>>()?.join("/"))
}
