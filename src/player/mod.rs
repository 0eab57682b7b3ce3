//! Everything that the window does, with no window in it.
//!
//! A [`Player`] takes commands and elapsed time, and gives frames. What it cannot do itself, such as
//! reading or writing a file, it leaves as a [`Request`] for its host.

mod commands;
mod comparing;
mod edits;
mod ending;
mod execute;
mod hearing;
mod history;
mod keys;
#[cfg(feature = "web")]
mod link;
mod looped;
mod messages;
mod playlist;
mod pointer;
mod recipe;
mod request;
mod showing;
mod status;
mod step_mode;
#[cfg(test)]
pub mod tests;
mod transport;
mod tuning;
mod view;
mod viewing;

pub use commands::{Command, Direction, FrontCommand, Knob, Mark, Panel, TakeFormat, Value};
pub use keys::{Chord, KEYS, Key};
pub use messages::{Message, Severity};
pub use playlist::Playlist;
pub use recipe::{look_words, overlay_words};
pub use request::{Playback, Reason, Reopened, Request};
pub use status::{Marks, Status, Steps};
pub use transport::{FASTEST, SLOWEST, Transport};
pub use tuning::BUFFER_SIDES;
pub use view::Picture;

use crate::error::{Error, Result, printable};
use crate::selection::{Choices, Input, Listening, ReadOptions};
use crate::stage::{Overlays, Stride};
use crate::units::{Resolution, Seconds};
use history::History;
use messages::MessageBoard;
use pointer::Pointer;
use showing::Showing;
use std::collections::VecDeque;
use std::time::Duration;
use view::View;

/// How the user asked for the inputs to be shown.
pub struct Preferences {
    pub choices: Choices,
    pub listening: Listening,
    pub overlays: Overlays,
    /// Whether the beam's overlays come on by themselves in slow motion.
    pub guides_slow_motion: bool,
}

pub struct Player {
    playlist: Playlist,
    showing: Showing,
    transport: Transport,
    view: View,
    listening: Listening,
    pointer: Pointer,
    dials: Dials,
    marks: Marks,
    history: History,
    board: MessageBoard,
    /// Those of the stage, when it was last asked.
    notes: Vec<String>,
    commands_done: u64,
    requests: VecDeque<Request>,
}

/// What the keys that step and turn are set to act on.
struct Dials {
    stride: Stride,
    knob: usize,
}

impl Player {
    /// `first` is the playlist's first entry, already open.
    pub fn new(
        first: Input,
        playlist: Playlist,
        transport: Transport,
        preferences: Preferences,
    ) -> Result<Self> {
        let showing = Showing::new(first, preferences.choices)?;
        let mut player = Self {
            view: View::new(
                &showing,
                preferences.overlays,
                preferences.guides_slow_motion,
            ),
            playlist,
            showing,
            transport,
            listening: preferences.listening,
            pointer: Pointer::default(),
            dials: Dials {
                stride: Stride::Frame,
                knob: 0,
            },
            marks: Marks::default(),
            history: History::default(),
            board: MessageBoard::default(),
            notes: Vec::new(),
            commands_done: 0,
            requests: VecDeque::from([Request::Revoice]),
        };
        if player.starts_past_end() {
            player.showing.loops_scenes = false;
            player.view.is_stale = true;
        }
        Ok(player)
    }

    /// Lets real time pass and draws a frame of `size`. Says whether it differs from the last.
    pub fn tick(&mut self, elapsed: Duration, size: Resolution) -> bool {
        self.transport.advance(elapsed.as_secs_f64());
        self.follow_input();
        self.view.glide(self.showing.sides.camera, elapsed);
        let is_new_picture = self.view.render(&self.showing, &self.transport.shot, size);
        if let Some(shortage) = self.view.shortage.take() {
            self.complain(&shortage);
        }

        let mut warnings = self.showing.input.take_warnings();
        warnings.extend(self.view.stage.take_warnings());
        for warning in warnings {
            self.warn("warning", warning);
        }
        self.tell_new_notes();

        if let Err(error) = self.showing.input.trouble.check() {
            self.show_fault(&error);
        }

        self.board.advance(elapsed);
        self.find_grips();
        is_new_picture
    }

    /// The earliest thing that the host has been asked to do, and has not yet taken on.
    pub fn next_request(&mut self) -> Option<Request> {
        self.requests.pop_front()
    }

    #[cfg(test)]
    pub fn take_requests(&mut self) -> Vec<Request> {
        std::iter::from_fn(|| self.next_request()).collect()
    }

