//! The one list of temporary files and child processes.
//!
//! Each of those tidies itself away when it is dropped, but a process that is ended from outside
//! drops nothing. [`clean_up`] is for that.

use crate::sync::lock;
use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::process::{Child, Command};
use std::sync::{Arc, Mutex, MutexGuard, Weak};
use tempfile::{Builder, NamedTempFile, TempDir};

/// How the names of files beside an output start.
const HIDDEN: &str = ".glowtube-";
/// Another thread may still be adding frames to a folder that is being removed.
const REMOVAL_ATTEMPTS: usize = 10;

static REGISTRY: Mutex<Registry> = Mutex::new(Registry {
    paths: Vec::new(),
    children: Vec::new(),
    is_closed: false,
});

struct Registry {
    paths: Vec<PathBuf>,
    children: Vec<Weak<Mutex<Child>>>,
    is_closed: bool,
}

/// The lock is held while a thing is made, so that nothing is made unseen by a clean-up.
fn open_registry() -> io::Result<MutexGuard<'static, Registry>> {
    let mut registry = lock(&REGISTRY);
    if registry.is_closed {
        return Err(io::Error::other("the program is ending"));
    }
    registry.paths.retain(|path| path.exists());
    registry.children.retain(|child| child.strong_count() > 0);
    Ok(registry)
}

fn listed<T: AsRef<Path>>(make: impl FnOnce() -> io::Result<T>) -> io::Result<T> {
    let mut registry = open_registry()?;
    let made = make()?;
    registry.paths.push(made.as_ref().into());
    Ok(made)
}

/// With the permissions of any new file.
fn create_new(path: &Path) -> io::Result<File> {
    File::options()
        .read(true)
        .write(true)
        .create_new(true)
        .open(path)
}

pub fn hidden_file(folder: &Path) -> io::Result<NamedTempFile> {
    listed(|| Builder::new().prefix(HIDDEN).make_in(folder, create_new))
}

/// The one hidden file that stands for `name` in `folder`. It fails if someone else has made it.
pub fn claim(folder: &Path, name: &str) -> io::Result<NamedTempFile> {
    let mut builder = Builder::new();
    builder.prefix(HIDDEN).rand_bytes(0).suffix(name);
    listed(|| builder.make_in(folder, create_new))
}

pub fn hidden_folder(folder: &Path) -> io::Result<TempDir> {
    listed(|| TempDir::with_prefix_in(HIDDEN, folder))
}

/// One that only its owner can read, in the system's folder for such files.
pub fn private_file() -> io::Result<NamedTempFile> {
    listed(NamedTempFile::new)
}

pub fn spawn(command: &mut Command) -> io::Result<Arc<Mutex<Child>>> {
    let mut registry = open_registry()?;
    let child = Arc::new(Mutex::new(command.spawn()?));
    registry.children.push(Arc::downgrade(&child));
    Ok(child)
}

pub fn end(child: &Mutex<Child>) {
    let mut child = lock(child);
    _ = child.kill();
    _ = child.wait();
}

/// For a process that is about to end. Nothing more can be made afterwards.
pub fn clean_up() {
    let mut registry = lock(&REGISTRY);
    registry.is_closed = true;
    // First the children, which could make their files again.
    for child in registry.children.drain(..) {
        if let Some(child) = child.upgrade() {
            end(&child);
        }
    }
    for path in registry.paths.drain(..) {
        for _ in 0..REMOVAL_ATTEMPTS {
            if !path.exists() || fs::remove_file(&path).is_ok() {
                break;
            }
            _ = fs::remove_dir_all(&path);
        }
    }
}
