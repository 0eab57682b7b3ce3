//! An open file or pipe whose kind is not yet known.

use super::signature::HEAD_BYTES;
use crate::error::{Error, Result};
use crate::host::files::is_standard_stream;
use crate::host::registry;
use crate::host::tee::Branch;
use crate::host::video::{Location, Medium};
use crate::notation::read_limited;
use std::fs::File;
use std::io::{self, Read};
use std::path::Path;
use std::sync::Arc;

pub struct Candidate {
    /// What messages call it.
    pub name: String,
    /// Its first bytes, which `medium` still starts with.
    pub head: Vec<u8>,
    pub medium: Medium,
}

/// What messages call `path`.
pub fn title(path: &Path) -> String {
    if is_standard_stream(path) {
        "standard input".into()
    } else {
        path.display().to_string()
    }
}

impl Candidate {
    /// `path` is `-` for standard input. A pipe may pause, so its head is read only until that `is_enough`.
    pub fn open(path: &Path, is_enough: impl Fn(&[u8]) -> bool) -> Result<Self> {
        let name = title(path);
        let medium = if is_standard_stream(path) {
            Medium::Pipe(Branch::new(io::stdin()))
        } else if path.is_file() {
            Medium::File(Arc::new(path.to_owned()))
        } else {
            let pipe = File::open(path).map_err(|cause| Error::cannot("read", &name, cause))?;
            Medium::Pipe(Branch::new(pipe))
        };
        let mut candidate = Self {
            name,
            head: Vec::new(),
            medium,
        };
        let head = read_head(&mut candidate.peek()?, is_enough);
        candidate.head = head.map_err(|cause| candidate.failed(cause))?;
        Ok(candidate)
    }

    pub fn is_pipe(&self) -> bool {
        matches!(self.medium, Medium::Pipe(_))
    }

    pub fn failed(&self, cause: io::Error) -> Error {
        Error::cannot("read", &self.name, cause)
    }

    pub fn seems_to_be(&self, what: &str) -> Error {
        Error::new(format!("{} seems to be {what}", self.name))
    }

    /// Reads from the start, without using a pipe up.
    pub fn peek(&self) -> Result<Box<dyn Read + Send>> {
        match &self.medium {
            Medium::File(file) => {
                let file = File::open((**file).as_ref()).map_err(|cause| self.failed(cause))?;
                Ok(Box::new(file))
            }
            Medium::Pipe(branch) => Ok(Box::new(branch.peek())),
        }
    }

    /// All of it, for a format that is read whole.
    pub fn bytes(&self) -> Result<Vec<u8>> {
        read_limited(self.peek()?, &self.name)
    }

    /// For a format that must be sought in, a pipe is copied to a file.
    pub fn on_disk(&mut self) -> Result<Location> {
        let branch = match &mut self.medium {
            Medium::File(file) => return Ok(Arc::clone(file)),
            Medium::Pipe(branch) => branch,
        };
        let failed =
            |cause| Error::cannot("make", format!("a temporary copy of {}", self.name), cause);
        let mut copy = registry::private_file().map_err(failed)?;
        io::copy(branch, &mut copy).map_err(failed)?;
        let location: Location = Arc::new(copy.into_temp_path());
        self.medium = Medium::File(Arc::clone(&location));
        Ok(location)
    }
}

fn read_head(reader: &mut impl Read, is_enough: impl Fn(&[u8]) -> bool) -> io::Result<Vec<u8>> {
    let mut head = vec![0; HEAD_BYTES];
    let mut filled = 0;
    while filled < head.len() && !is_enough(&head[..filled]) {
        match reader.read(&mut head[filled..]) {
            Ok(0) => break,
            Ok(count) => filled += count,
            Err(cause) if cause.kind() == io::ErrorKind::Interrupted => {}
            Err(cause) => return Err(cause),
        }
    }
    head.truncate(filled);
    Ok(head)
}
