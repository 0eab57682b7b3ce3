//! The plain file that an output is to become.

use super::variant;
use crate::error::{Error, Result};
use crate::host::files::{cannot_write, folder_of};
use std::fs::{self, Permissions};
use std::io::{self, ErrorKind};
use std::path::{self, Path, PathBuf};
use tempfile::TempPath;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;
/// Other names tried for a file that cannot have its own.
const MOST_VARIANTS: u32 = 1000;

pub struct Target {
    /// As the user wrote it.
    name: PathBuf,
    /// Through a link, it is the file linked to that is written.
    path: PathBuf,
    /// Those of the file that is there now.
    permissions: Option<Permissions>,
}

impl Target {
    /// Refuses whatever can be known beforehand to fail.
    pub fn check(name: &Path) -> Result<Self> {
        let text = name.to_string_lossy();
        if name.is_dir() {
            return Err(cannot_write(name, "it is a folder"));
        }
        // A `Path` takes no notice of a last `/` or `/.`, but the system does.
        if text.trim_end_matches('.').ends_with(path::is_separator) || text.is_empty() {
            return Err(cannot_write(name, "that is not a file's name"));
        }
        let permissions = match name.metadata() {
            Ok(found) if !found.is_file() => {
                return Err(cannot_write(name, "it is not a plain file"));
            }
            Ok(found) if found.permissions().readonly() => {
                return Err(cannot_write(name, "it is read-only"));
            }
            Ok(found) => Some(found.permissions()),
            Err(cause) if cause.kind() == ErrorKind::NotFound => None,
            Err(cause) => return Err(cannot_write(name, cause)),
        };
        Ok(Self {
            name: name.into(),
            path: follow_links(name),
            permissions,
        })
    }

    pub fn folder(&self) -> &Path {
        folder_of(&self.path)
    }

    /// Gives `staged` the permissions of the file that it is to replace.
    pub fn lend_permissions(&self, staged: &Path) {
        if let Some(permissions) = &self.permissions {
            // Some file systems have none to set.
            _ = fs::set_permissions(staged, permissions.clone());
        }
    }

    pub fn replace_with(&self, staged: TempPath) -> Result<()> {
        match staged.persist(&self.path) {
            Ok(()) => Ok(()),
            Err(fault) => Err(self.keep_beside(fault.path, &fault.error)),
        }
    }

    pub fn create_from(&self, staged: TempPath) -> Result<()> {
        match staged.persist_noclobber(&self.path) {
            Ok(()) => Ok(()),
            Err(fault) => Err(self.keep_beside(fault.path, &fault.error)),
        }
    }

    /// Finished work is not thrown away for want of its name, which on Windows a player may be holding.
    fn keep_beside(&self, mut staged: TempPath, cause: &io::Error) -> Error {
        let error = cannot_write(&self.name, cause);
        for number in 2..MOST_VARIANTS {
            let path = variant(&self.path, number);
            match staged.persist_noclobber(&path) {
                Ok(()) => return error.help(format!("it is kept as {} instead", path.display())),
                Err(fault) if fault.error.kind() == ErrorKind::AlreadyExists => staged = fault.path,
                Err(_) => break,
            }
        }
        error
    }
}

/// Unlike `canonicalize`, this follows a link to a file that does not exist yet.
fn follow_links(path: &Path) -> PathBuf {
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(linked) = path.read_link() else { break };
        path = folder_of(&path).join(linked);
    }
    path
}
