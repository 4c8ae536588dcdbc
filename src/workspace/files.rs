//! The texts of files, from buffers and from disk, with their syntax trees.

use std::fs;
use std::io::{self, Read};
use std::ops::{Index, Range};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use rustc_hash::FxHashMap;

use super::listings::Listings;
use crate::languages::{self, Language, Listing, Neighbours, Parsed};
use crate::source::{FileId, Text, decode};
use crate::syntax::limits::FILE_BYTES;

#[derive(Default)]
pub struct Files {
    files: Vec<File>,
    by_path: FxHashMap<PathBuf, FileId>,
    /// Closed buffers that had no path, whose places can be used again.
    vacant: Vec<FileId>,
    /// By the id of their language.
    built_in: FxHashMap<&'static str, FileId>,
    listings: Listings,
    pub project_folders: Vec<PathBuf>,
}

pub struct File {
    /// As it was first spelt, or last opened.
    pub path: Option<PathBuf>,
    pub language: &'static dyn Language,
    pub text: Arc<Text>,
    /// Changes whenever anything else here does.
    pub version: u64,
    pub state: State,
    /// Whether it was opened or loaded for its own sake, and not just included.
    pub wanted: bool,
    /// With the id of the language that it was last read in, which an `include` may choose.
    syntax: Option<(&'static str, Arc<dyn Parsed>)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum State {
    Open,
    Saved(Stamp),
    TooLarge(Stamp),
    Unreadable(String),
}

type Stamp = (u64, Option<SystemTime>);

impl File {
    pub fn is_too_large(&self) -> bool {
        matches!(self.state, State::TooLarge(_)) || self.text.as_str().len() > FILE_BYTES
    }

    fn set(&mut self, state: State, text: String) {
        (self.state, self.text, self.syntax) = (state, Arc::new(Text::new(text)), None);
        self.version += 1;
    }

    /// Reads it from disk. If that fails, it is empty.
    fn read(&mut self) -> io::Result<()> {
        let read = self
            .path
            .as_deref()
            .map_or(Err(io::ErrorKind::NotFound.into()), read);
        let (state, text, result) = match read {
            Ok((stamp, Some(bytes))) => (State::Saved(stamp), decode(bytes), Ok(())),
            Ok((stamp, None)) => (State::TooLarge(stamp), String::new(), Ok(())),
            Err(error) => (State::Unreadable(reason(&error)), String::new(), Err(error)),
        };
        match (&self.state, &state) {
            (State::Open | State::Saved(_), State::Saved(_)) if text == self.text.as_str() => {
                self.state = state
            }
            (old, State::Unreadable(_) | State::TooLarge(_)) if *old == state => {}
            _ => self.set(state, text),
        }
        result
    }

