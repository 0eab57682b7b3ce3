//! Notices when files are saved. Looking by name also catches editors that replace the file.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

const INTERVAL: Duration = Duration::from_millis(150);

#[derive(PartialEq)]
struct Stamp {
    modified: SystemTime,
    bytes: u64,
}

impl Stamp {
    fn of(path: &Path) -> Option<Self> {
        let found = path.metadata().ok()?;
        Some(Self {
            modified: found.modified().ok()?,
            bytes: found.len(),
        })
    }
}

struct Watched {
    path: PathBuf,
    /// `None` while there is no such file.
    stamp: Option<Stamp>,
}

pub struct Watcher {
    files: Vec<Watched>,
    looked: Instant,
    /// A change has been seen, and the writer may not have finished.
    is_unsettled: bool,
}

impl Watcher {
    pub fn new(files: impl Iterator<Item = PathBuf>) -> Self {
        let watch = |path: PathBuf| Watched {
            stamp: Stamp::of(&path),
            path,
        };
        Self {
            files: files.map(watch).collect(),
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
        let mut differs = false;
        for file in &mut self.files {
            let stamp = Stamp::of(&file.path);
            differs |= stamp != file.stamp;
            file.stamp = stamp;
        }
        let has_settled = self.is_unsettled && !differs;
        self.is_unsettled = differs;
        has_settled
    }
}
