//! What a player asks of its host, and what the host brings back.

use super::commands::TakeFormat;
use crate::hardware::Tube;
use crate::selection::{Input, ReadOptions};
use crate::units::Seconds;

#[derive(Clone, Debug)]
pub enum Request {
    /// Read an entry of the playlist, and the tubes, and give them to [`Player::load`](super::Player::load).
    Open {
        entry: usize,
        options: ReadOptions,
        reason: Reason,
    },
    /// Add this built-in scene to the playlist, unless it is there, and play it.
    Add(&'static str),
    /// What should be heard has changed: ask for the [`voice`](super::Player::voice) again.
    Revoice,
    /// Keep this where the user can read it later, such as in a terminal.
    Report(String),
    /// Save this text as a tube file.
    SaveTube(String),
    /// Save the [`picture`](super::Player::picture).
    Screenshot,
    /// Start recording the picture, or stop.
    Record(TakeFormat),
}

impl Request {
    /// The names that a host gives to what it saves, if they are free.
    pub const TUBE_FILE: &str = "glowtube-tube.ron";
    pub const SCREENSHOT_FILE: &str = "glowtube.png";
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Reason {
    /// The user has moved to this entry.
    Chosen,
    /// Its files have changed.
    Saved,
    /// The same for each key that the user types, which needs no notice.
    #[cfg_attr(not(feature = "web"), expect(dead_code))]
    Typed,
}

/// The answer to [`Request::Open`].
pub struct Reopened {
    /// `None` keeps what is playing, which cannot be read again if it came from a pipe or a device.
    pub input: Option<Input>,
    /// The tubes that the user named, if any of them is a file and so may have changed.
    pub tubes: Option<Vec<Tube>>,
}

/// Where the sound should be, and how it should go on.
#[derive(Clone, Copy, Debug)]
pub struct Playback {
    /// The start and the end of the frame on screen.
    pub from: Seconds,
    pub now: Seconds,
    /// 0 while paused.
    pub speed: f64,
    pub volume: f32,
    /// Whether time has not followed on since this was last asked.
    pub has_jumped: bool,
}
