//! Notices when files are saved. Looking by name also catches editors that replace the file.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

const INTERVAL: Duration = Duration::from_millis(150);

type Stamp = Option<(SystemTime, u64)>;

pub struct Watcher {
    files: Vec<(PathBuf, Stamp)>,
    looked: Instant,
    /// A change has been seen, and the writer may not have finished.
    is_unsettled: bool,
}

fn stamp(path: &Path) -> Stamp {
    let found = path.metadata().ok()?;
    Some((found.modified().ok()?, found.len()))
}

impl Watcher {
    pub fn new(files: impl Iterator<Item = PathBuf>) -> Self {
        Self {
            files: files
                .map(|path| (stamp(&path), path))
                .map(|(stamp, path)| (path, stamp))
                .collect(),
            looked: Instant::now(),
            is_unsettled: false,
        }
    }

    /// True once after each change, when the files have stopped changing.
    pub fn has_changed(&mut self) -> bool {
        if self.looked.elapsed() < INTERVAL {
            return false;
        }
        self.looked = Instant::now();
        let differs = self.files.iter_mut().fold(false, |any, (path, known)| {
            (std::mem::replace(known, stamp(path)) != *known) | any
        });
        std::mem::replace(&mut self.is_unsettled, differs) && !differs
    }
}
