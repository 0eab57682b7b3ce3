//! Where one file's bytes go, such that a failure leaves whatever was there before.

use super::Output;
use super::target::Target;
use crate::error::{Error, Result};
use crate::host::files::{cannot_write, folder_of, is_standard_stream, write_failed};
use crate::host::registry;
use std::fs::File;
use std::io::{self, BufWriter, Write};
use std::path::Path;
use tempfile::NamedTempFile;

type Stream = Box<dyn Write + Send>;

/// Nothing under the output's own name changes until [`Destination::commit`].
pub struct Destination {
    output: Output,
    route: Route,
}

enum Route {
    /// A hidden file, which is renamed.
    File {
        staged: NamedTempFile,
        target: Target,
    },
    /// Standard output, a pipe or a device, which cannot be replaced and is written directly.
    Stream(Stream),
    /// The same for an encoder that must seek: a temporary file, which is copied out.
    Buffered {
        staged: NamedTempFile,
        stream: Stream,
    },
}

impl Destination {
    pub fn new(output: &Output) -> Result<Self> {
        let path = &output.path;
        let failed = |cause: io::Error| cannot_write(path, cause);
        output.spare_sources(path)?;
        let is_device = path
            .metadata()
            .is_ok_and(|found| !found.is_file() && !found.is_dir());
        let route = if is_standard_stream(path) {
            Route::Stream(standard_output().map_err(failed)?)
        } else if is_device {
            Route::Stream(Box::new(File::create(path).map_err(failed)?))
        } else {
            let target = Target::check(path)?;
            let staged = registry::hidden_file(target.folder()).map_err(failed)?;
            target.lend_permissions(staged.path());
            Route::File { staged, target }
        };
        Ok(Self {
            output: output.clone(),
            route,
        })
    }

    /// As [`Self::new`], for an encoder that must seek.
    pub fn seekable(output: &Output) -> Result<Self> {
        let mut destination = Self::new(output)?;
        if let Route::Stream(stream) = destination.route {
            let staged =
                registry::private_file().map_err(|cause| cannot_write(&output.path, cause))?;
            destination.route = Route::Buffered { staged, stream };
        }
        Ok(destination)
    }

    /// Writes a whole file at once.
    pub fn save(
        output: &Output,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let mut destination = Self::new(output)?;
        destination.write_with(write)?;
        destination.commit()
    }

    pub fn failed(&self, cause: io::Error) -> Error {
        write_failed(&self.output.path, &cause)
    }

    /// Where it is being written.
    pub fn staged_path(&self) -> &Path {
        match &self.route {
            Route::File { staged, .. } | Route::Buffered { staged, .. } => staged.path(),
            Route::Stream(_) => &self.output.path,
        }
    }

    /// A second handle on the staged file of a seekable destination.
    pub fn reopen(&self) -> Result<File> {
        let reopened = match &self.route {
            Route::File { staged, .. } | Route::Buffered { staged, .. } => staged.reopen(),
            Route::Stream(_) => Err(io::ErrorKind::NotSeekable.into()),
        };
        reopened.map_err(|cause| self.failed(cause))
    }

    /// Room on the same disk, for what an encoder must keep until the end. It is no more public than the output.
    pub fn scratch(&self) -> Result<NamedTempFile> {
        let made = match &self.route {
            Route::File { staged, target } => {
                let made = registry::hidden_file(folder_of(staged.path()));
                made.inspect(|file| target.lend_permissions(file.path()))
            }
            _ => registry::private_file(),
        };
        made.map_err(|cause| self.failed(cause))
    }

    pub fn write_with(
        &mut self,
        write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let sink: &mut dyn Write = match &mut self.route {
            Route::File { staged, .. } | Route::Buffered { staged, .. } => staged.as_file_mut(),
            Route::Stream(stream) => stream,
        };
        write_buffered(sink, write).map_err(|cause| self.failed(cause))
    }

    pub fn commit(self) -> Result<()> {
        match self.route {
            Route::File { staged, target } if self.output.may_replace() => {
                target.replace_with(staged.into_temp_path())
            }
            Route::File { staged, target } => target.create_from(staged.into_temp_path()),
            Route::Stream(_) => Ok(()),
            Route::Buffered { staged, mut stream } => {
                let failed = |cause| write_failed(&self.output.path, &cause);
                let mut file = File::open(staged.path()).map_err(failed)?;
                io::copy(&mut file, &mut stream).map_err(failed)?;
                stream.flush().map_err(failed)
            }
        }
    }
}

pub(super) fn write_buffered(
    sink: impl Write,
    write: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<()> {
    let mut buffered = BufWriter::new(sink);
    write(&mut buffered)?;
    buffered.flush()
}

/// Rust's own handle searches everything written for line feeds, which is slow for frames.
#[cfg(unix)]
fn standard_output() -> io::Result<Stream> {
    use std::os::fd::AsFd;
    let handle = io::stdout().as_fd().try_clone_to_owned()?;
    Ok(Box::new(File::from(handle)))
}

#[cfg(not(unix))]
fn standard_output() -> io::Result<Stream> {
    Ok(Box::new(io::stdout()))
}
