//! A file for each frame. They wait in a hidden folder until the last has been written.

use super::Output;
use super::destination::write_buffered;
use super::target::Target;
use crate::error::Result;
use crate::host::files::{cannot_write, write_failed};
use crate::host::numbering::Pattern;
use crate::host::registry;
use std::fs::{self, File};
use std::io::{self, Write};
use std::ops::Range;
use std::path::PathBuf;
use tempfile::{TempDir, TempPath};

pub struct NumberedFiles {
    pattern: Pattern,
    staging: TempDir,
    /// The numbers of those that have been added.
    added: Range<u64>,
}

impl NumberedFiles {
    /// Checks every name that frames with these numbers `at_most` would take.
    pub fn new(output: &Output, pattern: Pattern, at_most: Range<u64>) -> Result<Self> {
        let failed = |cause: io::Error| cannot_write(&output.path, cause.kind());
        let staging = registry::hidden_folder(pattern.folder()).map_err(failed)?;
        let mut numbers = pattern.existing().map_err(failed)?;
        numbers.retain(|number| at_most.contains(number));
        // The last has the longest name.
        numbers.push(at_most.end.saturating_sub(1));
        for number in numbers {
            let path = pattern.path(number);
            output.spare_sources(&path)?;
            Target::check(&path)?;
        }
        Ok(Self {
            pattern,
            staging,
            added: at_most.start..at_most.start,
        })
    }

    fn staged_path(&self, number: u64) -> PathBuf {
        self.staging.path().join(number.to_string())
    }

    pub fn add(&mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
        let number = self.added.end;
        self.added.end += 1;
        let failed = |cause| write_failed(&self.pattern.path(number), &cause);
        let file = File::create(self.staged_path(number)).map_err(failed)?;
        write_buffered(file, write).map_err(failed)
    }

    /// One frame that cannot take its name does not stop the others.
    pub fn commit(self) -> Result<()> {
        let mut outcome = Ok(());
        for number in self.added.clone() {
            outcome = outcome.and(self.install(number));
        }
        outcome
    }

    fn install(&self, number: u64) -> Result<()> {
        let path = self.pattern.path(number);
        let failed = |cause| cannot_write(&path, cause);
        let target = Target::check(&path)?;
        let mut staged = TempPath::try_from_path(self.staged_path(number)).map_err(failed)?;
        // A link can lead to another disk, which a file cannot be renamed onto.
        if target.folder() != self.pattern.folder() {
            let copy = registry::hidden_file(target.folder()).map_err(failed)?;
            fs::copy(&staged, &copy).map_err(failed)?;
            staged = copy.into_temp_path();
        }
        target.lend_permissions(&staged);
        target.replace_with(staged)
    }
}
