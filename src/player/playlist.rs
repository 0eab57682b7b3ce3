//! The inputs that the user named, and which of them is playing.

use super::commands::Direction;
use super::request::{Reason, Request};
use crate::selection::ReadOptions;

pub struct Playlist {
    /// A name for each entry. A microphone or a lesson is played with none.
    names: Vec<String>,
    current: usize,
    pub options: ReadOptions,
    /// Whether the user has been told that the current entry is over.
    pub has_ended: bool,
}

impl Playlist {
    pub fn new(names: Vec<String>, options: ReadOptions) -> Self {
        Self {
            names,
            current: 0,
            options,
            has_ended: false,
        }
    }

    pub fn is_empty(&self) -> bool {
        self.names.is_empty()
    }

    pub fn has_others(&self) -> bool {
        self.names.len() > 1
    }

    pub fn name(&self) -> Option<&str> {
        self.names.get(self.current).map(String::as_str)
    }

    pub fn turn(&mut self, direction: Direction) {
        self.current = direction.around(self.current, self.names.len());
    }

    /// Asks for the current entry.
    pub fn request(&self, reason: Reason) -> Request {
        Request::Open {
            entry: self.current,
            options: self.options,
            reason,
        }
    }
}