    pub fn picture(&self) -> Picture<'_> {
        self.view.picture()
    }

    /// For a window. A wide picture gets room above and below, so that the bars do not cover its captions.
    pub fn natural_size(&self) -> Resolution {
        const WIDEST_BARE: f64 = 16.0 / 9.0;
        const WIDEST_WITH_CABINETS: f64 = 3.0 / 2.0;
        let widest = if self.showing.sides.setup.has_cabinet {
            WIDEST_WITH_CABINETS
        } else {
            WIDEST_BARE
        };
        let size = self
            .showing
            .sides
            .natural_size(&self.showing.input, self.view.overlays);
        let least_height = (size.width as f64 / widest).round() as usize;
        Resolution::new(size.width, size.height.max(least_height))
    }

    /// For a title bar.
    pub fn title(&self, is_recording: bool) -> String {
        let mut parts = vec![String::from("glowtube")];
        if let Some(name) = self.playlist.name() {
            parts.push(name.into());
        }
        let tubes = self.showing.sides.visible().iter();
        let names: Vec<&str> = tubes.map(|tube| &*tube.name).collect();
        parts.push(names.join(" | "));
        if self.transport.target_speed != 1.0 {
            parts.push(format!("speed {}", self.transport.target_speed as f32));
        }
        if let Some(stepper) = &self.showing.input.stepper {
            parts.push(format!("step {}", stepper.done_at(self.transport.now())));
        }
        if self.transport.is_paused {
            parts.push("paused".into());
        }
        if is_recording {
            parts.push("recording".into());
        }
        if self.board.has_fault() {
            parts.push("error".into());
        }
        printable(&parts.join(" - "))
    }

    /// Says that a file of what is playing has been saved.
    pub fn files_have_changed(&mut self) {
        self.requests
            .push_back(self.playlist.request(Reason::Saved));
    }

    /// Takes the answer to [`Request::Open`], and says whether it is now playing.
    ///
    /// What cannot be read leaves the last good picture playing.
    pub fn load(&mut self, reopened: Result<Reopened>, reason: Reason) -> bool {
        let asked_before = self.showing.input.overlays;
        if let Err(error) = reopened.and_then(|reopened| self.showing.load(reopened)) {
            self.show_fault(&error);
            return false;
        }
        let asked = self.showing.input.overlays;
        if asked != asked_before {
            let leaving = asked_before.without(Overlays::lettering());
            self.view.overlays = self.view.overlays.without(leaving).union(asked);
        }
        self.board.set_fault(None);
        self.playlist.current_is_shown();
        self.history = History::default();
        self.pointer.forget_items();
        self.view.is_stale = true;
        self.requests.push_back(Request::Revoice);
        match reason {
            Reason::Chosen => {
                self.marks = Marks::default();
                self.transport.seek(Seconds::ZERO);
            }
            Reason::Saved => self.notify("Reloaded"),
            Reason::Typed => {}
        }
        true
    }

    pub fn shown_entry(&self) -> Option<usize> {
        self.playlist.shown
    }

    /// How to read an input that is to be [added](Self::add).
    pub fn options_for_another(&self) -> ReadOptions {
        self.playlist.options_for_another()
    }

    /// Puts an entry at the end of the playlist. It is then given to [`Self::load`].
    pub fn add(&mut self, name: String) {
        self.playlist.add(name);
        self.transport.is_paused = false;
    }

    /// Shows `text` for a moment.
    pub fn notify(&mut self, text: impl Into<String>) {
        self.board.notify(text.into());
    }

    /// Shows `text` until it has been read. It is reported with `label` before it.
    pub fn warn(&mut self, label: &str, text: String) {
        self.requests
            .push_back(Request::Report(format!("{label}: {text}")));
        let severity = Severity::Warning;
        self.board.post(Message { severity, text });
    }

    /// The same for an error.
    pub fn complain(&mut self, error: &Error) {
        self.requests
            .push_back(Request::Report(format!("error: {}", error.summary())));
        self.board.post(Message {
            severity: Severity::Error,
            text: error.to_string(),
        });
    }

    /// The stage is made anew for every change of a setting, and what is still true of it is not told again.
    fn tell_new_notes(&mut self) {
        let notes = self.view.stage.notes();
        let told = std::mem::replace(&mut self.notes, notes.clone());
        for note in notes.into_iter().filter(|note| !told.contains(note)) {
            self.warn("note", note);
        }
    }

    /// It goes by itself when something is loaded.
    fn show_fault(&mut self, error: &Error) {
        self.requests
            .push_back(Request::Report(format!("error: {error}")));
        self.board.set_fault(Some(error.to_string()));
    }

    /// For after a change to the tubes, which start again from dark.
    fn restage(&mut self) {
        self.view.is_stale = true;
        // Only a sound that is made from the scene depends on the tubes.
        if self.listening.made(&self.showing.input).is_some() {
            self.requests.push_back(Request::Revoice);
        }
    }

    /// For after a change to the input alone, which the phosphor outlasts.
    fn switch(&mut self) {
        self.view.switch(&self.showing);
        self.requests.push_back(Request::Revoice);
    }
}
