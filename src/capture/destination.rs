//! Where output goes, such that a failure leaves whatever was there before.

use crate::error::{Error, Result};
use crate::host::files::{cannot_write, write_failed};
use crate::host::scratch;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

/// A file that is written under another name, and renamed by [`Destination::commit`].
pub struct Destination {
    path: PathBuf,
    staged: Option<NamedTempFile>,
    /// Standard output, a pipe or a device, which cannot be replaced and is written directly.
    stream: Option<Box<dyn Write + Send>>,
}

impl Destination {
    /// `-` is standard output.
    pub fn new(path: &Path) -> Result<Self> {
        let failed = |cause: io::Error| cannot_write(path, cause);
        let stream: Option<Box<dyn Write + Send>> = match path.metadata() {
            _ if path == Path::new("-") => Some(standard_output().map_err(failed)?),
            Ok(found) if found.is_dir() => return Err(cannot_write(path, "it is a folder")),
            Ok(found) if !found.is_file() => Some(Box::new(File::create(path).map_err(failed)?)),
            Ok(found) if found.permissions().readonly() => {
                return Err(cannot_write(path, "it is read-only"));
            }
            _ => None,
        };
        // Through a link, it is the file linked to that is replaced.
        let target = if stream.is_none() {
            path.canonicalize().unwrap_or_else(|_| path.into())
        } else {
            path.into()
        };
        let staged = stream
            .is_none()
            .then(|| scratch::file_in(folder_of(&target)))
            .transpose()
            .map_err(failed)?;
        Ok(Self {
            path: target,
            staged,
            stream,
        })
    }

    /// Writes a whole file at once.
    pub fn save(path: &Path, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let mut destination = Self::new(path)?;
        destination.write_with(write)?;
        destination.commit()
    }

    /// As [`Self::new`], for an encoder that must seek: a stream is staged too, and copied out at the end.
    pub fn seekable(path: &Path) -> Result<Self> {
        let mut destination = Self::new(path)?;
        if destination.staged.is_none() {
            destination.staged =
                Some(scratch::private_file().map_err(|cause| destination.failed(cause))?);
        }
        Ok(destination)
    }

    pub fn failed(&self, cause: io::Error) -> Error {
        write_failed(&self.path, &cause)
    }

    /// A second handle on the staged file of a seekable destination.
    pub fn reopen(&self) -> Result<File> {
        let staged = self
            .staged
            .as_ref()
            .ok_or_else(|| io::Error::from(io::ErrorKind::NotSeekable));
        staged
            .and_then(NamedTempFile::reopen)
            .map_err(|cause| self.failed(cause))
    }

    /// Where it is being written.
    pub fn staged_path(&self) -> &Path {
        self.staged
            .as_ref()
            .map_or(&self.path, |staged| staged.path())
    }

    /// Room on the same disk, for what an encoder must keep until the end.
    pub fn scratch(&self) -> Result<NamedTempFile> {
        scratch::file_in(folder_of(self.staged_path())).map_err(|cause| self.failed(cause))
    }

    pub fn write_with(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let sink: &mut dyn Write = match (&mut self.staged, &mut self.stream) {
            (Some(staged), _) => staged.as_file_mut(),
            (None, Some(stream)) => stream,
            (None, None) => &mut io::sink(),
        };
        let mut buffered = BufWriter::new(sink);
        let outcome = write(&mut buffered).and_then(|()| buffered.flush());
        drop(buffered);
        outcome.map_err(|cause| self.failed(cause))
    }

    pub fn commit(mut self) -> Result<()> {
        let outcome = match (self.staged.take(), self.stream.take()) {
            (Some(staged), Some(mut stream)) => File::open(staged.path())
                .and_then(|mut file| io::copy(&mut file, &mut stream))
                .and_then(|_| stream.flush()),
            (Some(staged), None) => staged
                .persist(&self.path)
                .map(drop)
                .map_err(io::Error::from),
            (None, _) => Ok(()),
        };
        outcome.map_err(|cause| self.failed(cause))
    }
}

/// Rust's own handle searches everything written for line feeds, which is slow for frames.
#[cfg(unix)]
fn standard_output() -> io::Result<Box<dyn Write + Send>> {
    use std::os::fd::AsFd;
    Ok(Box::new(File::from(
        io::stdout().as_fd().try_clone_to_owned()?,
    )))
}

#[cfg(not(unix))]
fn standard_output() -> io::Result<Box<dyn Write + Send>> {
    Ok(Box::new(io::stdout()))
}

pub fn folder_of(path: &Path) -> &Path {
    path.parent()
        .filter(|folder| !folder.as_os_str().is_empty())
        .unwrap_or(Path::new("."))
}

/// The first of `STEM.EXTENSION`, `STEM-2.EXTENSION` and so on that is free in the working directory.
pub fn fresh_name(stem: &str, extension: &str) -> PathBuf {
    let name = |number: u32| {
        PathBuf::from(if number == 1 {
            format!("{stem}.{extension}")
        } else {
            format!("{stem}-{number}.{extension}")
        })
    };
    (1..)
        .map(name)
        .find(|path| path.symlink_metadata().is_err())
        .unwrap_or_default()
}
