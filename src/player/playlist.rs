//! The inputs that the user has named or opened, and which of them is playing.

use super::commands::Direction;
use super::request::{Reason, Request};
use crate::selection::ReadOptions;

pub struct Playlist {
    /// A microphone or a lesson is played with none.
    entries: Vec<Entry>,
    /// For the inputs that the user named at the start.
    options: ReadOptions,
    current: usize,
    /// The one on screen: `current`, unless that could not be read.
    pub shown: Option<usize>,
    /// Whether sound, video and streams go round.
    pub loops: bool,
    /// Whether the user has been told that the current entry is over.
    pub has_ended: bool,
}

struct Entry {
    name: String,
    options: ReadOptions,
}

impl Playlist {
    pub fn new(names: Vec<String>, options: ReadOptions) -> Self {
        let entry = |name| Entry { name, options };
        Self {
            shown: (!names.is_empty()).then_some(0),
            entries: names.into_iter().map(entry).collect(),
            options,
            current: 0,
            loops: options.knobs.loops,
            has_ended: false,
        }
    }

    pub fn has_others(&self) -> bool {
        self.entries.len() > 1
    }

    pub fn name(&self) -> Option<&str> {
        Some(&self.entries.get(self.current)?.name)
    }

    pub fn names(&self) -> Vec<String> {
        let names = self.entries.iter().map(|entry| entry.name.clone());
        names.collect()
    }

    pub fn turn(&mut self, direction: Direction) {
        self.current = direction.around(self.current, self.entries.len());
    }

    /// Says whether there is such an entry.
    pub fn choose(&mut self, entry: usize) -> bool {
        let exists = entry < self.entries.len();
        if exists {
            self.current = entry;
        }
        exists
    }

    /// Adds an entry that is read with [`Self::options_for_another`], and chooses it.
    pub fn add(&mut self, name: String) {
        let options = self.options_for_another();
        self.current = self.entries.len();
        self.entries.push(Entry { name, options });
    }

    /// What was said of the first inputs' kind or page does not hold for one that is opened later.
    pub fn options_for_another(&self) -> ReadOptions {
        self.looping(ReadOptions {
            read_as: None,
            page: None,
            is_for_several: true,
            ..self.options
        })
    }

    pub fn shown_options(&self) -> ReadOptions {
        self.options_of(self.shown)
    }

    fn options_of(&self, entry: Option<usize>) -> ReadOptions {
        let entry = entry.and_then(|entry| self.entries.get(entry));
        self.looping(entry.map_or(self.options, |entry| entry.options))
    }

    fn looping(&self, mut options: ReadOptions) -> ReadOptions {
        // Looping that was turned on in the window is no stray option for an input that cannot loop.
        options.is_for_several |= self.loops;
        options.knobs.loops = self.loops;
        options
    }

    pub fn current_is_shown(&mut self) {
        self.shown = (self.current < self.entries.len()).then_some(self.current);
    }

    /// Asks for the current entry.
    pub fn request(&self, reason: Reason) -> Request {
        Request::Open {
            entry: self.current,
            options: self.options_of(Some(self.current)),
            reason,
        }
    }
}
