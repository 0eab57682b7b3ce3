//! Reading whole files, and errors that name a file.

use crate::error::{Error, Result};
use crate::notation::{Document, decode_text, read_limited};
use crate::units::Seconds;
use std::fmt::Display;
use std::fs::File;
use std::io;
use std::path::Path;

/// `-` stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path == Path::new("-")
}

pub fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

pub fn read_document(path: &Path) -> Result<Document> {
    let name = path.display().to_string();
    let file = File::open(path).map_err(|cause| Error::cannot("read", &name, cause))?;
    let text = decode_text(&read_limited(file, &name)?);
    Ok(Document::new(name, text))
}

pub fn cannot_read(path: &Path, cause: impl Display) -> Error {
    Error::cannot("read", path.display(), cause)
}

pub fn cannot_write(path: &Path, cause: impl Display) -> Error {
    Error::cannot("write", path.display(), cause)
}

/// A reader that has gone away is no fault of ours, and is told apart.
pub fn write_failed(path: &Path, cause: &io::Error) -> Error {
    let error = cannot_write(path, cause);
    if cause.kind() == io::ErrorKind::BrokenPipe {
        error.with_closed_pipe()
    } else {
        error
    }
}

/// The warning for an input that has less than its header says.
pub fn cut_off(name: &str, found: Seconds, stated: Seconds) -> String {
    format!(
        "{name} is cut off: it has {:.2} s of the {:.2} s that it states",
        found.0, stated.0
    )
}

/// The size that a file had when it was opened.
#[derive(Clone)]
pub struct Snapshot {
    bytes: u64,
}

impl Snapshot {
    pub fn of(path: &Path) -> Option<Self> {
        let bytes = path.metadata().ok()?.len();
        Some(Self { bytes })
    }

    /// A decoder cannot tell a file that has shrunk under it from one that was always short.
    pub fn check(&self, path: &Path, name: &str) -> Result<()> {
        match Self::of(path) {
            Some(now) if now.bytes < self.bytes => Err(shrunk(name)),
            _ => Ok(()),
        }
    }
}

pub fn shrunk(name: &str) -> Error {
    Error::new(format!("{name} was cut short while it was being read"))
}
