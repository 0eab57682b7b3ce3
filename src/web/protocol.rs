//! What the page and its engine say to each other, as JSON. `web/src/protocol.ts` has the same.

use serde::{Deserialize, Serialize};

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Request {
    Start(Start),
    /// The words of `glowtube record`, which name `file`.
    Export {
        words: Vec<String>,
        file: String,
    },
    #[serde(untagged)]
    Play(Play),
}

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Start {
    /// `None` is the tour.
    pub input: Option<String>,
    /// Of `glowtube view`.
    pub options: Vec<String>,
    pub is_paused: bool,
    pub is_upright: bool,
}

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "camelCase")]
pub enum Play {
    Frame(Frame),
    /// A file or a built-in scene.
    Open {
        name: String,
    },
    /// The editor has written this file, or removed it.
    Edited {
        name: String,
    },
    /// The words of `glowtube trace`.
    Trace {
        words: Vec<String>,
    },
    Exported(Exporting),
}

/// Lengths are in CSS pixels.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Frame {
    /// Since the last frame, less any time for which the page was hidden.
    pub seconds: f64,
    pub width: f64,
    pub height: f64,
    pub pixel_ratio: f64,
    pub is_fullscreen: bool,
    pub events: Vec<Event>,
    /// `None` until the browser lets it play.
    pub speaker: Option<Speaker>,
}

/// Web Audio's clock, in seconds.
#[derive(Clone, Copy, Deserialize)]
pub struct Speaker {
    pub now: f64,
    pub latency: f64,
    pub rate: u32,
}

#[derive(Deserialize)]
#[serde(
    tag = "kind",
    rename_all = "camelCase",
    rename_all_fields = "camelCase"
)]
pub enum Event {
    Move {
        x: f64,
        y: f64,
    },
    Leave,
    Button {
        x: f64,
        y: f64,
        is_down: bool,
    },
    /// In notches: up and to the left are positive.
    Wheel {
        x: f64,
        y: f64,
    },
    /// `key` and `code` are a `KeyboardEvent`'s.
    Key {
        key: String,
        code: String,
        has_control: bool,
        has_shift: bool,
        is_repeat: bool,
    },
}

#[derive(Deserialize, Serialize)]
#[serde(tag = "state", rename_all = "camelCase")]
pub enum Exporting {
    Running {
        done: u64,
        expected: Option<u64>,
    },
    Warned {
        text: String,
    },
    Done {
        text: String,
        warning: Option<String>,
    },
    Failed {
        text: String,
    },
}

#[derive(Serialize)]
#[serde(
    tag = "kind",
    rename_all = "camelCase",
    rename_all_fields = "camelCase"
)]
pub enum Reply {
    Menu {
        scenes: Vec<&'static str>,
        lessons: Vec<&'static str>,
    },
    /// RGBA, at this `address` of the module's memory.
    Picture {
        address: usize,
        width: usize,
        height: usize,
    },
    /// A CSS name.
    Cursor {
        name: &'static str,
    },
    /// So many `frames` of the left channel, and then of the right, to be played from `at`.
    Sound {
        address: usize,
        frames: usize,
        at: f64,
    },
    /// Drop what has not been played.
    Hush,
    /// There is something to hear, and no speaker.
    WantSpeaker,
    /// What a link must hold.
    Showing {
        input: String,
        options: Vec<String>,
        is_paused: bool,
    },
    /// For the editor. `text` is `None` for what is no scene.
    Source {
        name: String,
        text: Option<String>,
    },
    /// `None` once it has been mended.
    Fault {
        fault: Option<Fault>,
    },
    Traced {
        table: String,
        grid: Option<&'static str>,
    },
    TraceFailed {
        text: String,
    },
    Download {
        file: String,
    },
    Copy {
        text: String,
    },
    PickFile,
    Fullscreen {
        is_on: bool,
    },
    Export {
        words: Vec<String>,
        file: String,
    },
    CancelExport,
    Exported(Exporting),
}

#[derive(Serialize)]
pub struct Fault {
    pub text: String,
    pub place: Option<Place>,
}

/// In characters, from 1.
#[derive(Serialize)]
pub struct Place {
    pub line: usize,
    pub column: usize,
    pub length: usize,
}
