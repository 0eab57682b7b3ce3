//! The files that a job reads, known by identity so that no other name for one can be its output.

use crate::error::{Error, Result};
use crate::host::files::is_standard_stream;
use same_file::Handle;
use std::path::{Path, PathBuf};

#[derive(Debug, Default)]
pub struct Sources {
    /// `-` is standard input.
    paths: Vec<PathBuf>,
    /// Worked out from each of them once, since a sequence of pictures can have thousands.
    fingerprints: Vec<Option<u64>>,
}

impl Sources {
    pub fn new(paths: Vec<PathBuf>) -> Self {
        let of_path = |path: &PathBuf| Some(fingerprint(&handle(path, Handle::stdin)?));
        Self {
            fingerprints: paths.iter().map(of_path).collect(),
            paths,
        }
    }

    /// Refuses an `output` that is one of them. `-` is standard output.
    pub(super) fn spare(&self, output: &Path) -> Result<()> {
        let Some(written) = handle(output, Handle::stdout) else {
            return Ok(());
        };
        let wanted = Some(fingerprint(&written));
        for (path, fingerprint) in self.paths.iter().zip(&self.fingerprints) {
            if *fingerprint == wanted && handle(path, Handle::stdin).as_ref() == Some(&written) {
                let name = if is_standard_stream(output) {
                    "standard output".into()
                } else {
                    output.display().to_string()
                };
                let error = Error::new(format!("{name} is the input, and would be lost"));
                return Err(error.help("name another output"));
            }
        }
        Ok(())
    }
}

/// `None` for anything but a plain file: opening a pipe could wait for ever, and nothing is lost from one.
fn handle(path: &Path, stream: fn() -> std::io::Result<Handle>) -> Option<Handle> {
    if is_standard_stream(path) {
        let handle = stream().ok()?;
        return handle
            .as_file()
            .metadata()
            .ok()?
            .is_file()
            .then_some(handle);
    }
    if path.is_file() {
        Handle::from_path(path).ok()
    } else {
        None
    }
}

/// A handle keeps its file open, so only its hash is kept.
fn fingerprint(handle: &Handle) -> u64 {
    use std::hash::{BuildHasher, BuildHasherDefault, DefaultHasher};
    BuildHasherDefault::<DefaultHasher>::default().hash_one(handle)
}
