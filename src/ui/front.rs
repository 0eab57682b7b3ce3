//! What the controls ask of the front that holds them, and what they are told of it.

use crate::player::Command;
use crate::units::Resolution;
use std::sync::Arc;
use std::time::Duration;

#[derive(Clone, Debug, PartialEq)]
pub enum Wish {
    /// Pass this to the player.
    Command(Command),
    Fullscreen(bool),
    Copy(String),
    /// Have the user choose one, with the system's dialog or else with a [`Listing`].
    Ask(Wanted),
    Pick(Pick),
    /// Render every [`Subject`](super::Subject) for the browser.
    Thumbnails,
    /// Say where this would go, and with what command.
    Plan(Plan),
    /// Carry out the last plan.
    Export,
    CancelExport,
    Quit,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Wanted {
    /// To open.
    File,
    /// To export to.
    Folder,
}

/// What the user does in a [`Listing`].
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Pick {
    Entry(usize),
    Place(usize),
    Parent,
    ThisFolder,
    Cancel,
}

/// An export of the input that is on screen.
#[derive(Clone, Debug, PartialEq)]
pub struct Plan {
    /// For `glowtube record`, but for the input and the output.
    pub options: Vec<String>,
    /// The front numbers it if it is taken.
    pub file_name: String,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Surroundings {
    /// Of the whole frame.
    pub size: Resolution,
    /// The screen's pixels to a point.
    pub scale: f64,
    pub is_fullscreen: bool,
    /// How long the window has been recorded for, if it is being.
    pub recorded: Option<Duration>,
    /// The folder that the user is choosing in.
    pub listing: Option<Arc<Listing>>,
    pub export: ExportState,
    /// Where the last [`Plan`] would go.
    pub export_folder: String,
    /// The command that does the same as the last plan.
    pub export_command: String,
    /// Whether MP4, WebM and MKV can be written.
    pub has_ffmpeg: bool,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub enum ExportState {
    #[default]
    Idle,
    /// In frames.
    Running {
        done: u64,
        expected: Option<u64>,
    },
    /// With words on what was written.
    Done(String),
    Cancelled,
}

#[derive(Debug, PartialEq)]
pub struct Listing {
    pub wanted: Wanted,
    pub folder: String,
    pub entries: Vec<Listed>,
    /// The names of folders that are often wanted.
    pub places: Vec<String>,
    /// Why there are no entries, if they cannot be read.
    pub trouble: Option<String>,
}

#[derive(Debug, PartialEq)]
pub struct Listed {
    pub name: String,
    pub is_folder: bool,
}
