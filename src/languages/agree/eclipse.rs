//! The other projects that an Eclipse `.project` file refers to. It names them, and only OSATE's
//! workspace knows where they are, so they are looked for nearby.

use std::fs;
use std::path::{Path, PathBuf};

use rustc_hash::{FxHashMap, FxHashSet};
use walkdir::{DirEntry, WalkDir};

pub const DESCRIPTION: &str = ".project";
const MOST_BYTES: u64 = 1 << 20;
const MOST_TAGS: usize = 4000;
const STACK_PER_TAG: usize = 32 << 10;
/// Bound the search of one folder for a project.
const MOST_ENTRIES: usize = 20_000;
const MOST_DEPTH: usize = 4;

/// What searches for projects have found, by name, so that a keystroke repeats none.
#[derive(Clone, Default)]
pub struct Projects(FxHashMap<String, Option<PathBuf>>);

#[derive(Default)]
pub struct Referenced {
    /// The projects that are named directly come first, then those that these name.
    pub folders: Vec<PathBuf>,
    /// The name of one that was not found.
    pub absent: Option<String>,
}

struct Description {
    name: String,
    references: Vec<String>,
}

impl Projects {
    /// `around` are the folders above the project at `root` to search, the nearest first. Without
    /// them, only a project that is known, or lies beside this one under its own name, is found.
    pub fn referenced(&mut self, root: &Path, around: Option<&[&Path]>) -> Referenced {
        let Some(Description {
            name,
            references: mut names,
        }) = describe(root)
        else {
            return Referenced::default();
        };
        let (mut seen, mut found) = (FxHashSet::from_iter([name]), Referenced::default());
        let mut nearby = None;
        while !names.is_empty() {
            for name in std::mem::take(&mut names) {
                if !seen.insert(name.clone()) {
                    continue;
                }
                match self.find(&name, root, around, &mut nearby) {
                    Some((folder, description)) => {
                        found.folders.push(folder);
                        names.extend(description.references);
                    }
                    None => drop(found.absent.get_or_insert(name)),
                }
            }
        }
        found
    }

    fn find(
        &mut self,
        name: &str,
        root: &Path,
        around: Option<&[&Path]>,
        nearby: &mut Option<Vec<(String, PathBuf)>>,
    ) -> Option<(PathBuf, Description)> {
        let named = |folder: PathBuf| {
            let description = describe(&folder).filter(|found| found.name == name)?;
            Some((folder, description))
        };
        let is_folder_name = Path::new(name).file_name().is_some_and(|last| last == name);
        let sibling = is_folder_name.then(|| root.with_file_name(name));
        let known = self.0.get(name).cloned();
        let found = sibling
            .into_iter()
            .chain(known.clone().flatten())
            .find_map(named);
        if found.is_some() || known == Some(None) || around.is_none() {
            return found;
        }
        let search = || {
            around
                .into_iter()
                .flatten()
                .flat_map(|top| projects_below(top))
                .collect()
        };
        let nearby: &Vec<(String, PathBuf)> = nearby.get_or_insert_with(search);
        let folder = nearby
            .iter()
            .find(|(other, _)| other == name)
            .map(|(_, folder)| folder.clone());
        self.0.insert(name.to_owned(), folder.clone());
        folder.and_then(named)
    }
}

/// Each with its name, the shallowest first. What lies inside a project is not searched.
fn projects_below(top: &Path) -> Vec<(String, PathBuf)> {
    let is_shown = |entry: &DirEntry| {
        entry.depth() == 0 || !entry.file_name().as_encoded_bytes().starts_with(b".")
    };
    let walk = WalkDir::new(top).max_depth(MOST_DEPTH).sort_by_file_name();
    let (mut entries, mut found) = (walk.into_iter().filter_entry(is_shown), Vec::new());
    for _ in 0..MOST_ENTRIES {
        let Some(entry) = entries.next() else { break };
        if let Some(folder) = entry.ok().filter(|entry| entry.file_type().is_dir())
            && let Some(description) = describe(folder.path())
        {
            if folder.depth() > 0 {
                entries.skip_current_dir();
            }
            found.push((description.name, folder.into_path()));
        }
    }
    found.sort_by_key(|(_, folder)| folder.components().count());
    found
}

fn describe(folder: &Path) -> Option<Description> {
    let path = folder.join(DESCRIPTION);
    (fs::metadata(&path).ok()).filter(|found| found.is_file() && found.len() <= MOST_BYTES)?;
    let text = crate::source::decode(fs::read(path).ok()?);
    // The XML parser recurses, and so must be kept from deep nests.
    let tags = Some(text.matches('<').count()).filter(|&tags| tags <= MOST_TAGS)?;
    let stack = (tags + 8) * STACK_PER_TAG;
    let document = stacker::maybe_grow(stack, stack, || roxmltree::Document::parse(&text)).ok()?;
    let child = |tag| (document.root_element().children()).find(|node| node.has_tag_name(tag));
    let content = |node: roxmltree::Node| Some(node.text()?.trim().to_owned());
    let projects = child("projects")
        .into_iter()
        .flat_map(|list| list.children());
    Some(Description {
        name: child("name").and_then(content).unwrap_or_default(),
        references: projects
            .filter(|node| node.is_element())
            .filter_map(content)
            .collect(),
    })
}