    /// Like [`Self::read`], but never waits on a pipe or a device.
    fn read_regular(&mut self) {
        let found = self
            .path
            .as_deref()
            .and_then(|path| fs::metadata(path).ok());
        let irregular = State::Unreadable("it is not a file".to_owned());
        match (found, &self.state) {
            (Some(found), State::Saved(old) | State::TooLarge(old)) if stamp(&found) == *old => {}
            (Some(found), _) if !found.is_file() && self.state == irregular => {}
            (Some(found), _) if !found.is_file() => self.set(irregular, String::new()),
            _ => drop(self.read()),
        }
    }
}

fn stamp(metadata: &fs::Metadata) -> Stamp {
    (metadata.len(), metadata.modified().ok())
}

/// The bytes are `None` if there are too many.
fn read(path: &Path) -> io::Result<(Stamp, Option<Vec<u8>>)> {
    let file = fs::File::open(path)?;
    let stamp = stamp(&file.metadata()?);
    if stamp.0 > FILE_BYTES as u64 {
        return Ok((stamp, None));
    }
    let mut bytes = Vec::with_capacity(stamp.0 as usize + 1);
    file.take(FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    Ok((stamp, (bytes.len() <= FILE_BYTES).then_some(bytes)))
}

fn reason(error: &io::Error) -> String {
    match error.kind() {
        io::ErrorKind::NotFound => "there is no such file".to_owned(),
        kind => kind.to_string(),
    }
}

/// One spelling for all paths to a file, which need not exist yet.
fn canonical(path: &Path) -> PathBuf {
    let absolute = std::path::absolute(path).unwrap_or_else(|_| path.to_owned());
    let through_folder = || {
        Some(
            absolute
                .parent()?
                .canonicalize()
                .ok()?
                .join(absolute.file_name()?),
        )
    };
    (absolute.canonicalize().ok())
        .or_else(through_folder)
        .unwrap_or(absolute)
}

impl Files {
    pub fn ids(&self) -> impl Iterator<Item = FileId> + use<> {
        (0..self.files.len() as u32).map(FileId)
    }

    fn get(&mut self, id: FileId) -> &mut File {
        &mut self.files[id.0 as usize]
    }

    /// The file with this path, which is new and not yet read if there was none.
    fn entry(&mut self, path: Option<&Path>) -> FileId {
        let next = FileId(self.files.len() as u32);
        let id = match path {
            Some(path) => *self.by_path.entry(canonical(path)).or_insert(next),
            None => self.vacant.pop().unwrap_or(next),
        };
        if id == next {
            self.files.push(File {
                path: path.map(Path::to_owned),
                language: languages::of_path_or_default(path),
                text: Arc::new(Text::new(String::new())),
                version: 0,
                state: State::Unreadable(String::new()),
                wanted: false,
                syntax: None,
            });
        }
        id
    }

    pub fn load(&mut self, path: &Path) -> io::Result<FileId> {
        let id = self.entry(Some(path));
        let file = self.get(id);
        if matches!(file.state, State::Unreadable(_)) {
            file.read()?;
        }
        file.wanted = true;
        Ok(id)
    }

    pub fn open(
        &mut self,
        path: Option<&Path>,
        language: &'static dyn Language,
        text: String,
    ) -> FileId {
        let id = self.entry(path);
        let file = self.get(id);
        (file.path, file.language, file.wanted) = (path.map(Path::to_owned), language, true);
        file.set(State::Open, text);
        id
    }

    pub fn edit(&mut self, id: FileId, range: Range<usize>, text: &str) {
        let file = self.get(id);
        let (range, was_too_large) = (file.text.clamp(range), file.is_too_large());
        Arc::make_mut(&mut file.text).replace(range.clone(), text);
        file.version += 1;
        if let Some((language, syntax)) = file
            .syntax
            .take()
            .filter(|_| !was_too_large && !file.is_too_large())
        {
            let syntax = syntax.reparsed(file.text.as_str(), range, text.len());
            file.syntax = Some((language, syntax));
        }
    }

    pub fn close(&mut self, id: FileId) {
        let file = self.get(id);
        let was_open = file.state == State::Open;
        file.read_regular();
        if file.path.is_none() && was_open {
            file.wanted = false;
            self.vacant.push(id);
        }
    }

    pub fn reload(&mut self) -> bool {
        let closed = self
            .files
            .iter_mut()
            .filter(|file| file.state != State::Open);
        closed.fold(self.listings.reload(), |changed, file| {
            let version = file.version;
            file.read_regular();
            changed || file.version != version
        })
    }

    /// The syntax of a file in its own language.
    pub fn parsed(&mut self, id: FileId) -> Arc<dyn Parsed> {
        self.parsed_as(self[id].language, id)
    }
}

impl Neighbours for Files {
    fn path(&self, file: FileId) -> Option<&Path> {
        self[file].path.as_deref()
    }

    fn file_at(&mut self, path: &Path) -> FileId {
        // A path from a listing is asked for often, and is likely to be canonical already.
        let known = self.by_path.get(path).copied();
        let id = known.unwrap_or_else(|| self.entry(Some(path)));
        if matches!(self[id].state, State::Unreadable(_)) {
            self.get(id).read_regular();
        }
        id
    }

    fn unreadable(&self, file: FileId) -> Option<&str> {
        match &self[file].state {
            State::Unreadable(reason) => Some(reason),
            _ => None,
        }
    }

    fn built_in(&mut self, language: &'static dyn Language, text: &str) -> FileId {
        if !self.built_in.contains_key(language.id()) {
            let id = self.open(None, language, text.to_owned());
            self.get(id).wanted = false;
            self.built_in.insert(language.id(), id);
        }
        self.built_in[language.id()]
    }

    fn parsed_as(&mut self, language: &'static dyn Language, id: FileId) -> Arc<dyn Parsed> {
        let file = self.get(id);
        if let Some((_, syntax)) = file.syntax.as_ref().filter(|own| own.0 == language.id()) {
            return syntax.clone();
        }
        let text = if file.is_too_large() {
            ""
        } else {
            file.text.as_str()
        };
        let syntax = language.parse(id, text);
        file.syntax = Some((language.id(), syntax.clone()));
        syntax
    }

    fn project_folders(&self) -> &[PathBuf] {
        &self.project_folders
    }

    fn listing(&mut self, language: &'static dyn Language, folder: &Path) -> Listing {
        self.listings.get(language, folder)
    }
}

impl Index<FileId> for Files {
    type Output = File;

    fn index(&self, id: FileId) -> &File {
        &self.files[id.0 as usize]
    }
}
