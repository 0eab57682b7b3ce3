//! Hidden files and folders beside an output, for what is not yet complete.

use crate::sync::lock;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Mutex;
use tempfile::{Builder, NamedTempFile, TempDir};

const PREFIX: &str = ".glowtube-";

/// Each removes itself when it is dropped, but a process that is ended by a signal drops nothing.
static MADE: Mutex<Vec<PathBuf>> = Mutex::new(Vec::new());

/// It has the permissions of any new file.
pub fn file_in(folder: &Path) -> io::Result<NamedTempFile> {
    let create = |path: &Path| {
        File::options()
            .read(true)
            .write(true)
            .create_new(true)
            .open(path)
    };
    listed(
        || Builder::new().prefix(PREFIX).make_in(folder, create),
        NamedTempFile::path,
    )
}

/// One that only its owner can read, in the system's folder for such files.
pub fn private_file() -> io::Result<NamedTempFile> {
    listed(NamedTempFile::new, NamedTempFile::path)
}

pub fn folder_in(folder: &Path) -> io::Result<TempDir> {
    listed(|| TempDir::with_prefix_in(PREFIX, folder), TempDir::path)
}

fn listed<T>(make: impl FnOnce() -> io::Result<T>, path: fn(&T) -> &Path) -> io::Result<T> {
    let mut made = lock(&MADE);
    made.retain(|path| path.exists());
    make().inspect(|scratch| made.push(path(scratch).into()))
}

/// For a process that is about to end. No more can be made afterwards.
pub fn remove_scratch_files() {
    let made = lock(&MADE);
    for path in made.iter() {
        // Another thread may still be adding frames to a folder.
        _ = (0..10).any(|_| {
            fs::remove_file(path)
                .or_else(|_| fs::remove_dir_all(path))
                .is_ok()
        });
    }
    std::mem::forget(made);
}
