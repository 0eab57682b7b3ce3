//! The one owner of outputs: what they are called, whether they may be written, and how they get there.
//!
//! A file is written under a hidden name, and takes its own only when it is complete.

mod destination;
mod numbered;
mod sources;
mod target;

pub use destination::Destination;
pub use numbered::NumberedFiles;
pub use sources::Sources;

use crate::error::{Error, Result};
use crate::host::files::{cannot_write, folder_of};
use crate::host::numbering::{self, Pattern};
use crate::host::registry;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::sync::Arc;
use tempfile::NamedTempFile;

/// The name of an output, with what may be done to whatever has that name.
#[derive(Clone, Debug)]
pub struct Output {
    pub path: PathBuf,
    right: Right,
}

#[derive(Clone, Debug)]
enum Right {
    /// It replaces anything but the files that its job reads.
    Replace(Arc<Sources>),
    /// It replaces nothing.
    Create {
        /// Keeps other recordings, in any process, from choosing the same name meanwhile.
        _claim: Option<Arc<NamedTempFile>>,
    },
}

impl Output {
    /// A name that the user gave. `-` is standard output.
    pub fn named(path: &Path, sources: Sources) -> Self {
        Self {
            path: path.into(),
            right: Right::Replace(Arc::new(sources)),
        }
    }

    /// A name that the user gave, for a file that must be new.
    pub fn new_file(path: &Path) -> Result<Self> {
        if path.symlink_metadata().is_ok() {
            let error = Error::new(format!("{} already exists", path.display()));
            return Err(error.help("name another file"));
        }
        Ok(Self {
            path: path.into(),
            right: Right::Create { _claim: None },
        })
    }

    /// Reserves the first that is free of `wanted`, `STEM-2.EXTENSION`, `STEM-3.EXTENSION` and so on.
    pub fn fresh(wanted: &Path) -> Result<Self> {
        let mut number = 0;
        loop {
            number += 1;
            let path = variant(wanted, number);
            let name = path.file_name().unwrap_or_default().to_string_lossy();
            match registry::claim(folder_of(&path), &name) {
                // Looked at only now, since whoever last held the claim may just have finished.
                Ok(claim) if path.symlink_metadata().is_err() => {
                    let _claim = Some(Arc::new(claim));
                    let right = Right::Create { _claim };
                    return Ok(Self { path, right });
                }
                Ok(_) => {}
                Err(cause) if cause.kind() == ErrorKind::AlreadyExists => {}
                Err(cause) => return Err(cannot_write(&path, cause.kind())),
            }
        }
    }

    /// The name that [`Self::fresh`] would most likely reserve.
    #[cfg(feature = "controls")]
    pub fn first_free(wanted: &Path) -> PathBuf {
        let mut variants = (1..u32::MAX).map(|number| variant(wanted, number));
        let free = variants.find(|path| path.symlink_metadata().is_err());
        free.unwrap_or_else(|| wanted.into())
    }

    /// The numbering that its name asks for, if any.
    pub fn pattern(&self) -> Option<Pattern> {
        Pattern::of(&self.path)
    }

    /// For a format that could be numbered but is not: `%%` in its name is a plain `%`.
    pub fn unnumbered(&self) -> Self {
        Self {
            path: numbering::unescaped(&self.path),
            right: self.right.clone(),
        }
    }

    fn may_replace(&self) -> bool {
        matches!(self.right, Right::Replace(_))
    }

    /// Refuses `path`, which is this output or one of its frames, if the job reads it.
    fn spare_sources(&self, path: &Path) -> Result<()> {
        match &self.right {
            Right::Replace(sources) => sources.spare(path),
            Right::Create { .. } => Ok(()),
        }
    }
}

/// `path` itself, and then the same with a number after its stem.
fn variant(path: &Path, number: u32) -> PathBuf {
    if number == 1 {
        return path.into();
    }
    let mut name = path.file_stem().unwrap_or_default().to_owned();
    name.push(format!("-{number}"));
    if let Some(extension) = path.extension() {
        name.push(".");
        name.push(extension);
    }
    path.with_file_name(name)
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::fs;

    fn save(output: &Output, text: &str) -> Result<()> {
        Destination::save(output, |file| file.write_all(text.as_bytes()))
    }

    #[test]
    fn fresh_names_are_never_shared_however_many_are_asked_for_at_once() {
        let folder = tempfile::tempdir().unwrap();
        let wanted = folder.path().join("take.gif");
        fs::write(&wanted, "old").unwrap();
        std::thread::scope(|scope| {
            for _ in 0..8 {
                scope.spawn(|| {
                    for _ in 0..10 {
                        save(&Output::fresh(&wanted).unwrap(), "new").unwrap();
                    }
                });
            }
        });
        assert_eq!(folder.path().read_dir().unwrap().count(), 81);
        assert_eq!(fs::read(&wanted).unwrap(), b"old");
    }

    #[test]
    fn a_fresh_name_that_another_program_takes_is_left_to_it() {
        let folder = tempfile::tempdir().unwrap();
        let output = Output::fresh(&folder.path().join("take.gif")).unwrap();
        fs::write(&output.path, "theirs").unwrap();
        let message = save(&output, "ours").unwrap_err().to_string();
        assert!(message.contains("take-2.gif"), "{message}");
        assert_eq!(fs::read(&output.path).unwrap(), b"theirs");
        assert_eq!(fs::read(folder.path().join("take-2.gif")).unwrap(), b"ours");
    }
}
