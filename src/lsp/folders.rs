//! The files in the editor's folders, for requests that reach beyond the open ones.

use std::fs;
use std::path::{Path, PathBuf};

use serde_json::json;
use tower_lsp::ls_types::{InitializeParams, Uri, WorkspaceFoldersChangeEvent};
use walkdir::{DirEntry, WalkDir};

use super::convert;
use crate::languages;
use crate::source::{FileId, decode, paths};
use crate::workspace::Workspace;

/// These keep a request short when the folder is someone's whole home.
const MOST_ENTRIES: usize = 100_000;
const MOST_BYTES: u64 = 64 << 20;

pub struct Folders {
    roots: Vec<PathBuf>,
    paths: Option<Vec<PathBuf>>,
}

impl Folders {
    pub fn new(params: &InitializeParams) -> Self {
        let folders = params
            .workspace_folders
            .iter()
            .flatten()
            .map(|f| f.uri.clone());
        // Older clients name only this.
        let root = serde_json::from_value::<Uri>(json!(params)["rootUri"].take()).ok();
        let mut roots: Vec<_> = folders
            .chain(root)
            .filter_map(|uri| convert::path(&uri))
            .collect();
        roots.sort();
        roots.dedup();
        Self { roots, paths: None }
    }

    pub fn change_folders(&mut self, event: &WorkspaceFoldersChangeEvent) {
        for removed in event.removed.iter().filter_map(|f| convert::path(&f.uri)) {
            self.roots.retain(|root| *root != removed);
        }
        (self.roots).extend(event.added.iter().filter_map(|f| convert::path(&f.uri)));
        self.forget();
    }

    /// The canonical path of a folder that is absolute, or lies in one of the editor's folders.
    pub fn resolve(&self, folder: &Path) -> Option<PathBuf> {
        let absolute = folder.is_absolute().then(|| folder.to_owned());
        let mut candidates = self
            .roots
            .iter()
            .map(|root| root.join(folder))
            .chain(absolute);
        paths::real(candidates.find(|path| path.is_dir())?).ok()
    }

    /// Files may have come or gone.
    pub fn forget(&mut self) {
        self.paths = None;
    }

    pub fn load_all(&mut self, workspace: &mut Workspace) -> Vec<FileId> {
        let paths = self.paths().iter();
        paths.filter_map(|path| workspace.load(path).ok()).collect()
    }

    /// Loads the files that may refer to `name`, so that they count as dependants.
    pub fn load_mentions(&mut self, workspace: &mut Workspace, name: &str) {
        let name = name.to_ascii_lowercase();
        for path in self.paths() {
            let text = fs::read(path).map(decode).unwrap_or_default();
            if text.to_ascii_lowercase().contains(&name) {
                // A file that has just gone refers to nothing.
                let _ = workspace.load(path);
            }
        }
    }

    fn paths(&mut self) -> &[PathBuf] {
        self.paths.get_or_insert_with(|| {
            let walk = |root| WalkDir::new(root).into_iter().filter_entry(is_wanted);
            let mut bytes = 0;
            (self
                .roots
                .iter()
                .flat_map(walk)
                .flatten()
                .take(MOST_ENTRIES))
            .filter(|entry| {
                entry.file_type().is_file() && languages::of_path(entry.path()).is_some()
            })
            .take_while(|entry| {
                bytes += entry.metadata().map_or(0, |about| about.len());
                bytes <= MOST_BYTES
            })
            .map(DirEntry::into_path)
            .collect()
        })
    }
}

fn is_wanted(entry: &DirEntry) -> bool {
    let name = entry.file_name().to_string_lossy();
    entry.depth() == 0 || !(name.starts_with('.') || name == "node_modules" || name == "target")
}
