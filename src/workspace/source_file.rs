//! One file's text, from a buffer or from disk.

use std::fs;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::SystemTime;

use crate::languages::{self, Language, Parsed};
use crate::source::{Text, decode};
use crate::syntax::limits::FILE_BYTES;

#[derive(Clone)]
pub struct SourceFile {
    /// As it was first spelt, or last opened.
    pub path: Option<PathBuf>,
    pub language: &'static dyn Language,
    pub text: Arc<Text>,
    /// Changes whenever anything else here does.
    pub version: u64,
    pub storage: Storage,
    /// Whether it was opened or loaded for its own sake, and not just included.
    pub wanted: bool,
    /// With the id of the language that it was last read in, which an `include` may choose.
    pub syntax: Option<(&'static str, Arc<dyn Parsed>)>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Storage {
    Open,
    Saved(Stamp),
    TooLarge(Stamp),
    Unreadable(String),
}

type Stamp = (u64, Option<SystemTime>);

impl SourceFile {
    /// It has not been read yet.
    pub fn new(path: Option<&Path>) -> Self {
        Self {
            path: path.map(Path::to_owned),
            language: languages::of_path_or_default(path),
            text: Arc::new(Text::new(String::new())),
            version: 0,
            storage: Storage::Unreadable(String::new()),
            wanted: false,
            syntax: None,
        }
    }

    pub fn is_too_large(&self) -> bool {
        matches!(self.storage, Storage::TooLarge(_)) || self.text.as_str().len() > FILE_BYTES
    }

    pub fn set(&mut self, storage: Storage, text: String) {
        (self.storage, self.text, self.syntax) = (storage, Arc::new(Text::new(text)), None);
        self.version += 1;
    }

    /// Reads it from disk. If that fails, it is empty.
    pub fn read(&mut self) -> io::Result<()> {
        let read = self
            .path
            .as_deref()
            .map_or(Err(io::ErrorKind::NotFound.into()), read);
        let (storage, text, result) = match read {
            Ok((stamp, Some(bytes))) => (Storage::Saved(stamp), decode(bytes), Ok(())),
            Ok((stamp, None)) => (Storage::TooLarge(stamp), String::new(), Ok(())),
            Err(error) => (
                Storage::Unreadable(reason(&error)),
                String::new(),
                Err(error),
            ),
        };
        match (&self.storage, &storage) {
            (Storage::Open | Storage::Saved(_), Storage::Saved(_))
                if text == self.text.as_str() =>
            {
                self.storage = storage
            }
            (old, Storage::Unreadable(_) | Storage::TooLarge(_)) if *old == storage => {}
            _ => self.set(storage, text),
        }
        result
    }

    /// Like [`Self::read`], but never waits on a pipe or a device.
    pub fn read_regular(&mut self) {
        let found = self
            .path
            .as_deref()
            .and_then(|path| fs::metadata(path).ok());
        let irregular = Storage::Unreadable("it is not a file".to_owned());
        match (found, &self.storage) {
            (Some(found), Storage::Saved(old) | Storage::TooLarge(old))
                if stamp(&found) == *old => {}
            (Some(found), _) if !found.is_file() && self.storage == irregular => {}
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
