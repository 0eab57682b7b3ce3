//! The window's recordings: one that is going on, and any that are being finished.

use crate::capture::{Finishing, Take};
use crate::error::Result;
use std::path::PathBuf;

#[derive(Default)]
pub struct Takes {
    pub current: Option<Take>,
    finishing: Vec<Finishing>,
}

impl Takes {
    /// Gives the name of the take that was stopped, if there was one.
    pub fn stop(&mut self) -> Option<PathBuf> {
        let take = self.current.take()?;
        let path = take.path.clone();
        self.finishing.push(take.stop());
        Some(path)
    }

    /// How each take that has been finished since this was last called turned out.
    pub fn finished(&mut self) -> Vec<Result<PathBuf>> {
        let done = self.finishing.extract_if(.., |take| take.is_done());
        done.map(Finishing::wait).collect()
    }

    /// Stops, and waits for them all.
    pub fn finish(&mut self) -> Vec<Result<PathBuf>> {
        self.stop();
        self.finishing.drain(..).map(Finishing::wait).collect()
    }
}
